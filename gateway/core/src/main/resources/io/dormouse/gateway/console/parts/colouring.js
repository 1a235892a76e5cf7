// The ways to colour the map.
import { h, themeColour } from "../dom.js";
import { counted, figure } from "../format.js";
import { chargeTone, dutyOf } from "./nodes.js";

/** @import {NodeSummary} from "../types.js" */
/** @typedef {{colourOf: (node: NodeSummary) => string, keys: [string, string][]}} Colouring */

const RAMP = ["#8ec9f0", "#58a0e6", "#5f72dc", "#8b4fd0", "#c5379b"];
const DISTINCT = ["#2f9e8f", "#e08a1e", "#5b7be8", "#d4568f", "#8faa2b", "#9467d6", "#b5714a"];

export const COLOURINGS = { Battery: byBattery, "Duty cycle": byDuty, Schedule: bySchedule };

/** @param {Colouring} colouring */
export function legend({ keys }) {
  return h(
    "ul",
    "row legend",
    keys.map(([colour, label]) =>
      h("li", {}, h("span", { class: "dot", style: `background: ${colour}` }), label),
    ),
  );
}

/** @returns {Colouring} */
function byBattery() {
  const colours = {
    good: themeColour("good"),
    warning: themeColour("warning"),
    critical: themeColour("critical"),
    neutral: themeColour("edge"),
  };
  return {
    colourOf: (node) => colours[chargeTone(node.battery_percent)],
    keys: [
      [colours.good, "40 % or more"],
      [colours.warning, "20 to 40 %"],
      [colours.critical, "Under 20 %"],
      [colours.neutral, "Unknown"],
    ],
  };
}

/** Duty cycles span decades, so the steps are equal ratios.
 * @param {NodeSummary[]} nodes @returns {Colouring} */
function byDuty(nodes) {
  const duties = nodes.flatMap((node) => dutyOf(node) ?? []).sort((a, b) => a - b);
  const least = duties[0] ?? 1;
  const ratio = (duties.at(-1) ?? 1) / least;
  const last = RAMP.length - 1;
  const unknown = themeColour("edge");
  const steps = RAMP.slice(0, ratio > 1 ? undefined : Math.min(1, duties.length));
  return {
    colourOf(node) {
      const duty = dutyOf(node);
      const along = duty && ratio > 1 ? Math.log(duty / least) / Math.log(ratio) : 0;
      return (duty && RAMP[Math.round(along * last)]) || unknown;
    },
    keys: [
      ...steps.map((colour, i) => key(colour, figure(least * ratio ** (i / last), "%", 2))),
      [unknown, "Unknown"],
    ],
  };
}

/** @param {NodeSummary[]} nodes @returns {Colouring} */
function bySchedule(nodes) {
  /** @type {Map<string, number>} */
  const followers = new Map();
  for (const {
    schedules: [primary],
  } of nodes) {
    if (primary) {
      followers.set(primary, (followers.get(primary) ?? 0) + 1);
    }
  }
  const largest = [...followers].sort((a, b) => b[1] - a[1]).slice(0, DISTINCT.length);
  const colours = new Map(largest.map(([id], i) => [id, DISTINCT[i]]));
  const other = themeColour("edge");
  return {
    colourOf: (node) => colours.get(node.schedules[0] ?? "") ?? other,
    keys: [
      ...largest.map(([id, count]) =>
        key(colours.get(id) ?? other, `${id} · ${counted(count, "node")}`),
      ),
      [other, "Other or none"],
    ],
  };
}

/** @param {string} colour @param {string} label @returns {[string, string]} */
function key(colour, label) {
  return [colour, label];
}
