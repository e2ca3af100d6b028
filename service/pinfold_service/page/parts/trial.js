// Try it: hold one node up or down from rest, and see what moves.

import { go } from "../addresses.js";
import { submit } from "../api.js";
import { h, link, table } from "../dom.js";
import { count, counted, listing, name, number, signed } from "../words.js";
import { action } from "./forms.js";

/** `at` gives the address at which a job is shown. */
export function trialButtons(network, node, at) {
  const hold = (state) => async () => {
    const options = { hold: Object.fromEntries([[node.id, state]]), default_state: 0 };
    go(at(await submit(network, "steady-state", options)));
  };
  return h(
    "div",
    { class: "row" },
    h("b", {}, "Try it"),
    action("Hold it up", hold(1), "small"),
    action("Hold it down", hold(-1), "small"),
  );
}

export function whatMoves({ movers, pins, leaders }, nodeAt) {
  const held = (pin) => [
    name(pin.node),
    ` at ${number(leaders.find(({ id }) => id === pin.leader).state)}`,
  ];
  const columns = [
    ["Moves most", ({ id }) => link(nodeAt(id), name(id))],
    ["Way", ({ change }) => (change > 0 ? "up" : "down")],
    ["Change", ({ change }) => signed(change), "number"],
  ];
  return [
    h(
      "p",
      { class: "notice good" },
      "From rest, holding ",
      listing(
        pins.filter((pin) => pin.strength === "hold"),
        held,
      ),
      movers.most.length
        ? ` moves ${counted(movers.up + movers.down, "other node")}, ${count(movers.up)} up and ${count(movers.down)} down. That is by a linear sketch.`
        : " moves no other node.",
    ),
    movers.most.length > 0 && table("What moves most", columns, movers.most),
  ];
}
