// How each kind of record in the panel is shown and edited.

/** @import { Child } from "../dom.js" */
/** @import { Appointment, Contact, ContactNote, Deal, Lead, PaymentLink, Presets } from "./types.js" */
import { zoneName } from "../controls/options.js";
import { el } from "../dom.js";
import { externalLink, webUrl } from "../links.js";
import { say } from "../words.js";
import { brief, moment, money } from "./format.js";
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

/** @returns {Record<string, string>} */
const appointmentStates = () => ({ pending: say("ui-appointment-pending"), booked: say("ui-appointment-booked"), attended: say("ui-appointment-attended"), no_show: say("ui-appointment-no-show"), cancelled: say("ui-appointment-cancelled") });
/** @returns {Record<string, string>} */
const paymentStates = () => ({ open: say("ui-payment-open"), paid: say("ui-payment-paid"), void: say("ui-payment-void") });
/** @returns {Record<string, string>} */
const leadSources = () => ({ chat: say("ui-website-chat"), form: say("ui-website-form"), booking: say("ui-booking-page") });

/** @param {Child} title @param {...Child} details */
export const lines = (title, ...details) => el("div", {}, el("p", { dir: "auto" }, title), el("p", {}, ...details));

/** @param {string[]} items */
const listInput = (items) => el("input", { value: items.join(", "), "data-list": true });

/** A merge stores its labels in English, and numbers those that repeat. @param {string} label */
function detailLabel(label) {
  const ours = new Map([["Other name", say("ui-other-name")], ["Other email", say("ui-other-email")], ["Other phone", say("ui-other-phone")], ["Other time zone", say("ui-other-time-zone")], ["Other language", say("ui-other-language")]]);
  return label.replace(/^\D+?(?=(?: \d+)?$)/, (words) => ours.get(words) ?? words);
}

/** @param {Contact & {hasUnsubscribed?: boolean}} contact */
export function showContact({ phone, otherPhones, email, otherEmails, timeZone, tags, doNotDisturb, extra, hasUnsubscribed }) {
  const details = Object.entries(extra).filter(([, value]) => ![phone, email, ...otherPhones, ...otherEmails].includes(value)).map(([label, value]) => [detailLabel(label), value]);
  const addresses = [[say("ui-phone"), phone], ...otherPhones.map((one) => [say("ui-other-phone"), one]), [say("ui-email"), email], ...otherEmails.map((one) => [say("ui-other-email"), one])];
  const facts = [...addresses, [say("ui-time-zone"), timeZone], [say("ui-tags"), tags.join(", ")], [say("ui-messages"), doNotDisturb && say("ui-do-not-disturb")], [say("ui-automatic-emails"), hasUnsubscribed && say("ui-unsubscribed")], ...details];
  const rows = facts.filter(([, value]) => value).map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, [phone, ...otherPhones].includes(String(value)) ? el("a", { href: `tel:${value}` }, value) : value)));
  return rows.length > 0 ? el("dl", { class: "facts" }, ...rows) : el("p", { class: "muted small-text" }, say("ui-add-phone-or-email"));
}

/** @param {Contact} contact @returns {Editor} */
export function editContact(contact) {
  const [name, phone, email] = [contact.name, contact.phone, contact.email].map((value) => el("input", { value: value ?? "" }));
  const zones = [...new Set([contact.timeZone ?? "", "", ...Intl.supportedValuesOf("timeZone")])];
  const timeZone = select(zones.map((zone) => [zone, zone.replaceAll("_", " ") || say("ui-not-set")]), contact.timeZone);
  const [otherPhones, otherEmails, tags] = [contact.otherPhones, contact.otherEmails, contact.tags].map(listInput);
  const quiet = el("input", { type: "checkbox", checked: contact.doNotDisturb });
  return {
    fields: [
      field(say("ui-name"), name),
      field(say("ui-phone"), phone),
      field(say("ui-other-phones"), otherPhones, say("ui-with-commas")),
      field(say("ui-email"), email),
      field(say("ui-other-emails"), otherEmails, say("ui-other-emails-hint")),
      field(say("ui-time-zone"), timeZone),
      field(say("ui-tags"), tags, say("ui-with-commas")),
      check(say("ui-do-not-disturb"), quiet),
    ],
    action: "saveContact",
    controls: { name, phone, otherPhones, email, otherEmails, timeZone, tags, doNotDisturb: quiet },
    record: contact,
  };
}

/** @param {Lead} lead */
export function showLead({ source, page, campaign, consentText, at }) {
  const tags = Object.entries(campaign).map(([name, value]) => `${name.replace(/^utm_/, "")}: ${value}`);
  const facts = [page?.replace(/^https?:\/\/|\?.*/g, ""), tags.join(", "), consentText && say("ui-agreed-to", { text: consentText })];
  return lines(`${leadSources()[source]} · ${brief(at)}`, facts.filter(Boolean).join("\n"));
}

/** @param {ContactNote} note */
export const showNote = ({ text, authorName, at }) => lines(text, `${authorName} · ${brief(at)}`);

/** @param {string} contactId @param {ContactNote} [note] @returns {Editor} */
export function editNote(contactId, note) {
  const text = el("textarea", { rows: 3, required: true, dir: "auto" }, note?.text);
  return { fields: [field(say("ui-about-contact"), text)], action: "saveContactNote", controls: { text }, record: note, supplied: { contactId }, removal: note && "deleteContactNote" };
}

/** @param {Deal} deal @param {Presets["stages"]} stages */
export function showDeal({ title, stageId, amount, currency }, stages) {
  return lines(title, amount && `${money(amount, currency)} · `, stages.find(({ id }) => id === stageId)?.name ?? say("ui-no-stage"));
}

/** @param {string} contactId @param {Presets["stages"]} stages @param {string | undefined} usualCurrency @param {Deal} [deal] @returns {Editor} */
export function editDeal(contactId, stages, usualCurrency, deal) {
  const title = el("input", { required: true, value: deal?.title });
  const amount = el("input", { inputmode: "decimal", value: deal?.amount ?? "" });
  const currency = el("input", { maxlength: 3, value: deal?.currency ?? usualCurrency });
  const choices = deal && !stages.some(({ id }) => id === deal.stageId) ? [{ id: "", name: say("ui-no-stage") }, ...stages] : stages;
  const stage = select(choices.map(({ id, name }) => [id, name]), deal?.stageId);
  return {
    fields: [field(say("ui-deal-title"), title), el("div", { class: "pair" }, field(say("ui-amount"), amount), field(say("ui-currency"), currency)), field(say("ui-stage"), stage)],
    action: "saveDeal",
    controls: { title, amount, currency, stageId: stage },
    record: deal,
    supplied: { contactId },
    removal: deal && "deleteDeal",
  };
}

/** @param {Appointment} appointment */
export function showAppointment({ start, timeZone, status, note, service, staff, isConfirmed, depositLinkId }) {
  const closer = { booked: isConfirmed && say("ui-appointment-confirmed"), pending: depositLinkId && say("ui-appointment-awaits-deposit") }[status];
  const state = closer || appointmentStates()[status];
  const what = service && staff ? say("ui-service-with", { service, staff }) : service || staff;
  const theirs = moment(start, timeZone) !== moment(start) && `\n${moment(start, timeZone)}, ${zoneName(timeZone)}`;
  return lines(moment(start), what && `${what}\n`, state, theirs, note && `\n${note}`);
}

/** @param {string} accountId @param {Appointment} appointment @returns {Editor} */
export function editAppointment(accountId, appointment) {
  const offered = Object.entries(appointmentStates()).filter(([value]) => value !== "pending" || appointment.status === "pending");
  const status = select(offered, appointment.status, { disabled: appointment.status === "cancelled" });
  const note = el("textarea", { rows: 2, dir: "auto" }, appointment.note);
  const tellCustomer = el("input", { type: "checkbox", checked: true });
  const offer = el("div", { hidden: true }, check(say("ui-tell-customer"), tellCustomer));
  const supplied = { tellCustomer: false };
  const offerToTell = () => {
    offer.hidden = status.value === appointment.status || !(status.value === "cancelled" || (status.value === "booked" && appointment.status === "pending"));
    supplied.tellCustomer = !offer.hidden && tellCustomer.checked;
  };
  for (const control of [status, tellCustomer]) control.addEventListener("change", offerToTell);
  const move = ["booked", "pending"].includes(appointment.status) && el("p", { class: "small-text" }, el("a", { href: `/a/${accountId}/appointments/${appointment.id}/move` }, say("ui-move-appointment")));
  return {
    fields: [showAppointment(appointment), move, field(say("ui-status"), status, say("ui-cancelled-hint")), offer, field(say("ui-note-for-team"), note)],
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
  const state = el("span", { class: status === "paid" ? "pill good" : undefined }, isMoot ? say("ui-payment-not-owed") : paymentStates()[status]);
  return lines(address ? externalLink(address, description) : description, `${money(amount, currency)} · `, state);
}

/** @param {PaymentLink} link @returns {Editor} */
export function editPayment(link) {
  const status = select(Object.entries(paymentStates()), link.status);
  return { fields: [showPayment(link), field(say("ui-status"), status)], action: "updatePaymentLink", controls: { status }, record: link };
}
