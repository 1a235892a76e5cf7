// Places the routing tree in a disc: the gateway in the middle, and a ring for each hop.

/** @import {NodeSummary} from "../types.js" */

/**
 * @typedef {object} Spot
 * @property {string} key
 * @property {NodeSummary} [node] absent for the gateway and its radios
 * @property {Spot} [parent]
 * @property {Spot[]} children
 * @property {number} depth
 * @property {number} leaves
 * @property {number} from where its sector starts, in turns
 * @property {number} x from -1 to 1
 * @property {number} y
 */

/** More nodes than this would touch on the outer ring, so they spread inwards into a band. */
const RING_ROOM = 70;
const GOLDEN = 0.618034;

/** The spots, parents before their children. @param {NodeSummary[]} nodes */
export function layout(nodes) {
  const spots = connect(nodes);
  for (const each of [...spots].reverse()) {
    each.leaves ||= 1;
    if (each.parent) {
      each.parent.leaves += each.leaves;
    }
  }
  const leaves = spots[0]?.leaves ?? 1;
  const rings = spots.at(-1)?.depth || 1;
  const band = leaves > RING_ROOM ? Math.min(0.85, leaves / (10 * RING_ROOM)) : 0;
  spots.forEach((each, i) => {
    const angle = 2 * Math.PI * (each.from + each.leaves / leaves / 2);
    const inwards = each.children.length ? 0 : band * ((i * GOLDEN) % 1) ** 1.5;
    const radius = Math.max(0, each.depth - inwards) / rings;
    each.x = radius * Math.sin(angle);
    each.y = -radius * Math.cos(angle);
    let from = each.from;
    for (const child of each.children) {
      child.from = from;
      from += child.leaves / leaves;
    }
  });
  return { spots, rings };
}

/** Builds the tree breadth first, so that stale reports which form a loop do no harm.
 * @param {NodeSummary[]} nodes */
function connect(nodes) {
  /** @type {Map<string | null, NodeSummary[]>} */
  const below = new Map();
  for (const node of nodes) {
    const siblings = below.get(node.parent) ?? [];
    siblings.push(node);
    below.set(node.parent, siblings);
  }
  const ids = new Set(nodes.map((node) => node.id));
  const radios = new Set(nodes.map((node) => node.radio));
  const gateway = spot("Gateway");
  const roots = new Map(
    [...radios].map((radio) => [
      radio,
      radios.size > 1 ? spot(`Radio ${radio}`, gateway) : gateway,
    ]),
  );
  const spots = [...new Set([gateway, ...roots.values()])];
  const placed = new Set();
  const firstHops = nodes.filter((node) => !ids.has(node.parent ?? ""));
  for (const top of [...firstHops, ...nodes]) {
    /** @type {[NodeSummary, Spot | undefined][]} */
    const queue = [[top, roots.get(top.radio)]];
    for (const [node, parent] of queue) {
      if (!placed.has(node)) {
        placed.add(node);
        const added = spot(node.id, parent, node);
        spots.push(added);
        below.get(node.id)?.forEach((child) => queue.push([child, added]));
      }
    }
  }
  return spots.sort((a, b) => a.depth - b.depth);
}

/** @param {string} key @param {Spot} [parent] @param {NodeSummary} [node] */
function spot(key, parent, node) {
  /** @type {Spot} */
  const made = {
    key,
    node,
    parent,
    children: [],
    depth: parent ? parent.depth + 1 : 0,
    leaves: 0,
    from: 0,
    x: 0,
    y: 0,
  };
  parent?.children.push(made);
  return made;
}
