/** @import { TextBox } from "./text-box.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { write } from "./text-box.js";

/** The box stays, since it may be empty or hold a colour's name. @param {TextBox} box */
export function addSwatch(box) {
  const swatch = el("input", { type: "color", class: "swatch", "aria-label": say("ui-pick-colour") });
  const show = () => (swatch.value = /^#[\da-f]{6}$/i.test(box.value) ? box.value : "#0d6b70");
  swatch.addEventListener("input", () => write(box, swatch.value));
  box.addEventListener("input", show);
  show();
  box.after(swatch);
}
