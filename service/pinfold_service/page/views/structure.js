// The condensation, beside whichever node or component is chosen.

import { current, go, jobAt, networkAt } from "../addresses.js";
import { get, jobOf, resultOf } from "../api.js";
import { card, fill, h, link, table } from "../dom.js";
import { chartOf, condensation } from "../parts/chart.js";
import { field, form, more } from "../parts/forms.js";
import { nodeDetails } from "../parts/node.js";
import { howItWasRead } from "../parts/reading.js";
import { later, warnings } from "../parts/states.js";
import { count, counted, listing, name } from "../words.js";

export async function structureView(network, query, visit) {
  const planId = query.plan ?? network.plan_job;
  const job = planId && (await jobOf(network, planId, "plan"));
  const plan = job && (await resultOf(job));
  const at = (node, group) => networkAt(network.id, "", { plan: query.plan, node, group });
  const atGroup = (group) => at(group.node, group.id);

  const panel = h("div", { class: "stack", "aria-live": "polite" });
  const input = h("input", {
    name: "node",
    type: "search",
    required: true,
    placeholder: "Its exact id",
  });
  const search = form(
    field("Find a node", input),
    "Find",
    ({ node }) => go(at(node.trim())),
    "search",
  );
  const aside = card(null, search, panel);

  const picture = (async () => {
    const [overview, spec] = await Promise.all([
      get(`networks/${network.id}/overview`, { job: job?.id }),
      chartOf(network.id, job),
    ]);
    const choose = (id) => go(atGroup(overview.groups.find((group) => group.id === id)));
    return { overview, ...(await condensation(spec, choose)) };
  })();

  async function details({ node: id, group: groupId }) {
    const { overview, view } = await picture;
    const [node] = id ? (await get(`networks/${network.id}/nodes`, { id })).items : [];
    const isChosen = (group) =>
      groupId ? `${group.id}` === groupId : group.id === node?.component;
    const group = overview.groups.find(isChosen);
    if (current().query.node === id) {
      view
        .signal("chosen", group?.id ?? -1)
        .signal("lit", litBy(group, overview))
        .runAsync();
    }
    if (!id) return introduction(network);
    if (!node)
      return h(
        "p",
        { class: "notice" },
        "There is no node ",
        name(id),
        ". Ids are case-sensitive.",
      );
    return [
      groupId && group && aboutGroup(network, group),
      await nodeDetails(node, { network, job, plan, at }),
    ];
  }

  visit.follow = (next) => {
    if (next.plan !== query.plan) return false;
    fill(
      panel,
      later(() => details(next)),
    );
    if (next.node && aside.isConnected) aside.scrollIntoView({ block: "nearest" });
    return true;
  };
  visit.follow(query);

  const drawn = later(async () => {
    const { element, overview } = await picture;
    return [element, card(null, more("The picture as a table", groupTable(overview, atGroup)))];
  }, "Drawing the network…");
  const next = job
    ? h(
        "p",
        { class: "muted" },
        "Pins and guarantees are those of ",
        link(jobAt(job), query.plan ? "this plan" : "the latest plan"),
        ".",
      )
    : h(
        "p",
        { class: "row" },
        h(
          "a",
          { class: "button primary", href: networkAt(network.id, "plan") },
          "Find whom to pin",
        ),
      );
  const read = card(null, more("How the file was read", howItWasRead(network.summary)));
  return [
    warnings(plan || network.summary),
    h("div", { class: "columns" }, h("div", { class: "stack" }, next, drawn, read), aside),
  ];
}

/** A path through merged groups need not be one in the network, so there only one step is lit. */
function litBy(group, { groups, links }) {
  const exact = groups.every((each) => each.components === 1);
  const along = (from, to) => {
    const reached = new Set([group?.id]);
    for (const id of exact ? reached : []) {
      for (const each of links) if (each[from] === id) reached.add(each[to]);
    }
    return links.flatMap((each, at) => (reached.has(each[from]) ? [at] : []));
  };
  return [...along("source", "target"), ...along("target", "source")];
}

const introduction = ({ summary }) => [
  h(
    "p",
    {},
    "Choose a disc, or find a node, to see what influences it and whether it is guaranteed.",
  ),
  h(
    "dl",
    { class: "glossary" },
    [
      [
        "Component",
        summary.components,
        "Nodes that all influence each other along some path, or a node alone.",
      ],
      ["Root", summary.roots, "A component that nothing outside influences. Pins go here."],
      ["Cooperative", summary.cooperative, "It has no negative edge inside."],
      [
        "Balanced",
        summary.balanced,
        "It splits into two factions, and only edges between them are negative.",
      ],
      ["Unbalanced", summary.unbalanced, "It has negative edges, and no such split."],
    ].map(([term, total, meaning]) => [
      h("dt", {}, term, h("span", {}, count(total))),
      h("dd", {}, meaning),
    ]),
  ),
];

function aboutGroup(network, group) {
  if (group.components === 1) {
    return (
      group.nodes > 1 &&
      h(
        "p",
        { class: "muted" },
        `This is the first of the component’s ${count(group.nodes)} nodes, which all have the same upstream and downstream.`,
      )
    );
  }
  const level = group.level === group.last_level ? group.level : null;
  return h(
    "p",
    { class: "notice plain" },
    `This disc merges ${counted(group.components, "component")}. Below is one node of them; the others may differ. `,
    link(
      networkAt(network.id, "nodes", { level, kind: group.kind }),
      `All ${group.kind} nodes${level ? ` on level ${level}` : ""}`,
    ),
  );
}

const groupTable = ({ groups }, atGroup) =>
  table(
    "Components",
    [
      ["First node", (group) => link(atGroup(group), name(group.node))],
      [
        "Level",
        (group) =>
          group.level === group.last_level ? group.level : `${group.level} to ${group.last_level}`,
        "number",
      ],
      ["Kind", (group) => (group.leader ? "leader" : group.kind)],
      ["Components", (group) => count(group.components), "number"],
      ["Nodes", (group) => count(group.nodes), "number"],
      ["Factions", (group) => group.factions.map(count).join(" : ")],
      groups[0].guaranteed != null && ["Guaranteed", (group) => count(group.guaranteed), "number"],
      groups[0].guaranteed != null && ["Pins", (group) => listing(group.pins, name, 3)],
    ],
    groups,
  );
