import { read } from "../api.js";
import { h, paint } from "../dom.js";
import { days, KNOBS, NONE, settings } from "../format.js";
import { action, heading } from "../parts/basics.js";
import { knobFields } from "../parts/forms.js";
import { table } from "../parts/table.js";
import { tune, unpin } from "../parts/tuning.js";
import { changeList } from "./batteries.js";
import { planRollout } from "./rollouts.js";

/** @import {Group, Site} from "../types.js" */

/** @type {import("../types.js").PageMaker} */
export function groupsPage() {
  const element = h("div", "stack");
  /** @type {Group[]} */
  let groups = [];
  return {
    element,
    async load() {
      groups = await read("groups");
    },
    draw(site) {
      const changes = changeList(site);
      /** @param {Group} group */
      const firstEmpty = ({ name }) => {
        const first = changes.find(({ node }) => name === null || node.group === name);
        return first ? days(first.estimate.days_left) : NONE;
      };
      const rows = table(
        [
          { title: "Group", cell: link },
          { title: "Nodes", cell: (group) => String(group.nodes), style: "number" },
          { title: "First empty battery", cell: firstEmpty, style: "number" },
          { title: "Pinned", cell: (group) => settings(group.pinned) || NONE, style: "wraps" },
          { title: "Actions", cell: (group) => actions(group, site), style: "number" },
        ],
        groups,
        "Loading…",
      );
      paint(
        element,
        heading("Groups", "Put a node into a group on its page, or in the settings file."),
        h("section", "card", rows),
      );
    },
  };
}

/** @param {Group} group */
function link({ name }) {
  const href = name === null ? "#/nodes" : `#/nodes?${new URLSearchParams({ group: name })}`;
  return h("a", { class: "node", href }, name ?? "All nodes");
}

/** All nodes at once are changed only in stages. @param {Group} group @param {Site} site */
function actions({ name, pinned }, site) {
  const scope = { group: name ?? undefined };
  const whom = name ?? "all nodes";
  return h(
    "span",
    { class: "gauge", "data-key": whom },
    Object.keys(pinned).length > 0 && action("Unpin", () => unpin(whom, scope, pinned), "compact"),
    name !== null &&
      action("Change now", () => tune(whom, scope, knobFields(Object.keys(KNOBS))), "compact"),
    action("Roll out", () => planRollout(site, scope.group), "compact"),
  );
}
