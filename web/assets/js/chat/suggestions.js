import { el, fill } from "../dom.js";
import { say } from "../words.js";

/** Things to ask, until the person has asked something. @param {(text: string) => void} onPick */
export function suggestionsView(onPick) {
  const node = el("div", { class: "suggestions", role: "group", "aria-label": say("ui-things-to-ask") });
  let isDismissed = false;
  return {
    node,
    /** @param {string[]} texts */
    show(texts) {
      const buttons = (isDismissed ? [] : texts).map((text) => {
        const button = el("button", { type: "button", class: "button small" }, text);
        button.addEventListener("click", () => onPick(text));
        return button;
      });
      fill(node, ...buttons);
    },
    dismiss() {
      isDismissed = true;
      fill(node);
    },
  };
}
