// Times as people type them after /snooze.

import { folded } from "../folded.js";

const MORNING = 9;
/** @type {[string[], number][]} */
const UNITS = [
  [["seconds", "secs"], 1],
  [["minutes", "mins"], 60],
  [["hours", "hrs"], 3600],
  [["days"], 86_400],
  [["weeks"], 604_800],
];

/**
 * Reads "2h", "in 3 days", "tomorrow", "fri 2pm", "next week", "17:30" and "2027-01-04 10:00", in the browser's zone.
 * Days may also be named in the reader's language.
 * @param {string} typed
 * @param {Date} [now]
 * @param {string} [language] the reader's
 */
export function readTime(typed, now = new Date(), language = "en") {
  const text = folded(typed.trim()).replace(/^(in|for|until) /, "").replace("next week", "monday");
  const span = text.match(/^(\d{1,4}(?:\.\d+)?) ?([a-z]+)$/);
  const seconds = span && UNITS.find(([names]) => names.some((name) => name.startsWith(span[2])))?.[1];
  if (seconds) return new Date(now.getTime() + Number(span[1]) * seconds * 1000);

  const parts = text.match(/^([a-z][a-z-]{2,}|\d{4}-\d\d-\d\d)?[ t]?(?:at )?(?:(\d\d?)(?::([0-5]\d))? ?(am|pm)?)?$/);
  if (!text || !parts) return undefined;
  const [, dayName, hours, minutes, half] = parts;
  // A bare "2" could be hours or o'clock.
  if (Number(hours) > (half ? 12 : 23) || !(dayName || minutes || half)) return undefined;
  const at = dayName ? readDay(dayName, now, language) : new Date(now);
  const hour = half ? (Number(hours) % 12) + (half === "pm" ? 12 : 0) : Number(hours ?? MORNING);
  at?.setHours(hour, Number(minutes ?? 0), 0, 0);
  if (at && !dayName && at <= now) at.setDate(at.getDate() + 1);
  return at;
}

/** @param {string} name @param {Date} now @param {string} language */
function readDay(name, now, language) {
  if (/^\d/.test(name)) {
    const at = new Date(`${name}T12:00`);
    return at.getDate() === Number(name.slice(-2)) ? at : undefined;
  }
  const days = Array.from({ length: 8 }, (_, ahead) => new Date(now.getFullYear(), now.getMonth(), now.getDate() + ahead, 12));
  for (const tag of [language, "en"]) {
    const near = new Intl.RelativeTimeFormat(tag, { numeric: "auto" });
    const weekday = days.slice(1).find((day) => folded(day.toLocaleDateString(tag, { weekday: "long" })).startsWith(name));
    const found = weekday ?? days.slice(0, 2).find((_, ahead) => folded(near.format(ahead, "day")).startsWith(name));
    if (found) return found;
  }
  return undefined;
}
