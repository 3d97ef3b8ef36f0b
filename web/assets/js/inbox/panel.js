/** @import { Child } from "../dom.js" */
/** @import { Editor } from "./records.js" */
/** @import { OpenThread } from "./thread.js" */
/** @import { Appointment, Contact, ContactNote, Deal, Lead, PaymentLink, Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { act, coalesce } from "./actions.js";
import { commands } from "./commands.js";
import { brief, channelName, initials } from "./format.js";
import { threadUrl } from "./list.js";
import { resumeEditing, startEditing } from "./record-form.js";
import * as records from "./records.js";
import { session } from "./session.js";
import { iconButton, reconcile } from "./widgets.js";

const MOST_APPOINTMENTS = 500;

/** A titled list, with a place for the form that adds to it. @param {string} title @param {string} whenEmpty @param {Child} [addButton] */
function section(title, whenEmpty, addButton) {
  const [adding, list] = [el("div"), el("ul", { class: "records" })];
  const node = el("section", { "aria-label": title }, el("header", {}, el("h3", {}, title), addButton), adding, list, el("p", { class: "muted" }, whenEmpty));
  return { node, adding, list };
}

/** For an agency's admin, whose clients may share its number. @param {string} contactId */
function moveLink(contactId) {
  const href = `/a/${session.account}/fleet/contacts/${contactId}/move`;
  return session.isAdmin && session.hasClients && el("p", {}, el("a", { href }, say("ui-move-to-client")));
}

/** All that is known of the thread's contact. */
export class Panel {
  heading = el("h2", { tabindex: -1 });
  #avatar = el("span", { class: "avatar", "aria-hidden": "true" });
  #contact = el("ul", { class: "records" });
  #threads = section(say("ui-other-threads"), say("ui-other-threads-empty"));
  #leads = section(say("ui-came-from"), "");
  #notes = section(say("ui-notes"), say("ui-notes-empty"), iconButton("plus", say("ui-add-contact-note"), () => this.#addNote()));
  #deals = section(say("ui-deals"), say("ui-deals-empty"), iconButton("plus", say("ui-add-deal"), () => this.#addDeal()));
  #appointments = section(say("ui-appointments"), say("ui-appointments-empty"), iconButton("plus", say("ui-add-appointment"), () => commands().book.run(this.#open, "")));
  #payments = section(say("ui-payment-links"), say("ui-payment-links-empty"), iconButton("plus", say("ui-add-payment-link"), () => commands().pay.run(this.#open, "")));
  #open;

  /** @param {OpenThread} open */
  constructor(open) {
    this.#open = open;
    const back = iconButton("back", say("ui-back-to-thread"), open.host.togglePanel, { class: "icon-button back" });
    this.node = el("aside", { class: "contact-pane scrolls", "aria-label": say("ui-contact") }, el("header", {}, back, this.#avatar, this.heading));
  }

  refresh = coalesce(async () => {
    const { accountId, contactId, id: threadId } = this.#open.thread;
    /** @param {string} name @param {object} [more] */
    const read = (name, more) => act(accountId, name, { contactId, ...more });
    /** @type {[{contact: Contact, notes: ContactNote[], leads?: Lead[], hasUnsubscribed?: boolean}, {threads: Thread[]}, {deals: Deal[]}, {appointments: Appointment[]}, {paymentLinks: PaymentLink[]}]} */
    const [{ contact, notes, leads = [], hasUnsubscribed }, { threads }, { deals }, { appointments }, { paymentLinks }] = await Promise.all([
      read("getContact"),
      read("listThreads"),
      read("listDeals"),
      read("listAppointments", { limit: MOST_APPOINTMENTS }),
      read("listPaymentLinks"),
    ]);
    const { stages } = this.#open.presets;
    fill(this.#avatar, initials(contact.name));
    fill(this.heading, el("a", { href: `/a/${accountId}/contacts/${contactId}`, dir: "auto" }, contact.name));
    reconcile(this.#contact, [{ ...contact, hasUnsubscribed }], (shown) => this.#record(say("ui-edit-contact"), records.showContact(shown), () => records.editContact(contact)));
    reconcile(this.#threads.list, threads.filter(({ id }) => id !== threadId), otherThread);
    reconcile(this.#leads.list, leads.map((lead) => ({ ...lead, id: lead.at })), (lead) => el("li", { class: "record" }, records.showLead(lead)));
    this.#leads.node.hidden = leads.length === 0;
    reconcile(this.#notes.list, notes, (note) => this.#record(say("ui-edit-note", { when: brief(note.at) }), records.showNote(note), () => records.editNote(contactId, note)));
    const staged = deals.map((deal) => ({ ...deal, stages }));
    reconcile(this.#deals.list, staged, (deal) => this.#record(say("ui-edit-named", { name: deal.title }), records.showDeal(deal, stages), () => this.#dealEditor(deal)));
    reconcile(this.#appointments.list, appointments.reverse(), (one) => this.#record(say("ui-edit-appointment", { when: brief(one.start) }), records.showAppointment(one), () => records.editAppointment(accountId, one)));
    const calledOff = appointments.filter(({ status }) => status === "cancelled").map(({ depositLinkId }) => depositLinkId);
    const links = paymentLinks.map((link) => ({ ...link, isCalledOff: calledOff.includes(link.id) }));
    reconcile(this.#payments.list, links, (link) => this.#record(say("ui-edit-named", { name: link.description }), records.showPayment(link), () => records.editPayment(link)));
    this.#appointments.node.hidden = appointments.length === 0 && !this.#open.has("calendar");
    this.#payments.node.hidden = links.length === 0 && !this.#open.has("payments");
    resumeEditing(this.#open, this.#notes.adding, records.editNote(contactId));
    resumeEditing(this.#open, this.#deals.adding, this.#dealEditor());
    // Only now, so that no section says that it is empty before it is known to be.
    if (!this.#contact.parentNode) this.node.append(el("div", {}, this.#contact, moveLink(contactId)), ...[this.#appointments, this.#payments, this.#deals, this.#notes, this.#leads, this.#threads].map(({ node }) => node));
  });

  #addNote() {
    startEditing(this.#open, this.#notes.adding, records.editNote(this.#open.thread.contactId));
  }

  #addDeal() {
    startEditing(this.#open, this.#deals.adding, this.#dealEditor());
  }

  /** @param {Deal} [deal] */
  #dealEditor(deal) {
    const { thread, presets, business } = this.#open;
    return records.editDeal(thread.contactId, presets.stages, business.currency, deal);
  }

  /** @param {string} editLabel @param {HTMLElement} shown @param {() => Editor} editor */
  #record(editLabel, shown, editor) {
    const item = el("li", { class: "record" });
    fill(item, shown, iconButton("pen", editLabel, () => startEditing(this.#open, item, editor())));
    resumeEditing(this.#open, item, editor());
    return item;
  }
}

/** @param {Thread} thread */
function otherThread(thread) {
  const link = el("a", { href: threadUrl(thread), "data-thread": true }, `${channelName(thread.channel)} · ${brief(thread.lastAt)}`);
  return el("li", { class: "record" }, records.lines(link, thread.preview));
}
