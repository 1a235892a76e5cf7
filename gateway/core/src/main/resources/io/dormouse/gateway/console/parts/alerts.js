import { change } from "../api.js";
import { h } from "../dom.js";
import { ago, moment, words } from "../format.js";
import { action, badge } from "./basics.js";
import { report } from "./forms.js";
import { nodeLink } from "./nodes.js";

/** @import {Alert, Site} from "../types.js" */

/** @param {Alert[]} alerts @param {Site} site */
export function alertList(alerts, site) {
  return h(
    "ul",
    "list",
    alerts.map((alert) =>
      h(
        "li",
        { "data-key": alert.id },
        h(
          "div",
          "grow",
          h(
            "div",
            "row",
            severity(alert),
            h("strong", {}, words(alert.kind)),
            alert.node && nodeLink(alert.node, site),
          ),
          h("p", "muted small", alert.message),
        ),
        h(
          "time",
          { class: "muted small", title: moment(alert.since) },
          ago(alert.since, site.status.now),
        ),
        acknowledgement(alert),
      ),
    ),
  );
}

/** @param {Alert} alert */
export function severity(alert) {
  return badge(words(alert.severity), alert.severity);
}

/** @param {Alert} alert */
export function acknowledgement({ id, acknowledged_by: who }) {
  const acknowledge = () => report(change("acknowledge", { alert: id }), "Alert acknowledged.");
  return h(
    "span",
    { class: "muted small", "data-key": id },
    who ? `Acknowledged by ${who}` : action("Acknowledge", acknowledge, "compact"),
  );
}
