// A node's history, one small plot for each series.
import { h, paint, themeColour } from "../dom.js";
import { figure, moment } from "../format.js";
import uPlot from "../vendor/uPlot.esm.js";

/** @import {Series} from "../types.js" */
/** @typedef {{title: string, unit: string, points: Series[string], stepped?: boolean}} Curve */

const HEIGHT = 150;

export class Plots {
  element = h("div", "plots padded");
  /** @type {Map<string, Plot>} */
  #plots = new Map();
  #look = "";

  /** @param {Curve[]} curves @param {string} period a new one ends any zoom */
  show(curves, period) {
    const look = `${themeColour("accent")} ${period}`;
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
      cursor: { y: false, sync: { key: "node" } },
      axes: [
        { ...axis, grid: { show: false }, size: 36, space: 70 },
        { ...axis, grid: { stroke: themeColour("line"), width: 1 }, size: 48 },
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
