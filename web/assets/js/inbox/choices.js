import { el, fill, setAttributes, uniqueId } from "../dom.js";
import { folded } from "../folded.js";
import { attempt } from "./widgets.js";

/** @typedef {{label: string, detail?: string | false, choose: () => unknown}} Choice */

/** The choices whose label holds what was typed, whatever its case and accents. @param {Choice[]} choices @param {string} typed */
export const matching = (choices, typed) => choices.filter(({ label }) => folded(label).includes(folded(typed)));

/** A list that is steered from a text field, which keeps the focus. */
export class Choices {
  /** @type {Choice[]} */
  #choices = [];
  #active = 0;
  #input;
  #onChoose;

  /** @param {HTMLElement} input @param {string} label @param {() => void} onChoose runs before the choice does */
  constructor(input, label, onChoose) {
    this.#input = input;
    this.#onChoose = onChoose;
    this.node = el("ul", { id: uniqueId(), class: "choices", role: "listbox", "aria-label": label, hidden: true, tabindex: 0 });
    this.node.addEventListener("mousedown", (event) => event.preventDefault());
    setAttributes(input, { "aria-controls": this.node.id, "aria-autocomplete": "list" });
  }

  /** @param {Choice[]} choices @param {number} [active] */
  show(choices, active = 0) {
    this.#choices = choices;
    const options = choices.map(({ label, detail }, index) => {
      const option = el("li", { id: `${this.node.id}-${index}`, role: "option" }, el("span", { dir: "auto" }, label), " ", el("span", { class: "muted" }, detail));
      option.addEventListener("click", () => this.#choose(index));
      return option;
    });
    fill(this.node, ...options);
    this.node.hidden = choices.length === 0;
    this.#activate(active);
  }

  /** Whether the key was meant for the list. @param {KeyboardEvent} event */
  takeKey(event) {
    const count = this.#choices.length;
    if (count === 0 || event.isComposing) return false;
    if (event.key === "Enter") this.#choose(this.#active);
    else if (event.key === "ArrowDown") this.#activate((this.#active + 1) % count);
    else if (event.key === "ArrowUp") this.#activate((this.#active + count - 1) % count);
    else return false;
    event.preventDefault();
    return true;
  }

  /** @param {number} index */
  #choose(index) {
    const choice = this.#choices[index];
    this.#onChoose();
    attempt(choice.choose);
  }

  /** @param {number} index */
  #activate(index) {
    this.#active = index;
    const options = [...this.node.children];
    options.forEach((option, at) => (option.ariaSelected = String(at === index)));
    setAttributes(this.#input, { "aria-activedescendant": options[index]?.id });
    options[index]?.scrollIntoView({ block: "nearest" });
  }
}
