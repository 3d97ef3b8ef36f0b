// Writing to a contact first.

/** @import { Contact, Thread, Way } from "./types.js" */
import { el, fill } from "../dom.js";
import { act, actOnce, coalesce } from "./actions.js";
import { Attached } from "./attached.js";
import { Choices } from "./choices.js";
import { openDialog, openForm } from "./dialogs.js";
import { templateFields } from "./ready-made.js";
import { session } from "./session.js";
import { attempt, field, select } from "./widgets.js";

const TITLE = "New message";

/** @param {(thread: Thread) => unknown} onSent */
export function newMessage(onSent) {
  const input = el("input", { class: "input", role: "combobox", "aria-label": "To", "aria-expanded": "true", placeholder: "To: a name, number or email", autocomplete: "off" });
  const choices = new Choices(input, "Contacts", () => dialog.close());
  const nothing = el("p", { class: "muted small-text", role: "status" });
  const narrow = coalesce(async () => {
    /** @type {{contacts: Contact[]}} */
    const { contacts } = await act(session.account, "listContacts", { search: input.value.trim() || undefined, limit: 8 });
    choices.show(contacts.map((contact) => ({ label: contact.name, detail: contact.email ?? contact.phone, choose: () => writeTo(contact, onSent) })));
    fill(nothing, contacts.length === 0 && "No contact fits.");
  });
  input.addEventListener("input", () => attempt(narrow));
  input.addEventListener("keydown", (event) => choices.takeKey(event));
  const dialog = openDialog(TITLE, input, choices.node, nothing, el("p", { class: "small-text" }, el("a", { href: `/a/${session.account}/contacts/new` }, "Add a contact")));
  return narrow();
}

/** @param {Pick<Contact, "id" | "name">} contact @param {(thread: Thread) => unknown} onSent */
async function writeTo({ id: contactId, name }, onSent) {
  /** @type {{ways: Way[], reason?: string}} */
  const { ways, reason } = await act(session.account, "listWaysToWrite", { contactId });
  const title = `Write to ${name}`;
  if (reason) return void openDialog(title, el("p", { class: "notice warn" }, reason), el("p", {}, el("a", { href: `/a/${session.account}/contacts/${contactId}` }, "Open the contact")));
  const by = select(ways.map((way, index) => [String(index), `${way.name} · ${way.address}`]));
  const [subject, text] = [el("input", { dir: "auto" }), el("textarea", { rows: 5, dir: "auto" })];
  const [subjectField, textField] = [field("Subject", subject), field("Message", text)];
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
  openForm(title, [field("By", by), body], "Send", async () => {
    const { channel, address, hasSubject } = ways[by.selectedIndex];
    /** @param {object} message */
    const start = (message) => actOnce(session.account, "startThread", { contactId, channel, address, ...message });
    const written = { text: text.value.trim() || undefined, subject: (hasSubject && subject.value.trim()) || undefined };
    onSent(await (chosenTemplate ? start({ template: chosenTemplate.read() }) : attached.sendWith(session.account, (files) => start({ ...written, files }))));
  });
}

/** @param {Way} way */
function templateChoice({ name, templates, problem }) {
  const why = `${name} lets a business write first only with an approved template.`;
  if (templates.length === 0) {
    const none = problem ?? "None is approved yet. Make one in WhatsApp Manager.";
    const read = () => {
      throw new Error(none);
    };
    return { fields: [el("p", { class: "notice warn" }, `${why} ${none}`)], read };
  }
  const which = select(templates.map((template, index) => [String(index), `${template.name} (${template.language})`]));
  let filled = templateFields(templates[0]);
  const gaps = el("div", { class: "form" }, ...filled.fields);
  which.addEventListener("change", () => fill(gaps, ...(filled = templateFields(templates[which.selectedIndex])).fields));
  return { fields: [field("Template", which, why), gaps], read: () => filled.read() };
}
