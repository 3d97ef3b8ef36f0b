/** @import { Message, Presets, Teammate, Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { act, coalesce } from "./actions.js";
import { AddressOffer } from "./address.js";
import { commandButton } from "./commands.js";
import { Composer } from "./composer.js";
import { channelName, listed, moment } from "./format.js";
import { History } from "./history.js";
import { Panel } from "./panel.js";
import { session } from "./session.js";
import { Upcoming } from "./upcoming.js";
import { announcements, iconButton } from "./widgets.js";

/** A little longer than the pause between a writer's signs. */
const ANSWERING_MS = 7000;
const CONNECTED = ["connected", "unverified", "failing"];

/**
 * What an open thread needs from the page around it.
 * @typedef {object} Host
 * @property {() => void} back
 * @property {() => void} togglePanel
 * @property {() => Promise<unknown>} changed
 * @property {(thread: Thread) => () => void} leaving gives the step to the next thread, taken once this one is put away
 */

/** The middle pane and the panel beside it, for one thread. */
export class OpenThread {
  /** @type {Teammate[]} */
  teammates = [];
  /** @type {Presets} */
  presets = { stages: [], labels: [], savedReplies: [] };
  /** @type {Record<string, string | undefined>} the account's business profile */
  business = {};
  heading = el("h2", { tabindex: -1, dir: "auto" });
  summary = el("div", { class: "summary", role: "status" });
  #facts = el("p", { class: "thread-facts" });
  #answering = el("p", { class: "answering", role: "status" });
  /** @type {Map<string, number>} each writer's timer */
  #writers = new Map();
  #offer = new AddressOffer();
  #upcoming = new Upcoming(this);
  #isLoaded = false;
  /** @type {{category: string, status: string}[] | undefined} */
  #modules;

  /** @param {Thread} thread @param {Host} host */
  constructor(thread, host) {
    this.thread = thread;
    this.host = host;
    this.node = el("section", { class: "thread-pane", "aria-label": say("ui-thread"), "data-contact-id": thread.contactId });
    this.history = new History(() => this.thread);
    this.composer = new Composer(this);
    this.panel = new Panel(this);
    this.assignee = commandButton(this, "assign");
    this.status = commandButton(this, "done");
    const ask = /** @type {HTMLElement | null} */ (document.querySelector("button.ask"));
    const header = el(
      "header",
      { class: "thread-header" },
      iconButton("back", say("ui-back-to-list"), host.back, { class: "icon-button back" }),
      el("div", { class: "thread-title" }, this.heading, this.#facts),
      el("div", { class: "thread-tools" }, this.assignee, commandButton(this, "label", "tag"), commandButton(this, "snooze", "clock"), this.status),
      // A phone hides the page's own button while a thread is open.
      ask && iconButton("help", say("ui-ask-concierge"), () => ask.click(), { class: "icon-button thread-ask" }),
      commandButton(this, "details", "panel"),
    );
    this.node.append(header, this.summary, this.history.node, this.#answering, this.#upcoming.node, this.#offer.node, this.composer.node);
    this.#drawHeader();
  }

  /** Runs an action on this thread. @param {string} name @param {object} [input] */
  act(name, input) {
    return act(this.thread.accountId, name, { threadId: this.thread.id, ...input });
  }

  /** As `act`, and shows the result without waiting for the socket. @param {string} name @param {object} input */
  async change(name, input) {
    await this.act(name, input);
    await this.host.changed();
  }

  /** Reads what changes seldom. */
  async loadAccount() {
    const reads = ["listTeammates", "listPresets", "getBusinessProfile", "listEntitlements"].map((name) => act(this.thread.accountId, name));
    const [{ people }, presets, { values }, { modules }] = await Promise.all(reads);
    Object.assign(this, { teammates: people, presets, business: values });
    this.#modules = modules;
    this.composer.offerTools();
  }

  /** Whether the account has a module of this category. Until that is known, the server decides. @param {string} category */
  has(category) {
    return this.#modules?.some((module) => module.category === category && CONNECTED.includes(module.status)) ?? true;
  }

  refresh = coalesce(async () => {
    const [page, replying, { followUps }] = await Promise.all(["getThread", "describeReplying", "listFollowUps"].map((name) => this.act(name)));
    this.thread = page.thread;
    this.#drawHeader();
    this.composer.allow(replying);
    this.#upcoming.show(page.draft, followUps);
    this.#offer.show(this.thread, replying);
    const fresh = this.history.takeLatest(page);
    if (this.#isLoaded) fresh.forEach((message) => this.#hear(message));
    // A mention or an assignment is unread too, though no message counts it.
    const hasNews = !this.#isLoaded || fresh.length > 0 || this.thread.unreadCount > 0;
    this.#isLoaded = true;
    if (hasNews && !document.hidden && this.node.isConnected) await this.act("markThreadRead");
  });

  /** @param {string} name */
  showAnswering(name) {
    clearTimeout(this.#writers.get(name));
    this.#writers.set(name, setTimeout(() => this.#forgetWriter(name), ANSWERING_MS));
    this.#drawWriters();
  }

  /** @param {Message} message */
  #hear({ kind, authorId, authorName, text, attachments }) {
    if (authorName) this.#forgetWriter(authorName);
    if (authorId === session.user || kind === "event") return;
    fill(announcements, `${authorName ?? (kind === "inbound" ? this.thread.contactName : say("ui-assistant"))}: ${text || attachments[0]?.label}`);
  }

  /** @param {string} name */
  #forgetWriter(name) {
    clearTimeout(this.#writers.get(name));
    this.#writers.delete(name);
    this.#drawWriters();
  }

  #drawWriters() {
    const names = [...this.#writers.keys()];
    const text = names.length > 0 ? say("ui-answering", { names: listed(names), count: names.length }) : "";
    if (text !== this.#answering.textContent) fill(this.#answering, text);
  }

  #drawHeader() {
    const { contactName, channel, address, accountId, accountName, assigneeName, status, snoozedUntil, labels } = this.thread;
    fill(this.heading, contactName);
    fill(
      this.#facts,
      el("span", {}, channelName(channel), /^\+|@/.test(address) && ` · ${address}`, accountId !== session.account && ` · ${accountName}`),
      snoozedUntil && el("span", { class: "pill warn" }, say("ui-snoozed-until", { when: moment(snoozedUntil) })),
      status === "done" && el("span", { class: "pill good" }, say("ui-thread-done")),
      ...labels.map((label) => el("span", { class: "pill" }, label)),
    );
    fill(this.assignee, el("span", {}, assigneeName ?? say("ui-assign")));
    this.assignee.ariaLabel = assigneeName ? say("ui-assigned-to", { name: assigneeName }) : null;
    fill(this.status, status === "open" ? say("ui-done-button") : say("ui-reopen"));
  }
}
