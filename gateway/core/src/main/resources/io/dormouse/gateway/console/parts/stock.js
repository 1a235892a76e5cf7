// What a stock XBee sends, and what it has shown of itself.
import { h } from "../dom.js";
import { counted, duration, figure } from "../format.js";
import { badge, card, facts } from "./basics.js";
import { table } from "./table.js";

/** @import {Child} from "../dom.js" */
/** @import {NodeDetail, Payload, StockModule} from "../types.js" */

/** All that a sensor is likely to send, such as the six decimals of a position. */
const READING_DIGITS = 10;

/** @param {NodeDetail} node */
export function readingsCard(node) {
  const { readings, payload, values_skipped: skipped = 0 } = node;
  if (!readings) {
    return null;
  }
  const rows = table(
    [
      { title: "Channel", cell: ([channel]) => channel, style: "wraps" },
      {
        title: "Latest",
        cell: ([, { value, unit }]) => figure(value, unit, READING_DIGITS),
        style: "number",
      },
    ],
    Object.entries(readings),
    "No reading has come since the gateway started.",
  );
  const notes = [
    skipped > 0 &&
      `${counted(skipped, "value")} skipped as failed, out of range, too many, or a word that payload.words does not name.`,
    node.battery_hint && `The battery is unknown: ${node.battery_hint}.`,
  ].filter(Boolean);
  return card(
    "Readings",
    payload?.hint && !payload.read_since ? badge("Needs attention", "warning") : null,
    rows,
    payload && payloadFacts(payload),
    notes.length > 0 &&
      h(
        "footer",
        {},
        notes.map((note) => h("p", "muted small", note)),
      ),
  );
}

/** @param {NodeDetail} node */
export function moduleCard({ module }) {
  if (!module) {
    return null;
  }
  const { awake_s: awake, sleep_s: sleep } = module;
  /** @type {[string, string | undefined][]} */
  const pairs = [
    ["Model", module.model],
    ["Network", module.protocol],
    ["Identifier", module.identifier],
    ["Driven by", module.sketch ? "A sketch" : "Its own settings"],
    ["Speaks", speaks(module)],
    ["Sleep", awake ? `${duration(sleep)}, then awake ${duration(awake)}` : undefined],
  ];
  return card("Module", null, facts(pairs.filter(([, value]) => value !== undefined)));
}

/** @param {StockModule} module */
function speaks(module) {
  if (module.speaks === "on-events") {
    return module.answers_when_quiet
      ? "On events, and answers when asked"
      : "On events; only alerts.longest-silence can report its death";
  }
  return module.speaks === "regularly" ? "Regularly" : "Not yet known";
}

/** @param {Payload} payload */
function payloadFacts({ last, unreadable, hint, hint_payload: hinted }) {
  /** @type {[string, Child][]} */
  const pairs = [["Last payload", bytes(last)]];
  if (unreadable > 0) {
    pairs.push(["Unreadable", unreadable.toLocaleString("en")]);
  }
  if (hint) {
    pairs.push(["Hint", `${hint.charAt(0).toUpperCase()}${hint.slice(1)}.`]);
  }
  if (hinted && hinted !== last) {
    pairs.push(["Hint is about", bytes(hinted)]);
  }
  return facts(pairs);
}

/** In hex, and also as text where it mostly is. @param {string} hex */
function bytes(hex) {
  const pairs = hex.match(/../g) ?? [];
  const codes = pairs.map((pair) => parseInt(pair, 16));
  const printable = (/** @type {number} */ code) => code >= 0x20 && code < 0x7f;
  const text = String.fromCharCode(...codes.map((code) => (printable(code) ? code : 0xb7)));
  return [
    2 * codes.filter(printable).length >= codes.length && h("p", {}, h("code", {}, text)),
    h("p", "muted", h("code", {}, pairs.join(" "))),
  ];
}
