// Numbers, ids and the service's messages, as people read them.

import { h } from "./dom.js";

export const count = (value) => value.toLocaleString("en");

export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

export const number = (value) => (value == null ? "" : String(Number(value.toPrecision(6))));

export const range = (low, high) => `[${number(low)},\u00a0${number(high)}]`;

export const within = (bound) => range(-bound, bound);

export const yesOrNo = (value) => (value == null ? "" : value ? "yes" : "no");

export const moment = (time) =>
  new Date(time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Isolated, so that right-to-left text cannot reorder the words around it. */
export const name = (text) => h("bdi", {}, text);

/** The first few items, and a count of the rest. */
export function listing(items, show, most = 8, total = items.length) {
  const first = items.slice(0, most);
  const rest = total - first.length;
  return [
    first.map((item, at) => [at ? ", " : "", show(item)]),
    rest > 0 && ` and ${count(rest)} more`,
  ];
}

/** The service puts options in backticks. The page's fields have the same names. */
export const message = (text) =>
  `${capital(text)}${/[.?]$/.test(text) ? "" : "."}`
    .split(/`([a-z_]+)`/)
    .map((part, at) => (at % 2 ? h("em", {}, part.replaceAll("_", " ")) : part));
