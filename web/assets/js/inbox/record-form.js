// The form of a record in the panel. What is typed stays in the browser until it is saved or cancelled.

/** @import { Control, Editor } from "./records.js" */
/** @import { OpenThread } from "./thread.js" */
import { fill } from "../dom.js";
import { say } from "../words.js";
import { Refusal, act, actOnChanges, actOnce } from "./actions.js";
import { openForm } from "./dialogs.js";
import { recall, rememberDraft } from "./session.js";
import { button, form } from "./widgets.js";

/** @typedef {Record<string, {typed: string | boolean, shown: unknown}>} Draft the changed controls, each with the value that it replaces */

/** @param {Control} control @returns {control is HTMLInputElement & {type: "checkbox"}} */
const isBox = (control) => control.type === "checkbox";
/** @param {Control} control */
const read = (control) => (isBox(control) ? control.checked : control.value);
/** @param {Control} control */
const inputOf = (control) => (control.hasAttribute("data-list") ? control.value.split(/[,\n]/).map((item) => item.trim()).filter(Boolean) : read(control));

/** @template From, To @param {Record<string, From>} values @param {(value: From, name: string) => To} change */
const mapValues = (values, change) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, change(value, name)]));

/** @param {OpenThread} open @param {Editor} editor */
const draftName = (open, { action, record }) => `form/${action}/${record?.id ?? "new"}/${open.thread.contactId}`;

/** Opens the form again if it was left half typed. @param {OpenThread} open @param {HTMLElement} place @param {Editor} editor */
export function resumeEditing(open, place, editor) {
  if (recall(draftName(open, editor))) draw(open, place, editor);
}

/** Puts a form where `place`'s content was, until it is saved or cancelled. @param {OpenThread} open @param {HTMLElement} place @param {Editor} editor */
export function startEditing(open, place, editor) {
  draw(open, place, editor);
  const first = place.querySelector(".input:enabled");
  if (first instanceof HTMLElement) first.focus();
}

/** @param {OpenThread} open @param {HTMLElement} place @param {Editor} editor */
function draw(open, place, editor) {
  if (place.querySelector("form")) return;
  const { fields, action, controls, record, supplied, removal } = editor;
  const [name, before, opener] = [draftName(open, editor), [...place.childNodes], document.activeElement];
  const untouched = mapValues(controls, read);
  const shown = mapValues(controls, (_, key) => record?.[key] ?? null);

  /** @type {Draft} */
  const draft = JSON.parse(recall(name) || "{}");
  for (const [key, control] of Object.entries(controls).filter(([key]) => key in draft)) {
    shown[key] = draft[key].shown;
    if (isBox(control)) control.checked = draft[key].typed === true;
    else control.value = String(draft[key].typed);
  }

  function keepDraft() {
    const changed = Object.entries(controls).filter(([key, control]) => read(control) !== untouched[key]);
    const entries = changed.map(([key, control]) => [key, { typed: read(control), shown: shown[key] }]);
    rememberDraft(open.thread.accountId, name, entries.length > 0 ? JSON.stringify(Object.fromEntries(entries)) : "");
  }

  function close() {
    rememberDraft(open.thread.accountId, name, "");
    fill(place, ...before);
    if (opener instanceof HTMLElement && !opener.matches("textarea")) opener.focus();
    return open.host.changed();
  }

  async function save() {
    const input = { id: record?.id, ...supplied, ...mapValues(controls, inputOf) };
    try {
      await (record ? actOnChanges(open.thread, action, input, shown) : actOnce(open.thread.accountId, action, input));
    } catch (error) {
      const conflicts = error instanceof Refusal ? Object.entries(error.conflicts) : [];
      if (conflicts.length === 0) throw error;
      Object.assign(shown, Object.fromEntries(conflicts));
      keepDraft();
      throw new Error([...conflicts.map(([key, theirs]) => conflict(controls[key], theirs)), say("ui-save-again")].join(" "), { cause: error });
    }
    await close();
  }

  const remove = removal && (() => openForm(say("ui-delete-sure"), [], say("ui-delete"), () => act(open.thread.accountId, removal, { id: record?.id }).then(close)));
  const node = form(fields, say("ui-save"), save, button(say("ui-cancel"), close, { class: "button quiet" }), remove && button(say("ui-delete"), remove, { class: "button quiet" }));
  node.addEventListener("input", keepDraft);
  fill(place, node);
}

/** @param {Control} control @param {unknown} theirs */
function conflict(control, theirs) {
  const label = control.labels?.[0]?.textContent ?? "";
  const option = control instanceof HTMLSelectElement && [...control.options].find(({ value }) => value === (theirs ?? ""));
  const words = option ? option.text : theirs;
  return words ? say("ui-someone-changed", { label, value: String(words) }) : say("ui-someone-emptied", { label });
}
