import { change, read, Refusal } from "../api.js";
import { h, paint } from "../dom.js";
import {
  ago,
  counted,
  date,
  days,
  duration,
  figure,
  knobLabel,
  knobValue,
  moment,
  NONE,
  settings,
  share,
  words,
} from "../format.js";
import { alertList } from "../parts/alerts.js";
import { action, badge, card, empty, facts, heading, tile } from "../parts/basics.js";
import { dialog, field, knobFields, submitButton, textOf } from "../parts/forms.js";
import { meshCard } from "../parts/mesh.js";
import {
  chargeTone,
  estimateOf,
  forecastTone,
  groupNames,
  nameOf,
  nodeLink,
  range,
} from "../parts/nodes.js";
import { moduleCard, readingsCard } from "../parts/stock.js";
import { table } from "../parts/table.js";
import { tune, unpin } from "../parts/tuning.js";
import { NodeHistory } from "./node-history.js";

/** @import {Decision, NodeDetail, Site, Tone} from "../types.js" */

const DECISIONS = 12;
const ALWAYS_SHOWN = ["duty_percent", "contention_window", "tx_power_dbm"];
const BASES = {
  gauge: "The fall of its gauge",
  voltage: "The fall of its voltage",
  accounting: "Its charge and radio time",
};
/** @type {Record<string, Tone>} */
const STAGES = { confirmed: "good", desired: "info", refused: "critical", lost: "warning" };

/** @type {import("../types.js").PageMaker} */
export function nodePage({ id, redraw }) {
  const top = h("div", "stack");
  const bottom = h("div", "columns");
  const past = new NodeHistory(id, redraw);
  const body = h("div", { class: "stack", hidden: true }, past.element, bottom);
  /** @type {NodeDetail | undefined} */
  let node;
  /** @type {Decision[]} */
  let decisions = [];
  let missing = "Loading…";
  return {
    element: h("div", "stack", top, body),
    async load(site) {
      try {
        [node, decisions] = await Promise.all([
          read("explain", { node: id }),
          read("decisions", { node: id, limit: DECISIONS }),
          past.load(site.status.now),
        ]);
      } catch (failure) {
        if (!(failure instanceof Refusal && [400, 404].includes(failure.status))) {
          throw failure;
        }
        [node, missing] = [undefined, "This gateway knows no such node."];
      }
    },
    draw(site) {
      body.hidden = !node;
      if (!node) {
        paint(top, heading(`Node ${id}`, missing));
        return;
      }
      const alerts = site.alerts.filter((alert) => alert.node === id);
      paint(
        top,
        title(node, site),
        h("div", "tiles", tiles(node)),
        h("div", "stack", alerts.length > 0 && h("section", "card", alertList(alerts, site))),
        h("div", "stack", readingsCard(node), settingsCard(node), meshCard(node, site)),
      );
      paint(
        bottom,
        decisionsCard(decisions, site),
        h("div", "stack", forecastCard(node), moduleCard(node), routeCard(node, site)),
      );
      past.draw(node.readings);
    },
    close: () => past.close(),
  };
}

/** @param {NodeDetail} node @param {Site} site */
function title(node, site) {
  const kind = node.kind === "dormouse" ? "Dormouse node" : "Stock XBee";
  const about = [
    `${kind} ${node.id}`,
    node.group,
    `heard ${ago(node.last_heard, site.status.now)}`,
  ];
  return heading(
    nameOf(node),
    about.filter(Boolean).join(" · "),
    action("Name and group", () => label(node, site)),
    action("Forget", () => forget(node), "danger"),
  );
}

/** @param {NodeDetail} node */
function tiles(node) {
  const estimate = estimateOf(node);
  const { delivery, latency_p95_s: latency, targets } = node;
  return [
    tile(
      "Battery",
      figure(node.battery_percent, "%"),
      node.battery_v === null ? "No voltage reported" : figure(node.battery_v, "V"),
      chargeTone(node.battery_percent),
    ),
    estimate
      ? tile("Time left", days(estimate.days_left), range(estimate), forecastTone(estimate))
      : tile("Time left", "Unknown", "No forecast yet"),
    tile(
      "Delivery",
      share(delivery),
      `Target ${share(targets.delivery)}`,
      delivery !== null && delivery < targets.delivery ? "warning" : undefined,
    ),
    tile(
      "p95 latency",
      duration(latency),
      `Target ${duration(targets.latency_p95_s)}`,
      latency !== null && latency > targets.latency_p95_s ? "warning" : undefined,
    ),
  ];
}

/** @param {NodeDetail} node */
function settingsCard(node) {
  const scope = { node: node.id };
  const steered = Object.keys({ ...node.desired, ...node.proposed, ...node.refused });
  const knobs = [
    ...new Set([...ALWAYS_SHOWN.filter((knob) => knob in node.confirmed), ...steered]),
  ];
  const others = Object.entries(node.confirmed).filter(([knob]) => !knobs.includes(knob));
  const rows = table(
    [
      { title: "Setting", cell: knobLabel },
      { title: "Desired", cell: (knob) => knobValue(knob, node.desired[knob] ?? null) },
      { title: "Confirmed", cell: (knob) => knobValue(knob, node.confirmed[knob] ?? null) },
      { title: "State", cell: (knob) => h("span", "gauge", states(node, knob)) },
      { title: "Why", cell: (knob) => why(node.reasons[knob]), style: "wraps" },
    ],
    knobs,
    "The node has not said what its settings are.",
  );
  const actions = h(
    "div",
    "row",
    node.supports.length > 0 &&
      action(
        "Change settings",
        () => tune(nameOf(node), scope, knobFields(node.supports, node.confirmed, node.ranges)),
        "primary",
      ),
    Object.keys(node.pinned).length > 0 &&
      action("Unpin", () => unpin(nameOf(node), scope, node.pinned)),
  );
  const notes = [
    ...node.remarks.map(({ rule, text }) => `${rule}: ${text}`),
    ...(others.length ? [`Left to the node: ${settings(Object.fromEntries(others))}.`] : []),
  ].map((note) => h("p", "muted small", note));
  return card("Settings", actions, rows, notes.length > 0 && h("footer", {}, notes));
}

/** @param {NodeDetail} node @param {string} knob */
function states(node, knob) {
  const [proposed, refused] = [node.proposed[knob], node.refused[knob]];
  return [
    knob in node.pending
      ? badge("Pending", "info")
      : knob in node.confirmed && badge("Confirmed", "good"),
    knob in node.pinned && badge("Pinned", "neutral"),
    proposed !== undefined && badge(`Proposed: ${knobValue(knob, proposed)}`, "neutral"),
    refused !== undefined && badge(`Refused: ${knobValue(knob, refused)}`, "critical"),
  ];
}

/** @param {{by: string, reason: string} | undefined} cause */
function why(cause) {
  return h("span", "muted small", cause ? `${cause.by}: ${cause.reason}` : "Left to the node");
}

/** @param {Decision[]} decisions @param {Site} site */
function decisionsCard(decisions, site) {
  const items = decisions.map((decision) =>
    h(
      "li",
      {},
      h(
        "div",
        "grow",
        h(
          "div",
          "row",
          badge(words(decision.stage), STAGES[decision.stage] ?? "neutral"),
          h("strong", {}, settings(JSON.parse(decision.settings))),
        ),
        why(decision),
      ),
      h(
        "time",
        { class: "muted small", title: moment(decision.time) },
        ago(decision.time, site.status.now),
      ),
    ),
  );
  return card(
    "Latest decisions",
    null,
    items.length ? h("ol", "list", items) : empty("Nothing has been decided for this node."),
  );
}

/** @param {NodeDetail} node */
function forecastCard({ forecast }) {
  return card(
    "Forecast",
    null,
    "reason" in forecast
      ? empty(`Unknown: ${forecast.reason}.`)
      : facts([
          ["Change by", h("strong", {}, date(forecast.change_by))],
          ["Likely empty", date(forecast.empty_at)],
          ["80 % range", range(forecast)],
          ["Rests on", BASES[forecast.basis]],
        ]),
  );
}

/** @param {NodeDetail} node @param {Site} site */
function routeCard(node, site) {
  const parent =
    node.parent && (site.byId.has(node.parent) ? nodeLink(node.parent, site) : "The gateway");
  const heard = node.neighbours.map(({ id, rssi_dbm: rssi }) =>
    h("p", {}, nodeLink(id, site), ` ${figure(rssi, "dBm")}`),
  );
  return card(
    "Route",
    null,
    facts([
      ["Radio", node.radio],
      ["Parent", parent ?? NONE],
      ["Distance", node.hops === null ? NONE : counted(node.hops, "hop")],
      ["Signal", figure(node.rssi_dbm, "dBm")],
      ["Schedules", node.schedules.join(", ") || NONE],
      ["Hears", heard.length ? heard : NONE],
    ]),
  );
}

/** @param {NodeDetail} node @param {Site} site */
function label(node, site) {
  const content = [
    field(
      "Name",
      h("input", { name: "name", maxlength: 64, autocomplete: "off", value: node.name }),
    ),
    field(
      "Group",
      h("input", {
        name: "group",
        maxlength: 64,
        autocomplete: "off",
        list: "groups",
        value: node.group,
      }),
      "The node takes on its group's pins, targets and thresholds.",
    ),
    h(
      "datalist",
      { id: "groups" },
      groupNames(site).map((value) => h("option", { value })),
    ),
  ];
  dialog(`Node ${node.id}`, content, [submitButton("Save")], async (form) => {
    for (const key of /** @type {const} */ (["name", "group"])) {
      const text = textOf(form, key);
      if (text !== (node[key] ?? "")) {
        await change(`set-${key}`, { node: node.id, [key]: text || undefined });
      }
    }
    return "Saved.";
  });
}

/** @param {NodeDetail} node */
function forget(node) {
  const warning = h(
    "p",
    {},
    "Its name, settings, forecast and alerts are dropped, and its history stays. If it is heard again, it returns as a new node.",
  );
  dialog(`Forget ${nameOf(node)}?`, [warning], [submitButton("Forget", "danger")], async () => {
    await change("forget", { node: node.id });
    location.hash = "/nodes";
    return `Forgot ${nameOf(node)}.`;
  });
}
