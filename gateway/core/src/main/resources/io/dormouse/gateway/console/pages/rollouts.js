import { change, read } from "../api.js";
import { h, paint } from "../dom.js";
import { ago, counted, KNOBS, settings, words } from "../format.js";
import { action, badge, bar, empty, heading } from "../parts/basics.js";
import {
  dialog,
  field,
  knobFields,
  knobsOf,
  select,
  submitButton,
  textOf,
} from "../parts/forms.js";
import { groupNames } from "../parts/nodes.js";

/** @import {DryRun, Rollout, Site, Tone} from "../types.js" */

/** @type {Record<Rollout["state"], Tone>} */
const TONES = {
  running: "info",
  "rolling-back": "warning",
  done: "good",
  "rolled-back": "critical",
};
const NAMES_SHOWN = 6;

/** @param {Rollout} rollout */
export function isUnderWay({ state }) {
  return state === "running" || state === "rolling-back";
}

/** @type {import("../types.js").PageMaker} */
export function rolloutsPage() {
  const element = h("div", "stack");
  /** @type {Rollout[] | undefined} */
  let rollouts;
  return {
    element,
    async load() {
      rollouts = await read("rollouts");
    },
    draw(site) {
      const about =
        "Canaries go first, then waves. A change that harms delivery or latency, or silences a node, undoes itself.";
      paint(
        element,
        heading(
          "Rollouts",
          about,
          action("New rollout", () => planRollout(site), "primary"),
        ),
        rollouts?.length === 0 && h("section", "card", empty("There has been no rollout yet.")),
        rollouts?.map((rollout) => progress(rollout, site)),
      );
    },
  };
}

/** @param {Site} site @param {string} [group] */
export function planRollout(site, group) {
  /** @param {string} name @param {number} value */
  const number = (name, value) =>
    h("input", { name, value, type: "number", step: "any", min: 0, required: true });
  const groups = groupNames(site).map((name) => /** @type {[string, string]} */ ([name, name]));
  const preview = h("div", { role: "status" });
  const content = [
    field("Nodes", select("group", [["", "All nodes"], ...groups], group)),
    knobFields(Object.keys(KNOBS).filter((knob) => knob !== "parent")),
    h("h3", {}, "Pace"),
    h(
      "div",
      "fields",
      field("Canaries (%)", number("canaries", 10)),
      field("Waves after them", number("waves", 3)),
      field("Watch each wave (min)", number("soak", 10)),
      field("Latency may grow by (%)", number("tolerance", 50)),
    ),
    preview,
  ];
  dialog(
    "New rollout",
    content,
    [submitButton("Dry run", ""), submitButton("Start")],
    async (form) => {
      const plan = {
        group: textOf(form, "group") || undefined,
        settings: knobsOf(form),
        canary_percent: Number(form.get("canaries")),
        waves: Number(form.get("waves")),
        soak_s: 60 * Number(form.get("soak")),
        latency_tolerance_percent: Number(form.get("tolerance")),
      };
      if (form.get("pressed") === "Start") {
        await change("start-rollout", plan);
        location.hash = "/rollouts";
        return "The rollout has started.";
      }
      paint(preview, dryRun(await read("start-rollout", { ...plan, dry_run: true }), site));
      preview.scrollIntoView({ block: "nearest" });
      return undefined;
    },
  );
  preview.closest("form")?.addEventListener("input", () => paint(preview));
}

/** @param {DryRun} plan @param {Site} site */
function dryRun({ waves, skipped }, site) {
  /** @param {string[]} ids */
  const names = (ids) => {
    const shown = ids.slice(0, NAMES_SHOWN).map((id) => site.byId.get(id)?.name ?? id);
    return `${counted(ids.length, "node")} (${shown.join(", ")}${ids.length > NAMES_SHOWN ? ", …" : ""})`;
  };
  return h(
    "div",
    `notice small ${waves.length ? "info" : "warning"}`,
    h(
      "p",
      {},
      waves.length
        ? "Nothing was sent. The rollout would go like this:"
        : "No node can take this change.",
    ),
    waves.map((ids, i) =>
      h("p", {}, h("strong", {}, i ? `Wave ${i}: ` : "Canaries: "), names(ids)),
    ),
    skipped.length > 0 && h("p", {}, h("strong", {}, "Skipped: "), counted(skipped.length, "node")),
    skipped
      .slice(0, NAMES_SHOWN)
      .map(({ node, reason }) =>
        h("p", "muted", `${site.byId.get(node)?.name ?? node}: ${reason}`),
      ),
  );
}

/** @param {Rollout} rollout @param {Site} site */
function progress(rollout, site) {
  const { id, state, wave, waves, nodes, changed, unconfirmed } = rollout;
  const stage = wave > 1 ? `Wave ${wave - 1} of ${waves - 1}` : wave ? "Canaries" : "Not started";
  const undone = state === "rolling-back" || state === "rolled-back";
  return h(
    "section",
    { class: "card padded stack", "data-key": id },
    h(
      "div",
      "spread",
      h(
        "div",
        {},
        h(
          "div",
          "row",
          h("h2", {}, `${settings(rollout.settings)} on ${rollout.scope}`),
          badge(words(state), TONES[state]),
        ),
        h(
          "p",
          "muted small",
          `Rollout ${id} · started by ${rollout.by}, ${ago(rollout.started, site.status.now)}`,
        ),
      ),
      isUnderWay(rollout) &&
        action(undone ? "Stop waiting" : "Abort", () => abort(id, undone), "danger"),
    ),
    bar(nodes ? changed / nodes : 0, TONES[state]),
    h(
      "div",
      "spread",
      h("span", {}, rollout.message.charAt(0).toUpperCase() + rollout.message.slice(1)),
      h(
        "span",
        "muted small",
        `${stage} · reached ${changed} of ${counted(nodes, "node")}${unconfirmed ? ` · ${unconfirmed} unconfirmed` : ""}`,
      ),
    ),
  );
}

/** @param {number} rollout @param {boolean} undone whether it is being undone already */
function abort(rollout, undone) {
  const effect = undone
    ? "It ends now, so that another can start. Its nodes still get their earlier settings when they answer."
    : "The nodes that it has reached get their earlier settings back.";
  dialog(
    `Abort rollout ${rollout}?`,
    [h("p", {}, effect)],
    [submitButton("Abort", "danger")],
    async () => {
      await change("abort-rollout", { rollout });
      return `Rollout ${rollout} was aborted.`;
    },
  );
}
