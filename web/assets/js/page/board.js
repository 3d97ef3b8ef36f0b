/** Lets deals be dragged to another stage, or moved with Shift and an arrow. Both send the deal's own form. @param {HTMLElement} board */
export function enhanceBoard(board) {
  const lanes = [...board.querySelectorAll("section")].filter(({ id }) => id !== "none");
  /** @type {Element | null} */
  let dragged = null;
  let isSent = false;

  /** @param {Element} deal @param {HTMLElement | undefined} lane */
  function move(deal, lane) {
    const select = deal.querySelector("select");
    if (!select || !lane || lane.contains(deal) || isSent) return;
    isSent = true;
    select.value = lane.id;
    lane.querySelector("header")?.after(deal);
    select.form?.submit();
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
      move(deal, lanes[lanes.findIndex((lane) => lane.contains(deal)) + step]);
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
      if (dragged) move(dragged, lane);
    });
  }
  // A page that the browser brings back shows a move that may not have been taken.
  addEventListener("pageshow", ({ persisted }) => persisted && isSent && location.reload());
}
