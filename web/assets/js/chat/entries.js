// How each stored event looks in the transcript.
/** @import { Card, Message, Proof, Rows, Tool } from "./frames.js" */
import { el } from "../dom.js";
import { icon } from "../icons.js";
import { localUrl } from "../links.js";
import { renderMarkdown } from "../markdown/blocks.js";
import { plainText } from "../markdown/inline.js";
import { say } from "../words.js";
import { ring } from "./ring.js";

/** @returns {Record<string, string>} */
const outcomes = () => ({
  submitted: say("ui-card-sent"),
  approved: say("ui-card-approved"),
  declined: say("ui-card-declined"),
  skipped: say("ui-card-skipped"),
  not_needed: say("ui-not-needed"),
  expired: say("ui-card-expired"),
  replaced: say("ui-card-set-aside"),
  done_elsewhere: say("ui-card-done"),
});

/** @param {Message} message @param {string} concierge @param {import("./mount.js").Pages} pages */
export function messageEntry(message, concierge, pages) {
  const { role, text, proved, handoff } = message;
  const links = handoff ? pages.handoffLink(handoff, message.handoffExpiresAt) : pages.linkButtons(message);
  if (role === "user") return userEntry(text);
  if (role === "notice") return el("div", { class: "entry-notice" }, el("p", { dir: "auto" }, plainText(text)), links);
  if (proved?.length) return finish(text, proved, links);
  const entry = assistantEntry(text, concierge);
  entry.append(links ?? "");
  return entry;
}

/** @param {string} text */
export function userEntry(text) {
  return el("div", { class: "entry-user" }, el("span", { class: "visually-hidden" }, say("ui-you-said"), " "), el("p", { dir: "auto" }, plainText(text)));
}

/** @param {string} text @param {string} concierge */
export function assistantEntry(text, concierge) {
  const speaker = el("p", { class: "speaker" }, el("span", { class: "mark" }), concierge);
  return el("div", { class: "entry-assistant" }, speaker, prose(text));
}

/** @param {Tool} tool @param {(slug: string) => void} onTry */
export function toolEntry({ outcome, text, slug, trial, unfinished }, onTry) {
  const tone = outcome !== "ok" ? "bad" : unfinished ? "warn" : "good";
  const badge = el("span", { class: `badge ${tone}` }, icon(tone === "good" ? "check" : "alert"));
  const entry = el("p", { class: "entry-tool" }, badge, el("span", {}, plainText(text ?? "")));
  if (slug && trial) {
    const button = el("button", { type: "button", class: "button small" }, trial);
    button.addEventListener("click", () => onTry(slug));
    entry.append(button);
  }
  return entry;
}

/** @param {Rows} list */
export function rowsEntry({ title, rows, more }) {
  const items = rows.map(({ title, detail, href }) => {
    return el("li", {}, el("a", { href: localUrl(href)?.href }, el("strong", {}, el("bdi", {}, title)), detail && el("bdi", { class: "muted" }, detail)));
  });
  const all = more && localUrl(more);
  const header = el("header", {}, el("h2", {}, title), all && el("a", { href: all.href }, say("ui-see-all")));
  return el("div", { class: "entry-rows" }, header, items.length > 0 && el("ul", {}, ...items));
}

/** @param {Card} card @param {string} outcome */
export function closedCardEntry(card, outcome) {
  const chosen = card.choices?.find(({ choice }) => choice === outcome)?.label;
  // What was asked and answered follows.
  if (card.action === "rehearse" && outcome === "submitted") return el("p", { hidden: true });
  const words = (card.todo && chosen) || (outcomes()[outcome] ?? chosen ?? say("ui-card-closed"));
  // Approvals of one action share a title, and their first line tells them apart.
  const subject = card.kind === "approval" && !card.changes ? card.details?.[0]?.value : undefined;
  const about = subject && subject.length <= 60 && !card.title.includes(subject) ? ` (${subject})` : "";
  return el("p", { class: "entry-closed" }, el("span", {}, `${card.title} · ${words}${about}`));
}

/** @param {string} text @param {Proof[]} proved @param {HTMLElement | undefined} links */
function finish(text, proved, links) {
  const rows = proved.map(({ name, proof }, index) => {
    const row = el("li", {}, el("span", { class: "badge good" }, icon("check")), el("strong", {}, name), " ", el("span", { class: "muted" }, proof));
    row.style.setProperty("--index", String(index));
    return row;
  });
  return el(
    "div",
    { class: "finish" },
    el("div", { class: "finish-seal" }, ring(proved.length, proved.length), icon("check")),
    el("h2", {}, proved.length === 1 ? say("ui-one-is-live", { name: proved[0].name }) : say("ui-several-are-live", { count: proved.length })),
    prose(text),
    el("ul", { class: "proofs", "aria-label": say("ui-what-was-proved") }, ...rows),
    links,
  );
}

/** @param {string} text */
function prose(text) {
  return el("div", { class: "prose", dir: "auto" }, renderMarkdown(text));
}

/** @param {Message} message */
export function linkButtons({ links }) {
  const buttons = (links ?? []).flatMap(({ label, href }, index) => {
    const url = localUrl(href);
    return url ? [el("a", { class: index === 0 ? "button primary" : "button", href: url.href }, label)] : [];
  });
  return buttons.length > 0 ? el("div", { class: "actions" }, ...buttons) : undefined;
}
