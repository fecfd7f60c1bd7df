// A profile's bindings as sentences, a card for each layer.
import { announce, attempt, fill, h } from "../../lib/dom.js";
import { colourOf } from "../../lib/hand.js";
import { askForBinding } from "./binding-form.js";
import { button } from "./controls.js";
import { actionWords, choices, keyLabels, triggerWords } from "./words.js";

/** `editor` has `change(edit)`, `test(layer, row)`, `own`, `overview` and `signal`. */
export function bindingCards(profile, editor) {
  const { overview, own } = editor;
  const offers = {
    names: overview.names,
    layer: choices(...profile.layers.map((layer) => layer.name)),
    profile: [["auto", "Automatic"], ...overview.profiles.map(({ key, name }) => [key, name])],
  };

  function card({ name: layer, bindings }) {
    const write = (index, fields) => editor.change({ binding: { layer, index, fields } });
    const turnOff = ({ trigger, fields }) => write(null, { [trigger]: fields[trigger], force: fields.force, unbind: "true" });
    const edit = (row) => askForBinding(row, offers, (fields) => replace(row, fields), editor.signal);

    async function replace(row, fields) {
      const { layers } = await write(row?.index ?? null, fields);
      // An inherited binding that moves to another trigger must not stay on its old one too.
      const isOld = (other) => other.from && JSON.stringify(other.fields) === JSON.stringify(row.fields);
      if (row?.from && layers.find(({ name }) => name === layer).bindings.some(isOld)) await turnOff(row);
    }

    async function remove(row) {
      await (row.from ? turnOff(row) : write(row.index, null));
      announce(`Done. ${removal(row)}: ${triggerWords(row)}`);
    }

    function item(row) {
      const when = triggerWords(row);
      const act = (label, work) => button(label, work, { "aria-label": `${label}: ${when}` });
      const [what, buttons] = [h("span", { class: "profile-does" }), h("span", { class: "row" })];
      fill(
        what,
        row.kind === "keys" ? keyLabels(row.value).map((key) => h("kbd", {}, key)) : actionWords(row),
        row.from && h("small", { class: "muted" }, `from ${row.from}`),
      );
      fill(
        buttons,
        row.testable && act("Test", () => editor.test(layer, row)),
        own && act("Change", () => edit(row)),
        own && !(row.from && row.kind === "unbind") && act(removal(row), () => attempt(() => remove(row))),
      );
      return h("li", {}, h("span", { class: `chip ${colourOf(row.names[0])}` }, when), what, buttons);
    }

    const head = h("div", { class: "row spread" });
    const add = { "data-add": "", "aria-label": layer === "base" ? "Add a binding" : `Add a binding to ${layer}` };
    fill(
      head,
      h("h2", {}, layer === "base" ? "What each finger does" : `In the layer “${layer}”`),
      own && button("Add a binding", () => edit(null), add),
    );
    const rank = (row) => overview.names.indexOf(row.names[0]) >>> 0; // unknown names last
    const rows = [...bindings].sort((one, other) => rank(one) - rank(other));
    const list = rows.length
      ? h("ul", { class: "profile-bindings" }, ...rows.map(item))
      : h("p", { class: "empty" }, "Nothing yet. A binding joins a finger's movement to a key, a click or a note.");
    return h("section", { class: "card stack" }, head, list);
  }

  return profile.layers.map(card);
}

const removal = (row) => (row.from ? "Turn off" : row.kind === "unbind" ? "Turn on" : "Remove");
