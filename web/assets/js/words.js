// The reader's words. The server compiles language/locales/*/browser-*.ftl into /words/TAG.js, which sets `fosWords`.

/** @typedef {string | {value: string} | {select: string, variants: Record<string, Pattern>, otherwise: string}} Part */
/** @typedef {Part[]} Pattern */
/** @typedef {{tag: string, messages: Record<string, Pattern>}} Words */
/** @typedef {Record<string, string | number | undefined>} Values */

const page = /** @type {{fosWords?: Words}} */ (globalThis);

/** A script that is imported twice runs once. @type {Map<string, Words | undefined>} */
const loaded = new Map();

/** The reader's BCP 47 tag, for `Intl`. One with no region takes the browser's, if that is of the same language. */
export function language() {
  const tag = page.fosWords?.tag ?? document.documentElement.lang;
  return !tag || navigator.language.startsWith(`${tag}-`) ? navigator.language : tag;
}

/**
 * A message in the reader's language. Write the id and the keys out, since a test looks for them in the source.
 * Call it only inside functions: the widget learns its language late.
 * @param {string} id
 * @param {Values} [values]
 */
export function say(id, values = {}) {
  return written(page.fosWords?.messages[id] ?? [id], values);
}

/** @param {Pattern} pattern @param {Values} values @returns {string} */
function written(pattern, values) {
  const pieces = pattern.map((part) => {
    if (typeof part === "string") return part;
    const value = values["select" in part ? part.select : part.value] ?? "";
    if ("value" in part) return typeof value === "number" ? new Intl.NumberFormat(language()).format(value) : value;
    const keys = [String(value), typeof value === "number" ? new Intl.PluralRules(language()).select(value) : part.otherwise];
    return written(part.variants[keys.find((key) => Object.hasOwn(part.variants, key)) ?? part.otherwise], values);
  });
  return pieces.join("");
}

/** @param {string} tag */
export const speaks = (tag) => tag === page.fosWords?.tag;

/** Changes the words for all that is drawn from now on. @param {string} tag */
export async function loadLanguage(tag) {
  if (!loaded.has(tag)) {
    const version = document.querySelector('script[src^="/words/"]')?.getAttribute("src")?.match(/\?.*/)?.[0] ?? "";
    await import(`/words/${encodeURIComponent(tag)}.js${version}`);
    loaded.set(tag, page.fosWords);
  }
  page.fosWords = loaded.get(tag);
  document.documentElement.lang = tag;
}
