// A shortcut, typed or pressed. Recording takes one shortcut and ends; Esc and Tab always get out of it.
import { announce, h } from "../../lib/dom.js";
import { button, field, input } from "./controls.js";

const MODIFIERS = { Control: "ctrl", Alt: "alt", Shift: "shift", Meta: "super" };
const NAMES = {
  " ": "space",
  ContextMenu: "menu",
  MediaPlayPause: "play_pause",
  MediaTrackNext: "next_track",
  MediaTrackPrevious: "previous_track",
  AudioVolumeUp: "volume_up",
  AudioVolumeDown: "volume_down",
  AudioVolumeMute: "mute",
};
const UNUSABLE = ["Dead", "Unidentified", "Process", "AltGraph"];
const HINT =
  "Or type it, as in ctrl+shift+t. Type the ones that the browser or the system keeps to itself, " +
  "such as ctrl+w, ctrl+tab and alt+tab: pressing them would act at once.";

const heldModifiers = (event) => Object.keys(MODIFIERS).filter((key) => event.getModifierState(key));

function shortcutOf(event) {
  let held = heldModifiers(event);
  let key = NAMES[event.key] ?? event.key.replace(/^Arrow/, "").replace(/(?<=[a-z])(?=[A-Z])/g, "_");
  if (event.getModifierState("AltGraph")) {
    held = []; // it only chose the character
  } else if (event.altKey && /[^ -~]/.test(key) && /^(Key|Digit).$/.test(event.code)) {
    key = event.code.at(-1); // Option+P on a Mac reports π
  } else if (key.length === 1 && key.toLowerCase() === key.toUpperCase()) {
    held = held.filter((one) => one !== "Shift"); // "?" already says so, on every layout
  }
  return [...held.map((one) => MODIFIERS[one]), key.toLowerCase()].join("+");
}

export function shortcutField(label, value, onchange) {
  const typed = input(value, onchange, { required: "" });
  let recording = false;
  let modifiers = [];

  function setRecording(on) {
    recording = on;
    modifiers = [];
    record.textContent = on ? "Press it now (Esc stops)" : "Record by pressing";
    record.classList.toggle("primary", on);
    if (on) announce("Press the shortcut now. Escape or Tab stops recording.");
  }

  function take(shortcut) {
    setRecording(false);
    typed.value = shortcut;
    onchange(shortcut);
    announce(`Recorded ${shortcut}`);
  }

  const record = button("", () => setRecording(!recording));
  record.addEventListener("blur", () => setRecording(false));
  record.addEventListener("click", () => record.focus()); // Safari does not focus a clicked button
  record.addEventListener("keydown", (event) => {
    if (event.repeat && event.key !== "Tab") event.preventDefault(); // a held Enter must not start it again
    if (!recording || event.repeat) return;
    const plain = !(event.ctrlKey || event.altKey || event.metaKey);
    if (event.key === "Tab" && plain) return setRecording(false);
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Escape" && plain) setRecording(false);
    else if (event.key in MODIFIERS) modifiers = heldModifiers(event);
    else if (!UNUSABLE.includes(event.key)) take(shortcutOf(event));
    else modifiers = [];
    if (event.key === " ") record.addEventListener("keyup", (up) => up.preventDefault(), { once: true });
  });
  record.addEventListener("keyup", () => {
    if (recording && modifiers.length) take(modifiers.map((key) => MODIFIERS[key]).join("+"));
  });
  setRecording(false);
  return field(label, typed, HINT, h("div", { class: "row profile-shortcut" }, typed, record));
}
