// Times as people type them after /snooze.

import { folded } from "../folded.js";
import { language, say } from "../words.js";

const MORNING = 9;
/** Each unit, its English abbreviation and its seconds. @type {[string, string, number][]} */
const UNITS = [
  ["second", "secs", 1],
  ["minute", "mins", 60],
  ["hour", "hrs", 3600],
  ["day", "days", 86_400],
  ["week", "weeks", 604_800],
];

/** As `readTime`, for the reader and from now. @param {string} typed */
export const readTyped = (typed) => readTime(typed, new Date(), language(), say("ui-time-fillers"));

/**
 * Reads "2h", "in 3 days", "tomorrow", "fri 2pm", "next week", "17:30" and "2027-01-04 10:00", in the browser's zone.
 * Days and units may also be named in the reader's language.
 * @param {string} typed
 * @param {Date} [now]
 * @param {string} [language] the reader's
 * @param {string} [fillers] that language's words to pass over, with commas between them
 */
export function readTime(typed, now = new Date(), language = "en", fillers = "") {
  const skipped = folded(`in, for, until, at, on, ${fillers}`).split(", ");
  /** @param {string} phrase */
  const bare = (phrase) => folded(phrase).split(/\s+/).filter((word) => word && !skipped.includes(word)).join(" ");
  const near = new Intl.RelativeTimeFormat(language, { numeric: "auto" });
  const twoDaysOn = new Date(now.getFullYear(), now.getMonth(), now.getDate() + 2).toLocaleDateString("en", { weekday: "long" }).toLowerCase();
  const afterTomorrow = /\d/.test(near.format(2, "day")) ? "day after tomorrow" : bare(near.format(2, "day"));
  const text = bare(typed).replace("next week", "monday").replace(bare(near.format(1, "week")), "monday").replace(afterTomorrow, twoDaysOn);

  const span = text.match(/^(\d{1,4}(?:[.,]\d+)?) ?([a-z]+)$/);
  const names = (/** @type {string} */ unit) => [`${unit}s`, folded((2).toLocaleString(language, { style: "unit", unit, unitDisplay: "long" })).replace(/[\d\s]/g, "")];
  const seconds = span && UNITS.find(([unit, short]) => [short, ...names(unit)].some((name) => name.startsWith(span[2])))?.[2];
  if (seconds) return new Date(now.getTime() + Number(span[1].replace(",", ".")) * seconds * 1000);

  const parts = text.match(/^([a-z][a-z-]{2,}|\d{4}-\d\d-\d\d)?[ t]?(?:(\d\d?)(?:[:h]([0-5]\d)|h)? ?(am|pm)?)?$/);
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
