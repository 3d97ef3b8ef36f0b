// Weekly hours as catalog/src/schedule/hours.rs writes them: "Mon-Fri 09:00-12:00, 13:00-17:00".
// The server reads much else. That stays text here, since a second reading of it might differ.

/** @typedef {[opens: string, closes: string]} Period as time inputs hold them, so midnight is 00:00 */
/** @typedef {Period[][]} Week from Monday to Sunday */

const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const LINE = /^(\w{3})(?:-(\w{3}))? (.+)$/;
const PERIOD = /^((?:[01]\d|2[0-3]):[0-5]\d)-((?:[01]\d|2[0-3]):[0-5]\d|24:00)$/;

/** @param {string} text @returns {Week | undefined} */
export function readWeek(text) {
  /** @type {Week} */
  const week = DAYS.map(() => []);
  // An `input` drops the line breaks of its value.
  for (const line of text.split(/[;\n]|(?<=\d)(?=[A-Z])/).map((part) => part.trim()).filter(Boolean)) {
    const [, firstName, lastName = firstName, times = ""] = line.match(LINE) ?? [];
    const [first, last] = [DAYS.indexOf(firstName), DAYS.indexOf(lastName)];
    const periods = times.split(",").map((period) => period.trim().match(PERIOD));
    if (first < 0 || last < first || !periods.every((period) => period !== null)) return undefined;
    for (let day = first; day <= last; day++) {
      if (week[day].length > 0) return undefined;
      week[day] = periods.map(([, opens, closes]) => [opens, closes.replace("24:", "00:")]);
    }
  }
  return week;
}

/** @param {Week} week @param {string} separator between runs of days */
export function writeWeek(week, separator) {
  const days = week.map(writeDay);
  const lines = days.flatMap((times, first) => {
    if (!times || times === days[first - 1]) return [];
    let last = first;
    while (days[last + 1] === times) last += 1;
    return [`${DAYS[first]}${last > first ? `-${DAYS[last]}` : ""} ${times}`];
  });
  return lines.join(separator);
}

/** In order, and joined where they overlap: the server takes a period that starts too early for the evening. @param {Period[]} periods */
function writeDay(periods) {
  /** @type {Period[]} */
  const joined = [];
  for (const [opens, typed] of periods.toSorted(([a], [b]) => a.localeCompare(b))) {
    const [last, closes] = [joined.at(-1), typed === "00:00" ? "24:00" : typed];
    if (!last?.[0] || !closes || opens >= last[1]) joined.push([opens, closes]);
    else if (closes > last[1] || closes < opens) last[1] = closes;
  }
  return joined.map((period) => period.join("-")).join(", ");
}
