import { readFile } from "node:fs/promises";

const ENGLISH = new URL("../../../language/locales/en/", import.meta.url);

/** What the product serves as /words/en.js. It reads only as much of Fluent as the English catalogs use. */
export async function englishScript() {
  const sources = await Promise.all(["chat", "inbox", "pages"].map((name) => readFile(new URL(`browser-${name}.ftl`, ENGLISH), "utf8")));
  const messages = [...sources.join("\n").matchAll(/^(ui-[\w-]+) =(.*(?:\n +.*)*)/gm)].map(([, id, text]) => [id, pattern(text.trim())]);
  return `globalThis.fosWords = ${JSON.stringify({ tag: "en", messages: Object.fromEntries(messages) })};`;
}

function pattern(text) {
  const select = text.match(/^\{ \$(\w+) ->/)?.[1];
  if (!select) return text.split(/\{ \$(\w+) \}/).map((piece, index) => (index % 2 ? { value: piece } : piece));
  const variants = [...text.matchAll(/^ +\*?\[(\w+)\] (.*)/gm)].map(([, key, variant]) => [key, pattern(variant)]);
  return [{ select, variants: Object.fromEntries(variants), otherwise: "other" }];
}
