import { h, paint } from "../dom.js";
import { ago, counted, days, duration, figure, NONE, share, words } from "../format.js";
import { badge, choices, heading } from "../parts/basics.js";
import { charge, dutyOf, estimateOf, nameOf, nodeLink } from "../parts/nodes.js";
import { table } from "../parts/table.js";

/** @import {Alert, NodeSummary, Site} from "../types.js" */

/** @type {Record<string, (node: NodeSummary, alert?: Alert) => boolean>} */
const FILTERS = {
  All: () => true,
  Alerting: (_, alert) => alert !== undefined,
  Pending: (node) => Object.keys(node.pending).length > 0,
  Pinned: (node) => Object.keys(node.pinned).length > 0,
};

/** The address holds the search, filter and order, so that Back and bookmarks keep them.
 * @type {import("../types.js").PageMaker} */
export function nodesPage({ query, redraw }) {
  const top = h("div");
  const filters = h("div", "row");
  const rows = h("div");
  const search = h("input", {
    type: "search",
    placeholder: "Find by name, id or group",
    "aria-label": "Find nodes",
    value: query.get("q"),
  });
  const view = { sort: query.get("sort") ?? "Node", descending: query.has("descending"), page: 0 };
  const group = query.get("group");
  let only = query.get("only") ?? "All";

  function changed() {
    const kept = {
      q: search.value,
      only,
      sort: view.sort,
      descending: view.descending ? "yes" : "",
      group: group ?? "",
    };
    history.replaceState(
      null,
      "",
      `#/nodes?${new URLSearchParams(Object.entries(kept).filter(([, value]) => value))}`,
    );
    redraw();
  }
  function narrow(option = only) {
    only = option;
    view.page = 0;
    changed();
  }
  search.oninput = () => narrow();

  return {
    element: h(
      "div",
      "stack",
      top,
      h("section", "card", h("header", "spread", search, filters), rows),
    ),
    draw(site) {
      const worst = new Map([...site.alerts].reverse().map((alert) => [alert.node, alert]));
      const terms = search.value.toLowerCase().split(/\s+/);
      const matching = site.nodes.filter((node) => {
        const text = `${node.id} ${node.name ?? ""} ${node.group ?? ""}`.toLowerCase();
        return (
          (group === null || node.group === group) &&
          terms.every((term) => text.includes(term)) &&
          FILTERS[only]?.(node, worst.get(node.id))
        );
      });
      const total = counted(site.nodes.length, "node");
      paint(
        top,
        heading(
          group === null ? "Nodes" : `Nodes in ${group}`,
          matching.length < site.nodes.length ? `${matching.length} of ${total}` : total,
        ),
      );
      paint(filters, choices("Show", Object.keys(FILTERS), only, narrow));
      paint(
        rows,
        table(columns(site, worst), matching, "No node matches.", { view, redraw: changed }),
      );
    },
  };
}

/**
 * @param {Site} site
 * @param {Map<string | undefined, Alert>} worst each node's gravest alert
 * @returns {import("../parts/table.js").Column<NodeSummary>[]}
 */
function columns(site, worst) {
  return [
    {
      title: "Node",
      by: nameOf,
      cell: (node) => [nodeLink(node.id, site), " ", node.name && h("code", "muted", node.id)],
    },
    {
      title: "State",
      by: (node) => worst.get(node.id)?.severity,
      cell: (node) => state(node, worst.get(node.id)),
    },
    { title: "Group", by: (node) => node.group, cell: (node) => node.group ?? NONE },
    { title: "Battery", by: (node) => node.battery_percent, cell: charge },
    {
      title: "Time left",
      by: (node) => estimateOf(node)?.days_left,
      cell: timeLeft,
      style: "number",
    },
    { title: "Duty", by: dutyOf, cell: (node) => figure(dutyOf(node), "%"), style: "number" },
    { title: "Hops", by: (node) => node.hops, cell: (node) => figure(node.hops), style: "number" },
    {
      title: "Signal",
      by: (node) => node.rssi_dbm,
      cell: (node) => figure(node.rssi_dbm, "dBm"),
      style: "number",
    },
    {
      title: "Delivery",
      by: (node) => node.delivery,
      cell: (node) => share(node.delivery),
      style: "number",
    },
    {
      title: "p95 latency",
      by: (node) => node.latency_p95_s,
      cell: (node) => duration(node.latency_p95_s),
      style: "number",
    },
    {
      title: "Last heard",
      by: (node) => Date.parse(node.last_heard),
      cell: (node) => ago(node.last_heard, site.status.now),
      style: "number",
    },
  ];
}

/** @param {NodeSummary} node @param {Alert} [alert] */
function state(node, alert) {
  if (alert) {
    return badge(words(alert.kind), alert.severity);
  }
  return Object.keys(node.pending).length > 0
    ? badge("Pending", "info")
    : badge("No alerts", "good");
}

/** @param {NodeSummary} node */
function timeLeft(node) {
  const estimate = estimateOf(node);
  return estimate ? days(estimate.days_left) : h("span", "muted", "Unknown");
}
