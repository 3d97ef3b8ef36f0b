// A visitor's own appointment: how it stands, and moving or cancelling it.

/** @import { Child } from "../dom.js" */
import { el, fill } from "../dom.js";
import { clock, money } from "../inbox/format.js";
import { button, field, form, longMoment, otherZone, submitButton } from "./controls.js";
import { Refusal, ask, begin, data, main, say, site, within } from "./desk.js";
import { TimePicker } from "./time-picker.js";

/** @typedef {{state: string, service?: string, staff?: string, start: string, timeZone: string, heldUntil?: string, payUrl?: string, hasDeposit: boolean, canChange: boolean}} Standing */

const POLL_MS = 4000;
const base = location.pathname;
/** @type {Standing} */
let standing = data.standing;
let timer = 0;
/** @type {{staff: string[], deposit?: {amount: string, currency: string}} | undefined} */
const service = data.offer.services.find((/** @type {{name: string}} */ { name }) => name === standing.service);

begin("chat");
overview();

/** @param {string} title @param {...Child} content */
function show(title, ...content) {
  clearTimeout(timer);
  const { start, timeZone } = standing;
  const detail = [standing.service, standing.staff, otherZone(timeZone)].filter(Boolean).join(" · ");
  const [heading, isFirst] = [el("h1", { tabindex: -1 }, title), !main.querySelector("h1")];
  fill(main, heading, el("div", { class: "chosen" }, el("p", {}, el("strong", {}, longMoment(start, timeZone)), el("small", { dir: "auto" }, detail))), ...content);
  if (!isFirst) heading.focus();
}

/** @param {string} [title] */
function overview(title) {
  const { state, heldUntil, payUrl, hasDeposit, canChange, timeZone } = standing;
  const isOn = state === "booked" || state === "requested";
  const isOver = !isOn && state !== "held";
  const address = location.origin + base;
  show(
    title ?? say(`book-${state}`),
    heldUntil && service?.deposit && el("p", {}, el("strong", {}, say("book-deposit", money(service.deposit.amount, service.deposit.currency)))),
    heldUntil && el("p", {}, say("book-held-until", clock(heldUntil, timeZone))),
    hasDeposit && el("p", {}, say(state === "cancelled" ? "book-cancelled-paid" : "book-paid")),
    el(
      "div",
      { class: "actions" },
      // A payment page refuses to be framed.
      payUrl && el("a", { class: "button primary", href: payUrl, target: parent === window ? undefined : "_blank", rel: "noopener" }, say("book-pay")),
      isOn && el("a", { class: "button primary", href: `${base}/appointment.ics`, download: "appointment.ics" }, say("book-add")),
      isOn && canChange && button(say("book-move"), () => move()),
      canChange && button(say("book-cancel"), cancel),
      isOver && el("a", { class: "button primary", href: within(`/book/${site.account}`) }, say("book-again")),
    ),
    isOn && !canChange && el("p", { class: "muted" }, say("book-too-late")),
    !isOver && canChange && el("p", { class: "small-text" }, site.canMail && isOn && `${say("book-mailed")} `, say("book-keep-link"), el("a", { class: "own-link", href: address, target: "_blank" }, address)),
    site.phone && el("p", { class: "muted small-text" }, say("site-call", site.phone)),
  );
  if (state === "held") timer = setTimeout(poll, POLL_MS);
}

/** The deposit may be paid in another tab. */
async function poll() {
  const [latest, waiting] = [await ask(`${base}/state`).catch(() => standing), timer];
  if (JSON.stringify(latest) !== JSON.stringify(standing)) {
    standing = latest;
    overview();
  } else if (waiting === timer) {
    timer = setTimeout(poll, POLL_MS);
  }
}

/** @param {string} [problem] */
function move(problem) {
  const confirm = el("div");
  const staff = el("select", {}, ...(service?.staff ?? []).map((name) => new Option(name, name, false, name === standing.staff)));
  const wish = () => (staff.length > 1 ? { staff: staff.value } : undefined);
  staff.addEventListener("change", () => {
    fill(confirm);
    picker.load();
  });
  /** @param {string} start */
  function choose(start) {
    const submit = async () => {
      try {
        standing = await ask(`${base}/move`, { start, ...wish() });
        overview(say("book-moved"));
      } catch (error) {
        if (!(error instanceof Refusal && error.field === "start")) throw error;
        move(error.message);
      }
    };
    const send = submitButton(say("book-move-to", longMoment(start, picker.zone)));
    fill(confirm, form([], send, submit));
    send.focus();
  }
  const picker = new TimePicker({ url: () => `${base}/times?${new URLSearchParams(wish())}&`, near: standing.start, until: data.offer.until, businessZone: data.offer.timeZone, choose });
  show(say("book-pick-time"), problem && el("p", { class: "notice warn", role: "alert" }, problem), staff.length > 1 && field(say("book-staff"), staff), picker.node, confirm, el("div", { class: "actions" }, button(say("book-keep"), () => overview())));
  picker.load();
}

function cancel() {
  const submit = async () => {
    standing = await ask(`${base}/cancel`, {});
    overview();
  };
  show(say("book-cancel-sure"), standing.hasDeposit && el("p", {}, say("book-cancel-deposit")), form([], el("button", { class: "button danger" }, say("book-cancel-yes")), submit, button(say("book-keep"), () => overview())));
}
