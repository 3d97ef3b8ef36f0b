import { language, say } from "../words.js";

const DAY_MS = 86_400_000;

/** @type {Record<string, string>} */
const CHANNELS = JSON.parse(document.getElementById("inbox")?.dataset.channels ?? "{}");

/** @param {string} slug */
export const channelName = (slug) => ({ twilio: say("ui-channel-sms"), website: say("ui-channel-website"), booking: say("ui-booking-page") })[slug] ?? CHANNELS[slug] ?? slug;

/** As in "Ana, Ben and Cy". @param {string[]} items */
export const listed = (items) => new Intl.ListFormat(language()).format(items);

/** As in "3 hours". @param {number} count @param {string} unit @param {"short" | "long"} [unitDisplay] */
export const measure = (count, unit, unitDisplay = "short") => count.toLocaleString(language(), { style: "unit", unit, unitDisplay, maximumFractionDigits: 1 });

/** @param {string} name */
export const initials = (name) => (name.match(/(?<!\S)\p{L}/gu) ?? ["#"]).slice(0, 2).join("");

/** @param {string | Date} at @param {string} [timeZone] */
export const clock = (at, timeZone) => new Date(at).toLocaleTimeString(language(), { hour: "numeric", minute: "2-digit", timeZone });

/** @param {string | Date} at @param {string} [timeZone] */
export const date = (at, timeZone) => new Date(at).toLocaleDateString(language(), { weekday: "short", day: "numeric", month: "short", timeZone });

/** @param {string | Date} at @param {string} [timeZone] */
export const moment = (at, timeZone) => `${date(at, timeZone)}, ${clock(at, timeZone)}`;

/** @param {string} at */
function daysAgo(at) {
  return Math.round((new Date().setHours(0, 0, 0, 0) - new Date(at).setHours(0, 0, 0, 0)) / DAY_MS);
}

/** @param {string} at */
export const day = (at) => [say("ui-today"), say("ui-yesterday")][daysAgo(at)] ?? new Date(at).toLocaleDateString(language(), { dateStyle: "full" });

/** As short as a list's row needs. @param {string} at */
export const brief = (at) => (daysAgo(at) === 0 ? clock(at) : new Date(at).toLocaleDateString(language(), { day: "numeric", month: "short" }));

/** The server has given the amount its currency's decimals. @param {string} amount @param {string} [currency] */
export function money(amount, currency) {
  if (!currency) return amount;
  const decimals = amount.split(".")[1]?.length ?? 0;
  return Number(amount).toLocaleString(language(), { style: "currency", currency, minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
