const KEY = "unsaved-rows";

/** @typedef {{ note: string, shown: string }} Unsaved */

/** @param {HTMLFormElement} row */
function partsOf(row) {
  const [note, shown] = [row.querySelector("textarea"), row.elements.namedItem("shown")];
  return note && shown instanceof HTMLInputElement ? { id: new URL(row.action).pathname, note, shown } : null;
}

/** Saving one row loads the page again, so the notes typed in the others are carried over. @param {HTMLFormElement[]} rows */
export function keepUnsavedNotes(rows) {
  /** @type {Record<string, Unsaved>} */
  const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
  sessionStorage.removeItem(KEY);
  const all = rows.flatMap((row) => partsOf(row) ?? []);
  for (const { id, note, shown } of all) {
    // What was shown comes back too, so that the server still notices a colleague's change.
    if (kept[id]) [note.value, shown.value] = [kept[id].note, kept[id].shown];
    note.form?.addEventListener("submit", () => {
      const others = all.filter((other) => other.id !== id && other.note.value !== other.note.defaultValue);
      const unsaved = others.map((other) => [other.id, { note: other.note.value, shown: other.shown.value }]);
      sessionStorage.setItem(KEY, JSON.stringify(Object.fromEntries(unsaved)));
    });
  }
}
