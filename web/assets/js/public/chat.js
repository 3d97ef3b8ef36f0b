// A visitor's chat, on its own page or in the frame on a business's site.

import { el, fill, uniqueId } from "../dom.js";
import { acceptFiles } from "../file-input.js";
import { icon } from "../icons.js";
import { brief, clock } from "../inbox/format.js";
import { externalLink, localUrl, withLinks } from "../links.js";
import { keepListening } from "../socket.js";
import { button, contactInputs, field, form, longMoment, submitButton } from "./controls.js";
import { Refusal, ask, begin, data, keepToken, main, messageOf, recall, remember, say, site, tellHost, visitor, within } from "./desk.js";

/**
 * @typedef {{id: string, key?: string, author?: string, text: string, files: {name: string, isPicture: boolean, url?: string}[], isUnread: boolean, at: string}} Message
 * @typedef {{key: string, text: string, file?: File, problem?: string, wasOffline?: boolean}} Unsent
 */

const PRESENT_MS = 15 * 60_000;
const base = `/site/${site.account}`;
/** @type {{messages: Message[], hasDetails: boolean, opensAt?: string, handedOverAt?: string, appointments: {start: string, isHeld: boolean, path: string}[]}} */
let chat = { messages: [], hasDetails: false, opensAt: data.opensAt, appointments: [] };
/** What the server has yet to show. @type {Unsent[]} */
let unsent = [];
/** One request at a time keeps messages in order. */
let queue = Promise.resolve();
/** @type {{reconnect: () => void} | undefined} */
let socket;
let reads = 0;
let isRestored = false;

const pinned = el("p", { class: "pinned" });
const closed = el("p", { class: "notice", role: "status" });
const [list, pending] = [el("ol"), el("ol")];
const reach = el("section", { class: "reach", "aria-label": say("site-ask-details") }, el("p", {}, say("site-ask-details")), detailsForm());
const thanks = el("p", { class: "muted small-text", role: "status" });
const greeting = el("div", { class: "said" }, el("div", { dir: "auto" }, data.greeting));
const talk = el("div", { class: "talk", role: "log", "aria-label": say("site-chat"), tabindex: 0 }, greeting, list, pending, closed, reach, thanks);
const input = el("textarea", { class: "input", rows: 1, dir: "auto", maxlength: 4000, "aria-label": say("site-message"), placeholder: say("site-message") });
const problem = el("p", { class: "field-error", role: "alert" });
const picker = acceptFiles(main, (files) => files.forEach(sendFile));
const fileHint = `${say("site-attach")}. ${say("site-file-size", data.largestFile / 1e6)}`;
const attach = button(icon("clip"), () => picker.click(), { class: "icon-button", "aria-label": say("site-attach"), title: fileHint });
const write = el("form", { class: "write" }, problem, attach, picker, input, submitButton(say("site-send")));

input.addEventListener("input", () => remember("draft", input.value));
input.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing || matchMedia("(pointer: coarse)").matches) return;
  event.preventDefault();
  write.requestSubmit();
});
write.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!input.value.trim()) return;
  add({ key: uniqueId(), text: input.value.trim() });
  remember("draft", (input.value = ""));
});
document.addEventListener("visibilitychange", refresh);
fill(main, el("h1", { class: "visually-hidden" }, say("site-chat")), pinned, talk, write);
draw();
begin("book", () => {
  if (!isRestored) restore();
  refresh();
  if (visitor.isOpen && !matchMedia("(pointer: coarse)").matches) input.focus({ preventScroll: true });
  if (chat.messages.length > 0) talk.scrollTop = talk.scrollHeight;
});

/** Each message has its key, so one that did arrive is not taken twice. */
function restore() {
  isRestored = true;
  input.value ||= recall("draft") ?? "";
  for (const { key, text } of recall("unsent") ?? []) add({ key, text });
}

/** @param {string} word */
function hear(word) {
  if (word !== "changed") return;
  unsent.filter(({ wasOffline }) => wasOffline).forEach(send);
  refresh();
}

/** @param {File} file */
function sendFile(file) {
  const isFit = file.size > 0 && file.size <= data.largestFile;
  fill(problem, !isFit && `${file.name}: ${say("site-file-size", data.largestFile / 1e6)}`);
  if (isFit) add({ key: uniqueId(), text: file.name, file });
}

/** @param {Unsent} message */
function add(message) {
  unsent.push(message);
  fill(thanks);
  send(message);
  talk.scrollTop = talk.scrollHeight;
}

/** @param {Unsent} message */
function send(message) {
  const { key, text, file } = message;
  Object.assign(message, { problem: undefined, wasOffline: false });
  draw();
  const path = file ? `files?${new URLSearchParams({ key, name: file.name, page: visitor.page })}` : "messages";
  queue = queue.then(() => post(path, file ?? { key, text, page: visitor.page })).then(refresh, (error) => {
    Object.assign(message, { problem: messageOf(error), wasOffline: error instanceof Refusal && error.status === 0 });
    draw();
  });
}

/** Becomes a visitor first, if need be. @param {string} path @param {object} body */
async function post(path, body) {
  if (!visitor.token) {
    keepToken((await ask(`${base}/visitors`, {})).token);
    socket?.reconnect();
  }
  await ask(`${base}/${path}`, body, visitor.token).catch(forgetIfUnknown);
}

/** @param {unknown} error */
function forgetIfUnknown(error) {
  if (error instanceof Refusal && error.status === 401) keepToken("");
  throw error;
}

async function refresh() {
  if (!visitor.token) return;
  socket ??= keepListening(`${base}/live`, { greeting: () => visitor.token, message: hear });
  const [read, isLooking] = [++reads, visitor.isOpen && !document.hidden];
  // The socket asks again once it is back.
  const latest = await ask(`${base}/read?looking=${isLooking}`, {}, visitor.token).catch(forgetIfUnknown).catch(() => undefined);
  if (!latest || read !== reads) return;
  chat = latest;
  unsent = unsent.filter(({ key }) => chat.messages.every((message) => message.key !== key));
  tellHost({ type: "unread", count: isLooking ? 0 : chat.messages.filter(({ isUnread }) => isUnread).length });
  draw();
}

function draw() {
  const wasAtEnd = talk.scrollHeight - talk.scrollTop - talk.clientHeight < 120;
  const shown = new Map([...list.children].map((item) => [item.id, item]));
  for (const [id, item] of shown) if (chat.messages.every((message) => message.id !== id)) item.remove();
  chat.messages.forEach((message, place) => shown.has(message.id) || list.insertBefore(messageItem(message), list.children[place]));
  fill(pending, ...unsent.map(unsentItem));
  if (isRestored) remember("unsent", unsent.filter(({ file }) => !file));
  fill(pinned, ...chat.appointments.map(({ start, isHeld, path }) => el("a", { href: within(path) }, say(isHeld ? "site-held" : "site-appointment", longMoment(start)))));
  // Somebody who has just answered is there, whatever the hours say, unless that was the assistant and it has handed over.
  const answers = chat.messages.filter(({ author, at }) => author && !(Date.parse(at) <= Date.parse(chat.handedOverAt ?? "")));
  const isClosed = chat.opensAt && !answers.some(({ at }) => Date.now() - Date.parse(at) < PRESENT_MS);
  const notice = isClosed && chat.opensAt ? say("site-closed", longMoment(chat.opensAt)) : "";
  if (closed.textContent !== notice) fill(closed, notice);
  closed.hidden = !notice;
  // Once somebody has answered it is no longer asked, unless they have begun to type.
  const isWaiting = chat.messages.length > 0 && answers.length === 0;
  const isBegun = [...reach.querySelectorAll("input")].some(({ value }) => value);
  reach.hidden = chat.hasDetails || !(isClosed || isWaiting || isBegun);
  if (wasAtEnd && chat.messages.length + unsent.length > 0) talk.scrollTop = talk.scrollHeight;
}

/** @param {Message} message */
function messageItem({ id, author, text, files, at }) {
  const when = brief(at) === clock(at) ? clock(at) : `${brief(at)}, ${clock(at)}`;
  const name = el("span", { class: author ? undefined : "visually-hidden" }, `${author ?? say("site-you")} · `);
  const bubble = el("div", {}, ...files.map(fileItem), text && el("p", { dir: "auto" }, ...withLinks(text)));
  return el("li", { id, class: author ? "said" : "said own" }, bubble, el("p", {}, name, el("time", { datetime: at }, when)));
}

/** @param {Message["files"][0]} file */
function fileItem({ name, isPicture, url }) {
  const address = url ? localUrl(url) : undefined;
  if (!address) return el("p", {}, name);
  const picture = isPicture && el("img", { src: address.href, alt: name });
  if (picture) picture.addEventListener("load", () => talk.scrollBy(0, picture.height));
  return externalLink(address, picture || name);
}

/** @param {Unsent} message */
function unsentItem(message) {
  const state = message.problem
    ? el("p", { class: "field-error" }, `${say("site-not-sent")} ${message.problem} `, button(say("site-retry"), () => send(message)))
    : el("p", {}, say("site-sending"));
  return el("li", { class: "said own" }, el("div", { dir: "auto" }, message.text), state);
}

function detailsForm() {
  const { name, email, phone } = contactInputs(false);
  const fields = [field(say("site-name"), name), field(say("site-email"), email), field(say("site-phone"), phone)];
  return form(fields, submitButton(say("site-save")), async () => {
    await queue;
    await post("details", { name: name.value, email: email.value, phone: phone.value, page: visitor.page });
    remember("details", { name: name.value, email: email.value, phone: phone.value });
    fill(thanks, say("site-details-saved"));
    await refresh();
    talk.focus();
  });
}
