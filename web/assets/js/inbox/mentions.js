/** @import { Teammate } from "./types.js" */
import { folded } from "../folded.js";

/**
 * Whom a note mentions, by full name or by a first name that only one person has, in any case.
 * @param {string} text
 * @param {Teammate[]} teammates
 * @returns {{ids: string[], unknown: string[]}} `unknown` looks like a mention and tells nobody
 */
export function readMentions(text, teammates) {
  const people = teammates.map(({ id, name }) => ({ id, name: folded(name) }));
  const [ids, unknown] = [new Set(), new Set()];
  for (const { index, 0: typed } of text.matchAll(/(?<![\p{L}\p{N}._-])@\p{L}[\p{L}\p{M}'’-]*/gu)) {
    const rest = folded(text.slice(index + 1));
    /** @param {string} name */
    const starts = (name) => rest.startsWith(name) && !/^\p{L}/u.test(rest.slice(name.length));
    // The longest, so that "@Ada King" is not also a mention of Ada.
    const [whole] = people.filter(({ name }) => starts(name)).toSorted((a, b) => b.name.length - a.name.length);
    const found = whole ? people.filter(({ name }) => name === whole.name) : people.filter(({ name }) => starts(name.split(" ")[0]));
    if (whole || found.length === 1) found.forEach(({ id }) => ids.add(id));
    else unknown.add(typed);
  }
  return { ids: [...ids], unknown: [...unknown] };
}
