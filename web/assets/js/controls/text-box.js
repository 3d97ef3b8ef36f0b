/** @typedef {HTMLInputElement | HTMLTextAreaElement} TextBox */

/** Sets the value, and tells whoever watches for typing. @param {TextBox} box @param {string} value */
export function write(box, value) {
  if (box.value === value) return;
  box.value = value;
  announce(box);
}

/** @param {TextBox} box */
export function announce(box) {
  for (const type of ["input", "change"]) box.dispatchEvent(new Event(type, { bubbles: true }));
}

/** `box.labels` is empty while a card is not yet on the page. @param {TextBox} box */
export function labelOf(box) {
  const label = box.closest(".field")?.querySelector("label");
  if (label) label.id ||= `${box.id}-label`;
  return label ?? undefined;
}

/** What ties the box to its hint and its error. @param {TextBox} box */
export const notesOf = (box) => ({
  "aria-describedby": box.getAttribute("aria-describedby") ?? undefined,
  "aria-invalid": box.getAttribute("aria-invalid") ?? undefined,
});

/** On Back, a browser may put a value into the box after its control was drawn. @param {TextBox} box @param {() => void} redraw */
export function onRestored(box, redraw) {
  // A card's box has no name, and is never restored.
  if (box.name) addEventListener("pageshow", () => setTimeout(redraw));
}
