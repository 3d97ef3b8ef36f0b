const DAY_MS = 86_400_000;

/** @type {Record<string, string>} */
const CHANNELS = { ...JSON.parse(document.getElementById("inbox")?.dataset.channels ?? "{}"), twilio: "SMS", website: "Website", booking: "Booking page" };

/** @param {string} slug */
export const channelName = (slug) => CHANNELS[slug] ?? slug;

/** @param {string} name */
export const initials = (name) => (name.match(/(?<!\S)\p{L}/gu) ?? ["#"]).slice(0, 2).join("");

/** @param {string | Date} at @param {string} [timeZone] */
export const clock = (at, timeZone) => new Date(at).toLocaleTimeString([], { hour: "numeric", minute: "2-digit", timeZone });

/** @param {string | Date} at @param {string} [timeZone] */
export const date = (at, timeZone) => new Date(at).toLocaleDateString([], { weekday: "short", day: "numeric", month: "short", timeZone });

/** @param {string | Date} at @param {string} [timeZone] */
export const moment = (at, timeZone) => `${date(at, timeZone)}, ${clock(at, timeZone)}`;

/** @param {string} at */
function daysAgo(at) {
  return Math.round((new Date().setHours(0, 0, 0, 0) - new Date(at).setHours(0, 0, 0, 0)) / DAY_MS);
}

/** @param {string} at */
export const day = (at) => ["Today", "Yesterday"][daysAgo(at)] ?? new Date(at).toLocaleDateString([], { dateStyle: "full" });

/** As short as a list's row needs. @param {string} at */
export const brief = (at) => (daysAgo(at) === 0 ? clock(at) : new Date(at).toLocaleDateString([], { day: "numeric", month: "short" }));

/** The server has given the amount its currency's decimals. @param {string} amount @param {string} [currency] */
export function money(amount, currency) {
  if (!currency) return amount;
  const decimals = amount.split(".")[1]?.length ?? 0;
  return Number(amount).toLocaleString([], { style: "currency", currency, minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** @param {string} timeZone */
export const zoneName = (timeZone) => `${timeZone.split("/").at(-1)?.replaceAll("_", " ")} time`;
