// Setting, pinning and unpinning, for a node, a group or all nodes.
import { change } from "../api.js";
import { h } from "../dom.js";
import { knobLabel, knobValue } from "../format.js";
import { dialog, knobsOf, submitButton } from "./forms.js";

/** @import {Settings} from "../types.js" */
/** @typedef {{node?: string, group?: string}} Scope */

/** @param {string} whom @param {Scope} scope @param {HTMLElement} fields */
export function tune(whom, scope, fields) {
  const help = h(
    "p",
    "muted",
    "Empty fields stay as they are. The policy may later change what you send, but never what you pin.",
  );
  dialog(
    `Settings of ${whom}`,
    [help, fields],
    [submitButton("Send"), submitButton("Pin", "")],
    async (form) => {
      const pin = form.get("pressed") === "Pin";
      await change(pin ? "pin" : "set", { ...scope, settings: knobsOf(form) });
      return `${pin ? "Pinned" : "Sent"}. A sleeping node gets it when it next wakes.`;
    },
  );
}

/** @param {string} whom @param {Scope} scope @param {Settings} pinned */
export function unpin(whom, scope, pinned) {
  const boxes = Object.entries(pinned).map(([knob, value]) =>
    h(
      "label",
      "row",
      h("input", { type: "checkbox", name: "knob", value: knob, checked: true }),
      `${knobLabel(knob)}: ${knobValue(knob, value)}`,
    ),
  );
  const help = h(
    "p",
    "muted",
    "These go back to the policy, unless they are also pinned on a wider group.",
  );
  dialog(`Unpin ${whom}`, [help, boxes], [submitButton("Unpin")], async (form) => {
    await change("unpin", { ...scope, knobs: form.getAll("knob") });
    return "Unpinned.";
  });
}
