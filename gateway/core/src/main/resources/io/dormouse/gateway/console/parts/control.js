// The policy and its mode, and the lifetime that it expects to gain.
import { change } from "../api.js";
import { h } from "../dom.js";
import { days, figure } from "../format.js";
import { action, badge } from "./basics.js";
import { dialog, field, select, submitButton, textOf } from "./forms.js";
import { nodeLink } from "./nodes.js";

/** @import {Site, Status} from "../types.js" */

/** @param {Status} status */
export function control(status) {
  return [
    h("span", "muted", "Policy"),
    h("strong", {}, status.policy),
    status.mode === "apply" ? badge("Applying", "good") : badge("Observing", "info"),
    action("Change policy", () => edit(status)),
  ];
}

/** @param {Site} site */
export function lifetimeGain(site) {
  const { radios, policy, mode } = site.status;
  const outlooks = radios
    .flatMap((radio) => radio.outlook ?? [])
    .sort((a, b) => a.lifetime_planned_days - b.lifetime_planned_days);
  const [weakest] = outlooks;
  if (!weakest) {
    return (
      policy !== "auto" &&
      site.status.policies.includes("auto") &&
      h(
        "p",
        "muted small",
        "To see how much battery life auto would gain here, choose it in observe mode. It then sends nothing.",
      )
    );
  }
  const now = Math.min(...outlooks.map((outlook) => outlook.lifetime_now_days));
  const planned = weakest.lifetime_planned_days;
  const met = outlooks.every((outlook) => outlook.targets_met);
  const headline =
    now > 0 && planned >= 1.05 * now
      ? `auto ${mode === "observe" ? "would make" : "plans to make"} the first battery last ${figure(planned / now, "times", 2)} as long: ${days(planned)} instead of ${days(now)}. `
      : `Under auto, the first battery lasts ${days(planned)}. `;
  return h(
    "p",
    met ? "notice good" : "notice warning",
    h("strong", {}, headline),
    "That is its model's estimate, and the limit is ",
    nodeLink(weakest.limit, site),
    met ? "." : ". No setting that it found meets all of the targets.",
  );
}

/** @param {Status} status */
function edit(status) {
  const policies = select(
    "policy",
    status.policies.map((name) => [name, name]),
    status.policy,
  );
  const modes = select(
    "mode",
    [
      ["observe", "Observe: only propose settings"],
      ["apply", "Apply: send them to the nodes"],
    ],
    status.mode,
  );
  dialog(
    "Policy and mode",
    [field("Policy", policies), field("Mode", modes)],
    [submitButton("Save")],
    async (form) => {
      const [policy, mode] = [textOf(form, "policy"), textOf(form, "mode")];
      // In this order, neither policy sends anything that the operator did not mean it to.
      if (mode === "observe" && status.mode !== mode) {
        await change("set-mode", { mode });
      }
      if (policy !== status.policy) {
        await change("set-policy", { policy });
      }
      if (mode === "apply" && status.mode !== mode) {
        await change("set-mode", { mode });
      }
      return `The policy is ${policy}, in ${mode} mode.`;
    },
  );
}
