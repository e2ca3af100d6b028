// The table of nodes, to filter and download.

import { go, jobAt, networkAt } from "../addresses.js";
import { allItems, get, getFile, getJob } from "../api.js";
import { card, h, link, save, table } from "../dom.js";
import { csvOf } from "../parts/csv.js";
import { action, field, form, select } from "../parts/forms.js";
import { empty, later, notice } from "../parts/states.js";
import { counted, listing, name, number, yesOrNo } from "../words.js";

const FILTERS = ["id", "level", "component", "kind", "guaranteed", "contained"];
const ANY = ["", "any"];
const KINDS = [ANY, ...["cooperative", "balanced", "unbalanced"].map((kind) => [kind, kind])];
const TRUTHS = [ANY, ["true", "yes"], ["false", "no"]];
const ROWS = 50;

export async function nodesView(network, { cursor, ...query }) {
  const way = ["upstream", "downstream"].find((each) => each === query.way);
  const filters = Object.fromEntries(
    (way ? ["node"] : FILTERS).filter((key) => query[key]).map((key) => [key, query[key]]),
  );
  const path = `networks/${network.id}/${way ?? "nodes"}`;
  const at = (more) => networkAt(network.id, "nodes", more);

  async function rows() {
    const page = await get(path, { ...filters, cursor, limit: ROWS });
    if (!page.total) return empty("No node matches", link(at(), "Clear the filters"));
    return [
      h(
        "div",
        { class: "row spread" },
        h("h2", {}, counted(page.total, "node")),
        h("div", { class: "row" }, downloads(network, path, filters)),
      ),
      await sources(network),
      table("Nodes", columns(network), page.items),
      h(
        "div",
        { class: "row end" },
        cursor && link(at(query), "First page"),
        page.next && link(at({ ...query, cursor: page.next }), "Next page"),
      ),
    ];
  }

  const reach = h(
    "p",
    {},
    `The nodes ${way} of `,
    name(query.node),
    ", with the node itself. ",
    link(at(), "Show all nodes"),
  );
  return [
    card(null, way ? reach : filterForm(network, query, (values) => go(at(values)))),
    card(null, later(rows)),
  ];
}

const filterForm = (network, query, send) =>
  form(
    [
      field("Id", { name: "id", value: query.id }),
      field("Level", { name: "level", type: "number", min: 1, value: query.level }),
      field("Component", { name: "component", type: "number", min: 0, value: query.component }),
      field("Kind", select("kind", KINDS, query.kind)),
      network.plan_job && field("Guaranteed", select("guaranteed", TRUTHS, query.guaranteed)),
      network.steady_state_job && field("Contained", select("contained", TRUTHS, query.contained)),
    ],
    "Filter",
    send,
    "filters",
  );

function columns(network) {
  const ofFollower = (key) => (node) => (node.leader ? "" : yesOrNo(node[key]));
  return [
    ["Id", (node) => link(networkAt(network.id, "", { node: node.id }), name(node.id))],
    ["Level", (node) => node.level, "number"],
    ["Component", (node) => node.component, "number"],
    ["Kind", (node) => (node.leader ? "leader" : node.kind)],
    ["Faction", (node) => node.kind === "balanced" && (node.faction > 0 ? "+1" : "−1"), "number"],
    network.plan_job && ["Guaranteed", ofFollower("guaranteed")],
    network.plan_job && ["Pinned to", (node) => node.pinned_by && name(node.pinned_by)],
    network.plan_job && [
      "Held at",
      (node) => node.held_at != null && number(node.held_at),
      "number",
    ],
    network.steady_state_job && ["Contained", ofFollower("contained")],
    network.steady_state_job && ["Steady state", (node) => number(node.steady_state), "number"],
    network.steady_state_job && ["Amplitude", (node) => number(node.amplitude), "number"],
    network.simulate_job && ["Last state", (node) => number(node.state), "number"],
  ];
}

/** Each kind of job writes its own columns, so they may tell of different pins. */
async function sources(network) {
  const ids = [network.plan_job, network.steady_state_job, network.simulate_job].filter(Boolean);
  const jobs = await Promise.all(ids.map(getJob));
  const names = { plan: "plan", "steady-state": "steady state", simulate: "simulation" };
  const apart = jobs.filter(
    (job) => network.plan_job && job.kind !== "plan" && job.options.plan !== network.plan_job,
  );
  return [
    jobs.length > 0 &&
      h(
        "p",
        { class: "muted" },
        "Results are from the latest ",
        listing(jobs, (job) => link(jobAt(job), names[job.kind])),
        ".",
      ),
    apart.length > 0 &&
      notice(
        `The ${apart.map((job) => names[job.kind]).join(" and the ")} did not run under the latest plan, so the columns may tell of different pins.`,
      ),
  ];
}

function downloads(network, path, filters) {
  const all = (format) => async () =>
    save(
      await getFile(`networks/${network.id}/nodes/export`, { format }),
      `${network.name}-nodes.${format}`,
    );
  const these = async () =>
    save(await csvOf(allItems(path, filters)), `${network.name}-selection.csv`);
  if (Object.keys(filters).length) return action("Download these as CSV", these);
  return [
    action("Download CSV", all("csv")),
    action("Excel", all("xlsx")),
    action("GraphML", all("graphml")),
  ];
}
