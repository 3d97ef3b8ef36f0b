// The booking page: a service, then a time, then who it is for.

import { el, fill, uniqueId } from "../dom.js";
import { measure, money } from "../inbox/format.js";
import { button, contactInputs, field, form, longMoment, otherZone, submitButton } from "./controls.js";
import { Refusal, ask, begin, data, main, recall, remember, say, site, visitor, within } from "./desk.js";
import { TimePicker } from "./time-picker.js";

/**
 * @typedef {{amount: string, currency?: string, isLowest: boolean}} Charge
 * @typedef {{name: string, minutes: number, price?: Charge, deposit?: Charge, staff: string[]}} Service
 */

/** @type {{services: Service[], timeZone: string, until: string}} */
const { services, timeZone, until } = data.offer;
const key = uniqueId();
/** @type {Service | undefined} */
let service = services.length === 1 ? services[0] : undefined;

const staff = el("select");
const wish = () => ({ ...(service && { service: service.name }), ...(staff.value && { staff: staff.value }) });
const picker = new TimePicker({ url: () => `/book/${site.account}/times?${new URLSearchParams(wish())}&`, until, businessZone: timeZone, choose: (start) => go({ start }) });
const inputs = contactInputs(true);
const note = el("textarea", { name: "note", rows: 2, maxlength: 1000, dir: "auto" });
const consent = el("input", { type: "checkbox" });

const typedInputs = Object.entries({ ...inputs, note });
main.addEventListener("input", () => remember("details", Object.fromEntries(typedInputs.map(([name, { value }]) => [name, value]))));
staff.addEventListener("change", () => picker.load());
addEventListener("popstate", drawStep);
begin("chat", () => typedInputs.forEach(([name, input]) => (input.value ||= recall("details")?.[name] ?? "")));
drawStep();

/** Each step is in the browser's history, so that Back and a reload keep their place. @param {{service?: string, start?: string}} step */
function go(step) {
  history.pushState({ ...wish(), zone: picker.zone, ...step }, "");
  drawStep();
}

function drawStep() {
  const step = history.state ?? {};
  service = services.length === 1 ? services[0] : services.find(({ name }) => name === step.service);
  if (!service && services.length > 1) return askService();
  const chosen = step.staff ?? staff.value;
  fill(staff, new Option(say("book-anyone"), ""), ...(service?.staff ?? []).map((name) => new Option(name, name, false, name === chosen)));
  picker.zone = step.zone ?? picker.zone;
  if (step.start) askDetails(step.start);
  else askTime();
}

/** @param {string} title @param {...import("../dom.js").Child} content */
function show(title, ...content) {
  const [heading, isFirst] = [el("h1", { tabindex: -1 }, title), !main.querySelector("h1")];
  fill(main, heading, ...content);
  if (!isFirst) heading.focus();
  scrollTo(0, 0);
}

/** @param {Charge} charge */
function price({ amount, currency, isLowest }) {
  return isLowest ? say("book-from", money(amount, currency)) : money(amount, currency);
}

/** @param {Service} one */
function facts({ minutes, deposit }) {
  return [length(minutes), deposit && say("book-deposit", price(deposit))].filter(Boolean).join(" · ");
}

function askService() {
  const item = (/** @type {Service} */ one) => {
    const node = button(el("span", {}, el("strong", { dir: "auto" }, one.name), el("small", {}, facts(one))), () => go({ service: one.name }), { class: undefined });
    node.append(el("span", {}, one.price && price(one.price)));
    return el("li", {}, node);
  };
  show(say("book-service"), el("ul", { class: "services" }, ...services.map(item)));
}

/** @param {string} title @param {string | undefined} detail @param {(() => void) | false} change */
function summary(title, detail, change) {
  return el("div", { class: "chosen" }, el("p", {}, el("strong", { dir: "auto" }, title), el("small", {}, detail)), change && button(say("book-change"), change));
}

/** @param {string} [problem] */
function askTime(problem) {
  const chosen = service && summary(service.name, [service.price && price(service.price), facts(service)].filter(Boolean).join(" · "), services.length > 1 && (() => go({ service: undefined })));
  show(say("book-pick-time"), problem && el("p", { class: "notice warn", role: "alert" }, problem), chosen, staff.length > 2 && field(say("book-staff"), staff), picker.node);
  picker.load();
}

/** @param {string} start */
function askDetails(start) {
  const fields = [
    field(say("site-name"), inputs.name),
    field(say("site-email"), inputs.email),
    field(say("site-phone"), inputs.phone, true),
    field(say("book-note"), note, true),
    el("label", { class: "check" }, consent, site.consent),
  ];
  const send = submitButton(service?.deposit ? say("book-submit-deposit", price(service.deposit)) : say("book-submit"));
  const detail = [service?.name, staff.value, otherZone(picker.zone)].filter(Boolean).join(" · ");
  show(say("book-details"), summary(longMoment(start, picker.zone), detail, () => go({})), form(fields, send, () => book(start)));
}

/** @param {number} minutes */
function length(minutes) {
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return minutes <= 90 ? say("book-minutes", minutes) : `${measure(hours, "hour")} ${rest ? say("book-minutes", rest) : ""}`.trim();
}

/** @param {string} start */
async function book(start) {
  const typed = { name: inputs.name.value, email: inputs.email.value, phone: inputs.phone.value, note: note.value, consent: consent.checked };
  try {
    const { path } = await ask(`/book/${site.account}/appointments`, { ...wish(), ...typed, start, timeZone: picker.zone, key, page: visitor.page, visitor: visitor.token });
    remember("details", { ...recall("details"), note: "" });
    location.replace(within(path));
  } catch (error) {
    if (!(error instanceof Refusal && error.field === "start")) throw error;
    history.replaceState({ ...history.state, start: undefined }, "");
    askTime(error.message);
  }
}
