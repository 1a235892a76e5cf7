// A node's place in a DigiMesh network that sleeps as one, and the settings of that network.
import { h } from "../dom.js";
import { figure, NONE } from "../format.js";
import { action, badge, card, facts } from "./basics.js";
import { field, knobFields, select } from "./forms.js";
import { nameOf, nodeLink } from "./nodes.js";
import { tune } from "./tuning.js";

/** @import {NodeDetail, Site} from "../types.js" */

/**
 * @typedef {object} Mesh
 * @property {number | null} sleep_s
 * @property {number | null} wake_s
 * @property {boolean | null} in_step whether the node runs the cycle of the gateway's module
 * @property {string | null} samples
 * @property {string} gateway the address of the gateway's module
 * @property {string | null} sleep_coordinator
 * @property {string[]} preferred
 * @property {number | null} missed_syncs
 * @property {number | null} missed_syncs_total
 * @property {{id: string, rssi_dbm: number | null}[]} neighbours
 * @property {string | null} waiting_for
 * @property {string[]} refusals
 */

const GATEWAY = "The gateway's module";

/** Nothing for a node that is in no such network.
 * @param {NodeDetail & {mesh?: Mesh}} node @param {Site} site */
export function meshCard(node, site) {
  const { mesh } = node;
  if (!mesh) {
    return null;
  }
  const neighbours = mesh.neighbours.map(({ id, rssi_dbm: rssi }) =>
    h("p", {}, moduleLink(id, mesh, site), rssi !== null && ` ${figure(rssi, "dBm")}`),
  );
  const notes = [
    ...(mesh.waiting_for ? [`Dormouse is waiting for ${mesh.waiting_for}.`] : []),
    ...mesh.refusals.map((why) => `Refused ${why}.`),
  ].map((note) => h("p", "small", note));
  return card(
    "DigiMesh network",
    node.supports.includes("synchronizer") &&
      action("Change the network", () => changeNetwork(node, mesh, site)),
    facts([
      ["Cycle", cycle(mesh)],
      ["Samples", mesh.samples ?? NONE],
      ["Sleep coordinator", coordinator(mesh, site)],
      ["Missed syncs", missedSyncs(mesh)],
      ["Neighbours", neighbours.length ? neighbours : "None found yet"],
    ]),
    notes.length > 0 && h("footer", { role: "status" }, notes),
  );
}

/** What Dormouse is waiting for in each radio's network.
 * @param {{name: string, mesh_waits_for?: string | null}[]} radios */
export function meshNotices(radios) {
  return radios.map(
    ({ name, mesh_waits_for: what }) =>
      what && h("p", "notice info", `On ${name}, Dormouse is waiting for ${what}.`),
  );
}

/** @param {Mesh} mesh */
function cycle({ sleep_s: sleep, wake_s: wake, in_step: inStep }) {
  return sleep === null
    ? NONE
    : h(
        "span",
        {},
        `Awake for ${figure(wake, "s", 4)}, asleep for ${figure(sleep, "s", 4)} `,
        inStep === false && badge("Not the network's", "warning"),
      );
}

/** @param {Mesh} mesh @param {Site} site */
function coordinator(mesh, site) {
  const { sleep_coordinator: acting, preferred } = mesh;
  return h(
    "span",
    {},
    acting ? moduleLink(acting, mesh, site) : "Not known",
    " ",
    preferred.length > 1
      ? badge(`${preferred.length} are preferred`, "critical")
      : acting && badge(preferred.includes(acting) ? "Preferred" : "Elected", "neutral"),
  );
}

/** @param {Mesh} mesh */
function missedSyncs({ missed_syncs: inARow, missed_syncs_total: total }) {
  return inARow === null
    ? NONE
    : h(
        "span",
        {},
        inARow === 0 ? badge("In sync", "good") : badge(`${inARow} in a row`, "warning"),
        total !== null && ` ${total} in all`,
      );
}

/** @param {string} id @param {Mesh} mesh @param {Site} site */
function moduleLink(id, mesh, site) {
  return id === mesh.gateway ? GATEWAY : nodeLink(id, site);
}

/** @param {NodeDetail} node @param {Mesh} mesh @param {Site} site */
function changeNetwork(node, mesh, site) {
  /** @type {[string, string][]} */
  const modules = site.nodes
    .filter((other) => other.radio === node.radio && other.kind === node.kind)
    .map((other) => [other.id, nameOf(other)]);
  const fields = h(
    "div",
    "stack",
    knobFields(["duty_percent"], node.confirmed, node.ranges),
    field(
      "Sleep coordinator",
      select("synchronizer", [["", "Unchanged"], [mesh.gateway, GATEWAY], ...modules]),
      "Both settings hold for every node. They change once all nodes have shown that they are in sync.",
    ),
  );
  tune("the DigiMesh network", { node: node.id }, fields);
}
