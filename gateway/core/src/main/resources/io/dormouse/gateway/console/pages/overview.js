import { read } from "../api.js";
import { h, paint } from "../dom.js";
import { counted, date, days, duration, figure, NONE, share } from "../format.js";
import { alertList } from "../parts/alerts.js";
import { card, empty, heading, tile } from "../parts/basics.js";
import { COLOURINGS, legend } from "../parts/colouring.js";
import { control, lifetimeGain } from "../parts/control.js";
import { meshNotices } from "../parts/mesh.js";
import { charge, forecastTone, nameOf, nodeLink, silentNodes } from "../parts/nodes.js";
import { table } from "../parts/table.js";
import { Topology } from "../parts/topology.js";
import { changeList } from "./batteries.js";
import { isUnderWay } from "./rollouts.js";

/** @import {Rollout, Site, Status, Tone} from "../types.js" */

/** The problems of health that have their own place on this page. */
const SHOWN_IN_DETAIL = /^(settings refused|policy failed|radio down|journal .*|.* unreachable)$/;
const SHOWN = 5;
const CHANGES_SHOWN = 8;

/** @type {import("../types.js").PageMaker} */
export function overviewPage() {
  const top = h("div", "stack");
  const left = h("div", "stack");
  const gateway = h("div");
  const keys = h("footer");
  const topology = new Topology(true);
  const right = h(
    "div",
    "stack",
    card("Network", h("a", { href: "#/map" }, "Open the map"), topology.element, keys),
    gateway,
  );
  /** @type {Rollout | undefined} */
  let rollout;
  return {
    element: h("div", "stack", top, h("div", "columns", left, right)),
    async load() {
      rollout = (await read("rollouts")).find(isUnderWay);
    },
    draw(site) {
      const { status } = site;
      paint(
        top,
        heading(
          "Overview",
          `${status.gateway} · running for ${duration(status.uptime_s)}`,
          control(status),
        ),
        problems(status).map((text) => h("p", "notice critical", text)),
        meshNotices(status.radios),
        rollout &&
          h(
            "p",
            "notice info",
            h("a", { href: "#/rollouts" }, `Rollout ${rollout.id}`),
            ` is under way on ${rollout.scope}: ${rollout.message}.`,
          ),
        h("div", "tiles", tiles(site)),
      );
      paint(left, attention(site), lifetimeGain(site), nextChanges(site));
      paint(gateway, card("Gateway", null, h("ul", "list", parts(status))));
      const colouring = COLOURINGS.Battery();
      topology.show(site.nodes, colouring.colourOf, silentNodes(site));
      paint(keys, legend(colouring));
    },
  };
}

/** @param {Status} status */
function problems({ settings_refused: refused, radios, problems: all }) {
  const others = all
    .filter((problem) => !SHOWN_IN_DETAIL.test(problem))
    .map((problem) => `The gateway is not healthy: ${problem}.`);
  const failures = radios.flatMap(({ name, policy_error: error }) =>
    error ? `The policy failed on radio ${name}, and changed nothing: ${error}` : [],
  );
  const refusal = refused
    ? [`New settings were refused, so the last good ones are in force: ${refused}`]
    : [];
  return [...refusal, ...failures, ...others];
}

/** @param {Site} site */
function tiles(site) {
  const { nodes, alerts } = site;
  const open = alerts.filter((alert) => !alert.acknowledged_by);
  const critical = open.filter((alert) => alert.severity === "critical").length;
  const pending = nodes.filter((node) => Object.keys(node.pending).length > 0).length;
  const [first] = changeList(site);
  const deliveries = nodes.flatMap((node) => node.delivery ?? []);
  const mean = deliveries.length ? deliveries.reduce((a, b) => a + b) / deliveries.length : null;
  const slowest = nodes.reduce((worst, node) => Math.max(worst, node.latency_p95_s ?? 0), 0);
  return [
    tile(
      "Open alerts",
      String(open.length),
      `${critical} critical · ${alerts.length - open.length} acknowledged`,
      open[0]?.severity ?? "good",
    ),
    first
      ? tile(
          "First empty battery",
          days(first.estimate.days_left),
          nameOf(first.node),
          forecastTone(first.estimate),
        )
      : tile("First empty battery", NONE, "No forecast yet"),
    tile(
      "Nodes",
      nodes.length.toLocaleString("en"),
      `${silentNodes(site).size} silent · ${pending} awaiting settings`,
    ),
    tile(
      "Mean delivery",
      share(mean),
      slowest ? `Slowest p95 latency ${duration(slowest)}` : "No latency measured",
    ),
  ];
}

/** @param {Site} site */
function attention(site) {
  const open = site.alerts.filter((alert) => !alert.acknowledged_by);
  const more = open.length > SHOWN ? `All ${counted(open.length, "alert")}` : "All alerts";
  const calm = site.nodes.length
    ? "Nothing needs attention."
    : "No node has been heard yet. Each appears here with its first frame.";
  return card(
    "Needs attention",
    h("a", { href: "#/alerts" }, more),
    open.length ? alertList(open.slice(0, SHOWN), site) : empty(calm),
  );
}

/** @param {Site} site */
function nextChanges(site) {
  const rows = table(
    [
      { title: "Node", cell: ({ node }) => nodeLink(node.id, site) },
      { title: "Battery", cell: ({ node }) => charge(node) },
      { title: "Time left", cell: ({ estimate }) => days(estimate.days_left), style: "number" },
      { title: "Change by", cell: ({ estimate }) => date(estimate.change_by), style: "number" },
    ],
    changeList(site).slice(0, CHANGES_SHOWN),
    "No battery has a forecast yet.",
  );
  return card("Next battery changes", h("a", { href: "#/batteries" }, "The whole list"), rows);
}

/** @param {Status} status */
function parts({ radios, sinks, journal }) {
  const size = `${figure(journal.bytes / 1e6, "", 2)} of ${figure(journal.limit_bytes / 1e6, "MB")}`;
  const hours = journal.outage_hours_left;
  const room = hours === null ? size : `${size} · room for an outage of ${duration(hours * 3600)}`;
  return [
    ...radios.map((radio) =>
      part(`Radio ${radio.name}`, radio.detail, radio.up ? "good" : "critical"),
    ),
    ...sinks.map(({ name, connected, error, backlog }) =>
      part(
        `Sink ${name}`,
        `${connected ? "Connected" : (error ?? "Connecting")} · ${counted(backlog, "entry", "entries")} waiting`,
        connected ? "good" : "warning",
      ),
    ),
    part("Journal", journal.problem ?? room, journal.problem ? "critical" : "good"),
  ];
}

/** @param {string} name @param {string} detail @param {Tone} tone */
function part(name, detail, tone) {
  return h(
    "li",
    {},
    h("span", `dot ${tone}`),
    h("div", "grow", h("strong", {}, name), h("p", "muted small", detail)),
  );
}
