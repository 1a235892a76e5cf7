import { h } from "../dom.js";
import { empty } from "./basics.js";

/** @import {Child} from "../dom.js" */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => Child} cell
 * @property {(row: Row) => string | number | null | undefined} [by] what it sorts by
 * @property {"number" | "wraps"} [style]
 */

/** @typedef {{sort?: string, descending?: boolean, page: number}} View */

/** Drawing one page keeps a table quick at any size. */
const PAGE_ROWS = 50;
const NATURAL = new Intl.Collator(undefined, { numeric: true });

/**
 * A table that sorts and pages if it is given a `view` to keep that in.
 *
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 * @param {string} none what to say for no rows
 * @param {{view: View, redraw: () => void}} [state]
 */
export function table(columns, rows, none, state) {
  if (rows.length === 0) {
    return [empty(none)];
  }
  let shown = rows;
  if (state) {
    const { view } = state;
    view.page = Math.min(view.page, Math.ceil(rows.length / PAGE_ROWS) - 1);
    const by = columns.find((column) => column.title === view.sort)?.by;
    shown = (by ? sorted(rows, by, view.descending ? -1 : 1) : rows).slice(
      view.page * PAGE_ROWS,
      (view.page + 1) * PAGE_ROWS,
    );
  }
  const body = shown.map((row) =>
    h(
      "tr",
      {},
      columns.map((column) => h("td", column.style ?? "", column.cell(row))),
    ),
  );
  const head = h(
    "tr",
    {},
    columns.map((column) => header(column, state)),
  );
  return [
    h("div", "scroll", h("table", {}, h("thead", {}, head), h("tbody", {}, body))),
    state && rows.length > PAGE_ROWS && pager(rows.length, state),
  ];
}

/**
 * Unknown values go last in either direction.
 *
 * @template Row
 * @param {Row[]} rows
 * @param {NonNullable<Column<Row>["by"]>} by
 */
export function sorted(rows, by, direction = 1) {
  return rows
    .map((row) => ({ row, key: by(row) }))
    .sort(({ key: a }, { key: b }) => {
      if (a == null || b == null) {
        return Number(a == null) - Number(b == null);
      }
      return direction * (typeof a === "string" ? NATURAL.compare(a, String(b)) : a - Number(b));
    })
    .map(({ row }) => row);
}

/**
 * @template Row
 * @param {Column<Row>} column
 * @param {{view: View, redraw: () => void}} [state]
 */
function header({ title, by, style }, state) {
  if (!by || !state) {
    return h("th", { scope: "col", class: style }, title);
  }
  const { view, redraw } = state;
  const active = view.sort === title;
  const onclick = () => {
    Object.assign(view, { sort: title, descending: active && !view.descending, page: 0 });
    redraw();
  };
  const order = active && (view.descending ? "descending" : "ascending");
  return h(
    "th",
    { scope: "col", class: style, "aria-sort": order },
    h("button", { onclick }, title),
  );
}

/** @param {number} total @param {{view: View, redraw: () => void}} state */
function pager(total, { view, redraw }) {
  const first = view.page * PAGE_ROWS;
  const last = Math.min(total, first + PAGE_ROWS);
  /** @param {string} label @param {number} step @param {boolean} disabled */
  const turn = (label, step, disabled) => {
    const onclick = () => {
      view.page += step;
      redraw();
    };
    return h("button", { class: "compact", disabled, onclick }, label);
  };
  return h(
    "footer",
    "spread",
    h("span", "muted small", `${first + 1}–${last} of ${total}`),
    h("div", "row", turn("Previous", -1, first === 0), turn("Next", 1, last === total)),
  );
}
