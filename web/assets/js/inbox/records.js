// How each kind of record in the panel is shown and edited.

/** @import { Child } from "../dom.js" */
/** @import { Appointment, Contact, ContactNote, Deal, Lead, PaymentLink, Presets } from "./types.js" */
import { el } from "../dom.js";
import { externalLink, webUrl } from "../links.js";
import { brief, moment, money, zoneName } from "./format.js";
import { check, field, select } from "./widgets.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control one with `data-list` holds items with commas between them */

/**
 * @typedef {object} Editor
 * @property {Child[]} fields
 * @property {string} action what saves it
 * @property {Record<string, Control>} controls by the name of the action's input, which is also the record's
 * @property {{id: string} & Record<string, any>} [record] absent for a new one
 * @property {Record<string, unknown>} [supplied] the rest of the input
 * @property {string} [removal] the action that deletes it
 */

/** @type {Record<string, string>} */
const APPOINTMENT_STATES = { pending: "Not confirmed yet", booked: "Booked", attended: "Attended", no_show: "Did not come", cancelled: "Cancelled" };
/** @type {Record<string, string>} */
const PAYMENT_STATES = { open: "Not paid yet", paid: "Paid", void: "Void" };
/** @type {Record<string, string>} */
const LEAD_SOURCES = { chat: "Website chat", form: "Website form", booking: "Booking page" };

/** @param {Child} title @param {...Child} details */
export const lines = (title, ...details) => el("div", {}, el("p", { dir: "auto" }, title), el("p", {}, ...details));

const LIST_HINT = "With commas between them.";

/** @param {string[]} items */
const listInput = (items) => el("input", { value: items.join(", "), "data-list": true });

/** @param {Contact & {hasUnsubscribed?: boolean}} contact */
export function showContact({ phone, otherPhones, email, otherEmails, timeZone, tags, doNotDisturb, extra, hasUnsubscribed }) {
  const details = Object.entries(extra).filter(([, value]) => ![phone, email, ...otherPhones, ...otherEmails].includes(value));
  const addresses = [["Phone", phone], ...otherPhones.map((one) => ["Other phone", one]), ["Email", email], ...otherEmails.map((one) => ["Other email", one])];
  const facts = [...addresses, ["Time zone", timeZone], ["Tags", tags.join(", ")], ["Messages", doNotDisturb && "Do not disturb"], ["Automatic emails", hasUnsubscribed && "Unsubscribed"], ...details];
  const rows = facts.filter(([, value]) => value).map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)));
  return rows.length > 0 ? el("dl", { class: "facts" }, ...rows) : el("p", { class: "muted small-text" }, "Add a phone number or an email address.");
}

/** @param {Contact} contact @returns {Editor} */
export function editContact(contact) {
  const [name, phone, email, timeZone] = [contact.name, contact.phone, contact.email, contact.timeZone].map((value) => el("input", { value: value ?? "" }));
  const [otherPhones, otherEmails, tags] = [contact.otherPhones, contact.otherEmails, contact.tags].map(listInput);
  const quiet = el("input", { type: "checkbox", checked: contact.doNotDisturb });
  return {
    fields: [
      field("Name", name),
      field("Phone", phone),
      field("Other phones", otherPhones, LIST_HINT),
      field("Email", email),
      field("Other addresses", otherEmails, "More emails, with commas between them."),
      field("Time zone", timeZone, "Such as Europe/London."),
      field("Tags", tags, LIST_HINT),
      check("Do not disturb", quiet),
    ],
    action: "saveContact",
    controls: { name, phone, otherPhones, email, otherEmails, timeZone, tags, doNotDisturb: quiet },
    record: contact,
  };
}

/** @param {Lead} lead */
export function showLead({ source, page, campaign, consentText, at }) {
  const tags = Object.entries(campaign).map(([name, value]) => `${name.replace(/^utm_/, "")}: ${value}`);
  const facts = [page?.replace(/^https?:\/\/|\?.*/g, ""), tags.join(", "), consentText && `Agreed to: ${consentText}`];
  return lines(`${LEAD_SOURCES[source]} · ${brief(at)}`, facts.filter(Boolean).join("\n"));
}

/** @param {ContactNote} note */
export const showNote = ({ text, authorName, at }) => lines(text, `${authorName} · ${brief(at)}`);

/** @param {string} contactId @param {ContactNote} [note] @returns {Editor} */
export function editNote(contactId, note) {
  const text = el("textarea", { rows: 3, required: true, dir: "auto" }, note?.text);
  return { fields: [field("About this contact", text)], action: "saveContactNote", controls: { text }, record: note, supplied: { contactId }, removal: note && "deleteContactNote" };
}

/** @param {Deal} deal @param {Presets["stages"]} stages */
export function showDeal({ title, stageId, amount, currency }, stages) {
  return lines(title, amount && `${money(amount, currency)} · `, stages.find(({ id }) => id === stageId)?.name ?? "No stage");
}

/** @param {string} contactId @param {Presets["stages"]} stages @param {string | undefined} usualCurrency @param {Deal} [deal] @returns {Editor} */
export function editDeal(contactId, stages, usualCurrency, deal) {
  const title = el("input", { required: true, value: deal?.title });
  const amount = el("input", { inputmode: "decimal", value: deal?.amount ?? "" });
  const currency = el("input", { maxlength: 3, value: deal?.currency ?? usualCurrency });
  const choices = deal && !stages.some(({ id }) => id === deal.stageId) ? [{ id: "", name: "No stage" }, ...stages] : stages;
  const stage = select(choices.map(({ id, name }) => [id, name]), deal?.stageId);
  return {
    fields: [field("Title", title), el("div", { class: "pair" }, field("Amount", amount), field("Currency", currency)), field("Stage", stage)],
    action: "saveDeal",
    controls: { title, amount, currency, stageId: stage },
    record: deal,
    supplied: { contactId },
    removal: deal && "deleteDeal",
  };
}

/** @param {Appointment} appointment */
export function showAppointment({ start, timeZone, status, note, service, staff, isConfirmed, depositLinkId }) {
  const closer = { booked: isConfirmed && "Confirmed by them", pending: depositLinkId && "Waiting for the deposit" }[status];
  const state = closer || APPOINTMENT_STATES[status];
  const what = [service, staff].filter(Boolean).join(" with ");
  return lines(moment(start, timeZone), what && `${what}\n`, `${zoneName(timeZone)} · ${state}`, note && `\n${note}`);
}

/** @param {string} accountId @param {Appointment} appointment @returns {Editor} */
export function editAppointment(accountId, appointment) {
  const offered = Object.entries(APPOINTMENT_STATES).filter(([value]) => value !== "pending" || appointment.status === "pending");
  const status = select(offered, appointment.status, { disabled: appointment.status === "cancelled" });
  const note = el("textarea", { rows: 2, dir: "auto" }, appointment.note);
  const tellCustomer = el("input", { type: "checkbox", checked: true });
  const offer = el("div", { hidden: true }, check("Tell the customer", tellCustomer));
  const supplied = { tellCustomer: false };
  const offerToTell = () => {
    offer.hidden = status.value === appointment.status || !(status.value === "cancelled" || (status.value === "booked" && appointment.status === "pending"));
    supplied.tellCustomer = !offer.hidden && tellCustomer.checked;
  };
  for (const control of [status, tellCustomer]) control.addEventListener("change", offerToTell);
  const move = ["booked", "pending"].includes(appointment.status) && el("p", { class: "small-text" }, el("a", { href: `/a/${accountId}/appointments/${appointment.id}/move` }, "Move to another time"));
  return {
    fields: [showAppointment(appointment), move, field("Status", status, "“Cancelled” frees the time in the calendar, and cannot be undone."), offer, field("Note for the team", note)],
    action: "updateAppointment",
    supplied,
    controls: { status, note },
    record: appointment,
  };
}

/** @param {PaymentLink & {isCalledOff?: boolean}} link a deposit's stays open, since a payment that was begun can still arrive */
export function showPayment({ url, description, amount, currency, status, isCalledOff }) {
  const isMoot = isCalledOff && status === "open";
  const address = isMoot ? undefined : webUrl(url);
  const state = el("span", { class: status === "paid" ? "pill good" : undefined }, isMoot ? "Not owed: the appointment is cancelled" : PAYMENT_STATES[status]);
  return lines(address ? externalLink(address, description) : description, `${money(amount, currency)} · `, state);
}

/** @param {PaymentLink} link @returns {Editor} */
export function editPayment(link) {
  const status = select(Object.entries(PAYMENT_STATES), link.status);
  return { fields: [showPayment(link), field("Status", status)], action: "updatePaymentLink", controls: { status }, record: link };
}
