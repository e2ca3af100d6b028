// The condensation, beside whichever node or component is chosen.

import { current, go, jobAt, networkAt } from "../addresses.js";
import { get, jobOf, resultOf } from "../api.js";
import { card, fill, h, link, nextStep } from "../dom.js";
import { chartOf, condensation } from "../parts/chart.js";
import { field, form, more } from "../parts/forms.js";
import { glossary } from "../parts/glossary.js";
import { aboutGroup, groupTable, litBy } from "../parts/groups.js";
import { nodeDetails } from "../parts/node.js";
import { howItWasRead } from "../parts/reading.js";
import { later, notice, warnings } from "../parts/states.js";
import { name } from "../words.js";

const INVITATION =
  "Choose a disc, or find a node, to see what influences it and whether it is guaranteed.";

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
    const overview = await get(`networks/${network.id}/overview`, { job: job?.id });
    const spec = await chartOf(network.id, job); // second, as the service now has the overview at hand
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
    if (!id) return [h("p", {}, INVITATION), glossary(network.summary)];
    if (!node) return notice("There is no node ", name(id), ". Ids are case-sensitive.");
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
  const next = whosePins(network, job, query.plan);
  const read = card(null, more("How the file was read", howItWasRead(network.summary)));
  return [
    warnings(plan || network.summary),
    h("div", { class: "columns" }, h("div", { class: "stack" }, next, drawn, read), aside),
  ];
}

function whosePins(network, job, asked) {
  if (!job)
    return h("p", { class: "row" }, nextStep(networkAt(network.id, "plan"), "Find whom to pin"));
  const plan = link(jobAt(job), asked ? "this plan" : "the latest plan");
  return h("p", { class: "muted" }, "Pins and guarantees are those of ", plan, ".");
}
