// Ask whom to pin, and see the answer with its budget curve.

import { go, jobAt, networkAt } from "../addresses.js";
import { get, jobOf, resultOf, submit } from "../api.js";
import { card, h } from "../dom.js";
import { chartOf, condensation, plotted } from "../parts/chart.js";
import { choice, field, form, more, numeric } from "../parts/forms.js";
import { planSummary } from "../parts/plan.js";
import { followed } from "../parts/progress.js";
import { empty, later, warnings } from "../parts/states.js";
import { counted } from "../words.js";

const GUARANTEES = [
  [
    "structural",
    "Structural",
    "Holds whatever the initial states, weights and signs. The safest, so it counts the fewest nodes.",
  ],
  ["signed", "Signed", "Holds whatever the initial states and weights, if the signs are right."],
  [
    "bounded",
    "Bounded",
    "Holds if signs and weights are right and all followers start within a bound. Often counts far more.",
  ],
  ["known", "Known", "Holds for one set of initial states only. Here they are drawn at random."],
];

export async function planView(network, query) {
  const latest = async () =>
    (await get("jobs", { network: network.id, kind: "plan", limit: 1 })).items[0];
  const job = await (query.job ? jobOf(network, query.job, "plan") : latest());
  const curve = job && (await curveAfter(job));
  const none = empty(
    "No plan yet",
    h(
      "p",
      {},
      "A pin ties one node to a leader. Say how many pins you can afford, and Pinfold chooses the roots that guarantee the most followers.",
    ),
  );
  return h(
    "div",
    { class: `columns form-first ${job ? "answered" : ""}` },
    card("Whom to pin", planForm(network, job?.options ?? {})),
    job ? followed(job, "Planning", (ended) => answer(network, ended, curve), curve) : none,
  );
}

function planForm(network, given) {
  const { leaders, roots } = network.summary;
  const bound = field(
    "Follower bound",
    numeric("follower_bound", given.follower_bound ?? 10, { step: "any" }),
    "Followers start between minus and plus this.",
  );
  const seed = field(
    "Seed",
    numeric("seed", given.seed ?? 0),
    "The same seed draws the same states.",
  );
  const states = leaders
    ? `One for each of the ${counted(leaders, "declared leader")}.`
    : "One for each new leader, with commas between.";

  async function send(options) {
    const job = await submit(network, "plan", options);
    // The curve goes on past the budget, to show what more pins would buy.
    const budget = Math.max(options.budget, Math.min(roots, Math.max(10, 2 * options.budget)));
    await submit(network, "curve", { ...options, budget }).finally(() => go(jobAt(job)));
  }

  const element = form(
    [
      field(
        "Budget",
        numeric("budget", given.budget ?? Math.min(2, roots)),
        `The most pins to spend. The network has ${counted(roots, "root")}.`,
      ),
      choice(
        "Guarantee that followers end within the leaders’ range",
        "guarantee",
        GUARANTEES,
        given.guarantee ?? "structural",
      ),
      bound,
      seed,
      more(
        "More options",
        field(
          "Leader states",
          { name: "leader_states", value: given.leader_states?.join(", "), placeholder: "1" },
          `${states} The largest magnitude sets the range.`,
        ),
        field(
          "Time limit",
          numeric("time_limit", given.time_limit ?? 60, { step: "any" }),
          "Seconds, after which the best plan so far is taken.",
        ),
      ),
    ],
    "Find the pins",
    send,
  );
  element.onchange = () => {
    const guarantee = element.elements.guarantee.value;
    bound.hidden = element.elements.follower_bound.disabled = !["bounded", "known"].includes(
      guarantee,
    );
    seed.hidden = element.elements.seed.disabled = guarantee !== "known";
  };
  element.onchange();
  return element;
}

async function answer(network, job, curve) {
  const plan = await resultOf(job);
  if (job.stale) return planSummary(plan, job);

  async function picture() {
    async function choose(id) {
      const { items } = await get(`networks/${network.id}/nodes`, { component: id, limit: 1 });
      go(networkAt(network.id, "", { plan: job.id, node: items[0].id, group: id }));
    }
    return (await condensation(await chartOf(network.id, job), choose)).element;
  }

  async function show(ended) {
    const own = (await resultOf(ended)).warnings.filter((text) => !plan.warnings.includes(text));
    return [warnings({ warnings: own }), await plotted(ended)];
  }

  return [
    planSummary(plan, job),
    later(picture, "Drawing the plan…"),
    curve && followed(curve, "Finding the budget curve", show),
  ];
}

/** The curve that the form asked for with this plan: the next job, with the same options. */
async function curveAfter(job) {
  const { items } = await get("jobs", { network: job.network, limit: 1000 });
  const next = items[items.findIndex((each) => each.id === job.id) - 1];
  const question = ({ options }) => JSON.stringify({ ...options, budget: null });
  return next?.kind === "curve" && question(next) === question(job) && next;
}
