/** @import { Message, Thread } from "./types.js" */
import { el } from "../dom.js";
import { language, say } from "../words.js";
import { act, actOnce } from "./actions.js";
import { day } from "./format.js";
import { messageItem } from "./messages.js";
import { button, reconcile, toast } from "./widgets.js";

const NEAR_PX = 80;

/** A thread's messages. It follows the newest one, until the person scrolls away to read. */
export class History {
  /** @type {Map<string, Message>} */
  #messages = new Map();
  /** @type {Map<string, string>} */
  #translations = new Map();
  /** @type {string | undefined} */
  #cursor;
  #following = true;
  #items = el("ol", { class: "messages" });
  #earlier = button(say("ui-show-earlier"), () => this.#showEarlier(), { hidden: true });
  #thread;

  /** @param {() => Thread} thread */
  constructor(thread) {
    this.#thread = thread;
    // It is not a live region, which would read a message again at each change of its delivery.
    this.node = el("div", { class: "history scrolls", role: "group", "aria-label": say("ui-messages"), tabindex: 0 }, this.#earlier, this.#items);
    this.node.addEventListener("scroll", () => (this.#following = this.node.scrollHeight - this.node.scrollTop - this.node.clientHeight < NEAR_PX));
    const resizes = new ResizeObserver(() => this.#following && this.follow());
    for (const node of [this.node, this.#items]) resizes.observe(node);
  }

  follow() {
    this.#following = true;
    this.node.scrollTop = this.node.scrollHeight;
  }

  /** Takes the latest page, and returns what is new in it. @param {{messages: Message[], nextCursor?: string}} page */
  takeLatest({ messages, nextCursor }) {
    const fresh = messages.filter(({ id }) => !this.#messages.has(id));
    // With nothing in common, there may be a gap between this page and what is shown.
    if (fresh.length === messages.length) {
      this.#messages.clear();
      this.#cursor = nextCursor;
    }
    this.#add(messages);
    if (this.#following) this.follow();
    return fresh;
  }

  async #showEarlier() {
    const { accountId, id } = this.#thread();
    const { messages, nextCursor } = await act(accountId, "getThread", { threadId: id, cursor: this.#cursor });
    const fromEnd = this.node.scrollHeight - this.node.scrollTop;
    this.#cursor = nextCursor;
    this.#add(messages);
    this.node.scrollTop = this.node.scrollHeight - fromEnd;
    this.node.focus();
  }

  /** @param {Message[]} messages */
  #add(messages) {
    for (const message of messages) this.#messages.set(message.id, message);
    const ordered = [...this.#messages.values()].sort((a, b) => Date.parse(a.at) - Date.parse(b.at) || (a.id < b.id ? -1 : 1));
    const days = ordered.map(({ at }) => day(at));
    const items = ordered.map((message, index) => ({
      ...message,
      day: days[index] === days[index - 1] ? undefined : days[index],
      translation: this.#translations.get(message.id),
    }));
    const { accountId } = this.#thread();
    reconcile(this.#items, items, (message) =>
      messageItem(message, this.#thread(), {
        retry: async () => this.#add([await actOnce(accountId, "retryMessage", { messageId: message.id })]),
        translate: () => this.#translate(message),
      }),
    );
    this.#earlier.hidden = !this.#cursor;
  }

  /** @param {Message} message */
  async #translate({ id, threadId, text }) {
    toast(say("ui-translating"));
    const translated = await act(this.#thread().accountId, "translateText", { threadId, text, language: language() });
    this.#translations.set(id, translated.text);
    this.#add([]);
    toast(say("ui-translation-below"));
  }
}
