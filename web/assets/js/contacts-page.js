// Comforts for the calendar, the board and their forms. Each also works without them.

import "./page/money.js";
import { enhanceBoard } from "./page/board.js";
import { keepUnsavedNotes } from "./page/unsaved-rows.js";
import { enhanceWeek } from "./page/week.js";

for (const form of document.querySelectorAll("form")) {
  if (form.hasAttribute("data-submits-itself")) form.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && form.submit());
  // Telling the customer is offered only with a change that they should hear of.
  const [status, tell] = [form.querySelector("select[name=status]"), form.querySelector("input[name=tellCustomer]")];
  if (!(status instanceof HTMLSelectElement && tell instanceof HTMLInputElement)) continue;
  const saved = [...status.options].find(({ defaultSelected }) => defaultSelected)?.value;
  const offer = () => {
    tell.disabled = status.value === saved || !(status.value === "cancelled" || (saved === "pending" && status.value === "booked"));
    /** @type {HTMLElement} */ (tell.closest(".field") ?? tell.closest("label")).hidden = tell.disabled;
  };
  status.addEventListener("change", () => {
    offer();
    tell.checked = !tell.disabled;
  });
  offer();
}

const [board, week] = [document.querySelector(".board"), document.querySelector(".week")];
if (board instanceof HTMLElement) enhanceBoard(board);
if (week instanceof HTMLElement) enhanceWeek(week);

const rows = [...document.forms].filter((form) => form.matches(".row-form"));
if (rows.length > 0) keepUnsavedNotes(rows);
