/** @import { Week } from "./hours-text.js" */
/** @import { TextBox } from "./text-box.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { DayRow } from "./hours-day.js";
import { readWeek, writeWeek } from "./hours-text.js";
import { labelOf, notesOf, onRestored, write } from "./text-box.js";

const USUAL = "Mon-Fri 09:00-17:00";

/** A row for each day in place of `box`, unless that holds hours in someone's own words. @param {TextBox} box */
export function hoursControl(box) {
  const isRequired = box.required;
  /** @type {DayRow[]} */
  const rows = [];
  for (let index = 0; index < 7; index++) rows.push(new DayRow(index, rows.at(-1), changed));
  const days = el("div", { class: "hours-days", role: "group", "aria-labelledby": labelOf(box)?.id, ...notesOf(box) }, ...rows.map(({ node }) => node));
  const toggle = el("button", { type: "button", class: "button quiet small" });
  const replaced = el("p", { class: "muted small-text", dir: "auto" });
  const node = el("div", { class: "hours", tabindex: -1 }, days, el("div", { class: "hours-foot" }, toggle, replaced));
  /** The words that the rows took the place of. They come back with the text box, unless the rows were changed. */
  let ownWords = "";

  function changed() {
    write(box, writeWeek(rows.map(({ periods }) => periods), box instanceof HTMLTextAreaElement ? "\n" : "; "));
    for (const row of rows) row.drawTools();
  }

  /** @param {Week | undefined} week none shows the text box */
  function show(week) {
    week?.forEach((periods, index) => rows[index].show(periods));
    // A browser will not send a form with an empty required input, even one that is hidden.
    if (!week) for (const row of rows) row.show([]);
    box.required = isRequired && !week;
    box.hidden = Boolean(week);
    days.hidden = !week;
    fill(toggle, week ? say("ui-hours-type") : say("ui-hours-pick"));
    fill(replaced, week && ownWords && say("ui-hours-were", { text: ownWords }));
  }

  toggle.addEventListener("click", () => {
    if (box.hidden) {
      if (ownWords && box.value === USUAL) write(box, ownWords);
      show(undefined);
      return box.focus();
    }
    ownWords = readWeek(box.value) ? "" : box.value;
    if (ownWords) write(box, USUAL);
    show(readWeek(box.value));
    days.querySelector("input")?.focus();
  });
  node.addEventListener("focus", () => (box.hidden ? days.querySelector("input") : box)?.focus({ preventScroll: true }));

  box.after(node);
  let drawnFrom = box.value;
  box.addEventListener("input", () => (drawnFrom = box.value));
  onRestored(box, () => box.value === drawnFrom || show(readWeek((drawnFrom = box.value))));
  show(readWeek(box.value));
  return node;
}
