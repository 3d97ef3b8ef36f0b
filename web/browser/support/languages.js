import { mkdir, mkdtemp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

const LOCALES = join(import.meta.dirname, "../../../language/locales");

async function source(tag, keep = () => true) {
  const files = (await readdir(join(LOCALES, tag))).filter(keep);
  return (await Promise.all(files.map((file) => readFile(join(LOCALES, tag, file), "utf8")))).join("\n");
}

/** A language's messages of one line, by id. */
export async function messagesOf(tag) {
  return Object.fromEntries([...(await source(tag)).matchAll(/^([a-z][\w-]*) = (.+)$/gm)].map(([, id, text]) => [id, text]));
}

const [LATIN, GREEK] = ["abcdefghijklmnopqrstuvwxyz", "αβψδεφγηιξκλμνοπθρστυωςχζϑ"];

/** In Greek letters, and a third longer. */
function pseudoWord(word) {
  const letters = [...word].map((letter) => {
    const greek = GREEK[LATIN.indexOf(letter.toLowerCase())];
    return letter === letter.toLowerCase() ? greek : greek.toUpperCase();
  });
  return letters.join("") + "ο".repeat(Math.round(word.length / 3));
}

/** Writes the English catalogs again as the language `el`, so that any Latin word on a page is in no catalog. */
export async function pseudoLanguage(t) {
  const folder = await mkdtemp(join(tmpdir(), "feedback-os-"));
  t.after(() => rm(folder, { recursive: true }));
  const syntax = /^#.*|^[a-z][\w-]* =|^ +\*?\[[\w-]+\]|\$\w+|\{"[^"]*"\}|\]\([^)]*\)|https?:\/\/\S+/;
  const english = await source("en", (file) => file !== "typed.ftl");
  await mkdir(join(folder, "el"));
  const pseudo = english.replace(new RegExp(`${syntax.source}|([A-Za-z]+)`, "gm"), (all, word) => (word ? pseudoWord(word) : all));
  await writeFile(join(folder, "el/all.ftl"), pseudo);
  return folder;
}

/** Every text that a person can read or hear in a page or a frame, less code, addresses and the demo's banner. */
export function textsOf(page) {
  return page.evaluate(() => {
    const texts = [document.title];
    const visit = (node) => {
      if (node.nodeType === Node.TEXT_NODE) texts.push(node.data);
      if (!(node instanceof Element) || node.matches("script, style, code, kbd, pre, datalist, textarea, noscript, .demo, [translate=no]")) return;
      texts.push(...["aria-label", "title", "alt", "placeholder", "data-label"].map((name) => node.getAttribute(name) ?? ""));
      [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].forEach(visit);
    };
    visit(document.body);
    return [...new Set(texts.map((text) => text.replace(/\S*(\/\/|@|www\.)\S*/g, "").replace(/\s+/g, " ").trim()))];
  });
}

/** The pseudo-language's texts that do not fit their box, and the page itself if it scrolls sideways. */
export function cutOff(page) {
  return page.evaluate(() => {
    const isHidden = (element) => !element.checkVisibility() || element.closest(".visually-hidden, .demo, .row-preview") || element.clientWidth <= 1;
    const isCut = (element) => {
      const clips = /hidden|clip/.test(getComputedStyle(element).overflowX) || element.matches(".button, .pill, button");
      return clips && element.scrollWidth > element.clientWidth + 1;
    };
    // A list may shorten a message, and what people typed, which is in Cyrillic.
    const isOurs = ({ textContent }) => /\p{sc=Greek}/u.test(textContent) && !/\p{sc=Cyrillic}/u.test(textContent);
    const cut = [...document.body.querySelectorAll("*:not(select, option, textarea)")].filter((one) => isOurs(one) && !isHidden(one) && isCut(one));
    const wide = document.documentElement.scrollWidth > innerWidth ? ["the page is too wide"] : [];
    return [...wide, ...cut.map((one) => `${one.tagName}.${one.className}: ${one.textContent.trim().slice(0, 40)}`)];
  });
}
