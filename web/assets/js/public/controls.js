/** @import { Attributes, Child } from "../dom.js" */
import { el, fill, uniqueId } from "../dom.js";
import { language } from "../words.js";
import { Refusal, messageOf, say } from "./desk.js";

/** @param {Child} label @param {() => unknown} onPress @param {Attributes} [attributes] */
export function button(label, onPress, attributes = {}) {
  const node = el("button", { type: "button", class: "button", ...attributes }, label);
  node.addEventListener("click", onPress);
  return node;
}

/** @param {string} label @param {HTMLElement} control @param {boolean} [isOptional] */
export function field(label, control, isOptional) {
  control.id = uniqueId();
  control.classList.add("input");
  const optional = isOptional && el("span", { class: "muted" }, ` (${say("site-optional")})`);
  return el("div", { class: "field" }, el("label", { class: "field-label", for: control.id }, label, optional), el("div", { class: "field-control" }, control));
}

/** @param {boolean} isRequired whether a name and an email address are */
export const contactInputs = (isRequired) => ({
  name: el("input", { name: "name", autocomplete: "name", maxlength: 120, required: isRequired, dir: "auto" }),
  email: el("input", { name: "email", type: "email", autocomplete: "email", required: isRequired }),
  phone: el("input", { name: "phone", type: "tel", autocomplete: "tel", maxlength: 40 }),
});

/** Keeps what was typed, and says why, when `submit` fails. @param {Child[]} fields @param {HTMLElement} send @param {() => Promise<unknown>} submit @param {...Child} others */
export function form(fields, send, submit, ...others) {
  const problem = el("p", { class: "field-error", role: "alert" });
  const node = el("form", { class: "form" }, ...fields, problem, el("div", { class: "actions" }, send, ...others));
  node.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (send.ariaBusy) return;
    send.ariaBusy = "true";
    fill(problem);
    await submit().catch((error) => {
      fill(problem, messageOf(error));
      const blamed = error instanceof Refusal && error.field && node.elements.namedItem(error.field);
      if (blamed instanceof HTMLElement) blamed.focus();
    });
    send.ariaBusy = null;
  });
  return node;
}

/** @param {string} label */
export const submitButton = (label) => el("button", { class: "button primary" }, label);

/** @param {string | Date} at @param {string} [timeZone] */
export const longMoment = (at, timeZone) => new Date(at).toLocaleString(language(), { weekday: "long", day: "numeric", month: "long", hour: "numeric", minute: "2-digit", timeZone });

/** Empty for the visitor's own. @param {string} timeZone */
export function otherZone(timeZone) {
  const name = (/** @type {string | undefined} */ zone) => new Intl.DateTimeFormat(language(), { timeZone: zone, timeZoneName: "longGeneric" }).formatToParts().find(({ type }) => type === "timeZoneName")?.value;
  return name(timeZone) === name(undefined) ? "" : name(timeZone);
}
