// A profile's name, when it is used, and whether it locks.
import { h } from "../../lib/dom.js";
import { recentApps } from "./apps.js";
import { ask, field, input, select } from "./controls.js";

const LOCKS = [["true", "Only after the wake taps (safer)"], ["false", "Always"]];
const listed = (text, separator) => text.split(separator).map((part) => part.trim()).filter(Boolean);

export function askForSettings(profile, apply, signal) {
  const changes = {};
  const setApps = (text) => (changes.app = listed(text, ","));
  const apps = input(profile.app.join(", "), setApps);
  const addApp = (id) => setApps((apps.value = [...new Set([...listed(apps.value, ","), id])].join(", ")));
  const titles = input(profile.title.join("\n"), (text) => (changes.title = listed(text, "\n")), { rows: 2 }, "textarea");
  const lock = select(LOCKS, String(profile.lock), (value) => (changes.lock = value));
  ask({
    title: "Name and apps",
    body: [
      field("Name", input(profile.name, (text) => (changes.name = text.trim()), { required: "", maxlength: 200 })),
      field("Use it in these apps", apps, "Separate them with commas. With none, you choose this profile yourself."),
      recentApps(addApp),
      field("Only when the window's title has", titles, "Optional. One phrase on each line; any one will do."),
      profile.lock_is_detailed
        ? h("p", { class: "muted" }, "Its lock has settings of its own. To change them, use the YAML view.")
        : field("Taps count", lock, "Ordinary hand movement can pass for taps."),
    ],
    action: "Change",
    submit: () => apply(changes),
    signal,
  });
}
