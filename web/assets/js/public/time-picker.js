import { el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { clock } from "../inbox/format.js";
import { language } from "../words.js";
import { button } from "./controls.js";
import { ask, messageOf, say } from "./desk.js";

const DAY_MS = 86_400_000;

/** From 1 for Monday to 7 for Sunday. Not every browser knows. @type {number} */
const WEEK_START = /** @type {any} */ (new Intl.Locale(language())).getWeekInfo?.().firstDay ?? 1;

/** As in 2027-03-01. @param {string | number} at @param {string} timeZone */
const dayIn = (at, timeZone) => new Date(at).toLocaleDateString("sv", { timeZone });
/** A day of the calendar, which is in no zone. @param {string | number} day @param {Intl.DateTimeFormatOptions} parts */
const spell = (day, parts) => new Date(day).toLocaleDateString(language(), { ...parts, timeZone: "UTC" });

/** A month of free times, in the visitor's own zone unless they choose another. */
export class TimePicker {
  zone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  /** @type {string[]} */
  #times = [];
  /** Months from the present one. */
  #offset = 0;
  #day = "";
  #chosen = "";
  #lookups = 0;
  #title = el("span", { role: "status" });
  #earlier = button(icon("back"), () => this.#turn(-1), { class: "icon-button", "aria-label": say("book-earlier") });
  #later = button(icon("back"), () => this.#turn(1), { class: "icon-button", "aria-label": say("book-later") });
  #month = el("div", { class: "month" });
  #status = el("p", { class: "muted", role: "status" });
  #dayTitle = el("h3");
  #list = el("div", { class: "times" });
  #zones;
  #source;

  /** @param {{url: () => string, until: string, businessZone: string, near?: string, choose: (start: string) => void}} source `url` ends in ? or &. It opens on the day of `near`. */
  constructor(source) {
    this.#source = source;
    if (source.near) this.#day = dayIn(source.near, this.zone);
    while (this.#first(1) <= Date.parse(this.#day)) this.#offset += 1;
    const names = [...new Set([this.zone, source.businessZone, ...Intl.supportedValuesOf("timeZone")])];
    const zones = (this.#zones = el("select", {}, ...names.map((name) => el("option", { value: name }, name.replaceAll("_", " ")))));
    zones.addEventListener("change", () => {
      this.zone = zones.value;
      this.#draw();
    });
    const bar = el("div", { class: "month-bar" }, this.#earlier, this.#title, this.#later);
    this.node = el("section", { "aria-label": say("book-pick-time") }, bar, this.#month, this.#status, this.#dayTitle, this.#list, el("label", { class: "zone" }, say("book-zone"), zones));
  }

  /** Reads the times again, and goes on to the first month that has any. */
  async load(maySkip = true) {
    const lookup = ++this.#lookups;
    this.#zones.value = this.zone;
    // A day more on each side, so that it holds the month in any zone.
    const [from, until] = [this.#first(0) - DAY_MS, this.#first(1) + DAY_MS].map((at) => new Date(at).toISOString());
    this.#times = [];
    this.#chosen = "";
    this.#draw(say("book-loading"));
    const { times, problem } = await ask(`${this.#source.url()}from=${from}&until=${until}`).catch((error) => ({ times: [], problem: messageOf(error) }));
    if (lookup !== this.#lookups) return;
    this.#times = times;
    this.#draw(problem);
    if (!maySkip || problem || this.#list.children.length > 0 || this.#later.disabled) return;
    this.#offset += 1;
    await this.load();
  }

  /** @param {number} months after the one that is shown */
  #first(months) {
    const [year, month] = dayIn(Date.now(), this.zone).split("-").map(Number);
    return Date.UTC(year, month - 1 + this.#offset + months);
  }

  /** @param {number} step */
  #turn(step) {
    this.#offset += step;
    this.load(false);
    const [pressed, other] = step > 0 ? [this.#later, this.#earlier] : [this.#earlier, this.#later];
    if (pressed.disabled) other.focus();
  }

  /** @param {string} [status] */
  #draw(status) {
    const first = this.#first(0);
    const days = Array.from({ length: (this.#first(1) - first) / DAY_MS }, (_, index) => dayIn(first + index * DAY_MS, "UTC"));
    /** @type {Map<string, string[]>} */
    const free = new Map();
    const format = new Intl.DateTimeFormat("sv", { timeZone: this.zone });
    for (const time of this.#times) {
      const day = format.format(new Date(time));
      if (days.includes(day)) free.set(day, [...(free.get(day) ?? []), time]);
    }
    if (!free.has(this.#day) && !status) this.#day = [...free.keys()][0] ?? "";

    // 4 January 1970 was a Sunday.
    const names = Array.from({ length: 7 }, (_, index) => el("span", { "aria-hidden": "true" }, spell((3 + WEEK_START + index) * DAY_MS, { weekday: "short" })));
    const gaps = Array.from({ length: (new Date(first).getUTCDay() + 7 - WEEK_START) % 7 }, () => el("span"));
    fill(this.#month, ...names, ...gaps, ...days.map((day) => (free.has(day) ? this.#dayButton(day) : el("span", { class: "no-times", "aria-hidden": "true" }, String(Number(day.slice(8)))))));
    fill(this.#title, spell(first, { month: "long", year: "numeric" }));
    fill(this.#status, status ?? (free.size === 0 && say("book-no-times")));
    this.#dayTitle.hidden = !free.has(this.#day);
    fill(this.#dayTitle, free.has(this.#day) && spell(this.#day, { weekday: "long", day: "numeric", month: "long" }));
    fill(this.#list, ...(free.get(this.#day) ?? []).map((time, _, all) => this.#timeButton(time, all)));
    this.#earlier.disabled = this.#offset === 0;
    this.#later.disabled = this.#first(1) - DAY_MS > Date.parse(this.#source.until);
  }

  /** @param {string} day */
  #dayButton(day) {
    const choose = () => {
      this.#day = day;
      this.#draw();
      /** @type {HTMLElement | null} */ (this.#month.querySelector("[aria-pressed=true]"))?.focus();
    };
    const label = spell(day, { weekday: "long", day: "numeric", month: "long" });
    return button(String(Number(day.slice(8))), choose, { class: undefined, "aria-label": label, "aria-pressed": String(day === this.#day) });
  }

  /** @param {string} time @param {string[]} ofDay */
  #timeButton(time, ofDay) {
    const label = clock(time, this.zone);
    // On the night that the clocks go back, an hour comes twice.
    const isTwice = ofDay.some((other) => other !== time && Math.abs(Date.parse(other) - Date.parse(time)) === 3_600_000 && clock(other, this.zone) === label);
    const text = isTwice ? new Date(time).toLocaleTimeString(language(), { hour: "numeric", minute: "2-digit", timeZone: this.zone, timeZoneName: "short" }) : label;
    const node = button(text, () => {
      this.#chosen = time;
      for (const other of this.#list.children) other.ariaPressed = String(other === node);
      this.#source.choose(time);
    }, { "aria-pressed": String(time === this.#chosen) });
    return node;
  }
}
