// The decoded pose: a hand in 3D where the model's angles are a hand's, and plain bars for any other angles and positions.
import { get, listen, watchStatus } from "../../lib/api.js";
import { capital, fill, h, oncePerPaint, whenChanged } from "../../lib/dom.js";
import { chip, FINGERS } from "../../lib/hand.js";
import { createHand3d } from "../../lib/hand3d.js";
import { plain } from "./words.js";

/** The card is hidden, and listens to nothing, unless the model has pose. */
export function createPose(signal) {
  const card = h("section", { class: "card stack live-pose", hidden: true });
  let showing;
  const refresh = whenChanged(async (targets) => {
    showing?.abort();
    const own = AbortSignal.any([signal, (showing = new AbortController()).signal]);
    const model = targets.length ? await get("/api/pose").catch(() => null) : null; // the shell tells when the app is away
    if (own.aborted) return;
    const others = Object.entries(model?.ranges ?? {}).filter(([name]) => /^(angle|pos)_/.test(name));
    card.hidden = !model?.hand && !others.length;
    fill(card, !card.hidden && [h("h2", null, "Pose"), model.hand ? createHandView(model, own) : createBars(others, own)]);
  });
  watchStatus((status) => refresh(status.targets, status.model, status.names), signal);
  return card;
}

function createHandView({ rest, poses }, signal) {
  const hand = createHand3d();
  const rows = FINGERS.map((name) => ({ name, curl: createGauge(`${name} curl`), force: createGauge(`${name} force`) }));
  const head = h("tr", null, ["Finger", "Curl", "Force"].map((text) => h("th", { scope: "col" }, text)));
  const row = ({ name, curl, force }) =>
    h("tr", { class: `finger-${name}` }, h("th", { scope: "row" }, chip(name)), [curl, force].map((gauge) => h("td", null, gauge.element)));
  const matched = h("strong");
  const name = whenChanged((pose) => (matched.textContent = pose ? capital(plain(pose)) : "None"));
  const show = oncePerPaint(({ points, curls, forces, pose }) => {
    hand.show({ points, forces });
    name(pose);
    for (const { name, curl, force } of rows) {
      curl.set(curls[name]);
      force.set(forces[name]);
    }
  });
  const relax = () => show({ points: rest, curls: {}, forces: {} });
  relax();
  listen("pose", show, signal);
  watchStatus((status) => ["searching", "stopped", "fault"].includes(status.state) && relax(), signal);
  const table = h("table", null, h("thead", null, head), h("tbody", null, rows.map(row)));
  const named = poses.length > 0 && h("p", { class: "live-named" }, h("span", { class: "muted" }, "Named pose"), matched);
  return h("div", { class: "live-pose-hand" }, hand.element, h("div", { class: "stack" }, table, named));
}

function createBars(ranges, signal) {
  const bars = ranges.map(([name, [low, high]]) => ({ name, low, span: high - low || 1, gauge: createGauge(name) }));
  const show = ({ targets }) => bars.forEach(({ name, low, span, gauge }) => gauge.set((targets[name] - low) / span));
  listen("frame", oncePerPaint(show), signal);
  const item = ({ name, gauge }) => h("li", null, h("span", { class: "small" }, capital(plain(name))), gauge.element);
  return [
    h("p", { class: "muted" }, "These are not named after a hand's joints, so each is a bar, over the range that it had in the calibration."),
    h("ul", { class: "live-bars", tabindex: 0, "aria-label": "Angles and positions" }, bars.map(item)),
  ];
}

function createGauge(label) {
  const bar = h("progress", { max: 100, value: 0, "aria-label": label });
  const figure = h("span", { class: "muted small", "aria-hidden": true }, "0 %");
  const draw = whenChanged((percent) => {
    bar.value = percent;
    figure.textContent = `${percent} %`;
  });
  const set = (share) => draw(Math.round(100 * Math.min(1, Math.max(0, share || 0))));
  return { element: h("div", { class: "live-gauge" }, bar, figure), set };
}
