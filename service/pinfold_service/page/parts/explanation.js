// Why a node is guaranteed, or what it lacks.

import { networkAt } from "../addresses.js";
import { h, link, table } from "../dom.js";
import { counted, enclosing, listing, name, number, within } from "../words.js";
import { manner } from "./claims.js";
import { warnings } from "./states.js";

const ROOTS = 5;
const NEGLIGIBLE = 1e-6; // an error of the gains

export function explained(why, job, at = (node) => networkAt(job.network, "", { node })) {
  const nodeLink = (id) => link(at(id), name(id));
  const { roots, missing_pins: missing } = why;
  const columns = [
    ["Root of", (root) => nodeLink(root.id)],
    ["Kind", (root) => root.behaviour],
    ["Gain", (root) => gain(root, why.gain_error ?? 0), "number"],
  ];
  return [
    h("h3", {}, "Why"),
    h("p", {}, reason(why)),
    h(
      "p",
      {},
      `If followers start within ${within(why.follower_bound)}, it is sure to end within ${enclosing(why.low, why.high)}. `,
      `The leaders’ range is ${within(why.bound)}.`,
    ),
    why.pins.length > 0 &&
      h(
        "p",
        {},
        "Pinned upstream: ",
        listing(why.pins, (pin) => [nodeLink(pin.node), manner(pin, why.leaders)]),
        ".",
      ),
    missing?.length > 0 &&
      h(
        "p",
        {},
        `For the ${why.guarantee} guarantee it lacks ${counted(missing.length, "pin")}: `,
        listing(missing, (pin) => [
          nodeLink(pin.node),
          why.leaders.length > 1 && [" to ", name(pin.leader)],
        ]),
        ".",
      ),
    missing === null &&
      h("p", {}, `No pins, one to a root, were found that give it the ${why.guarantee} guarantee.`),
    roots.length > 0 && [
      table("Unpinned roots upstream", columns, roots.slice(0, ROOTS)),
      h(
        "small",
        {},
        "The unpinned roots that move it most. A gain is how far it moves for each unit at which the root ends.",
      ),
    ],
    warnings(why),
  ];
}

function gain(root, error) {
  const shown = number(Number(root.gain.toPrecision(3)));
  if (error <= NEGLIGIBLE || root.behaviour === "decaying") return shown;
  return error >= 1 ? "unknown" : `${shown} ± ${number(error)}`;
}

function reason({ guaranteed_by: held, roots }) {
  if (held.includes("structural")) {
    return "No unpinned root reaches it, so it ends within the leaders’ range whatever the initial states, weights and signs.";
  }
  const depends = `It depends on ${counted(roots.length, "unpinned root")}`;
  if (held.includes("signed"))
    return `${depends}, but only on ones that decay to 0. That meets the signed guarantee, though not the structural one.`;
  if (held.includes("bounded"))
    return `${depends}, so it has neither the structural nor the signed guarantee. It does have the bounded one:`;
  return `${depends}, and has none of the structural, signed and bounded guarantees.`;
}
