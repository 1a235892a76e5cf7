// Dialogs, their fields, and the messages that follow an action.
import { h, paint } from "../dom.js";
import { KNOBS } from "../format.js";

/** @import {Child} from "../dom.js" */
/** @import {Settings, Tone} from "../types.js" */

const TOAST_MS = 6000;

export const toasts = h("div", { class: "toasts stack", role: "status" });

/** @param {string} text @param {Tone} [tone] */
export function toast(text, tone = "good") {
  const note = h("p", `notice ${tone}`, text);
  toasts.append(note);
  setTimeout(() => note.remove(), TOAST_MS);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** Runs an action that needs no dialog, and says how it went.
 * @param {Promise<unknown>} work @param {string} done */
export function report(work, done) {
  work.then(
    () => toast(done),
    (error) => toast(messageOf(error), "critical"),
  );
}

/**
 * Opens a form. It stays open, showing the error, until `submit` succeeds with something to say.
 *
 * @param {string} title
 * @param {Child[]} content
 * @param {HTMLButtonElement[]} buttons the first is the one that Enter presses
 * @param {(form: FormData) => Promise<string | undefined>} submit
 */
export function dialog(title, content, buttons, submit) {
  const box = h("dialog", { "aria-label": title });
  const error = h("p", { class: "error", role: "alert" });
  const cancel = h("button", { type: "button", onclick: () => box.close() }, "Cancel");
  const form = h(
    "form",
    "stack",
    h("h2", {}, title),
    ...content,
    error,
    h("footer", "row", cancel, buttons),
  );
  box.append(form);
  let busy = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (busy) {
      return;
    }
    busy = true;
    try {
      const done = await submit(new FormData(form, event.submitter));
      paint(error);
      if (done) {
        box.close();
        toast(done);
      }
    } catch (failure) {
      paint(error, messageOf(failure));
    }
    busy = false;
  };
  box.onclose = () => box.remove();
  document.body.append(box);
  box.showModal();
}

/** @param {string} label */
export function submitButton(label, classes = "primary") {
  return h("button", { class: classes, name: "pressed", value: label }, label);
}

/** @param {string} label @param {HTMLElement} input @param {Child} [hint] */
export function field(label, input, hint) {
  return h("label", "field", h("span", {}, label), input, hint && h("small", "muted", hint));
}

/** @param {string} name @param {[value: string, label: string][]} options @param {string} [chosen] */
export function select(name, options, chosen) {
  return h(
    "select",
    { name },
    options.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );
}

/** @param {FormData} form @param {string} name */
export function textOf(form, name) {
  return String(form.get(name) ?? "").trim();
}

/**
 * A field for each knob that a person can set. An empty one changes nothing.
 *
 * @param {string[]} knobs
 * @param {Settings} [current]
 * @param {Record<string, [number, number]>} [ranges]
 */
export function knobFields(knobs, current = {}, ranges = {}) {
  const fields = Object.entries(KNOBS)
    .filter(([name, { input }]) => input && knobs.includes(name))
    .map(([name, { label, unit, input }]) => {
      const control =
        input === "flag"
          ? select(name, [
              ["", "Unchanged"],
              ["on", "On"],
              ["off", "Off"],
            ])
          : h("input", {
              name,
              autocomplete: "off",
              placeholder: String(current[name] ?? ""),
              ...(input === "number" && { type: "number", step: "any" }),
            });
      return field(unit ? `${label} (${unit})` : label, control, ranges[name]?.join(" to "));
    });
  return h("div", "fields", fields);
}

/** What was entered in {@link knobFields}. The gateway checks the ranges. @param {FormData} form */
export function knobsOf(form) {
  /** @type {Settings} */
  const settings = {};
  for (const [name, { input }] of Object.entries(KNOBS)) {
    const text = textOf(form, name);
    if (text) {
      settings[name] = input === "number" ? Number(text) : input === "flag" ? text === "on" : text;
    }
  }
  if (Object.keys(settings).length === 0) {
    throw new Error("Enter at least one setting.");
  }
  return settings;
}
