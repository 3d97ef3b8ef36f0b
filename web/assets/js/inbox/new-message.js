// Writing to a contact first.

/** @import { Contact, Thread, Way } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { act, actOnce, coalesce } from "./actions.js";
import { Attached } from "./attached.js";
import { Choices } from "./choices.js";
import { openDialog, openForm } from "./dialogs.js";
import { templateFields } from "./ready-made.js";
import { recall, rememberDraft, session } from "./session.js";
import { attempt, field, select } from "./widgets.js";

/** @param {(thread: Thread) => unknown} onSent */
export function newMessage(onSent) {
  const input = el("input", { class: "input", role: "combobox", "aria-label": say("ui-to"), "aria-expanded": "true", placeholder: say("ui-to-placeholder"), autocomplete: "off" });
  const choices = new Choices(input, say("ui-contacts"), () => dialog.close());
  const nothing = el("p", { class: "muted small-text", role: "status" });
  /** @type {string | undefined} */
  let shownFor;
  const narrow = coalesce(async () => {
    const typed = input.value.trim();
    /** @type {{contacts: Contact[]}} */
    const { contacts } = await act(session.account, "listContacts", { search: typed || undefined, limit: 8 });
    const known = contacts.map((contact) => ({ label: contact.name, detail: contact.email ?? contact.phone, choose: () => writeTo(contact, onSent) }));
    const kind = /^\S+@\S+\.\S+$/.test(typed) ? "email" : /^[+(\d][\d\s().-]{6,}$/.test(typed) && "phone";
    const add = async () => writeTo(await act(session.account, "saveContact", { [String(kind)]: typed }), onSent);
    choices.show(known.length === 0 && kind ? [{ label: typed, detail: say("ui-add-as-contact"), choose: add }] : known);
    fill(nothing, known.length === 0 && !kind && say("ui-no-contact-fits"));
    shownFor = typed;
  });
  input.addEventListener("input", () => attempt(narrow));
  input.addEventListener("keydown", async (event) => {
    // Enter must not choose from the list of what was typed before.
    if (event.key === "Enter" && shownFor !== input.value.trim()) await attempt(narrow);
    if (dialog.open && (event.key !== "Enter" || shownFor === input.value.trim())) choices.takeKey(event);
  });
  const dialog = openDialog(say("ui-new-message"), input, choices.node, nothing);
  return narrow();
}

/** @param {Pick<Contact, "id" | "name">} contact @param {(thread: Thread) => unknown} onSent */
async function writeTo({ id: contactId, name }, onSent) {
  /** @type {{ways: Way[], reason?: string}} */
  const { ways, reason } = await act(session.account, "listWaysToWrite", { contactId });
  const title = say("ui-write-to", { who: name });
  if (reason) return void openDialog(title, el("p", { class: "notice warn" }, reason), el("p", {}, el("a", { href: `/a/${session.account}/contacts/${contactId}` }, say("ui-open-contact"))));
  const by = select(ways.map((way, index) => [String(index), `${way.name} · ${way.address}`]));
  const [subject, text] = [el("input", { dir: "auto" }), el("textarea", { rows: 5, dir: "auto" })];
  const [subjectField, textField] = [field(say("ui-subject"), subject), field(say("ui-message"), text)];
  const drafts = Object.entries({ [`new-subject/${contactId}`]: subject, [`new-text/${contactId}`]: text });
  for (const [slot, control] of drafts) {
    control.value = recall(slot);
    control.addEventListener("input", () => rememberDraft(session.account, slot, control.value));
  }
  const body = el("div", { class: "form" });
  const attached = new Attached(body);
  /** @type {ReturnType<typeof templateChoice> | undefined} */
  let chosenTemplate;

  function draw() {
    const way = ways[by.selectedIndex];
    attached.allow(way.takesFiles, way.filesNote);
    chosenTemplate = way.needsTemplate ? templateChoice(way) : undefined;
    if (chosenTemplate) fill(body, ...chosenTemplate.fields);
    else fill(body, way.hasSubject && subjectField, textField, el("div", { class: "attach-row" }, attached.button, attached.node));
  }

  by.addEventListener("change", draw);
  draw();
  openForm(title, [field(say("ui-send-by"), by), body], say("ui-send"), async () => {
    const { channel, address, hasSubject } = ways[by.selectedIndex];
    /** @param {object} message */
    const start = (message) => actOnce(session.account, "startThread", { contactId, channel, address, ...message });
    const written = { text: text.value.trim() || undefined, subject: (hasSubject && subject.value.trim()) || undefined };
    const thread = await (chosenTemplate ? start({ template: chosenTemplate.read() }) : attached.sendWith(session.account, (files) => start({ ...written, files })));
    if (!chosenTemplate) drafts.forEach(([slot]) => rememberDraft(session.account, slot, ""));
    onSent(thread);
  });
}

/** @param {Way} way */
function templateChoice({ name, templates, problem }) {
  const why = say("ui-template-needed", { channel: name });
  if (templates.length === 0) {
    const none = problem ?? say("ui-none-approved");
    const read = () => {
      throw new Error(none);
    };
    return { fields: [el("p", { class: "notice warn" }, `${why} ${none}`)], read };
  }
  const which = select(templates.map((template, index) => [String(index), `${template.name} (${template.language})`]));
  let filled = templateFields(templates[0]);
  const gaps = el("div", { class: "form" }, ...filled.fields);
  which.addEventListener("change", () => fill(gaps, ...(filled = templateFields(templates[which.selectedIndex])).fields));
  return { fields: [field(say("ui-template"), which, why), gaps], read: () => filled.read() };
}
