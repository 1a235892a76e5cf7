// The routing tree on a canvas, which stays quick where thousands of elements would not.
import { h, paint, themeColour } from "../dom.js";
import { counted, figure } from "../format.js";
import { layout } from "./layout.js";
import { dutyOf, nameOf } from "./nodes.js";

/** @import {Spot} from "./layout.js" */
/** @import {NodeSummary} from "../types.js" */

const MARGIN = 30;
const MAX_ZOOM = 60;
const REACH = 18;
const MAX_LABELS = 70;
const HELP =
  "Network map. Up and down move along a route, left and right between siblings, and Enter opens a node.";

export class Topology {
  #canvas = h("canvas", { tabindex: 0, role: "application", "aria-label": HELP });
  #details = h("output", "card small");
  #tree = layout([]);
  /** @type {(node: NodeSummary) => string} */
  #colourOf = () => "";
  /** @type {Set<string | undefined>} */
  #silent = new Set();
  /** @type {string | undefined} */
  #chosen;
  #view = { zoom: 1, x: 0, y: 0 };
  #size = { width: 0, height: 0 };

  /** @param {boolean} inset a small map that leaves scrolling to the page */
  constructor(inset) {
    /** @param {string} label @param {string} text @param {number} factor */
    const zoom = (label, text, factor) =>
      h("button", { "aria-label": label, onclick: () => this.#zoom(factor, 0, 0) }, text);
    const buttons = h(
      "div",
      "zoom row",
      zoom("Zoom in", "+", 1.6),
      zoom("Zoom out", "−", 1 / 1.6),
      zoom("Fit", "Fit", 0),
    );
    this.element = h(
      "div",
      inset ? "map inset" : "map",
      this.#canvas,
      this.#details,
      !inset && buttons,
    );
    this.#followPointer();
    this.#canvas.onkeydown = (event) => this.#press(event);
    if (!inset) {
      this.#canvas.onwheel = (event) => {
        event.preventDefault();
        const { clientWidth, clientHeight } = this.#canvas;
        this.#zoom(
          Math.exp(-event.deltaY / 400),
          event.offsetX - clientWidth / 2,
          event.offsetY - clientHeight / 2,
        );
      };
    }
  }

  /**
   * @param {NodeSummary[]} nodes
   * @param {(node: NodeSummary) => string} colourOf
   * @param {Set<string | undefined>} silent the ids of the nodes to draw hollow
   */
  show(nodes, colourOf, silent) {
    this.#tree = layout(nodes);
    this.#colourOf = colourOf;
    this.#silent = silent;
    this.#draw();
  }

  #followPointer() {
    const canvas = this.#canvas;
    let dragged = 0;
    let before = this.#chosen;
    let last = { x: 0, y: 0 };
    canvas.onpointerdown = (event) => {
      dragged = 0;
      before = this.#chosen;
      last = { x: event.clientX, y: event.clientY };
    };
    canvas.onpointermove = (event) => {
      if (event.buttons && this.#view.zoom > 1) {
        const [dx, dy] = [event.clientX - last.x, event.clientY - last.y];
        last = { x: event.clientX, y: event.clientY };
        dragged += Math.hypot(dx, dy);
        this.#view.x += dx;
        this.#view.y += dy;
        this.#draw();
      } else {
        this.#choose(this.#nearest(event));
      }
    };
    // A finger cannot hover, so its first tap chooses a node and its second opens it.
    canvas.onclick = (event) => {
      if (dragged < REACH) {
        const spot = this.#nearest(event);
        this.#choose(spot);
        if (spot?.node && spot.key === before) {
          location.hash = `/nodes/${spot.key}`;
        }
      }
    };
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const at = this.#spot() ?? this.#tree.spots[0];
    if (!at) {
      return;
    }
    const siblings = at.parent?.children ?? [at];
    const index = siblings.indexOf(at);
    /** @type {Record<string, Spot | undefined>} */
    const moves = {
      ArrowUp: at.parent,
      ArrowDown: at.children[0],
      ArrowLeft: siblings.at(index - 1),
      ArrowRight: siblings[(index + 1) % siblings.length],
    };
    if (event.key in moves) {
      event.preventDefault();
      const to = moves[event.key] ?? at;
      const { x, y } = this.#place(to);
      if (!this.#isInView(x, y)) {
        this.#view.x += this.#canvas.clientWidth / 2 - x;
        this.#view.y += this.#canvas.clientHeight / 2 - y;
      }
      this.#choose(to);
    } else if (event.key === "Enter" && at.node) {
      location.hash = `/nodes/${at.key}`;
    }
  }

  /** Zooms about a point, given from the middle. @param {number} factor @param {number} x @param {number} y */
  #zoom(factor, x, y) {
    const view = this.#view;
    const zoom = Math.min(MAX_ZOOM, view.zoom * factor);
    const grown = zoom / view.zoom;
    this.#view =
      zoom <= 1
        ? { zoom: 1, x: 0, y: 0 }
        : { zoom, x: x + (view.x - x) * grown, y: y + (view.y - y) * grown };
    this.#draw();
  }

  #spot() {
    return this.#tree.spots.find((spot) => spot.key === this.#chosen);
  }

  /** @param {Spot | undefined} spot */
  #choose(spot) {
    if (spot?.key !== this.#chosen) {
      this.#chosen = spot?.key;
      this.#canvas.style.cursor = spot?.node ? "pointer" : "";
      this.#draw();
    }
  }

  /** @param {MouseEvent} event */
  #nearest({ offsetX, offsetY }) {
    let nearest;
    let least = REACH;
    for (const spot of this.#tree.spots) {
      const { x, y } = this.#place(spot);
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (distance < least) {
        [nearest, least] = [spot, distance];
      }
    }
    return nearest;
  }

  /** @param {{x: number, y: number}} spot */
  #place({ x, y }) {
    const { width, height } = this.#size;
    const view = this.#view;
    const down = (height / 2 - MARGIN) * view.zoom;
    const across = Math.min(1.7 * down, (width / 2 - MARGIN) * view.zoom);
    return {
      x: width / 2 + view.x + x * across,
      y: height / 2 + view.y + y * Math.min(down, 1.4 * across),
    };
  }

  /** @param {number} x @param {number} y */
  #isInView(x, y) {
    return x >= 0 && y >= 0 && x <= this.#size.width && y <= this.#size.height;
  }

  #draw() {
    const canvas = this.#canvas;
    const pen = canvas.getContext("2d");
    this.#size = { width: canvas.clientWidth, height: canvas.clientHeight };
    if (!pen || this.#size.width === 0) {
      return;
    }
    canvas.width = this.#size.width * devicePixelRatio;
    canvas.height = this.#size.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const chosen = this.#spot();
    const route = [];
    for (let spot = chosen; spot; spot = spot.parent) {
      route.push(spot);
    }
    this.#drawRings(pen);
    const crowded = this.#tree.spots.length / this.#view.zoom > 300;
    this.#drawLinks(pen, this.#tree.spots, themeColour(crowded ? "line" : "edge"), 1);
    this.#drawLinks(pen, route, themeColour("accent"), 2.5);
    this.#drawSpots(pen, chosen);
    paint(this.#details, chosen && describe(chosen));
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawRings(pen) {
    const middle = this.#place({ x: 0, y: 0 });
    pen.strokeStyle = themeColour("raised");
    const step = Math.ceil(this.#tree.rings / 12);
    for (let ring = step; ring <= this.#tree.rings; ring += step) {
      const edge = this.#place({ x: ring / this.#tree.rings, y: ring / this.#tree.rings });
      pen.beginPath();
      pen.ellipse(middle.x, middle.y, edge.x - middle.x, edge.y - middle.y, 0, 0, 2 * Math.PI);
      pen.stroke();
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {Spot[]} spots @param {string} colour @param {number} width */
  #drawLinks(pen, spots, colour, width) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    for (const spot of spots) {
      if (spot.parent) {
        const [from, to] = [this.#place(spot), this.#place(spot.parent)];
        pen.beginPath();
        pen.moveTo(from.x, from.y);
        pen.lineTo(to.x, to.y);
        pen.stroke();
      }
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {Spot | undefined} chosen */
  #drawSpots(pen, chosen) {
    const [surface, text] = [themeColour("surface"), themeColour("text")];
    const visible = this.#tree.spots
      .map((spot) => ({ spot, ...this.#place(spot) }))
      .filter(({ x, y }) => this.#isInView(x, y));
    const room = this.#size.height / Math.sqrt(visible.length);
    const size = Math.max(2.5, Math.min(9, room / 9));
    for (const { spot, x, y } of visible) {
      const radius = (spot.node ? size : 8) + (spot === chosen ? 2 : 0);
      const colour = spot.node ? this.#colourOf(spot.node) : text;
      pen.beginPath();
      if (spot.node) {
        pen.arc(x, y, radius, 0, 2 * Math.PI);
      } else {
        pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, 4);
      }
      const hollow = this.#silent.has(spot.key);
      pen.fillStyle = hollow ? surface : colour;
      pen.strokeStyle = hollow ? colour : surface;
      pen.lineWidth = size / 4;
      pen.fill();
      pen.stroke();
    }
    drawLabels(
      pen,
      visible.length <= MAX_LABELS ? visible : visible.filter(({ spot }) => !spot.node),
      size,
    );
  }
}

/**
 * Leaves out each label that would cover a node or an earlier label.
 *
 * @param {CanvasRenderingContext2D} pen
 * @param {{spot: Spot, x: number, y: number}[]} places
 * @param {number} size the nodes' radius
 */
function drawLabels(pen, places, size) {
  pen.font = "11px Inter, system-ui, sans-serif";
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.strokeStyle = themeColour("surface");
  pen.fillStyle = themeColour("muted");
  pen.lineWidth = 3;
  const taken = places.map(({ x, y }) => ({ x, y, half: size }));
  for (const { spot, x, y } of places) {
    const label = spot.node ? nameOf(spot.node).slice(0, 20) : spot.key;
    const half = pen.measureText(label).width / 2;
    const free = [y + 18, y - 18].find((at) =>
      taken.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.y - at) > 12),
    );
    if (free !== undefined) {
      taken.push({ x, y: free, half });
      pen.strokeText(label, x, free);
      pen.fillText(label, x, free);
    }
  }
}

/** @param {Spot} spot */
function describe({ key, node, children }) {
  const lines = node
    ? [
        `Battery ${figure(node.battery_percent, "%")} · duty cycle ${figure(dutyOf(node), "%")}`,
        `${counted(node.hops ?? 1, "hop")} · ${figure(node.rssi_dbm, "dBm")} · schedule ${node.schedules[0] ?? "none"}`,
      ]
    : [counted(children.length, "direct link")];
  return [
    h("strong", {}, node ? nameOf(node) : key),
    ...lines.map((line) => h("p", "muted", line)),
  ];
}
