// Calibrate afresh, refit (#calibrate/refit), follow a hand for pose, or go back to a saved calibration.
import { watchStatus } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { createChoice } from "./calibrate/choice.js";
import { card, createFlow, createStart, title, wayOut } from "./calibrate/flow.js";
import { createPoseChoice, createPoseResult } from "./calibrate/pose.js";
import { createQuickStart } from "./calibrate/quick.js";
import { createResult } from "./calibrate/result.js";
import { createSaved } from "./calibrate/saved.js";

export default async function mount(root, { signal, rest }) {
  let status;
  watchStatus((now) => (status = now), signal);

  function before(flow, shown) {
    if (!status.source_spec) return wayOut("No band yet", "Choose your armband, or try a simulated arm.", "#setup", "Set up");
    if (!status.names.length) return [createChoice(flow, shown), createQuickStart(flow, shown), createPoseChoice(flow, shown, status), createSaved()];
    if (rest === "refit") return createRefit(flow, shown, "primary", h("a", { href: "#calibrate" }, "Calibrate afresh instead"));
    return [createRefit(flow, shown, ""), createChoice(flow, shown), createQuickStart(flow, shown), createPoseChoice(flow, shown, status), createSaved()];
  }

  const after = (state, flow) =>
    (state.mode === "pose" ? createPoseResult : createResult)(state, flow, h("a", { class: "button primary", href: "#live" }, "Try it"), h("button", { onclick: flow.reset }, "Back"));

  root.append(h("h1", null, "Calibrate"), (await createFlow({ before, after }, signal)).element);
}

function createRefit(flow, signal, kind, ...others) {
  const onclick = () => flow.start("/api/calibration", { mode: "refit" });
  return card(
    title("Put the band on again?"),
    h("p", { class: "muted" }, "A refit finds how it sits now, even turned or on the other arm. Two taps of each finger, about 15 seconds."),
    h("div", { class: "row" }, createStart("Start refit", signal, { onclick, class: kind }), others),
  );
}
