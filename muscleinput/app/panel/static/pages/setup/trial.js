// Try the new calibration with nothing sent, and learn the pattern that unlocks.
import { listen, post } from "../../lib/api.js";
import { attempt, capital, fill, h } from "../../lib/dom.js";
import { chip, createHand, wakePattern } from "../../lib/hand.js";
import { card, isSimulated, title } from "../calibrate/flow.js";

const play = (name, force = 0.7) => attempt(() => post("/api/simulator", { name, force }));

/** Buttons that stand in for the fingers of the simulated arm. */
export function createPlayer(status) {
  if (!isSimulated(status)) return null;
  const force = h("input", { type: "range", min: 0.35, max: 1, step: 0.05, value: 0.7 });
  const button = (name) => h("button", { "aria-label": `Tap ${name}`, onclick: () => play(name, Number(force.value)) }, chip(name));
  return h(
    "fieldset",
    null,
    h("legend", null, "Play the simulated arm"),
    h(
      "div",
      { class: "row" },
      status.names.map(button),
      h("button", { onclick: () => play(status.wake.join()) }, "Play the wake pattern"),
      h("label", { class: "row" }, "Force", force),
    ),
  );
}

export function createTrialStep({ status, ways, signal }) {
  const hand = createHand();
  const last = h("p", { role: "status", class: "muted" }, "Tap a finger, softly or hard. Nothing is sent yet.");
  const woke = h("div", { role: "status" });
  listen("frame", ({ forces, pressed }) => hand.show({ forces, pressed }), signal);
  listen("event", ({ name, pressed, force }) => pressed && fill(last, `${capital(name)}, force ${Math.round(100 * force)} %`), signal);
  listen("setup", () => fill(woke, h("p", { class: "notice good" }, "That's it. This is how you unlock.")), signal);
  const wake = card(
    title("Learn the wake pattern"),
    h("p", { class: "muted" }, "So that everyday movement does nothing, taps are locked until you wake them, and lock again when you stop."),
    h("p", null, "Rest your hand for a second, then tap:"),
    wakePattern(status().wake),
    woke,
  );
  const player = createPlayer(status());
  return [h("div", { class: "grid" }, card(title("Try it"), last, hand.element), wake), player && card(player), ways("Finish")];
}
