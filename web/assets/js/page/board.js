/** Long enough for the next press of an arrow, so that several stages are one move. */
const PAUSE_MS = 350;

/** Lets deals be dragged to another stage, or moved with Shift and an arrow. Both send the deal's own form. @param {HTMLElement} board */
export function enhanceBoard(board) {
  const lanes = [...board.querySelectorAll("section")].filter(({ id }) => id !== "none");
  /** @type {Element | null} */
  let dragged = null;
  /** @type {Element | null} */
  let moved = null;
  let [isSent, timer] = [false, 0];

  /** @param {Element} deal @param {HTMLElement | undefined} lane @param {number} wait */
  function move(deal, lane, wait) {
    const [select, focused] = [deal.querySelector("select"), document.activeElement];
    if (!select || !lane || lane.contains(deal) || isSent || (moved && moved !== deal)) return;
    moved = deal;
    select.value = lane.id;
    lane.querySelector("header")?.after(deal);
    if (focused instanceof HTMLElement) focused.focus();
    clearTimeout(timer);
    timer = window.setTimeout(() => {
      isSent = true;
      select.form?.submit();
    }, wait);
  }

  for (const deal of board.querySelectorAll("article")) {
    deal.draggable = true;
    for (const link of deal.querySelectorAll("a")) link.draggable = false;
    deal.addEventListener("dragstart", (event) => {
      dragged = deal;
      event.dataTransfer?.setData("text/plain", deal.querySelector("h3")?.textContent ?? "");
    });
    deal.addEventListener("dragend", () => (dragged = null));
    deal.addEventListener("keydown", (event) => {
      const step = event.shiftKey && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      move(deal, lanes[lanes.findIndex((lane) => lane.contains(deal)) + step], PAUSE_MS);
    });
  }
  for (const lane of lanes) {
    lane.addEventListener("dragover", (event) => {
      if (!dragged) return;
      event.preventDefault();
      lane.classList.add("is-dropping");
    });
    lane.addEventListener("dragleave", () => lane.classList.remove("is-dropping"));
    lane.addEventListener("drop", (event) => {
      event.preventDefault();
      lane.classList.remove("is-dropping");
      if (dragged) move(dragged, lane, 0);
    });
  }
  // A page that the browser brings back shows a move that may not have been taken.
  addEventListener("pageshow", ({ persisted }) => persisted && moved && location.reload());
}
