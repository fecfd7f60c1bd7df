// The band's signal: scrolling traces, and how well each electrode touches the skin.
import { listen, watchStatus } from "./api.js";
import { fill, h, whenChanged } from "./dom.js";

const SECONDS = 4;
const GUTTER = 30; // pixels for the channel numbers
const SHRINK = 0.995; // of the scale, at each drawing: it halves in seven seconds
const FAULTS = {
  loose: ["~", "Loose", "Tighten the band, or move it up your forearm."],
  dead: ["×", "No signal", "Press the electrode onto bare skin."],
  clipped: ["↑", "Too strong", "Reseat the band, and keep its cables still."],
  hum: ["≈", "Mains hum", "Move away from chargers, or dampen the skin a little."],
};
const MOST_LISTED = 12;
const MOST_NUMBERED = 16;

export function createTraces(signal) {
  const canvas = h("canvas", { role: "img", "aria-label": "The muscle signal of the last four seconds" });
  const waiting = h("p", { class: "empty" }, "The signal shows here once a band is connected.");
  const note = h("p", { class: "muted small" });
  let lanes = [];
  let quality = [];
  let columns = 0;
  let scale = 0;
  let drawing = 0;

  const reset = whenChanged((shown, channels, rate) => {
    lanes = shown.map((number) => ({ number, low: [], high: [] }));
    columns = Math.round(SECONDS * rate);
    scale = 0;
    note.textContent = shown.length < channels ? `${shown.length} of ${channels} channels, evenly spread.` : "";
  });

  function receive({ shown, channels, rate, low, high }) {
    reset(shown, channels, rate);
    lanes.forEach((lane, row) => {
      lane.low = lane.low.concat(low[row]).slice(-columns);
      lane.high = lane.high.concat(high[row]).slice(-columns);
    });
    drawing ||= requestAnimationFrame(draw);
  }

  function draw() {
    drawing = 0;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: `11px ${style.fontFamily}`, textBaseline: "middle", lineJoin: "round" });
    const spans = lanes.map(measure);
    // One scale for all, so that channels compare. A faulty one must not flatten the rest.
    const sound = spans.filter((_, row) => !(quality[lanes[row].number - 1] in FAULTS));
    scale = Math.max(scale * SHRINK, ...(sound.length ? sound : spans).map((span) => span.peak));
    const room = height / lanes.length;
    lanes.forEach((lane, row) => {
      const middle = (row + 0.5) * room;
      const x = (column) => width - ((lane.low.length - 1 - column) * (width - GUTTER)) / columns;
      const share = (value) => ((value ?? spans[row].centre) - spans[row].centre) / (scale || 1);
      const y = (value) => middle - Math.max(-1, Math.min(1, share(value))) * room * 0.48;
      pen.fillStyle = style.getPropertyValue("--muted");
      pen.fillText(lane.number, 0, middle);
      pen.fillStyle = pen.strokeStyle = style.color;
      pen.beginPath();
      lane.high.forEach((value, column) => pen.lineTo(x(column), y(value)));
      for (let column = lane.low.length - 1; column >= 0; column--) pen.lineTo(x(column), y(lane.low[column]));
      pen.fill();
      pen.stroke();
    });
  }

  listen("signal", receive, signal);
  watchStatus((status) => {
    quality = status.quality;
    canvas.hidden = note.hidden = !status.channels || status.state === "searching";
    waiting.hidden = !canvas.hidden;
  }, signal);
  return h("div", { class: "traces" }, canvas, waiting, note);
}

/** Some bands ride on a large offset, so each lane is drawn about its own mean. */
function measure({ low, high }) {
  const values = low.concat(high).filter((value) => value !== null);
  const centre = values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
  return { centre, peak: values.reduce((most, value) => Math.max(most, Math.abs(value - centre)), 0) };
}

export function createContact(signal) {
  const pads = h("div", { class: "pads", "aria-hidden": true });
  const verdict = h("div", { role: "status" });
  const draw = whenChanged((quality) => {
    const numbered = quality.length <= MOST_NUMBERED;
    pads.classList.toggle("many", !numbered);
    const pad = (word, index) =>
      h(
        "span",
        { class: word in FAULTS ? "pad poor" : "pad", title: `Electrode ${index + 1}: ${FAULTS[word]?.[1] ?? "Good"}` },
        numbered && h("small", null, index + 1),
        FAULTS[word]?.[0] ?? (numbered && "✓"),
      );
    fill(pads, quality.map(pad));
    const advice = Object.keys(FAULTS).map((word) => advise(word, quality)).filter(Boolean);
    const calm = quality.length ? "Every electrode has good contact." : "Contact is checked once the signal comes.";
    fill(verdict, advice.length ? advice : h("p", { class: "muted" }, calm));
  });
  watchStatus((status) => draw(status.quality), signal);
  return h("div", { class: "contact" }, pads, verdict);
}

function advise(word, quality) {
  const numbers = quality.flatMap((found, index) => (found === word ? [index + 1] : []));
  if (!numbers.length) return null;
  const [, name, remedy] = FAULTS[word];
  const listed = `electrode${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}`;
  const which = numbers.length > MOST_LISTED ? `${numbers.length} electrodes` : listed;
  return h("p", null, h("strong", null, `${name}: ${which}. `), remedy);
}
