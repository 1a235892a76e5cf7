// The frame around the pages: navigation, routing and polling.
import { events, read, signOut } from "./api.js";
import { h, paint } from "./dom.js";
import { words } from "./format.js";
import { alertsPage } from "./pages/alerts.js";
import { auditPage } from "./pages/audit.js";
import { batteriesPage } from "./pages/batteries.js";
import { groupsPage } from "./pages/groups.js";
import { mapPage } from "./pages/map.js";
import { nodePage } from "./pages/node.js";
import { nodesPage } from "./pages/nodes.js";
import { overviewPage } from "./pages/overview.js";
import { rolloutsPage } from "./pages/rollouts.js";
import { badge } from "./parts/basics.js";
import { messageOf, toasts } from "./parts/forms.js";
import { icon } from "./parts/icons.js";
import { toggleTheme } from "./theme.js";

/** @import {Page, Site} from "./types.js" */

const POLL_MS = 2000;
/** The node list costs the gateway the most, so a large fleet's is fetched less often. */
const POLL_MS_PER_NODE = 4;

const PAGES = {
  overview: overviewPage,
  map: mapPage,
  nodes: nodesPage,
  groups: groupsPage,
  batteries: batteriesPage,
  rollouts: rolloutsPage,
  alerts: alertsPage,
  audit: auditPage,
};
const SECTIONS = /** @type {(keyof typeof PAGES)[]} */ (Object.keys(PAGES));

const gatewayName = h("span", "muted small");
const nav = h("nav", { "aria-label": "Pages" });
const offline = h("p", { class: "offline", role: "alert" });
const main = h("main", { tabindex: -1 });

/** @type {Site | undefined} */
let site;
/** @type {{section: string, title: string, page: Page} | undefined} */
let shown;
let nodesDueAt = 0;
let polls = 0;

export function openShell() {
  const brand = h(
    "div",
    "brand",
    h("img", { src: "logo.svg", alt: "", width: 32, height: 32 }),
    h("div", {}, h("strong", {}, "Dormouse"), gatewayName),
  );
  const footer = h(
    "footer",
    {},
    h("button", { onclick: toggleTheme }, icon("theme"), "Theme"),
    h("button", { onclick: signOut }, icon("leave"), "Sign out"),
  );
  document.body.replaceChildren(
    h("button", { class: "skip", onclick: () => main.focus() }, "Skip to the page"),
    h("div", "shell", h("aside", "side", brand, nav, footer), h("div", {}, offline, main)),
    toasts,
  );
  addEventListener("hashchange", route);
  addEventListener("resize", redraw);
  addEventListener("themechange", redraw);
  document.addEventListener("visibilitychange", poll);
  events.addEventListener("changed", () => {
    nodesDueAt = 0;
    poll();
  });
  route();
}

function route() {
  const [path = "", query] = location.hash.slice(2).split("?");
  const [first, id = ""] = path.split("/");
  const section = SECTIONS.find((name) => name === first) ?? "overview";
  const make = section === "nodes" && id ? nodePage : PAGES[section];
  shown?.page.close?.();
  shown = {
    section,
    title: id ? `Node ${id}` : words(section),
    page: make({ id, query: new URLSearchParams(query), redraw }),
  };
  main.replaceChildren(shown.page.element);
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
  redraw();
  poll();
}

/** Starts a round of polling, which ends the one before it. */
async function poll() {
  const mine = ++polls;
  if (document.hidden && site) {
    return;
  }
  try {
    const known = performance.now() < nodesDueAt && site?.nodes;
    const [status, alerts, nodes] = await Promise.all([
      read("status"),
      read("alerts"),
      known || read("nodes"),
    ]);
    if (mine !== polls) {
      return;
    }
    if (!known) {
      nodesDueAt = performance.now() + nodes.length * POLL_MS_PER_NODE;
    }
    site = { status, alerts, nodes, byId: new Map(nodes.map((node) => [node.id, node])) };
    await shown?.page.load?.(site);
    paint(offline);
    redraw();
  } catch (failure) {
    paint(offline, `${messageOf(failure)} What you see may be out of date.`);
  }
  setTimeout(() => mine === polls && poll(), POLL_MS);
}

function redraw() {
  if (!site || !shown) {
    return;
  }
  const { section, title, page } = shown;
  const open = site.alerts.filter((alert) => !alert.acknowledged_by);
  const count = open.length > 0 && badge(String(open.length), open[0]?.severity ?? "warning");
  document.title = `${count ? `(${open.length}) ` : ""}${title} · ${site.status.gateway} · Dormouse`;
  paint(gatewayName, site.status.gateway);
  paint(
    nav,
    SECTIONS.map((name) =>
      h(
        "a",
        { href: `#/${name}`, "aria-current": name === section && "page" },
        icon(name),
        words(name),
        name === "alerts" && count,
      ),
    ),
  );
  page.draw(site);
}
