/** @import { Options } from "./options.js" */
/** @import { TextBox } from "./text-box.js" */
import { el } from "../dom.js";
import { folded } from "../folded.js";
import { Choices } from "../inbox/choices.js";
import { say } from "../words.js";
import { labelOf, notesOf, onRestored, write } from "./text-box.js";

/** @typedef {{value: string, label: string, detail: string}} Option */

/**
 * A search box in place of `box`. Text that names no option is sent as it is, for the server to judge.
 * @param {TextBox} box
 * @param {Options} options
 */
export function pickerControl(box, options) {
  const search = el("input", {
    id: `${box.id}-search`,
    class: "input",
    role: "combobox",
    "aria-expanded": "false",
    placeholder: say("ui-picker-placeholder"),
    required: box.required,
    autocomplete: "off",
    spellcheck: "false",
    ...notesOf(box),
  });
  const choices = new Choices(search, say("ui-suggestions"), () => show([]));
  choices.node.tabIndex = -1;
  /** @type {Option[] | undefined} */
  let known;
  // Naming hundreds of time zones takes a moment, so it waits until they are wanted.
  const all = () => (known ??= options.values().map((value) => ({ value, label: options.label(value), detail: options.detail(value) })));
  const showValue = () => (search.value = options.label(box.value));

  /** @param {Option[]} found @param {number} [active] */
  function show(found, active) {
    /** @param {string} value */
    const choose = (value) => {
      write(box, value);
      showValue();
    };
    choices.show(found.map(({ value, label, detail }) => ({ label, detail, choose: () => choose(value) })), active);
    search.ariaExpanded = String(found.length > 0);
  }

  function showAll() {
    const current = all().find(({ value }) => value === box.value) ?? { value: box.value, label: options.label(box.value), detail: "" };
    const found = [...new Set([...all().filter(({ value }) => value === options.likely), ...(box.value ? [current] : []), ...all()])];
    show(found, Math.max(found.indexOf(current), 0));
  }

  search.addEventListener("input", () => {
    const typed = folded(search.value.trim());
    const exact = all().find(({ value, label }) => folded(value) === typed || folded(label) === typed);
    const found = typed ? fitting(all(), typed, exact) : [];
    write(box, exact?.value ?? search.value.trim());
    show(exact && found.length === 1 ? [] : found);
  });
  search.addEventListener("click", () => {
    if (!choices.node.hidden) return;
    search.select();
    showAll();
  });
  search.addEventListener("keydown", (event) => {
    if (choices.takeKey(event)) return;
    if (event.key === "ArrowDown") showAll();
    else if (event.key === "Escape" && !choices.node.hidden) show([]);
    else return;
    // Escape would also close the panel or the widget around the field.
    event.stopPropagation();
    event.preventDefault();
  });
  search.addEventListener("blur", () => {
    show([]);
    showValue();
  });

  labelOf(box)?.setAttribute("for", search.id);
  box.hidden = true;
  box.required = false;
  box.after(el("div", { class: "picker" }, search, choices.node));
  onRestored(box, () => search.matches(":focus") || showValue());
  showValue();
  return search;
}

/** The best fit first. @param {Option[]} all @param {string} typed folded @param {Option | undefined} exact */
function fitting(all, typed, exact) {
  const found = all.filter(({ value, label, detail }) => [value, label, detail].some((text) => folded(text).includes(typed)));
  const starting = found.filter(({ label }) => folded(label).split("/").some((part) => part.startsWith(typed)));
  return [...new Set([...(exact ? [exact] : []), ...starting, ...found])];
}
