// Numbers, times and settings in the words that the console shows.

export const NONE = "–";

/** @param {number | null | undefined} value */
export function figure(value, unit = "", digits = 3) {
  if (value == null) {
    return NONE;
  }
  const shown =
    Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return `${String(shown).replace("-", "−")}\u00a0${unit}`.trim();
}

/** @param {number | null | undefined} fraction */
export function share(fraction) {
  return fraction == null ? NONE : figure(Math.floor(fraction * 1000) / 10, "%");
}

/** @param {number} count @param {string} noun */
export function counted(count, noun, plural = `${noun}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** @param {number | null | undefined} seconds */
export function duration(seconds) {
  if (seconds == null) {
    return NONE;
  }
  if (seconds > 0 && seconds < 1) {
    return figure(seconds * 1000, "ms", 2);
  }
  if (seconds < 90) {
    return figure(seconds, "s", 2);
  }
  if (seconds < 90 * 60) {
    return figure(Math.round(seconds / 60), "min");
  }
  const hours = seconds / 3600;
  if (hours < 48) {
    return figure(hours, "h", 2);
  }
  return hours < 730 * 24 ? figure(hours / 24, "days", 2) : figure(hours / 8766, "years", 2);
}

/** @param {number} count */
export function days(count) {
  return count === 0 ? "0 days" : duration(count * 86400);
}

/** Ages go by the gateway's clock, which need not agree with the browser's.
 * @param {string} time @param {string} now */
export function ago(time, now) {
  const seconds = Math.round((Date.parse(now) - Date.parse(time)) / 1000);
  return seconds < 2 ? "just now" : `${duration(seconds)} ago`;
}

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

/** @param {string | number} time */
export function date(time) {
  return DATE.format(new Date(time));
}

/** @param {string | number} time */
export function moment(time) {
  return MOMENT.format(new Date(time));
}

/** "battery-low" as "Battery low". @param {string} key */
export function words(key) {
  return key.charAt(0).toUpperCase() + key.slice(1).replace(/[-_]/g, " ");
}

/** @type {Record<string, {label: string, unit?: string, input?: "number" | "node" | "flag"}>} */
export const KNOBS = {
  duty_percent: { label: "Duty cycle", unit: "%", input: "number" },
  contention_window: { label: "Contention window", unit: "slots", input: "number" },
  tx_power_dbm: { label: "Transmit power", unit: "dBm", input: "number" },
  report_period_s: { label: "Report period", unit: "s", input: "number" },
  sync_contention_window: { label: "SYNC window", unit: "slots", input: "number" },
  event_hold_s: { label: "Event hold", unit: "s", input: "number" },
  wake_offset_s: { label: "Wake offset", unit: "s", input: "number" },
  burst: { label: "Packets in a burst", input: "number" },
  parent: { label: "Preferred parent", input: "node" },
  clock_averaging: { label: "Clock averaging", input: "flag" },
  synchronizer: { label: "Schedule" },
  sole_schedule: { label: "Sole schedule" },
  slots: { label: "Slots" },
};

/** @param {string} knob */
export function knobLabel(knob) {
  return KNOBS[knob]?.label ?? words(knob);
}

/** @param {string} knob @param {import("./types.js").Settings[string] | null} value */
export function knobValue(knob, value) {
  switch (typeof value) {
    case "number":
      return figure(value, KNOBS[knob]?.unit, 6);
    case "boolean":
      return value ? "on" : "off";
    case "string":
      return value;
    default:
      return value ? `${words(value.access)}, ${value.reservations.length} reserved` : NONE;
  }
}

/** "Duty cycle 5 % · Event hold 2 s". @param {import("./types.js").Settings} values */
export function settings(values) {
  return Object.entries(values)
    .map(([knob, value]) => `${knobLabel(knob)} ${knobValue(knob, value)}`)
    .join(" · ");
}
