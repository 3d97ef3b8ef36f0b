// The small parts that the inbox's panes share.

/** @import { Attributes, Child } from "../dom.js" */
import { el, fill, uniqueId } from "../dom.js";
import { icon } from "../icons.js";
import { messageOf } from "./actions.js";

const TOAST_MS = 6000;

/** @param {Child} label @param {() => unknown} onPress its failure is shown @param {Attributes} [attributes] */
export function button(label, onPress, attributes = {}) {
  const node = el("button", { type: "button", class: "button small", ...attributes }, label);
  // The second click of a double click might reach the next thread's button.
  node.addEventListener("click", (event) => event.detail > 1 || attempt(onPress));
  return node;
}

/** @param {import("../icons.js").IconName} name @param {string} label @param {() => unknown} onPress @param {Attributes} [attributes] */
export function iconButton(name, label, onPress, attributes = {}) {
  return button(icon(name), onPress, { class: "icon-button", "aria-label": label, title: label, ...attributes });
}

/** @param {string} label @param {HTMLElement} control @param {string} [hint] */
export function field(label, control, hint) {
  control.id = uniqueId();
  control.classList.add("input");
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return el(
    "div",
    { class: "field" },
    el("label", { class: "field-label", for: control.id }, label),
    el("div", { class: "field-control" }, control),
    hint && el("div", { class: "field-notes" }, el("p", { id: `${control.id}-hint` }, hint)),
  );
}

/** @param {string} label @param {HTMLInputElement} box */
export const check = (label, box) => el("label", { class: "check" }, box, label);

/** @param {[value: string, label: string][]} options @param {string} [chosen] @param {Attributes} [attributes] */
export function select(options, chosen, attributes = {}) {
  return el("select", attributes, ...options.map(([value, label]) => el("option", { value, selected: value === chosen }, label)));
}

/**
 * A form that keeps what was typed, and says why, when `submit` fails.
 * @param {Child[]} fields
 * @param {string} submitLabel
 * @param {() => Promise<unknown>} submit
 * @param {...Child} otherButtons
 */
export function form(fields, submitLabel, submit, ...otherButtons) {
  const problem = el("p", { class: "field-error", role: "alert" });
  const send = el("button", { class: "button primary" }, submitLabel);
  const node = el("form", { class: "form" }, ...fields, problem, el("div", { class: "actions" }, send, ...otherButtons));
  node.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (send.ariaBusy) return;
    send.ariaBusy = "true";
    fill(problem);
    await submit().catch((error) => fill(problem, messageOf(error)));
    send.ariaBusy = null;
  });
  return node;
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Makes `parent` hold one child for each item. Only what changed is drawn again, so focus, selection and playback stay.
 * A child with an open form stays as it is, even if its item is gone.
 * @template {{id: string}} Item
 * @param {HTMLElement} parent
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} draw
 */
export function reconcile(parent, items, draw) {
  const old = new Map([...parent.children].map((node) => [node.getAttribute("data-id"), node]));
  const focused = [...old].find(([, node]) => node.contains(document.activeElement))?.[0];
  const wasBox = document.activeElement?.matches(".row-box");
  const nodes = items.map((item) => {
    const [known, source] = [old.get(item.id), JSON.stringify(item)];
    if (known && (drawnFrom.get(known) === source || known.querySelector("form"))) return known;
    const node = draw(item);
    node.dataset.id = item.id;
    drawnFrom.set(node, source);
    return node;
  });
  const kept = new Set(nodes);
  for (const node of old.values()) if (!kept.has(node) && !node.querySelector("form")) node.remove();
  nodes.forEach((node, index) => parent.children[index] === node || parent.insertBefore(node, parent.children[index]));
  if (focused && document.activeElement === document.body) {
    const control = nodes[items.findIndex(({ id }) => id === focused)]?.querySelector(wasBox ? "input" : "a, button, select");
    if (control instanceof HTMLElement) control.focus({ preventScroll: true });
  }
}

export const toasts = el("div", { class: "toasts", role: "status" });
export const announcements = el("p", { class: "visually-hidden", role: "status" });
let toastTimer = 0;

/** @param {string} text @param {Child} [action] */
export function toast(text, action) {
  fill(toasts, el("p", { class: "toast" }, el("span", { dir: "auto" }, text), action));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(toasts), TOAST_MS);
}

/** Runs something that has no place of its own to show a failure. @param {() => unknown} work */
export async function attempt(work) {
  try {
    await work();
  } catch (error) {
    toast(messageOf(error));
  }
}
