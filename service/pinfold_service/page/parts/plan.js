// A plan in words: the pins first, then all that the promise rests on.

import { networkAt } from "../addresses.js";
import { card, facts, h, link, nextStep, save } from "../dom.js";
import { count, counted, listing, name, number, within } from "../words.js";
import { action } from "./forms.js";
import { warnings } from "./states.js";

export const boundOf = (plan) =>
  plan.leaders.reduce((most, { state }) => Math.max(most, Math.abs(state)), 0);

export function planSummary(plan, job) {
  const nodeLink = (node) =>
    job.stale ? name(node) : link(networkAt(job.network, "", { plan: job.id, node }), name(node));
  const fresh = plan.pins.slice(plan.pins_in_place.length);
  const whole =
    plan.targets == null ? counted(plan.followers, "follower") : counted(plan.targets, "target");
  const share = `${count(plan.guaranteed_count)} of ${whole}`;
  const headline = fresh.length
    ? [
        "Pin ",
        fresh.length > 5
          ? counted(fresh.length, "node")
          : listing(fresh, (pin) => nodeLink(pin.node)),
        ` to guarantee ${share}`,
      ]
    : `With no ${plan.pins.length ? "further " : ""}pin, the plan guarantees ${share}`;
  const pinned = (pin) => [
    nodeLink(pin.node),
    plan.leaders.length > 1 && [" to ", name(pin.leader)],
  ];
  const leader = ({ id, state }) => [name(id), ` at ${number(state)}`];
  const download = async () => save(new Blob([JSON.stringify(plan)]), "plan.json");
  return card(
    headline,
    warnings(plan),
    facts([
      ["Promise", `They end within ${within(boundOf(plan))} ${holds(plan)}.`],
      plan.pins.length && ["Pins", listing(plan.pins, pinned, 50)],
      [
        "Spent",
        `${count(plan.cost)}${plan.budget == null ? "" : ` of a budget of ${count(plan.budget)}`}`,
      ],
      plan.guaranteed_value !== plan.guaranteed_count && [
        "Value",
        `${count(plan.guaranteed_value)} of ${count(plan.total_value)}`,
      ],
      ["Best possible?", proof(plan)],
      plan.settling_steps && ["Settles in", `about ${counted(plan.settling_steps, "step")}`],
      ["Leaders", listing(plan.leaders, leader)],
    ]),
    plan.obstacle && whySoFew(plan.obstacle, nodeLink),
    h(
      "div",
      { class: "row" },
      !job.stale &&
        nextStep(networkAt(job.network, "outcome", { plan: job.id }), "Check it by simulation"),
      action("Download the plan", download),
    ),
  );
}

export const holds = (plan) =>
  ({
    structural: "for all initial states, weights and signs",
    signed: "for all initial states and weights",
    bounded: `if all followers start within ${within(plan.follower_bound ?? 0)}`,
    known: `for one set of initial states, ${plan.initial_states}`,
  })[plan.guarantee];

function proof(plan) {
  if (plan.reached === false) return "It falls short of the share that was asked for.";
  if (plan.optimal)
    return `Yes, proven: no plan ${plan.reached ? "is cheaper" : "within the budget does better"}.`;
  if (plan.reached) return `Not proven: a plan may cost as little as ${count(plan.least_cost)}.`;
  return `Not proven: a plan may guarantee up to ${count(plan.upper_bound)}.`;
}

const whySoFew = (obstacle, nodeLink) =>
  h(
    "p",
    { class: "notice plain" },
    h("b", {}, "Why not more? "),
    `${counted(obstacle.followers, "follower")} in or below the component of `,
    nodeLink(obstacle.node),
    ` can count only after pinning ${counted(obstacle.unpinned_roots, "more root")}. `,
    "If you can bound where followers start, the bounded guarantee may prove far more.",
  );
