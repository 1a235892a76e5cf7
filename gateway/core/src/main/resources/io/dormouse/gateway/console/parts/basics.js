// The small parts that every page uses.
import { h } from "../dom.js";

/** @import {Child} from "../dom.js" */
/** @import {Tone} from "../types.js" */

/** @param {string} title @param {Child} subtitle @param {Child[]} actions */
export function heading(title, subtitle, ...actions) {
  return h(
    "header",
    "spread",
    h("div", {}, h("h1", {}, title), h("p", "muted", subtitle)),
    h("div", "row", ...actions),
  );
}

/** @param {string} title @param {Child} aside @param {Child[]} content */
export function card(title, aside, ...content) {
  return h(
    "section",
    { class: "card", "aria-label": title },
    h("header", "spread", h("h2", {}, title), aside),
    ...content,
  );
}

/** @param {string} label @param {string} value @param {Child} note @param {Tone} [tone] */
export function tile(label, value, note, tone) {
  return h(
    "div",
    "card tile",
    h("span", "muted", label),
    h("strong", tone ?? "", value),
    h("span", "muted small", note),
  );
}

/** @param {string} text @param {Tone} tone */
export function badge(text, tone) {
  return h("span", `badge ${tone}`, text);
}

/** @param {string} text */
export function empty(text) {
  return h("p", "empty", text);
}

/** @param {number} fraction @param {Tone} tone */
export function bar(fraction, tone) {
  return h("span", `bar ${tone}`, h("i", { style: `width: ${100 * fraction}%` }));
}

/** @param {[string, Child][]} pairs */
export function facts(pairs) {
  return h(
    "dl",
    "facts padded",
    pairs.flatMap(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]),
  );
}

/** A button that changes something, and so is hidden from a read-only token.
 * @param {string} label @param {() => unknown} onclick */
export function action(label, onclick, classes = "") {
  return h("button", { type: "button", class: `writes ${classes}`, onclick }, label);
}

/**
 * @param {string} label
 * @param {string[]} options
 * @param {string} chosen
 * @param {(option: string) => void} choose
 */
export function choices(label, options, chosen, choose) {
  return h(
    "div",
    { class: "choices", role: "group", "aria-label": label },
    options.map((option) =>
      h(
        "button",
        { "aria-pressed": String(option === chosen), onclick: () => choose(option) },
        option,
      ),
    ),
  );
}
