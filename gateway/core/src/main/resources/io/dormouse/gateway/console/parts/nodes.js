// How a node looks wherever it is mentioned.
import { h } from "../dom.js";
import { days, figure, NONE } from "../format.js";
import { bar } from "./basics.js";

/** @import {Estimate, NodeSummary, Site, Tone} from "../types.js" */

/** @param {NodeSummary} node */
export function nameOf(node) {
  return node.name ?? node.id;
}

/** @param {NodeSummary} node */
export function dutyOf(node) {
  const duty = node.confirmed.duty_percent;
  return typeof duty === "number" ? duty : undefined;
}

/** @param {NodeSummary} node @returns {Estimate | undefined} */
export function estimateOf({ forecast }) {
  return "days_left" in forecast ? forecast : undefined;
}

/** A node that is not known, such as the coordinator, gets no link.
 * @param {string} id @param {Site} site */
export function nodeLink(id, site) {
  const node = site.byId.get(id);
  return node ? h("a", { class: "node", href: `#/nodes/${id}` }, nameOf(node)) : h("code", {}, id);
}

/** @param {number | null} percent @returns {Exclude<Tone, "info">} */
export function chargeTone(percent) {
  if (percent === null) {
    return "neutral";
  }
  return percent < 20 ? "critical" : percent < 40 ? "warning" : "good";
}

/** @param {Estimate} estimate @returns {Tone} */
export function forecastTone({ days_left_low: low }) {
  return low < 30 ? "critical" : low < 90 ? "warning" : "good";
}

/** @param {NodeSummary} node */
export function charge({ battery_percent: percent }) {
  return percent === null
    ? NONE
    : h("span", "gauge", bar(percent / 100, chargeTone(percent)), figure(Math.round(percent), "%"));
}

/** @param {Estimate} estimate */
export function range(estimate) {
  const [low, high] = [days(estimate.days_left_low), days(estimate.days_left_high)];
  const [number, unit] = low.split(/\s/);
  return `${unit === high.split(/\s/)[1] ? number : low} to ${high}`;
}

/** @param {Site} site */
export function silentNodes(site) {
  return new Set(site.alerts.filter(({ kind }) => kind === "node-silent").map(({ node }) => node));
}

/** @param {Site} site */
export function groupNames(site) {
  return [...new Set(site.nodes.flatMap((node) => node.group ?? []))].sort();
}
