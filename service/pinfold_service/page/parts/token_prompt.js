// Asks for the token, when the service wants one.

import { h } from "../dom.js";
import { keepToken, token } from "../token.js";
import { field } from "./forms.js";

let asking = null;

/** Requests that are refused together share one prompt. */
export function askForToken() {
  asking ??= new Promise((resolve) => {
    const input = { type: "password", name: "token", required: true, pattern: "[ -~]+" };
    const form = h(
      "form",
      { class: "stack" },
      h("h2", { id: "token-title" }, "This service needs a token"),
      token() && h("p", { class: "notice error", role: "alert" }, "That token was not accepted."),
      field("Token", input, "Whoever runs the service has it. It is kept in this tab only."),
      h("button", { class: "primary" }, "Continue"),
    );
    const dialog = h("dialog", { "aria-labelledby": "token-title" }, form);
    dialog.onclose = () => dialog.showModal(); // nothing can be shown without it
    form.onsubmit = (event) => {
      event.preventDefault();
      keepToken(form.elements.token.value.trim());
      dialog.remove();
      asking = null;
      resolve();
    };
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
