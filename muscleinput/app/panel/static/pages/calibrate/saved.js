// Every calibration that was ever saved, to go back to.
import { get, post } from "../../lib/api.js";
import { attempt, capital, fill, h, toast } from "../../lib/dom.js";
import { card, title } from "./flow.js";

const SHOWN = 5;
const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

export function createSaved() {
  const list = h("div");
  const heading = title("Saved calibrations");
  const element = card(heading, list);
  element.hidden = true;

  const use = (path) =>
    attempt(async () => {
      draw(await post("/api/models/use", { path }));
      heading.focus();
      toast("That calibration is in use now.", "good");
    });

  function entry({ path, saved, names, band, in_use: inUse, problem }) {
    const date = when.format(saved * 1000);
    const about = h("span", { class: "muted small" }, problem ?? capital(names.join(", ") || "force or pose") + (band ? ` · ${band}` : ""));
    const button = h("button", { disabled: Boolean(problem), "aria-label": `Use the one of ${date}`, onclick: () => use(path) }, "Use");
    return h("div", { class: "saved", title: path }, h("div", { class: "field" }, h("span", null, date), about), inUse ? h("span", { class: "badge good" }, "✓ In use") : button);
  }

  function draw({ models }) {
    element.hidden = !models.length;
    const older = models.slice(SHOWN);
    const more = h("details", { open: older.some((model) => model.in_use) }, h("summary", null, `${older.length} older`), older.map(entry));
    fill(list, models.slice(0, SHOWN).map(entry), older.length > 0 && more);
  }

  attempt(async () => draw(await get("/api/models")));
  return element;
}
