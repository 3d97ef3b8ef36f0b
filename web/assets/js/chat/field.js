// One field of a card, in the markup that templates/fields.html gives a server form.
/** @import { Field, Step, Value } from "./frames.js" */
import { enhanceField } from "../controls/enhance.js";
import { el, setAttributes, uniqueId } from "../dom.js";
import { externalLink, webUrl } from "../links.js";
import { addCopyButton } from "../page/copy.js";
import { revealButton } from "../reveal.js";
import { say } from "../words.js";

/** @type {Partial<Record<Field["kind"], string>>} */
const INPUT_MODES = { number: "decimal", email: "email", url: "url", host: "url" };

// A provider's key is masked text, not a password input, so that password managers leave it alone.
const NOT_A_SIGN_IN = { "data-1p-ignore": true, "data-lpignore": "true", "data-bwignore": true, "data-form-type": "other" };
const VERBATIM = { spellcheck: "false", autocapitalize: "off", autocorrect: "off" };

/** @typedef {{node: HTMLElement, input: HTMLElement, read: () => Value}} Control */
/** @typedef {ReturnType<typeof fieldView>} FieldView */

/**
 * @param {Field} field
 * @param {Value | undefined} value
 * @param {boolean} helpOpen
 */
export function fieldView(field, value, helpOpen) {
  const id = `field-${uniqueId()}`;
  const { node, input: plain, read } = control(field, value, id);
  setAttributes(plain, { "aria-describedby": `${id}-notes` });
  const isText = plain instanceof HTMLTextAreaElement || (plain instanceof HTMLInputElement && plain.type === "text");
  const input = isText ? enhanceField(plain, field.control, field.variables) : plain;
  const error = el("p", { class: "field-error" });
  node.append(
    el(
      "div",
      { class: "field-notes", id: `${id}-notes` },
      error,
      field.saved && el("p", { class: "field-saved" }, say("ui-field-saved", { saved: field.saved })),
      field.hint && el("p", { class: "field-hint" }, field.hint),
    ),
  );
  if (field.steps?.length) {
    const summary = el("summary", {}, say("ui-where-to-find"));
    node.append(el("details", { class: "field-help", open: helpOpen }, summary, stepList(field.steps)));
  }

  /** @param {string | undefined} message */
  function setError(message) {
    error.textContent = message ?? "";
    error.hidden = !message;
    setAttributes(input, { "aria-invalid": message ? "true" : undefined });
  }

  setError(field.error);
  return { field, node, input, read, setError };
}

/** @param {Step[]} steps */
export function stepList(steps) {
  const items = steps.map((step) => {
    const url = webUrl(step.url ?? "");
    const link = url && externalLink(url, url.host);
    link?.classList.add("step-link");
    const code = step.copy ? el("code", { "data-copy": say("ui-text-to-paste") }, step.copy) : undefined;
    const item = el("li", {}, step.text, " ", link, code && el("div", { class: "copy-row" }, code));
    if (code) addCopyButton(code);
    return item;
  });
  return el("ol", { class: "steps" }, ...items);
}

/** @param {Field} field @param {Value | undefined} value @param {string} id @returns {Control} */
function control(field, value, id) {
  if (field.kind === "choices") return checkboxes(field, Array.isArray(value) ? value : []);
  if (field.kind === "boolean") {
    const input = el("input", { type: "checkbox", checked: value === true || value === "true" });
    const node = el("div", { class: "field" }, el("label", { class: "check" }, input, field.label));
    return { node, input, read: () => input.checked };
  }

  const text = String(value ?? "");
  const input = field.kind === "choice" ? select(field, text) : textInput(field);
  input.value = text;
  setAttributes(input, { id, required: field.required && !field.saved });
  const node = el(
    "div",
    { class: "field" },
    el("div", { class: "field-label" }, el("label", { for: id }, field.label), !field.required && el("span", { class: "field-optional" }, say("ui-optional"))),
    el("div", { class: "field-control" }, input, field.secret && !(input instanceof HTMLSelectElement) && revealButton(input, field.label)),
  );
  return { node, input, read: () => input.value };
}

/** @param {Field} field @param {string[]} chosen @returns {Control} */
function checkboxes(field, chosen) {
  const options = field.options ?? [];
  const boxes = options.map(({ value }) => el("input", { type: "checkbox", value, checked: chosen.includes(value) }));
  const node = el(
    "fieldset",
    { class: "field", tabindex: -1 },
    el("legend", { class: "field-label" }, field.label),
    el("div", { class: "options" }, ...options.map(({ label }, at) => el("label", { class: "check" }, boxes[at], label))),
  );
  return { node, input: node, read: () => boxes.filter((box) => box.checked).map((box) => box.value) };
}

/** @param {Field} field @param {string} current */
function select(field, current) {
  const options = field.options ?? [];
  // A saved value that the provider no longer lists must not silently turn into another.
  const unlisted = !options.some(({ value }) => value === current);
  return el(
    "select",
    { class: "input" },
    unlisted && el("option", { value: current }, current || say("ui-choose")),
    ...options.map(({ value, label }) => el("option", { value }, label)),
  );
}

/** @param {Field} field */
function textInput(field) {
  const input = field.kind === "long_text" ? el("textarea", { rows: 5 }) : el("input", { type: "text" });
  const inputmode = INPUT_MODES[field.kind];
  setAttributes(input, { class: "input", placeholder: field.placeholder, autocomplete: "off", inputmode, ...NOT_A_SIGN_IN });
  if (field.secret || inputmode) setAttributes(input, VERBATIM);
  if (field.secret) input.classList.add("secret");
  return input;
}
