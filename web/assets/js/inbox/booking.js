/** @import { OpenThread } from "./thread.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { act, actOnce, messageOf } from "./actions.js";
import { openForm } from "./dialogs.js";
import { clock, date, moment } from "./format.js";
import { readTyped } from "./when.js";
import { check, field, select, toast } from "./widgets.js";

const WEEK_MS = 7 * 86_400_000;

/** As a date field spells the browser's day. @param {Date} at */
const calendarDay = (at) => new Date(at.getTime() - at.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

/** @param {OpenThread} open @param {string} typed the day from which to look */
export async function book(open, typed) {
  const { accountId, contactId, id } = open.thread;
  // Without a calendar there are no services, and the search for free times says why.
  /** @type {[{contact: import("./types.js").Contact}, {services: import("./types.js").Service[]}]} */
  const [{ contact }, { services }] = await Promise.all([act(accountId, "getContact", { contactId }), act(accountId, "listServices").catch(() => ({ services: [] }))]);
  const service = select(services.map(({ name, minutes }) => [name, say("ui-service-length", { name, minutes })]));
  const staff = select([]);
  const offerStaff = () => fill(staff, new Option(say("ui-anyone"), ""), ...(services[service.selectedIndex]?.staff ?? []).map((name) => new Option(name, name)));
  const wanted = () => ({ service: service.value || undefined, staff: staff.value || undefined });
  offerStaff();
  service.addEventListener("change", offerStaff);
  const usualZone = contact.timeZone ?? open.business.timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zones = [...new Set([usualZone, ...Intl.supportedValuesOf("timeZone")])];
  const zone = select(zones.map((name) => [name, name.replaceAll("_", " ")]), usualZone);
  const from = el("input", { type: "date", required: true, value: calendarDay(readTyped(typed) ?? new Date()) });
  const slots = el("div", { class: "slots" });
  const status = el("p", { class: "muted small-text", role: "status" });
  const email = el("input", { type: "email", value: contact.email ?? "" });
  const confirm = el("input", { type: "checkbox", checked: true });
  let lookups = 0;

  async function findSlots() {
    const lookup = ++lookups;
    fill(slots);
    if (!from.value) return;
    fill(status, say("ui-asking-calendar"));
    const end = new Date(Date.parse(from.value) + WEEK_MS).toISOString().split("T")[0];
    const found = await act(accountId, "listFreeSlots", { start: from.value, end, timeZone: zone.value, ...wanted() }).catch((error) => ({ slots: [], problem: messageOf(error) }));
    if (lookup !== lookups) return;
    fill(status, found.problem ?? (found.slots.length > 0 ? say("ui-free-times") : say("ui-nothing-free")));
    fill(slots, ...slotsByDay(found.slots, zone.value));
  }

  for (const control of [service, staff, from, zone]) control.addEventListener("change", findSlots);
  const fields = [
    services.length > 0 && el("div", { class: "pair" }, field(say("ui-service"), service), services.some((one) => one.staff.length > 1) && field(say("ui-with-staff"), staff)),
    el("div", { class: "pair" }, field(say("ui-from-day"), from), field(say("ui-time-zone"), zone)),
    status,
    slots,
    field(say("ui-email"), email, say("ui-email-for-invitation")),
    check(say("ui-send-confirmation"), confirm),
  ];
  openForm(say("ui-book-appointment"), fields, say("ui-book"), async () => {
    const start = [...slots.querySelectorAll("input")].find(({ checked }) => checked)?.value;
    if (!start) throw new Error(say("ui-choose-free-time"));
    const made = await actOnce(accountId, "bookAppointment", { ...wanted(), contactId, start, timeZone: zone.value, email: email.value, threadId: confirm.checked ? id : undefined });
    await open.host.changed();
    const when = moment(start, zone.value);
    toast(made.status === "pending" ? say("ui-requested-for", { when }) : say("ui-booked-for", { when }));
  });
  await findSlots();
}

/** @param {string[]} starts @param {string} timeZone */
function slotsByDay(starts, timeZone) {
  return [...new Set(starts.map((start) => date(start, timeZone)))].map((day) => {
    const ofDay = starts.filter((start) => date(start, timeZone) === day);
    const times = ofDay.map((start) => el("label", { class: "check" }, el("input", { type: "radio", name: "start", value: start }), clock(start, timeZone)));
    return el("fieldset", { class: "field" }, el("legend", { class: "field-label" }, day), el("div", { class: "options" }, ...times));
  });
}
