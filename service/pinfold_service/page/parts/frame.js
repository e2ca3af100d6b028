// What surrounds every view of a network: its name, its counts and the tabs.

import { networkAt } from "../addresses.js";
import { h } from "../dom.js";
import { count, counted, name } from "../words.js";

export function networkFrame(network, tabs, chosen, content) {
  const { summary } = network;
  const counts = [
    counted(summary.nodes, "node"),
    `${counted(summary.edges, "edge")} (${count(summary.negative_edges)} negative)`,
    counted(summary.components, "component"),
    counted(summary.roots, "root"),
    summary.leaders && counted(summary.leaders, "leader"),
    network.revision > 1 && `revision ${network.revision}`,
  ];
  const open = tabs.get(chosen).under ?? chosen;
  const links = [...tabs].map(
    ([tab, { name, under }]) =>
      !under &&
      h("a", { href: networkAt(network.id, tab), "aria-current": tab === open && "page" }, name),
  );
  return [
    h(
      "header",
      {},
      h("h1", {}, name(network.name)),
      h(
        "p",
        { class: "muted" },
        counts
          .filter(Boolean)
          .map((text) => text.replaceAll(" ", "\u00a0"))
          .join(" · "),
      ),
      h("nav", { class: "tabs", "aria-label": "Views of the network" }, links),
    ),
    content,
  ];
}
