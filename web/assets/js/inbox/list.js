/** @import { Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { act, coalesce } from "./actions.js";
import { brief, channelName, initials, moment } from "./format.js";
import { Selection } from "./selection.js";
import { recall, remember, session } from "./session.js";
import { attempt, button, reconcile, select } from "./widgets.js";

const SEARCH_PAUSE_MS = 150;

/** Each view's label, and what it says while it is empty. @returns {Record<string, [string, string, string]>} */
export const views = () => ({
  mine: [say("ui-view-mine"), say("ui-view-mine-empty"), say("ui-view-mine-advice")],
  unassigned: [say("ui-view-unassigned"), say("ui-view-unassigned-empty"), say("ui-view-unassigned-advice")],
  all: [say("ui-view-all"), say("ui-view-all-empty"), say("ui-view-all-advice")],
  snoozed: [say("ui-view-snoozed"), say("ui-view-snoozed-empty"), say("ui-view-snoozed-advice")],
  done: [say("ui-view-done"), say("ui-view-done-empty"), say("ui-view-done-advice")],
});

/** @param {{id: string, accountId: string}} thread */
export const threadUrl = ({ id, accountId }) =>
  `/a/${session.account}/inbox?${new URLSearchParams({ thread: id, ...(accountId !== session.account && { in: accountId }) })}`;

/** The left pane. */
export class ThreadList {
  /** @type {Thread[]} */
  threads = [];
  search = el("input", { class: "input", type: "search", placeholder: say("ui-search-threads"), "aria-label": say("ui-search-threads") });
  #view = Object.hasOwn(views(), recall("view")) ? recall("view") : "all";
  #pages = 1;
  #selected = "";
  #label = el("select", { "aria-label": say("ui-label-filter"), hidden: true });
  #reach = select([["clients", say("ui-with-clients")], ["own", say("ui-agency-only")]], recall("reach"), { "aria-label": say("ui-accounts"), hidden: !session.hasClients });
  #tabs = Object.entries(views()).map(([view, [label]]) => button(label, () => this.showView(view), { class: "view", value: view, "aria-label": label }));
  #rows = el("ul", { class: "rows", "aria-label": say("ui-threads") });
  #after = el("div", { class: "list-end" });
  #selection;

  /** @param {() => Promise<unknown>} changed after several threads were @param {...HTMLElement} tools shown beside the search */
  constructor(changed, ...tools) {
    this.#selection = new Selection(this.#rows, changed);
    this.node = el(
      "section",
      { class: "list-pane", "aria-label": say("ui-thread-list") },
      el("div", { class: "list-top" }, this.search, ...tools),
      el("div", { class: "views", role: "group", "aria-label": say("ui-views") }, ...this.#tabs),
      el("div", { class: "list-filters" }, this.#reach, this.#label, this.#selection.toggle),
      this.#selection.node,
      el("div", { class: "scrolls" }, this.#rows, this.#after),
    );
    let pause = 0;
    this.search.addEventListener("input", () => {
      clearTimeout(pause);
      pause = setTimeout(() => this.#restart(), SEARCH_PAUSE_MS);
    });
    this.search.addEventListener("keydown", ({ key }) => key === "Enter" && this.#rows.querySelector("a")?.click());
    this.#label.addEventListener("change", () => this.#restart());
    this.#reach.addEventListener("change", () => {
      remember("reach", this.#reach.value);
      this.#restart();
    });
    this.#markView();
  }

  /** Reads again as many pages as are shown. */
  refresh = coalesce(async () => {
    const filter = this.#filter();
    /** @type {Map<string, Thread>} */
    const found = new Map();
    let cursor;
    for (let page = 0; page < this.#pages && (page === 0 || cursor); page++) {
      const { threads, nextCursor } = await act(session.account, "listThreads", { ...filter, cursor });
      for (const thread of threads) found.set(thread.id, thread);
      cursor = nextCursor;
    }
    if (JSON.stringify(filter) !== JSON.stringify(this.#filter())) return;
    this.threads = [...found.values()];
    reconcile(this.#rows, this.threads, (thread) => el("li", {}, this.#selection.box(thread), row(thread)));
    this.#selection.keepTo(this.threads);
    this.select(this.#selected);
    fill(this.#after, found.size === 0 && this.#empty(), cursor && button(say("ui-show-more"), () => this.#showMore()));
    // The counts take no label into account.
    this.#showCounts(filter.label ? {} : await act(session.account, "countThreads", { withClients: filter.withClients }));
  });

  /** @param {Record<string, number | undefined>} counts */
  #showCounts(counts) {
    for (const tab of this.#tabs) {
      const count = counts[tab.value] ?? 0;
      tab.dataset.count = count > 99 ? "99+" : String(count || "");
      tab.title = count >= 1000 ? say("ui-threads-or-more", { count }) : count > 0 ? say("ui-thread-count", { count }) : "";
    }
  }

  /** @param {string} view */
  showView(view) {
    remember("view", (this.#view = view));
    this.search.value = "";
    this.#restart();
  }

  /** Whether one of the account's own threads has a label that the filter does not offer. */
  hasNewLabel() {
    const offered = [...this.#label.options].map(({ value }) => value);
    return this.threads.some(({ accountId, labels }) => accountId === session.account && labels.some((label) => !offered.includes(label)));
  }

  /** @param {string[]} labels */
  offerLabels(labels) {
    const chosen = this.#label.value;
    if (labels.join("\n") === [...this.#label.options].slice(1).map(({ value }) => value).join("\n")) return;
    fill(this.#label, new Option(say("ui-any-label"), ""), ...labels.map((label) => new Option(label, label, false, label === chosen)));
    this.#label.hidden = labels.length === 0;
    if (this.#label.value !== chosen) this.#restart();
  }

  /** @param {string} id */
  select(id) {
    this.#selected = id;
    for (const item of this.#rows.querySelectorAll("li")) {
      const link = item.querySelector("a");
      if (link) link.ariaCurrent = item.dataset.id === id ? "true" : null;
    }
  }

  focus() {
    const selected = [...this.#rows.querySelectorAll("a")].find((link) => link.ariaCurrent);
    (selected ?? this.#tabs.find((tab) => tab.value === this.#view))?.focus();
  }

  /** The thread `step` rows from the selected one, or the first if none is. @param {number} step @returns {Thread | undefined} */
  neighbour(step) {
    const at = this.threads.findIndex(({ id }) => id === this.#selected);
    return this.threads[at < 0 ? 0 : at + step];
  }

  #filter() {
    const search = this.search.value.trim();
    return { ...(search ? { search } : { view: this.#view }), label: this.#label.value || undefined, withClients: session.hasClients && this.#reach.value === "clients" };
  }

  #restart() {
    this.#pages = 1;
    this.#markView();
    attempt(this.refresh);
  }

  async #showMore() {
    const shown = this.threads.length;
    this.#pages += 1;
    await this.refresh();
    this.#rows.querySelectorAll("a")[shown]?.focus();
  }

  #markView() {
    for (const tab of this.#tabs) tab.ariaPressed = String(tab.value === this.#view && !this.search.value.trim());
  }

  #empty() {
    const narrowed = this.search.value.trim() || this.#label.value;
    const [, title, advice] = narrowed ? ["", say("ui-no-thread-matches"), say("ui-no-thread-matches-advice")] : views()[this.#view];
    const [path, label] = session.isAdmin ? ["modules", say("ui-see-channels")] : ["contacts", say("ui-write-to-contact")];
    const next = !narrowed && this.#view === "all" && el("a", { class: "button", href: `/a/${session.account}/${path}` }, label);
    return el("div", { class: "empty" }, el("h2", {}, title), el("p", {}, advice), next);
  }
}

/** @param {Thread} thread */
function row(thread) {
  const { contactName, unreadCount, snoozedUntil } = thread;
  const facts = [
    channelName(thread.channel),
    thread.accountId !== session.account && thread.accountName,
    thread.assigneeName,
    snoozedUntil && say("ui-until", { when: moment(snoozedUntil) }),
    thread.status === "done" && say("ui-thread-done"),
  ];
  return el(
    "a",
    { class: unreadCount > 0 ? "row unread" : "row", href: threadUrl(thread), "data-thread": true },
    el("span", { class: "avatar", "aria-hidden": "true" }, initials(contactName)),
    el("bdi", { class: "row-name" }, contactName),
    el("time", { datetime: thread.lastAt }, brief(thread.lastAt)),
    el("span", { class: "row-preview", dir: "auto" }, thread.preview),
    unreadCount > 0 && el("span", { class: "count" }, el("span", { "aria-hidden": "true" }, String(unreadCount)), el("span", { class: "visually-hidden" }, say("ui-unread", { count: unreadCount }))),
    el("span", { class: "row-facts" }, el("span", {}, facts.filter(Boolean).join(" · ")), ...thread.labels.map((label) => el("span", { class: "pill" }, label))),
  );
}
