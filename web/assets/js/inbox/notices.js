/** @import { Notice } from "./types.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { act, coalesce } from "./actions.js";
import { openPicker } from "./dialogs.js";
import { matching } from "./choices.js";
import { brief } from "./format.js";
import { session } from "./session.js";
import { button, iconButton, toast } from "./widgets.js";

/** The person's unread messages, assignments and mentions: a bell, the tab's title, and the browser's notifications. */
export class Notices {
  /** @type {Notice[] | undefined} */
  #unread;
  #title = document.title;
  #count = el("span", { class: "count", "aria-hidden": "true", hidden: true });
  #open;
  #isInView;

  /** @param {(notice: Notice) => unknown} open @param {(threadId: string) => boolean} isInView */
  constructor(open, isInView) {
    this.#open = open;
    this.#isInView = isInView;
    this.node = iconButton("bell", say("ui-notifications"), () => this.show());
    this.node.append(this.#count);
  }

  refresh = coalesce(async () => {
    /** @type {{notices: Notice[]}} */
    const { notices } = await act(session.account, "listNotices");
    const [known, unread] = [this.#unread, notices.filter(({ threadId }) => !this.#isInView(threadId))];
    this.#unread = unread;
    document.title = unread.length > 0 ? `(${unread.length}) ${this.#title}` : this.#title;
    this.node.ariaLabel = say("ui-notifications-unread", { count: unread.length });
    this.#count.textContent = String(unread.length);
    this.#count.hidden = unread.length === 0;
    // What was already unread when the page opened is no news.
    for (const notice of unread) if (known?.every(({ id }) => id !== notice.id)) this.#tell(notice);
  });

  show() {
    const choices = (this.#unread ?? []).map((notice) => ({ label: notice.text, detail: brief(notice.at), choose: () => this.#open(notice) }));
    if (window.Notification?.permission === "default") {
      choices.push({ label: say("ui-turn-on-notifications"), detail: "", choose: () => Notification.requestPermission() });
    }
    if (choices.length === 0) return toast(say("ui-nothing-unread"));
    openPicker(say("ui-notifications"), say("ui-type-to-narrow"), (typed) => matching(choices, typed));
  }

  /** @param {Notice} notice */
  #tell(notice) {
    if (document.hasFocus()) {
      if (notice.kind !== "message") toast(notice.text, button(say("ui-open"), () => this.#open(notice)));
      return;
    }
    // Phones have the class, but let only a service worker use it.
    if (window.Notification?.permission !== "granted" || matchMedia("(pointer: coarse)").matches) return;
    // The tag makes several tabs show one notification.
    const shown = new Notification(this.#title, { body: notice.text, tag: notice.id });
    shown.addEventListener("click", () => {
      window.focus();
      this.#open(notice);
      shown.close();
    });
  }
}
