import { read } from "../api.js";
import { h, paint } from "../dom.js";
import { ago, counted, moment, words } from "../format.js";
import { acknowledgement, severity } from "../parts/alerts.js";
import { badge, card, heading } from "../parts/basics.js";
import { nodeLink } from "../parts/nodes.js";
import { table } from "../parts/table.js";

/** @import {Alert, Replies, Site} from "../types.js" */

const PAST = 200;

/** @type {import("../types.js").PageMaker} */
export function alertsPage({ redraw }) {
  const element = h("div", "stack");
  const firingView = { page: 0 };
  const pastView = { page: 0 };
  /** @type {Replies["alert-history"]} */
  let past = [];
  return {
    element,
    async load() {
      past = await read("alert-history", { limit: PAST });
    },
    draw(site) {
      const firing = table(
        [
          { title: "Severity", by: (alert) => alert.severity, cell: severity },
          ...about(site),
          {
            title: "Since",
            by: (alert) => Date.parse(alert.since),
            cell: (alert) => ago(alert.since, site.status.now),
            style: "number",
          },
          {
            title: "Seen",
            by: (alert) => alert.acknowledged_by ?? "",
            cell: acknowledgement,
            style: "number",
          },
        ],
        site.alerts,
        "No alert is firing.",
        { view: firingView, redraw },
      );
      const earlier = table(
        [
          { title: "Time", cell: ({ time }) => moment(time) },
          {
            title: "Event",
            cell: (alert) =>
              alert.state === "firing" ? badge("Fired", alert.severity) : badge("Resolved", "good"),
          },
          ...about(site),
        ],
        past,
        "No alert has fired.",
        { view: pastView, redraw },
      );
      paint(
        element,
        heading("Alerts", `${counted(site.alerts.length, "alert")} firing`),
        card("Firing", null, firing),
        card("History", null, earlier),
      );
    },
  };
}

/** @param {Site} site @returns {import("../parts/table.js").Column<Alert>[]} */
function about(site) {
  return [
    { title: "Kind", by: (alert) => alert.kind, cell: (alert) => words(alert.kind) },
    {
      title: "Node",
      by: (alert) => alert.node,
      cell: (alert) => (alert.node ? nodeLink(alert.node, site) : "The gateway"),
    },
    { title: "Message", cell: (alert) => h("span", "muted", alert.message), style: "wraps" },
  ];
}
