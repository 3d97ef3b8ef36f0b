// How each message looks in a thread.

/** @import { Attachment, Mail, Message } from "./types.js" */
import { el } from "../dom.js";
import { externalLink, localUrl, withLinks } from "../links.js";
import { language, say } from "../words.js";
import { clock, listed } from "./format.js";
import { button, iconButton } from "./widgets.js";

/** @returns {Record<string, string>} */
const deliveries = () => ({ queued: say("ui-delivery-sending"), sending: say("ui-delivery-sending"), sent: say("ui-delivery-sent"), delivered: say("ui-delivery-delivered"), read: say("ui-delivery-read"), failed: say("ui-delivery-failed"), unknown: say("ui-delivery-unknown") });

/**
 * @param {Message & {day?: string, translation?: string}} message `day` is set on the first of each day
 * @param {{accountId: string, contactName: string}} thread
 * @param {{retry: () => unknown, translate: () => unknown}} on
 */
export function messageItem(message, { accountId, contactName }, on) {
  const { kind, text, delivery, authorName, mail } = message;
  const day = message.day && el("p", { class: "day" }, message.day);
  const time = el("time", { datetime: message.at, title: new Date(message.at).toLocaleString(language()) }, clock(message.at));
  if (kind === "event") return el("li", {}, day, el("p", { class: "event" }, el("bdi", {}, text), " · ", time));

  const isStuck = delivery === "failed" || delivery === "unknown";
  const author = kind === "inbound" ? contactName : (authorName ?? say("ui-assistant"));
  const bubble = el(
    "div",
    { class: "bubble" },
    el("span", { class: "visually-hidden" }, `${author}: `),
    mail && mailHead(mail),
    ...message.attachments.map(attachment),
    text && el("p", { dir: "auto" }, ...withLinks(text)),
    mail?.quoted && el("details", {}, el("summary", {}, say("ui-quoted-text")), el("p", { class: "muted", dir: "auto" }, mail.quoted)),
    mail?.hasHtml && laidOut(`/a/${accountId}/mails/${message.id}`),
    message.translation && el("p", { class: "translation", dir: "auto" }, el("span", { class: "eyebrow" }, say("ui-translation")), message.translation),
  );
  const facts = el(
    "p",
    { class: "message-facts" },
    kind === "note" && `${say("ui-private-note")} · `,
    kind !== "inbound" && el("bdi", { "aria-hidden": "true" }, `${author} · `),
    time,
    delivery && !isStuck && ` · ${deliveries()[delivery]}`,
    kind === "inbound" && text && iconButton("translate", say("ui-translate-message"), on.translate),
  );
  const problem =
    isStuck &&
    el(
      "p",
      { class: `notice ${delivery === "failed" ? "bad" : "warn"}` },
      el("strong", {}, deliveries()[delivery]),
      message.problem,
      " ",
      button(delivery === "failed" ? say("ui-try-again") : say("ui-send-again"), on.retry),
    );
  return el("li", {}, day, el("div", { class: `message ${kind}` }, bubble, facts, sources(accountId, message), problem));
}

/** @param {string} accountId @param {Message} message */
function sources(accountId, { sources = [] }) {
  const named = sources.filter(({ isDeed }) => !isDeed).map(({ title, knowledgeId }) => (knowledgeId ? el("a", { href: `/a/${accountId}/knowledge/${knowledgeId}` }, title) : title));
  const deeds = sources.filter(({ isDeed }) => isDeed).map(({ title }) => `${title}. `);
  const read = named.length > 0 ? [say("ui-drew-on"), " ", ...named.flatMap((name) => [", ", name]).slice(1)] : [];
  return sources.length > 0 && el("p", { class: "message-facts sources" }, el("span", {}, ...deeds, ...read));
}

/** @param {Mail} mail */
function mailHead({ subject, from, others = [], isUnproved, isAutomatic }) {
  const facts = [from && say("ui-mail-from", { address: from }), others.length > 0 && say("ui-mail-also-to", { addresses: listed(others), count: others.length })].filter(Boolean).join(" · ");
  return el(
    "div",
    { class: "mail-head" },
    el("strong", { dir: "auto" }, subject || say("ui-no-subject")),
    isAutomatic && el("span", { class: "pill" }, say("ui-automatic-mail")),
    isUnproved && el("span", { class: "pill warn", title: say("ui-sender-unconfirmed-why") }, say("ui-sender-unconfirmed")),
    facts && el("p", { class: "muted small-text" }, facts),
  );
}

/** The frame runs no script and loads nothing from elsewhere. @param {string} src */
function laidOut(src) {
  const details = el("details", {}, el("summary", {}, say("ui-show-layout")));
  const frame = () => el("iframe", { class: "mail-frame", src, title: say("ui-mail-layout"), sandbox: "allow-popups allow-popups-to-escape-sandbox" });
  details.addEventListener("toggle", () => details.append(el("p", { class: "muted small-text" }, say("ui-mail-pictures")), frame()), { once: true });
  return details;
}

/** @param {Attachment} attachment */
function attachment({ kind, label, path }) {
  const url = path ? localUrl(path) : undefined;
  if (!url) return el("p", { class: "attachment muted", dir: "auto" }, ...withLinks(label));
  if (kind === "image") return externalLink(url, el("img", { src: url.href, alt: label, loading: "lazy" }));
  if (kind === "audio" || kind === "video") return el(kind, { src: url.href, controls: true, preload: "none", "aria-label": label });
  return el("p", { class: "attachment", dir: "auto" }, externalLink(url, label));
}
