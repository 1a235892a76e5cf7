// A node's history, one small plot for each series.
import { h, paint, themeColour } from "../dom.js";
import { figure, moment } from "../format.js";
import uPlot from "../vendor/uPlot.esm.js";

/** @import {Series} from "../types.js" */
/** @typedef {{title: string, unit: string, points: Series[string], stepped?: boolean}} Curve */

const HEIGHT = 150;
const DAY_S = 86_400;

export class Plots {
  element = h("div", "plots padded");
  /** @type {Map<string, Plot>} */
  #plots = new Map();
  #look = "";

  /** @param {Curve[]} curves @param {string} period a new one ends any zoom */
  show(curves, period) {
    const look = `${themeColour("accent")} ${period} ${String(curves.map(({ unit }) => unit))}`;
    if (
      look !== this.#look ||
      String(curves.map(({ title }) => title)) !== String([...this.#plots.keys()])
    ) {
      this.close();
      this.#look = look;
      this.#plots = new Map(curves.map((curve) => [curve.title, new Plot(curve)]));
      this.element.replaceChildren(...[...this.#plots.values()].map((plot) => plot.element));
    }
    curves.forEach((curve) => this.#plots.get(curve.title)?.show(curve.points));
  }

  close() {
    this.#plots.forEach((plot) => plot.chart.destroy());
  }
}

/** uPlot's own labels are American whatever the browser's language.
 * @type {uPlot.Axis.DynamicValues} */
function timeLabels(_chart, seconds, _axis, _space, step) {
  const spanDays = ((seconds.at(-1) ?? 0) - (seconds[0] ?? 0)) / DAY_S;
  /** @type {Intl.DateTimeFormatOptions} */
  const style =
    step >= DAY_S
      ? { day: "numeric", month: "short" }
      : {
          weekday: spanDays > 1 ? "short" : undefined,
          hour: "2-digit",
          minute: "2-digit",
          second: step < 60 ? "2-digit" : undefined,
        };
  return seconds.map((time) => new Date(time * 1000).toLocaleString(undefined, style));
}

class Plot {
  #value = h("span", "muted small");
  /** @type {Series[string] | undefined} */
  #points;
  #zoomed = false;

  /** @param {Curve} curve */
  constructor({ title, unit, stepped }) {
    this.unit = unit;
    this.element = h("figure", {}, h("figcaption", "spread", h("h3", {}, title), this.#value));
    const accent = themeColour("accent");
    const axis = {
      stroke: themeColour("muted"),
      font: "11px Inter, system-ui, sans-serif",
      ticks: { show: false },
    };
    /** @type {uPlot.Options} */
    const options = {
      width: 300,
      height: HEIGHT,
      legend: { show: false },
      // Around a single point, uPlot would show years.
      scales: {
        x: {
          range: (_, min, max) => (this.#points?.length === 1 ? [min - 60, min + 60] : [min, max]),
        },
      },
      cursor: { y: false, sync: { key: "node" } },
      axes: [
        { ...axis, grid: { show: false }, size: 24, space: 80, values: timeLabels },
        { ...axis, grid: { stroke: themeColour("line"), width: 1 }, size: 54 },
      ],
      series: [
        {},
        {
          stroke: accent,
          fill: `${accent}12`,
          fillTo: (chart) => chart.scales.y?.min ?? 0,
          width: 1.6,
          ...(stepped && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
        },
      ],
      hooks: { setCursor: [() => this.#readOut()], setSelect: [() => (this.#zoomed = true)] },
    };
    this.chart = new uPlot(options, [[], []], this.element);
    this.element.ondblclick = () => (this.#zoomed = false);
  }

  /** @param {Series[string]} points */
  show(points) {
    if (this.chart.width !== this.element.clientWidth) {
      this.chart.setSize({ width: this.element.clientWidth, height: HEIGHT });
    }
    if (points !== this.#points && !this.#zoomed) {
      this.#points = points;
      this.chart.setData([
        points.map(({ time }) => Date.parse(time) / 1000),
        points.map(({ mean }) => mean),
      ]);
      this.#readOut();
    }
  }

  /** Shows the value under the pointer, or else the latest. */
  #readOut() {
    const pointed = this.#points?.[this.chart.cursor.idx ?? -1];
    const value = figure((pointed ?? this.#points?.at(-1))?.mean, this.unit, 4);
    paint(this.#value, pointed ? `${moment(pointed.time)} · ${value}` : value);
  }
}
