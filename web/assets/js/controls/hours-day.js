/** @import { Period } from "./hours-text.js" */
import { el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { language, say } from "../words.js";

/** @param {number} index from Monday, as 5 January 1970 was */
function dayName(index) {
  const name = new Date(Date.UTC(1970, 0, 5 + index)).toLocaleDateString(language(), { weekday: "long", timeZone: "UTC" });
  return name[0].toLocaleUpperCase(language()) + name.slice(1);
}

/** Lunch, if the day runs over it. Else a second period is left to be filled in. @param {Period} period @returns {Period[]} */
function withBreak([opens, closes]) {
  return opens < "13:00" && (closes > "14:00" || closes < opens) ? [[opens, "13:00"], ["14:00", closes]] : [[opens, closes], ["", ""]];
}

/** One day's row in the weekly hours. */
export class DayRow {
  /** @type {Period[]} none on a day that is closed */
  periods = [];
  /** @type {Period[] | undefined} what an unticked day had, in case it is ticked again */
  #before;
  #tick = el("input", { type: "checkbox" });
  #times = el("div", { class: "hours-times" });
  #tools = el("div", { class: "hours-tools" });
  #day;
  #above;
  #onChange;

  /** @param {number} index @param {DayRow | undefined} above @param {() => void} onChange */
  constructor(index, above, onChange) {
    this.#day = dayName(index);
    this.#above = above;
    this.#onChange = onChange;
    this.node = el("div", { class: "hours-day" }, el("label", { class: "check" }, this.#tick, this.#day), this.#times, this.#tools);
    this.#tick.addEventListener("change", () => {
      if (!this.#tick.checked) this.#before = this.periods;
      this.show(this.#tick.checked ? (this.#before ?? (above?.periods.length ? above.periods : [["09:00", "17:00"]])) : []);
      onChange();
    });
  }

  /** @param {Period[]} periods */
  show(periods) {
    this.periods = structuredClone(periods);
    this.#tick.checked = periods.length > 0;
    fill(this.#times, ...this.periods.map((period, index) => this.#periodView(period, index)), periods.length === 0 && el("span", { class: "muted" }, say("ui-hours-closed")));
    this.drawTools();
  }

  /** They depend on the day above too. */
  drawTools() {
    const [day, own, above] = [this.#day, this.periods, this.#above?.periods ?? []];
    const differs = own.length > 0 && above.length > 0 && String(above) !== String(own);
    const addBreak = () => withBreak(this.periods[0]);
    fill(
      this.#tools,
      own.length === 1 && this.#button({ class: "button quiet small", "aria-label": say("ui-hours-add-break", { day }) }, say("ui-hours-break"), addBreak),
      differs && this.#button({ class: "button quiet small", "aria-label": say("ui-hours-same-as-above", { day }) }, say("ui-hours-same"), () => above),
    );
  }

  /** @param {Period} period changed in place @param {number} index */
  #periodView(period, index) {
    const day = this.#day;
    const labels = index === 0 ? [say("ui-hours-opens", { day }), say("ui-hours-closes", { day })] : [say("ui-hours-opens-again", { day }), say("ui-hours-closes-again", { day })];
    const [opens, closes] = labels.map((label, end) => {
      const input = el("input", { type: "time", class: "input", "aria-label": label, value: period[end], required: true });
      input.addEventListener("input", () => {
        period[end] = input.value;
        this.#onChange();
      });
      return input;
    });
    const withoutBreak = () => this.periods.toSpliced(index - 1, 2, [this.periods[index - 1][0], period[1] || this.periods[index - 1][1]]);
    const label = say("ui-hours-remove-break", { day });
    const remove = index > 0 && this.#button({ class: "icon-button", "aria-label": label, title: label }, icon("close"), withoutBreak);
    return el("div", { class: "hours-period" }, opens, el("span", { "aria-hidden": "true" }, "–"), closes, remove);
  }

  /** @param {import("../dom.js").Attributes} attributes @param {Node | string} content @param {() => Period[]} next */
  #button(attributes, content, next) {
    const button = el("button", { type: "button", ...attributes }, content);
    button.addEventListener("click", () => {
      this.show(next());
      this.#onChange();
      // The button itself is gone.
      [...this.#times.querySelectorAll("input")].at(-2)?.focus();
    });
    return button;
  }
}
