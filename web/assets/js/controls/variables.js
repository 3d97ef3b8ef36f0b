/** @import { TextBox } from "./text-box.js" */
import { el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { say } from "../words.js";
import { announce, labelOf } from "./text-box.js";

/** @typedef {{name: string, label: string}} Variable */

/** A menu by the field's label that puts a variable at the caret. @param {TextBox} box @param {Variable[]} variables */
export function addInsertMenu(box, variables) {
  const label = labelOf(box);
  const opener = el("button", { type: "button", id: `${box.id}-insert`, class: "button quiet small", "aria-haspopup": "menu", "aria-expanded": "false", "aria-describedby": label?.id }, say("ui-insert"), icon("chevron"));
  const items = variables.map((variable) => {
    const item = el("button", { type: "button", role: "menuitem", tabindex: -1 }, variable.label);
    item.addEventListener("click", () => insert(variable.name));
    return item;
  });
  const menu = el("div", { role: "menu", "aria-labelledby": opener.id, hidden: true }, ...items);
  const node = el("div", { class: "insert" }, opener, menu);
  let hasCaret = false;

  /** @param {number} [focused] the item to go to; with none, the menu closes */
  function show(focused) {
    menu.hidden = focused === undefined;
    opener.ariaExpanded = String(!menu.hidden);
    if (focused !== undefined) items.at(focused % items.length)?.focus();
  }

  /** @param {string} name */
  function insert(name) {
    const { selectionStart, selectionEnd, value } = box;
    const [start, end] = hasCaret ? [selectionStart ?? 0, selectionEnd ?? 0] : [value.length, value.length];
    box.focus();
    box.setRangeText(`{{${name}}}`, start, end, "end");
    announce(box);
    show();
  }

  box.addEventListener("focus", () => (hasCaret = true));
  opener.addEventListener("click", () => show(menu.hidden ? 0 : undefined));
  // Safari gives a pressed button no focus, so the menu would close before the click.
  node.addEventListener("mousedown", (event) => menu.hidden || event.preventDefault());
  node.addEventListener("focusout", ({ relatedTarget }) => (relatedTarget instanceof Node && menu.contains(relatedTarget)) || show());
  node.addEventListener("keydown", (event) => {
    const at = items.findIndex((item) => item === event.target);
    const next = { ArrowDown: at + 1, ArrowUp: Math.max(at, 0) - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) show(next);
    else if (event.key === "Escape" && !menu.hidden) opener.focus();
    else return;
    // Escape would also close the panel or the widget around the field.
    event.stopPropagation();
    event.preventDefault();
  });
  label?.parentElement?.append(node);
  addLegend(box, variables);
}

/** Says what each variable in the text stands for. @param {TextBox} box @param {Variable[]} variables */
function addLegend(box, variables) {
  const legend = el("p", { class: "legend" });
  function draw() {
    const used = variables.filter(({ name }) => box.value.replaceAll(" ", "").includes(`{{${name}}}`));
    fill(legend, ...used.map(({ name, label }) => el("span", {}, el("code", {}, `{{${name}}}`), ` ${label}`)));
  }
  box.addEventListener("input", draw);
  draw();
  box.after(legend);
}
