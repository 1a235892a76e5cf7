import { download } from "../api.js";
import { h, paint } from "../dom.js";
import { counted, date, days, NONE } from "../format.js";
import { heading, tile } from "../parts/basics.js";
import { report } from "../parts/forms.js";
import { charge, estimateOf, forecastTone, nameOf, nodeLink, range } from "../parts/nodes.js";
import { table } from "../parts/table.js";

/** @import {Estimate, Site} from "../types.js" */

/** The nodes that have a forecast, in the order to visit them. @param {Site} site */
export function changeList(site) {
  return site.nodes
    .flatMap((node) => {
      const estimate = estimateOf(node);
      return estimate ? { node, estimate } : [];
    })
    .sort((a, b) => a.estimate.days_left_low - b.estimate.days_left_low);
}

/** @type {import("../types.js").PageMaker} */
export function batteriesPage({ redraw }) {
  const element = h("div", "stack");
  const view = { sort: "Change by", page: 0 };
  const save = () => report(download("battery-changes.csv"), "Exported battery-changes.csv.");
  return {
    element,
    draw(site) {
      const changes = changeList(site);
      const longest = changes.reduce(
        (most, { estimate }) => Math.max(most, estimate.days_left_high),
        0,
      );
      /** @param {string} label @param {number} limit @param {import("../types.js").Tone} [tone] */
      const due = (label, limit, tone) => {
        const count = changes.filter(({ estimate }) => estimate.days_left_low < limit).length;
        return tile(
          label,
          String(count),
          `of ${counted(site.nodes.length, "node")}`,
          count ? tone : undefined,
        );
      };
      const rows = table(
        [
          {
            title: "Change by",
            by: ({ estimate }) => estimate.days_left_low,
            cell: ({ estimate }) => date(estimate.change_by),
          },
          {
            title: "Node",
            by: ({ node }) => nameOf(node),
            cell: ({ node }) => nodeLink(node.id, site),
          },
          { title: "Group", by: ({ node }) => node.group, cell: ({ node }) => node.group ?? NONE },
          {
            title: "Battery",
            by: ({ node }) => node.battery_percent,
            cell: ({ node }) => charge(node),
          },
          {
            title: "Time left",
            by: ({ estimate }) => estimate.days_left,
            cell: ({ estimate }) => days(estimate.days_left),
            style: "number",
          },
          {
            title: "80 % range",
            cell: ({ estimate }) =>
              h("span", "gauge muted", span(estimate, longest), range(estimate)),
          },
        ],
        changes,
        "No battery has a forecast yet. One appears once its fall stands out from the noise.",
        { view, redraw },
      );
      paint(
        element,
        heading(
          "Batteries",
          "The date to change a battery by is the early end of its forecast.",
          h("button", { onclick: save }, "Export CSV"),
        ),
        h(
          "div",
          "tiles",
          due("Due in 30 days", 30, "critical"),
          due("Due in 90 days", 90, "warning"),
          due("Due in a year", 365),
          tile("Unknown", String(site.nodes.length - changes.length), "Each node's page says why"),
        ),
        h("section", "card", rows),
      );
    },
  };
}

/** The range on a scale of square roots, which leaves room for the near future.
 * @param {Estimate} estimate @param {number} longest */
function span(estimate, longest) {
  const at = (/** @type {number} */ count) => 100 * Math.sqrt(count / (longest || 1));
  return h(
    "span",
    `bar span ${forecastTone(estimate)}`,
    h("i", {
      style: `left: ${at(estimate.days_left_low)}%; right: ${100 - at(estimate.days_left_high)}%`,
    }),
    h("b", { style: `left: ${at(estimate.days_left)}%` }),
  );
}
