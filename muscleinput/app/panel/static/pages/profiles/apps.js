// Choosing an app. The focused one is the browser while the user is here, so recent ones are offered.
import { get } from "../../lib/api.js";
import { attempt, fill, h } from "../../lib/dom.js";
import { button } from "./controls.js";

const ADVICE = "Not here? Click that app's window, then come back.";

export function recentApps(choose) {
  const list = h("div", { class: "profile-apps" });
  const advice = h("small", { class: "muted" }, ADVICE);
  const label = "Apps you used lately";
  const element = h("div", { class: "field", role: "group", "aria-label": label }, h("strong", {}, label), list, advice);
  let shown = null;

  function choice(app) {
    const pick = button(h("strong", {}, app.id), () => choose(app.id));
    pick.append(h("small", { class: "muted" }, app.title));
    return pick;
  }

  async function refresh() {
    if (shown !== null && !element.isConnected) return removeEventListener("focus", onReturn);
    const { recent_apps: apps, focus_problem: problem } = await get("/api/profiles");
    advice.textContent = problem || ADVICE;
    // Only for a new app: the click that brings the user back must find the buttons where they were.
    const ids = apps.map((app) => app.id).sort().join();
    if (ids !== shown) fill(list, apps.map(choice));
    shown = ids;
  }

  const onReturn = () => attempt(refresh);
  addEventListener("focus", onReturn);
  onReturn();
  return element;
}
