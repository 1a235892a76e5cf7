import { read } from "../api.js";
import { h, paint } from "../dom.js";
import { moment, NONE, settings, words } from "../format.js";
import { heading } from "../parts/basics.js";
import { nodeLink } from "../parts/nodes.js";
import { table } from "../parts/table.js";

const LATEST = 500;
const ON_SETTINGS = ["set", "pin", "unpin", "start-rollout"];

/** @type {import("../types.js").PageMaker} */
export function auditPage({ redraw }) {
  const element = h("div", "stack");
  const view = { page: 0 };
  /** @type {import("../types.js").Change[]} */
  let changes = [];
  return {
    element,
    async load() {
      changes = await read("audit", { limit: LATEST });
    },
    draw(site) {
      const rows = table(
        [
          { title: "Time", by: ({ time }) => Date.parse(time), cell: ({ time }) => moment(time) },
          {
            title: "Who",
            by: ({ who }) => who,
            cell: ({ who, route }) => [who, h("p", "muted small", route)],
          },
          {
            title: "Operation",
            by: ({ operation }) => operation,
            cell: ({ operation }) => words(operation),
          },
          {
            title: "On",
            by: ({ scope }) => scope,
            cell: ({ node, scope }) => (node ? nodeLink(node, site) : scope),
          },
          {
            title: "From",
            cell: ({ operation, from }) => h("span", "muted", value(operation, from)),
            style: "wraps",
          },
          { title: "To", cell: ({ operation, to }) => value(operation, to), style: "wraps" },
        ],
        changes,
        "Nobody has changed anything yet.",
        { view, redraw },
      );
      paint(
        element,
        heading("Audit trail", `The latest ${LATEST} changes, by any route.`),
        h("section", "card", rows),
      );
    },
  };
}

/** @param {string} operation @param {string} text */
function value(operation, text) {
  return (text && ON_SETTINGS.includes(operation) ? settings(JSON.parse(text)) : text) || NONE;
}
