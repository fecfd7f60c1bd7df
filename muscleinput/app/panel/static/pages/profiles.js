// #profiles lists them; #profiles/KEY opens one.
import { get } from "../lib/api.js";
import { h, loadStyle } from "../lib/dom.js";
import { showEditor } from "./profiles/editor.js";
import { showList } from "./profiles/list.js";

export default async function mount(root, { signal, rest }) {
  await loadStyle("pages/profiles.css");
  const page = h("div", { class: "profiles stack" });
  root.append(page);
  try {
    const overview = await get("/api/profiles");
    if (signal.aborted) return;
    if (rest) await showEditor(page, decodeURIComponent(rest), overview, signal);
    else showList(page, overview, signal);
  } catch (error) {
    page.replaceChildren(
      h("h1", {}, "Profiles"),
      h("p", { class: "notice bad", role: "alert" }, error.message),
      h("a", { href: "#profiles" }, "All profiles"),
    );
  }
}
