// Everything that the tray's menu has, for desktops with no tray and for those who prefer a page.
import { get, post, watchStatus } from "../lib/api.js";
import { attempt, fill, h, loadStyle, toast, whenChanged } from "../lib/dom.js";
import { bandName, createPause } from "../lib/header.js";

const SENSITIVITIES = [
  ["", "As tuned"],
  ["careful", "Careful: fewer stray taps"],
  ["balanced", "Balanced"],
  ["eager", "Eager: fewer missed taps"],
];

export default async function mount(root, { signal }) {
  await loadStyle("pages/settings.css");
  const band = h("span");
  const version = h("p", { class: "muted small" });
  const refit = h("a", { class: "button" });
  const profiles = (status) => [["", "Automatic"], ...Object.entries(status.profiles)];
  const profile = createChoice(profiles, "chosen", (name) => post("/api/profile", { name }), signal);
  const sensitivity = createChoice(() => SENSITIVITIES, "sensitivity", chooseSensitivity, signal);
  const openFolder = () => attempt(() => post("/api/open-profiles-folder").then(() => toast("The folder is opening.")));

  watchStatus((status) => {
    band.textContent = bandName(status) + (status.battery === null ? "" : `, battery ${status.battery} %`);
    version.textContent = `muscleinput ${status.version}. Your muscle signal stays on this computer.`;
    const calibrated = status.names.length + status.targets.length > 0;
    refit.href = calibrated ? "#calibrate/refit" : "#calibrate";
    refit.textContent = calibrated ? "Refit" : "Calibrate first";
  }, signal);

  root.append(
    h("h1", null, "Settings"),
    group(
      "Tapping",
      setting("Pause", "Let go of every key, and ignore taps until you resume.", createPause(signal)),
      setting("Profile", "Automatic follows the app in front.", profile),
      setting("Sensitivity", "How readily a movement counts as a tap.", sensitivity),
    ),
    group(
      "Band",
      setting("Your band", band, h("a", { class: "button", href: "#setup" }, "Change band")),
      setting("Refit", "Put the band on again? Fifteen seconds of taps adjust to its new place.", refit),
    ),
    group(
      "App",
      setting("Start at login", "Have muscleinput ready whenever you log in.", createAutostart()),
      setting("Profiles folder", "Your profiles are text files, to back up or share.", h("button", { onclick: openFolder }, "Open folder")),
      setting("Quit", "Let go of every key and of the band, and close the app.", createQuit(root)),
    ),
    version,
  );
}

const group = (title, ...settings) => h("section", { class: "card settings" }, h("h2", null, title), settings);

function setting(title, about, control) {
  const id = `setting-${title.toLowerCase().replaceAll(" ", "-")}`;
  control.id = id;
  control.setAttribute("aria-describedby", `${id}-about`);
  const name = control.matches("input, select") ? h("label", { for: id }, title) : h("span", null, title);
  const words = h("div", { class: "field" }, name, h("p", { class: "muted", id: `${id}-about` }, about));
  return h("div", { class: "setting" }, words, control);
}

/** A list that shows a field of the status, where "" stands for null. A refused choice springs back. */
function createChoice(optionsOf, field, choose, signal) {
  let status;
  const select = h("select", { onchange: async () => show((await attempt(() => choose(select.value || null))) ?? status) });
  const list = whenChanged((options) => fill(select, options.map(([value, label]) => h("option", { value }, label))));
  function show(now) {
    status = now;
    list(optionsOf(status));
    select.value = status[field] ?? "";
  }
  watchStatus(show, signal);
  return select;
}

async function chooseSensitivity(preset) {
  const status = await post("/api/sensitivity", { preset });
  if (!preset && status.sensitivity) toast(`The profile ${status.profile} asks for ${status.sensitivity}, so that applies for now.`);
  return status;
}

function createAutostart() {
  const box = h("input", { type: "checkbox", role: "switch", disabled: true });
  box.addEventListener("change", async () => {
    const enabled = box.checked;
    box.checked = (await attempt(() => post("/api/autostart", { enabled })))?.enabled ?? !enabled;
  });
  attempt(async () => Object.assign(box, { checked: (await get("/api/autostart")).enabled, disabled: false }));
  return box;
}

/** It asks first: for someone who cannot use a keyboard, starting the app again may be hard. */
function createQuit(root) {
  const quit = () => {
    dialog.close();
    attempt(() => post("/api/quit"));
  };
  const dialog = h(
    "dialog",
    { "aria-labelledby": "quit-title" },
    h(
      "div",
      { class: "stack" },
      h("h2", { id: "quit-title" }, "Quit muscleinput?"),
      h("p", null, "Your taps will do nothing until you start it again."),
      h(
        "div",
        { class: "row" },
        h("button", { onclick: () => dialog.close() }, "Keep running"),
        h("button", { class: "danger", onclick: quit }, "Quit now"),
      ),
    ),
  );
  root.append(dialog);
  return h("button", { class: "danger", onclick: () => dialog.showModal() }, "Quit…");
}
