// The latest taps, actions and problems, newest first.
import { listen, watchStatus } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { effect, fingers, plain } from "./words.js";

const MOST_LINES = 100;
const percent = (share) => `${Math.round(share * 100)} %`;

export function createLog(signal) {
  const lines = h("ol", { class: "live-log" });
  const empty = h("p", { class: "empty" }, "Tap a finger. What the app reads, and what it does, shows here.");
  // Off unless asked for: a screen reader could not keep up with the taps, and would drown the rest.
  const log = h("div", { class: "live-scroll", tabindex: 0, role: "log", "aria-live": "off", "aria-label": "Activity" }, empty, lines);
  const hold = h("input", { type: "checkbox" });
  const speak = h("input", { type: "checkbox", onchange: () => (log.ariaLive = speak.checked ? "polite" : "off") });
  let state;
  let latest;

  function add(kind, ...content) {
    if (hold.checked) return;
    const time = new Date().toLocaleTimeString([], { hourCycle: "h23" });
    lines.prepend(h("li", { class: kind }, h("time", { class: "muted small" }, time), h("div", null, content)));
    if (lines.children.length > MOST_LINES) lines.lastChild.remove();
    empty.hidden = true;
  }

  function addPress({ time, name, pressed, force, confidence }) {
    const ignored = ["locked", "paused"].includes(state) ? ` · ${state}` : "";
    const detail = `force ${percent(force)} · ${percent(confidence)} sure${ignored}`;
    if (!pressed) return;
    // An action is told first, since it must not wait. Its press joins its line.
    if (latest?.time === time && latest.name === name) latest.detail.textContent = detail;
    else add("event", h("span", null, fingers(name)), h("span", { class: "muted small" }, detail));
  }

  function addAction(action) {
    const how = action.trigger !== "tap" && h("span", { class: "muted" }, ` ${plain(action.trigger)}`);
    latest = { ...action, detail: h("span", { class: "muted small" }) };
    add("action", h("span", null, fingers(action.name), how), h("span", null, effect(action)), latest.detail);
  }

  watchStatus((status) => (state = status.state), signal);
  listen("event", addPress, signal);
  listen("action", addAction, signal);
  listen("problem", ({ text }) => add("problem", h("span", null, text)), signal);
  const option = (box, label) => h("label", { class: "live-option muted small" }, box, label);
  const options = h("div", { class: "row" }, option(hold, "Freeze"), option(speak, "Announce"));
  return h("section", { class: "card stack" }, h("div", { class: "row spread" }, h("h2", null, "Activity"), options), log);
}
