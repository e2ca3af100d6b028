// The picture's terms in plain words, with how many of each the network has.

import { h } from "../dom.js";
import { count } from "../words.js";

const TERMS = {
  components: ["Component", "Nodes that all influence each other along some path, or one alone."],
  roots: [
    "Root",
    "A component of followers that nothing outside influences. Ordinary plans pin these.",
  ],
  cooperative: ["Cooperative", "It has no negative edge inside."],
  balanced: ["Balanced", "It has two factions. Edges between them are negative, and no others."],
  unbalanced: ["Unbalanced", "It has negative edges, and no such split."],
};

export function glossary(summary) {
  const entries = Object.entries(TERMS).map(([field, [term, meaning]]) => [
    h("dt", {}, term, h("span", {}, count(summary[field]))),
    h("dd", {}, meaning),
  ]);
  return h("dl", { class: "glossary" }, entries);
}
