// What stands in for content: it is loading, it failed, or there is none.

import { fill, h } from "../dom.js";
import { forgetToken, token } from "../token.js";
import { message } from "../words.js";

export const loading = (text = "Loading…") => h("p", { class: "loading", role: "status" }, text);

export const notice = (...content) => h("p", { class: "notice" }, content);

export const warnings = (result) => result.warnings.map((text) => notice(message(text)));

export const empty = (title, ...content) =>
  h("div", { class: "empty stack" }, h("h2", {}, title), content);

export function failure(error) {
  if (error.name === "AbortError") return null;
  if (error.status === undefined) console.error(error); // a fault of the page itself
  const reload = (label, first) =>
    h("button", { type: "button", onclick: () => (first?.(), location.reload()) }, label);
  return h(
    "p",
    { class: "notice error", role: "alert" },
    h("span", {}, message(error.message)),
    (error.status === 0 || error.status >= 500) && reload("Try again"),
    error.status === 403 && token() && reload("Use another token", forgetToken),
  );
}

/** An element that is filled when `build` has answered. */
export function later(build, text) {
  const place = h("div", { class: "stack" }, loading(text));
  build().then(
    (content) => fill(place, content),
    (error) => fill(place, failure(error)),
  );
  return place;
}
