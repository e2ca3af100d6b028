// Two plans side by side: what was asked, their pins, and the nodes won and lost.

import { go, jobAt, networkAt } from "../addresses.js";
import { askedOf, get, jobOf, resultOf } from "../api.js";
import { card, h, link, nextStep, table } from "../dom.js";
import * as claims from "../parts/claims.js";
import { field, form, select } from "../parts/forms.js";
import { empty, later, notice } from "../parts/states.js";
import { count, counted, labelOf, listing, moment, name, number, within } from "../words.js";

const NAMED = 200;

export async function compareView(network, query) {
  const filters = { network: network.id, kind: "plan", status: "succeeded", limit: 100 };
  const { items } = await get("jobs", filters);
  if (items.length < 2) {
    const start = nextStep(networkAt(network.id, "plan"), "Make a plan");
    return empty("It takes two plans", h("p", {}, "Plan again with other options."), start);
  }
  const second = query.second ?? items[0].id;
  const first =
    query.first ??
    (items.find(({ id }) => id < second) ?? items.find(({ id }) => id !== second)).id;
  const plans = items.map((job) => [job.id, labelFor(job)]);
  const choose = form(
    [
      field("First plan", select("first", plans, first)),
      field("Second plan", select("second", plans, second)),
    ],
    "Compare",
    (chosen) => go(networkAt(network.id, "compare", chosen)),
    "filters wide",
  );
  return [card(null, choose), later(() => compared(network, [first, second]))];
}

function labelFor({ created, options: { budget, cover, guarantee = "structural", pin_strength } }) {
  const goal = cover ? `cover ${cover}` : `budget ${budget}`;
  return `${moment(created)}: ${guarantee}, ${goal}${pin_strength === "hold" ? ", holds" : ""}`;
}

async function compared(network, ids) {
  const jobs = await Promise.all(ids.map((id) => jobOf(network, id, "plan")));
  const [plans, asked] = await Promise.all(
    [resultOf, askedOf].map((read) => Promise.all(jobs.map(read))),
  );
  const nodeLink = (node) => link(networkAt(network.id, "", { job: ids[1], node }), name(node));
  const show = jobs[1].stale ? name : nodeLink;
  const [before, after] = plans.map((plan) => new Set(plan.guaranteed));
  const [won, lost] = [
    [...after].filter((id) => !before.has(id)),
    [...before].filter((id) => !after.has(id)),
  ];
  const nodes = (title, list) =>
    card(
      `${title}: ${counted(list.length, "node")}`,
      h("p", {}, list.length ? listing(list, show, NAMED) : "None."),
    );

  const sides = () =>
    ["First", "Second"].map((side, at) => [
      link(jobAt(jobs[at]), `${side} plan`),
      (row) => row.cells[at],
    ]);
  const mark = ({ label, differs }) => (differs ? h("b", {}, label) : label);
  const sideBySide = (label, rows) => table(label, [["", mark], ...sides()], rows);
  return [
    caveats(jobs, plans, asked),
    card(
      `The second plan wins ${counted(won.length, "node")}, and loses ${count(lost.length)}`,
      sideBySide("What they give", outcomes(plans)),
    ),
    card(
      "What was asked",
      sideBySide("What was asked", questions(asked)),
      h("small", {}, "What differs is in bold."),
    ),
    h("div", { class: "halves" }, nodes("Won", won), nodes("Lost", lost)),
  ];
}

function caveats(jobs, plans, asked) {
  const promise = (plan) => `${claims.boundOf(plan)} ${claims.holds(plan)}`;
  const differ = (of, both) => canonical(of(both[0])) !== canonical(of(both[1]));
  return [
    jobs.some((job) => job.stale) &&
      notice("The network has changed since at least one of these plans."),
    (differ(promise, plans) || differ(({ states }) => states, asked)) &&
      notice("These plans promise different things, so a node may be won or lost for that alone."),
    differ(({ targets }) => targets, asked) &&
      notice("Their targets differ, and each plan lists only its own."),
  ];
}

const canonical = (value) =>
  JSON.stringify(
    value && typeof value === "object"
      ? (Array.isArray(value) ? value : Object.entries(value))
          .map((each) => JSON.stringify(each))
          .sort()
      : value,
  );

function questions(asked) {
  const options = [...new Set(asked.flatMap(Object.keys))].filter((option) => option !== "kind");
  return options.map((option) => ({
    label: labelOf(option),
    differs: canonical(asked[0][option]) !== canonical(asked[1][option]),
    cells: asked.map((each) =>
      option === "plan" && each.plan ? "an earlier one" : told(each[option]),
    ),
  }));
}

function told(value) {
  if (value == null) return h("span", { class: "muted" }, "not given");
  if (Array.isArray(value)) return listing(value, (each) => name(String(each)));
  if (typeof value !== "object") return String(value);
  return listing(Object.entries(value), ([id, amount]) => [name(id), ` ${number(amount)}`]);
}

function outcomes(plans) {
  const pins = (plan, at) => {
    const shared = new Set(plans[1 - at].pins.map((pin) => pin.node));
    const shown = (pin) => [
      h(shared.has(pin.node) ? "span" : "b", {}, name(pin.node)),
      claims.manner(pin, plan.leaders),
    ];
    return plan.pins.length ? listing(plan.pins, shown, 50) : "none";
  };
  return [
    ["Guaranteed", claims.share],
    [
      "With no new pin",
      (plan) => (plan.count_before == null ? "unknown" : count(plan.count_before)),
    ],
    ["Pins, in bold if in one plan only", pins],
    ["Cost", (plan) => count(plan.cost)],
    ["Promise", (plan) => `Within ${within(claims.boundOf(plan))} ${claims.holds(plan)}.`],
    ["Best of its kind?", claims.proof],
  ].map(([label, cell]) => ({ label, cells: plans.map((plan, at) => cell(plan, at)) }));
}
