/** @import { Card, Message, Request, ServerFrame, StoredFrame, View } from "./frames.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { connectButton, isForClient } from "./card.js";
import { CardSlot } from "./card-slot.js";
import { checklistView } from "./checklist.js";
import { composerView } from "./composer.js";
import { Connection } from "./connection.js";
import { Earlier } from "./earlier.js";
import { closedCardEntry, linkButtons, messageEntry, rowsEntry, toolEntry } from "./entries.js";
import { handoffLink, recheckHandoffs } from "./handoff.js";
import { importingView } from "./importing.js";
import { suggestionsView } from "./suggestions.js";
import { Transcript } from "./transcript.js";

/**
 * Draws whatever leads out of the chat to another page of ours.
 * @typedef {object} Pages
 * @property {(card: Card) => HTMLElement | undefined} connectButton
 * @property {(message: Message) => HTMLElement | undefined} linkButtons
 * @property {(path: string, expiresAt?: string) => HTMLElement | undefined} handoffLink
 */

/**
 * @typedef {object} ChatOptions
 * @property {string} url the socket's address, without `after`
 * @property {string} [conciergeName]
 * @property {string} [signInUrl] offered when the person has been signed out
 * @property {import("./connection.js").Bearer} [bearer]
 * @property {Pages} [pages] by default, links that need the cookie
 * @property {(frame: ServerFrame) => void} [onFrame]
 * @property {() => View} [view] what the person has in front of them
 * @property {string} [draft] what the message box starts with
 * @property {import("./importing.js").Imports} [imports]
 */

export function socketUrl() {
  const url = new URL("/api/v1/chat", location.href);
  url.protocol = location.protocol === "https:" ? "wss:" : "ws:";
  return url;
}

/**
 * Draws the chat in `root`, which needs a height, and connects it. The layout follows the root's width.
 * @param {HTMLElement} root
 * @param {ChatOptions} options
 */
export function mountChat(root, { url, conciergeName, signInUrl, bearer, pages = { connectButton, linkButtons, handoffLink }, onFrame, view, draft, imports }) {
  const concierge = conciergeName || say("ui-concierge");
  const cards = new CardSlot(send, pages);
  const transcript = new Transcript(concierge, cards.node);
  const earlier = new Earlier(transcript, (before) => connection.askForHistory(before));
  /** @param {string} text */
  const ask = (text) => send({ type: "message", text, view: view?.() });
  const chat = el("div", { class: "chat" });
  const importing = importingView(chat, imports);
  const composer = composerView({ onSend: ask, onStop: () => connection.cancel(), attach: importing.button });
  const suggestions = suggestionsView((text) => {
    composer.focus();
    ask(text);
  });
  const checklist = checklistView(openModule);
  const guided = el("p", { class: "guided", hidden: true }, el("span", { class: "pill" }, say("ui-guided-mode")), " ", say("ui-guided-mode-means"));
  const linkState = el("div", { class: "link-state", role: "status" });
  const announcer = el("p", { class: "visually-hidden", role: "status" });
  const dock = el("div", { class: "chat-dock" }, linkState, suggestions.node, importing.node, composer.node, guided, announcer);
  chat.append(el("div", { class: "chat-layout" }, checklist.node, transcript.node, dock));
  fill(root, chat);
  if (draft) composer.restore(draft, "");

  let replayed = false;
  let turnRunning = false;
  let checking = false;
  /** @type {Map<string, string>} messages sent and not yet taken, by frame id */
  const unsent = new Map();

  const connection = new Connection(url, {
    frame(frame, answered) {
      if (frame.id && unsent.delete(frame.id)) transcript.removeUnsent(frame.id);
      apply(frame, answered);
      onFrame?.(frame);
      showActivity();
    },
    offline() {
      // Deltas are not replayed, so the partial text would have a hole in it.
      transcript.clearStream();
      if (!linkState.hasChildNodes()) fill(linkState, el("p", { class: "pill unverified" }, say("ui-chat-reconnecting")));
    },
    ended(code, reason) {
      for (const [id, text] of [...unsent].reverse()) {
        transcript.removeUnsent(id);
        composer.restore(text, "");
      }
      turnRunning = false;
      showActivity();
      composer.disable();
      cards.node.inert = checklist.node.inert = true;
      const signIn = code === 4401 && signInUrl && el("a", { href: signInUrl }, say("ui-sign-in-again"));
      fill(linkState, el("p", { class: "notice warn" }, reason || say("ui-chat-closed"), " ", signIn));
    },
  }, bearer);

  /** @param {Request} request */
  function send(request) {
    const id = connection.send(request);
    if (request.type === "message") {
      unsent.set(id, request.text);
      transcript.addUnsent(id, request.text);
    }
    // An answered card stays where the person is looking until it closes.
    if (request.type !== "submit") transcript.moveOn();
    showActivity();
  }

  /** The checklist is the account's own, so a client's card is none of its modules'. */
  function moduleOfCard() {
    const card = cards.view?.card;
    return card && !isForClient(card) ? card.slug : undefined;
  }

  /** @param {string} [slug] */
  function openModule(slug) {
    if (!slug || moduleOfCard() !== slug) return send({ type: "open", slug });
    cards.view?.focus();
    transcript.moveOn();
  }

  /** @param {ServerFrame} frame @param {Request | undefined} answered */
  function apply(frame, answered) {
    switch (frame.type) {
      case "ready":
        replayed = true;
        turnRunning = frame.busy;
        guided.hidden = !frame.guided;
        fill(linkState);
        suggestions.show(frame.suggestions ?? []);
        return transcript.goLive();
      case "message":
        turnRunning ||= frame.role === "user";
        if (frame.role === "user") suggestions.dismiss();
        checking = false;
        transcript.append(messageEntry(frame, concierge, pages));
        if (frame.role === "assistant") transcript.clearStream();
        return;
      case "delta":
        turnRunning = true;
        return transcript.stream(frame.text);
      case "deltaReset":
        return transcript.clearStream();
      case "card":
        return openCard(frame);
      case "cardClosed": {
        const card = cards.close(frame);
        turnRunning ||= Boolean(frame.id);
        checking = card?.kind === "credentials" && frame.outcome === "submitted";
        if (card) transcript.append(closedCardEntry(card, frame.outcome));
        if (answered) transcript.follow();
        fill(announcer);
        return checklist.setCurrent(moduleOfCard());
      }
      case "tool":
        checking = false;
        if (frame.text) transcript.append(toolEntry(frame, (slug) => send({ type: "try", slug })));
        return;
      case "rows":
        return transcript.append(rowsEntry(frame));
      case "today":
        return transcript.showToday(rowsEntry(frame));
      case "progress":
        if (replayed) recheckHandoffs(transcript.node, frame.modules);
        return checklist.update(frame);
      case "earlier":
        return earlier.offer(frame.before);
      case "history":
        return earlier.show(frame, pastEntry);
      case "mode":
        guided.hidden = !frame.guided;
        return;
      case "idle":
      case "turnEnd":
        turnRunning = checking = false;
        cards.forgetDraft();
        return transcript.clearStream();
      case "error":
        return refuse(frame.message, answered);
    }
  }

  /** @param {StoredFrame} frame */
  function pastEntry(frame) {
    if (frame.type === "message") return messageEntry(frame, concierge, pages);
    if (frame.type === "rows") return rowsEntry(frame);
    return frame.type === "tool" && frame.text ? toolEntry(frame, (slug) => send({ type: "try", slug })) : undefined;
  }

  /** @param {Card} card */
  function openCard(card) {
    cards.open(card);
    if (card.kind !== "approval") checklist.setBesideClient(isForClient(card));
    checklist.setCurrent(moduleOfCard());
    transcript.refresh();
    if (!replayed) return;
    cards.view?.node.classList.add("fresh");
    const focusIsFree = chat.matches(":focus-within") || document.activeElement === document.body;
    if (focusIsFree && !composer.hasFocus()) cards.view?.focus();
    else fill(announcer, say("ui-form-waiting", { title: card.title }));
  }

  /** @param {string} reason @param {Request | undefined} request */
  function refuse(reason, request) {
    if (request?.type === "message") composer.restore(request.text, reason);
    else if (request?.type === "submit" && cards.view?.card.cardId === request.cardId) cards.view.refuse(reason);
    else transcript.append(messageEntry({ type: "message", role: "notice", text: reason }, concierge, pages));
  }

  function showActivity() {
    const busy = turnRunning || connection.waiting;
    // An open card shows its own progress, and a line above it would make it jump.
    const shown = busy && (!cards.view || (turnRunning && !cards.view.node.matches(":focus-within")));
    composer.setBusy(busy);
    transcript.setActivity(shown ? (checking ? say("ui-checking-provider") : say("ui-is-typing", { name: concierge })) : undefined);
  }

  return {
    focus: composer.focus,
    reconnect: () => connection.reconnect(),
    /** Says why the chat is not connected, until it is again. @param {string} reason @param {HTMLElement} remedy */
    interrupt: (reason, remedy) => fill(linkState, el("p", { class: "notice warn" }, reason, " ", remedy)),
    destroy() {
      connection.close();
      chat.remove();
    },
  };
}
