/** @import { LiveFrame } from "./live.js" */
/** @import { Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { Refusal, act, coalesce, messageOf } from "./actions.js";
import { forgetDraftsOfErased } from "./drafts.js";
import { ThreadList, threadUrl, views } from "./list.js";
import { listen } from "./live.js";
import { newMessage } from "./new-message.js";
import { Notices } from "./notices.js";
import { session } from "./session.js";
import { installShortcuts } from "./shortcuts.js";
import { OpenThread } from "./thread.js";
import { labelNames } from "./triage.js";
import { announcements, attempt, iconButton, toasts } from "./widgets.js";

/** However busy the account, its signals make a page read no more often than this. */
const PACE_MS = 400;
const TIDY_MS = 3000;
// These widths are also in inbox.css.
const THREE_PANES = matchMedia("(min-width: 72rem)");
const TWO_PANES = matchMedia("(min-width: 48rem)");
const TOUCH = matchMedia("(pointer: coarse)");

/** The three panes, and which thread the address names. */
export class Inbox {
  /** @type {OpenThread | undefined} */
  #open;
  #isOpenStale = false;
  #isAccountStale = false;
  #isOffline = false;
  #trouble = el("p", { class: "banner", role: "status" });
  #stage = el("div", { class: "stage" });
  #notices = new Notices(
    ({ accountId, threadId }) => this.#go(threadUrl({ accountId, id: threadId })),
    (threadId) => !document.hidden && threadId === this.#open?.thread.id,
  );
  #list;
  #panes;
  #keys;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#keys = installShortcuts(this.#shortcuts(), () => this.#open);
    this.#list = new ThreadList(() => this.#refreshAll(), iconButton("pen", say("ui-new-message"), () => newMessage(this.#sent)), this.#notices.node, iconButton("help", say("ui-shortcuts"), this.#keys.help, { class: "icon-button for-keyboards" }));
    this.#panes = el("div", { class: "panes" }, this.#list.node, this.#stage);
    fill(root, this.#trouble, this.#panes, toasts, announcements);
    root.addEventListener("click", (event) => {
      const link = event.target instanceof Element && event.target.closest("a[data-thread]");
      if (!(link instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.#go(link.href);
    });
    addEventListener("popstate", () => attempt(() => this.#show()));
    document.addEventListener("visibilitychange", () => document.hidden || this.#refreshAll());
    listen((frame) => this.#hear(frame));
    attempt(() => this.#show());
    this.#refreshAll();
  }

  /** @param {Thread} thread */
  #sent = (thread) => {
    this.#go(threadUrl(thread));
    return this.#refreshAll();
  };

  #shortcuts() {
    /** @param {number} step */
    const move = (step) => {
      const next = this.#list.neighbour(step);
      if (next) this.#go(threadUrl(next));
    };
    return [
      { key: "j", label: say("ui-next-thread"), run: () => move(1) },
      { key: "k", label: say("ui-previous-thread"), run: () => move(-1) },
      { key: "r", label: say("ui-shortcut-reply"), run: () => this.#open?.composer.write("reply") },
      { key: "c", label: say("ui-new-message"), run: () => newMessage(this.#sent) },
      { key: "/", label: say("ui-shortcut-search"), run: () => this.#list.search.focus() },
      { key: "o", label: say("ui-notifications"), run: () => this.#notices.show() },
      ...Object.entries(views()).map(([view, [label]], index) => ({ key: String(index + 1), label, run: () => this.#list.showView(view) })),
    ];
  }

  /** @param {LiveFrame} frame */
  #hear(frame) {
    if (frame.type === "heartbeat") return;
    if (frame.type === "answering") return frame.threadId === this.#open?.thread.id && this.#open.showAnswering(frame.name);
    this.#isOffline = frame.type === "offline";
    this.#isOpenStale ||= frame.type !== "thread" || frame.threadId === this.#open?.thread.id;
    this.#isAccountStale ||= frame.type === "stale";
    this.#catchUp();
    if (frame.type !== "offline") this.#tidyDrafts();
  }

  #tidyDrafts = coalesce(async () => {
    await forgetDraftsOfErased(({ user }) => user === session.user);
    await new Promise((done) => setTimeout(done, TIDY_MS));
  });

  #catchUp = coalesce(async () => {
    await this.#refresh();
    await new Promise((done) => setTimeout(done, PACE_MS));
  });

  #refreshAll() {
    this.#isOpenStale = this.#isAccountStale = true;
    return this.#refresh();
  }

  async #refresh() {
    const open = this.#isOpenStale ? this.#open : undefined;
    const withAccount = this.#isAccountStale;
    this.#isOpenStale = this.#isAccountStale = false;
    let trouble = this.#isOffline ? say("ui-inbox-reconnecting") : "";
    try {
      await Promise.all([this.#list.refresh(), this.#notices.refresh(), open && this.#refreshOpen(open, withAccount)]);
      if (withAccount || this.#list.hasNewLabel()) await this.#refreshLabels();
    } catch (error) {
      trouble = messageOf(error);
    }
    if (trouble !== this.#trouble.textContent) fill(this.#trouble, trouble);
  }

  async #refreshLabels() {
    this.#list.offerLabels(labelNames(await act(session.account, "listPresets")));
  }

  /** @param {OpenThread} open @param {boolean} withAccount */
  async #refreshOpen(open, withAccount) {
    try {
      await Promise.all([open.refresh(), withAccount && open.loadAccount()]);
      // Only now: a merge may have given the thread another contact.
      await open.panel.refresh();
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 404)) throw error;
      this.#tidyDrafts();
      if (open === this.#open) this.#close(say("ui-thread-gone"), say("ui-thread-gone-why"));
    }
  }

  /** @param {string} url */
  #go(url) {
    if (new URL(url, location.href).href !== location.href) history.pushState(null, "", url);
    attempt(() => this.#show());
  }

  /** Draws what the address names. */
  async #show() {
    const { href, searchParams } = new URL(location.href);
    const threadId = searchParams.get("thread");
    if (!threadId) return this.#close(say("ui-choose-thread"), say("ui-choose-thread-advice"));
    const read = () => act(searchParams.get("in") ?? session.account, "getThread", { threadId }).then(({ thread }) => thread);
    const thread = this.#list.threads.find(({ id }) => id === threadId) ?? (await read().catch((error) => this.#close(say("ui-thread-cannot-open"), messageOf(error))));
    if (!thread || href !== location.href) return;
    const open = (this.#open = new OpenThread(thread, {
      back: () => this.#go(location.pathname),
      togglePanel: () => this.#togglePanel(),
      changed: () => this.#refreshAll(),
      leaving: (left) => this.#leaving(left),
    }));
    this.#panes.dataset.pane = "thread";
    fill(this.#stage, open.node, open.panel.node);
    this.#list.select(thread.id);
    this.#list.node.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    // On a phone, the keyboard would cover the messages.
    if (TOUCH.matches || this.#keys.areChosen()) open.heading.focus();
    else open.composer.focus();
    await Promise.all([open.loadAccount().then(open.panel.refresh), open.refresh()]);
    await this.#notices.refresh();
  }

  /** @param {string} title @param {string} advice */
  #close(title, advice) {
    const hadFocus = this.#stage.contains(document.activeElement);
    this.#open = undefined;
    this.#panes.dataset.pane = "list";
    fill(this.#stage, el("div", { class: "empty" }, el("h2", {}, title), el("p", {}, advice)));
    if (hadFocus) this.#list.focus();
    this.#list.select("");
  }

  #togglePanel() {
    if (THREE_PANES.matches) return void this.#panes.classList.toggle("without-panel");
    const isShown = this.#panes.dataset.pane === "panel";
    this.#panes.dataset.pane = isShown ? "thread" : "panel";
    (isShown ? this.#open : this.#open?.panel)?.heading.focus();
  }

  /** @param {Thread} thread */
  #leaving(thread) {
    const next = this.#list.neighbour(1) ?? this.#list.neighbour(-1);
    return () => {
      if (this.#open?.thread.id !== thread.id || this.#list.threads.some(({ id }) => id === thread.id)) return;
      this.#go(next && TWO_PANES.matches ? threadUrl(next) : location.pathname);
    };
  }
}
