import { h, paint } from "../dom.js";
import { counted } from "../format.js";
import { choices, heading } from "../parts/basics.js";
import { COLOURINGS, legend } from "../parts/colouring.js";
import { silentNodes } from "../parts/nodes.js";
import { Topology } from "../parts/topology.js";

/** @type {import("../types.js").PageMaker} */
export function mapPage({ redraw }) {
  const top = h("div");
  const keys = h("footer", "spread");
  const topology = new Topology(false);
  /** @type {keyof typeof COLOURINGS} */
  let chosen = "Battery";
  /** @param {string} option */
  const choose = (option) => {
    chosen = /** @type {typeof chosen} */ (option);
    redraw();
  };
  return {
    element: h("div", "stack", top, h("section", "card", topology.element, keys)),
    draw(site) {
      const colouring = COLOURINGS[chosen](site.nodes);
      const subtitle = `The routes of ${counted(site.nodes.length, "node")}. Each ring is a hop.`;
      paint(
        top,
        heading("Map", subtitle, choices("Colour by", Object.keys(COLOURINGS), chosen, choose)),
      );
      paint(keys, legend(colouring), h("span", "muted small", "A hollow node is silent."));
      topology.show(site.nodes, colouring.colourOf, silentNodes(site));
    },
  };
}
