// What the pickers offer, named in the reader's language.

import { language, say } from "../words.js";

/**
 * @typedef {object} Options
 * @property {() => string[]} values in the order that they are offered
 * @property {(value: string) => string} label an unknown value's is the value itself
 * @property {(value: string) => string} detail shown beside the label, and searched too
 * @property {string} [likely] offered first
 */

/** Codes that have a name, but are no country's. */
const NOT_COUNTRIES = ["AC", "CP", "CQ", "DG", "EA", "EU", "EZ", "IC", "QO", "TA", "UN", "XA", "XB", "ZZ"];
const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];

/** @returns {Options} */
export function timeZones() {
  const own = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const values = () => [...new Set([own, ...Intl.supportedValuesOf("timeZone"), "UTC"])];
  return { values, likely: own, label: (zone) => zone.replaceAll("_", " "), detail: (zone) => (zone === own ? say("ui-your-zone") : zoneName(zone)) };
}

/** Such as "Central European Time". @param {string} timeZone */
export function zoneName(timeZone) {
  const parts = new Intl.DateTimeFormat(language(), { timeZone, timeZoneName: "longGeneric" }).formatToParts();
  return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
}

/** `Intl` lists no countries, so each pair of letters is tried. @returns {Options} */
export function countries() {
  const names = new Intl.DisplayNames(language(), { type: "region", fallback: "none" });
  // A former code, such as DD, gives way to its heir.
  const isCountry = (/** @type {string} */ code) => /^[A-Z]{2}$/.test(code) && !NOT_COUNTRIES.includes(code) && new Intl.Locale(`und-${code}`).region === code;
  const label = (/** @type {string} */ code) => (isCountry(code) && names.of(code)) || code;
  const values = () => byLabel(LETTERS.flatMap((first) => LETTERS.map((second) => first + second)).filter((code) => label(code) !== code), label);
  return { values, label, detail: (code) => code };
}

/** @returns {Options} */
export function currencies() {
  const names = new Intl.DisplayNames(language(), { type: "currency" });
  const label = (/** @type {string} */ code) => (/^[A-Z]{3}$/.test(code) && names.of(code)) || code;
  return { values: () => byLabel(Intl.supportedValuesOf("currency"), label), label, detail: (code) => code };
}

/** @param {string[]} values @param {(value: string) => string} label */
function byLabel(values, label) {
  const { compare } = new Intl.Collator(language());
  return values.map((value) => [label(value), value]).sort(([a], [b]) => compare(a, b)).map(([, value]) => value);
}
