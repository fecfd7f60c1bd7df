// How a calibration, a redo or a refit came out.
import { capital, h } from "../../lib/dom.js";
import { chip } from "../../lib/hand.js";
import { card, title } from "./flow.js";

export const percent = (share) => `${Math.round(100 * share)}\u00a0%`;

export const table = (heads, rows) =>
  h(
    "table",
    { class: "scores" },
    h("thead", null, h("tr", null, heads.map((head) => h("th", { scope: "col" }, head)))),
    h("tbody", null, rows.map(([first, ...cells]) => h("tr", null, h("th", { scope: "row" }, first), cells.map((cell) => h("td", null, cell))))),
  );

/** `onward` are the ways on from here. Without `flow`, no finger can be redone. */
export function createResult({ result, timing }, flow, ...onward) {
  const ways = h("div", { class: "row" }, onward);
  const warnings = result.warnings.map((text) => h("p", { class: "notice warn" }, text));
  if (!result.scores) {
    const check = `${result.hits} of your ${result.cues} taps were recognised in a test. The refit is saved and in use.`;
    return card(title("Refitted"), h("p", { class: `notice ${result.clear ? "good" : "warn"}` }, result.found), h("p", null, check), warnings, ways);
  }
  const weak = result.scores.filter(({ advice }) => advice);
  const redo = (name) => () => flow.start("/api/calibration", { mode: "redo", name, timing });
  const row = ({ name, recall, precision, advice }) => [
    chip(name),
    percent(recall),
    percent(precision),
    h(
      "div",
      { class: "row spread" },
      h("span", { class: `badge ${advice ? "warn" : "good"}` }, advice ? "! Weak" : "✓ Good"),
      flow && h("button", { "aria-label": `Redo ${name}`, onclick: redo(name) }, "Redo"),
    ),
  ];
  return card(
    title(weak.length || warnings.length ? "Calibrated, with room to improve" : "Calibrated"),
    h("p", { class: "muted" }, "Saved and in use. Caught is how many of your taps it noticed, and Right how many of its presses you meant, on taps that it had not learnt from."),
    table(["Finger", "Caught", "Right", "Result"], result.scores.map(row)),
    result.pose_kept && h("p", null, "Your hand's pose is kept from the earlier calibration."),
    weak.map(({ advice }) => h("p", { class: "notice warn" }, capital(advice))),
    warnings,
    ways,
  );
}
