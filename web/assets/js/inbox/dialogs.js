/** @import { Child } from "../dom.js" */
import { el, fill, uniqueId } from "../dom.js";
import { say } from "../words.js";
import { Choices } from "./choices.js";
import { button, form, iconButton } from "./widgets.js";

/** @param {string} title @param {...Child} content */
export function openDialog(title, ...content) {
  const heading = el("h2", { id: uniqueId() }, title);
  const close = iconButton("close", say("ui-close"), () => dialog.close(), { class: "icon-button dialog-close" });
  // The button comes last, so that the focus starts on the first field.
  const dialog = el("dialog", { class: "dialog", "aria-labelledby": heading.id }, heading, ...content, close);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Closes once `submit` succeeds. @param {string} title @param {Child[]} fields @param {string} submitLabel @param {() => Promise<unknown>} submit */
export function openForm(title, fields, submitLabel, submit) {
  const cancel = button(say("ui-cancel"), () => dialog.close(), { class: "button quiet" });
  const dialog = openDialog(title, form(fields, submitLabel, () => submit().then(() => dialog.close()), cancel));
}

/**
 * Offers choices that narrow as the person types.
 * @param {string} title
 * @param {string} placeholder
 * @param {(typed: string) => import("./choices.js").Choice[]} find
 * @param {string} [typed]
 */
export function openPicker(title, placeholder, find, typed = "") {
  const input = el("input", { class: "input", role: "combobox", "aria-label": title, "aria-expanded": "true", placeholder, value: typed, autocomplete: "off" });
  const choices = new Choices(input, title, () => dialog.close());
  const nothing = el("p", { class: "muted small-text", role: "status" });
  function narrow() {
    const found = find(input.value.trim());
    choices.show(found);
    fill(nothing, found.length === 0 && say("ui-nothing-fits", { hint: placeholder }));
  }
  input.addEventListener("input", narrow);
  input.addEventListener("keydown", (event) => choices.takeKey(event));
  narrow();
  const dialog = openDialog(title, input, choices.node, nothing);
}
