const SVG = "http://www.w3.org/2000/svg";

/** Strokes on a grid of 20 by 20. */
const PATHS = {
  overview: "M3 3h6v8H3zM12 3h5v4h-5zM12 10h5v7h-5zM3 14h6v3H3z",
  map: "M8 4.5a2 2 0 1 0 4 0 2 2 0 1 0-4 0M2 15.5a2 2 0 1 0 4 0 2 2 0 1 0-4 0M14 15.5a2 2 0 1 0 4 0 2 2 0 1 0-4 0M9 6.5l-4 7M11 6.5l4 7",
  nodes: "M7 5h10M7 10h10M7 15h10M3 5h.5M3 10h.5M3 15h.5",
  groups: "M10 3l7.5 4-7.5 4-7.5-4zM2.5 10.5l7.5 4 7.5-4M2.5 13.8l7.5 4 7.5-4",
  batteries: "M2 6h14v8H2zM18.5 9v2M5 8.5v3M8 8.5v3",
  rollouts: "M3 17v-3M7.7 17v-6M12.3 17V7M17 17V3",
  alerts: "M5 8a5 5 0 0 1 10 0c0 4 1.5 6 1.5 6h-13S5 12 5 8M8.5 17h3",
  audit: "M2.5 10a7.5 7.5 0 1 0 15 0 7.5 7.5 0 1 0-15 0M10 6v4l2.5 2",
  theme: "M16.5 12A7 7 0 0 1 8 3.5 7 7 0 1 0 16.5 12",
  leave: "M8 3H4v14h4M13 6l4 4-4 4M17 10H8",
};

/** @param {keyof typeof PATHS} name */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  const path = document.createElementNS(SVG, "path");
  svg.setAttribute("class", "icon");
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", PATHS[name]);
  svg.append(path);
  return svg;
}
