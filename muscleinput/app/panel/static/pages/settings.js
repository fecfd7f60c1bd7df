import { h } from "../lib/dom.js";

export default function mount(root) {
  root.append(h("h1", null, "Settings"));
}
