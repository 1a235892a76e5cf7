import { read } from "../api.js";
import { h, paint } from "../dom.js";
import { card, choices, empty } from "../parts/basics.js";
import { messageOf, toast } from "../parts/forms.js";
import { Plots } from "../parts/plots.js";

/** @import {Curve} from "../parts/plots.js" */
/** @import {NodeDetail} from "../types.js" */

/** @type {Record<string, number>} */
const PERIOD_HOURS = { Hour: 1, Day: 24, Week: 168, Month: 720, Year: 8760 };
const POINTS = 400;
const LEAST_RELOAD_MS = 4000;

const REPORTED = [
  { key: "battery_percent", title: "Battery", unit: "%" },
  { key: "battery_v", title: "Voltage", unit: "V" },
  { key: "duty_percent", title: "Duty cycle", unit: "%", stepped: true },
  { key: "latency_p95_s", title: "p95 latency", unit: "s" },
  { key: "rssi_dbm", title: "Signal", unit: "dBm" },
  { key: "temperature_c", title: "Temperature", unit: "°C" },
];

/** The history card of a node's page. */
export class NodeHistory {
  #plots = new Plots();
  #periods = h("div");
  #note = h("div");
  element = card("History", this.#periods, this.#plots.element, this.#note);
  #period = "Day";
  /** @type {{period: string, until: string, stepMs: number, curves: (Curve & {channel?: string})[]} | undefined} */
  #loaded;
  /** @type {NodeDetail["readings"]} */
  #latest;

  /** @param {string} node @param {() => void} redraw */
  constructor(node, redraw) {
    this.node = node;
    this.redraw = redraw;
  }

  /** Asks the journal only once there could be a new point. @param {string} now */
  async load(now) {
    const period = this.#period;
    const loaded = this.#loaded;
    const age = loaded?.period === period ? Date.parse(now) - Date.parse(loaded.until) : Infinity;
    if (Math.abs(age) < Math.max(LEAST_RELOAD_MS, loaded?.stepMs ?? 0)) {
      return;
    }
    let spanMs = (PERIOD_HOURS[period] ?? 1) * 3_600_000;
    let curves = await this.#fetch(now, spanMs);
    // A short record would shrink to a few points, so ask again for just the part that it covers.
    const first = Math.min(...curves.map(({ points }) => Date.parse(points[0]?.time ?? now)));
    const coveredMs = Math.max(0, Date.parse(now) - first) + spanMs / POINTS;
    if (coveredMs < spanMs / 2) {
      spanMs = coveredMs;
      curves = await this.#fetch(now, spanMs);
    }
    this.#loaded = { period, until: now, stepMs: spanMs / POINTS, curves };
  }

  /** @param {string} now @param {number} spanMs */
  async #fetch(now, spanMs) {
    const from = new Date(Date.parse(now) - spanMs).toISOString();
    const { reports, readings } = await read("history", { node: this.node, from, points: POINTS });
    const curves = [
      ...REPORTED.map(({ key, ...curve }) => ({ ...curve, points: reports[key] ?? [] })),
      ...Object.entries(readings).map(([channel, points]) => ({
        title: `Reading: ${channel}`,
        unit: "",
        channel,
        points,
      })),
    ];
    return curves.filter(({ points }) => points.length > 0);
  }

  /** @param {NodeDetail["readings"]} latest each channel's latest reading, for its unit */
  draw(latest = this.#latest) {
    this.#latest = latest;
    const curves = (this.#loaded?.curves ?? []).map((curve) => ({
      ...curve,
      unit: latest?.[curve.channel ?? ""]?.unit ?? curve.unit,
    }));
    paint(
      this.#periods,
      choices("Period", Object.keys(PERIOD_HOURS), this.#period, (period) => this.#choose(period)),
    );
    paint(this.#note, curves.length === 0 && empty("Nothing was recorded in this period."));
    this.#plots.element.hidden = curves.length === 0;
    this.#plots.show(curves, this.#loaded?.period ?? "");
  }

  close() {
    this.#plots.close();
  }

  /** @param {string} period */
  #choose(period) {
    this.#period = period;
    this.draw();
    if (this.#loaded) {
      this.load(this.#loaded.until).then(this.redraw, (failure) =>
        toast(messageOf(failure), "critical"),
      );
    }
  }
}
