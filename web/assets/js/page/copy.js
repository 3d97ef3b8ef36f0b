import { el } from "../dom.js";
import { say } from "../words.js";

/** @param {HTMLElement} code holds the value; its `data-copy` says what the value is */
export function addCopyButton(code) {
  const verb = el("span", { "aria-live": "polite" }, say("ui-copy"));
  const name = say("ui-copy-what", { what: code.dataset.copy });
  const button = el("button", { type: "button", class: "button quiet small", "aria-label": name }, verb);

  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code.textContent ?? "");
      verb.textContent = say("ui-copied");
    } catch {
      // Pages served over plain HTTP have no clipboard.
      getSelection()?.selectAllChildren(code);
      verb.textContent = say("ui-copy-selected");
    }
    button.ariaLabel = null;
    setTimeout(() => {
      verb.textContent = say("ui-copy");
      button.ariaLabel = name;
    }, 1500);
  });
  code.after(button);
}
