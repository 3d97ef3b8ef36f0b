import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { assistantEntry, userEntry } from "./entries.js";
import { Scroller } from "./scroller.js";

/** The scrolling column: stored events, then whatever is still under way, then the open card. */
export class Transcript {
  // Silent until the replay is over, or a screen reader would read out the whole history.
  #log = el("div", { class: "log", role: "log", "aria-label": say("ui-conversation"), "aria-live": "off" });
  #stream = el("div", { class: "stream" });
  #outbox = el("div", { class: "outbox" });
  #activityText = el("span");
  #activity = el("p", { class: "activity", hidden: true }, el("span", { class: "dots" }, el("i"), el("i"), el("i")), this.#activityText);
  #streamed = "";
  #streamedShown = "";
  /** @type {HTMLElement | undefined} until the person moves on from it */
  #pinned;
  /** @type {Element | null} the last entry when the person asked for something else */
  #left = null;
  #redrawDue = false;
  #concierge;
  #cardSlot;
  #scroller;

  /** @param {string} concierge @param {HTMLElement} cardSlot */
  constructor(concierge, cardSlot) {
    this.#concierge = concierge;
    this.#cardSlot = cardSlot;
    const column = el("div", { class: "chat-column" }, this.#log, this.#stream, this.#outbox, this.#activity, cardSlot);
    this.node = el("div", { class: "transcript", tabindex: 0, role: "group", "aria-label": say("ui-chat") }, column);
    this.#scroller = new Scroller(this.node, () => this.#landmark(), cardSlot);
  }

  goLive() {
    this.#log.ariaLive = "polite";
  }

  /** @param {HTMLElement} entry */
  append(entry) {
    if (this.#log.ariaLive === "polite" && !this.#streamed) entry.classList.add("fresh");
    // A link that is still to be copied matters more than the finish after it.
    if (entry.matches(":has(.handoff)")) this.#pinned = entry;
    else if (entry.matches(".finish")) this.#pinned = this.#pinned?.querySelector(".handoff") ? this.#pinned : entry;
    else if (entry.matches(".entry-user, .entry-closed")) this.#pinned = undefined;
    this.#log.append(entry);
    this.refresh();
  }

  /** Puts what needs the person today after all that was said, in place of an earlier one. @param {HTMLElement} entry */
  showToday(entry) {
    this.#log.querySelector(".today")?.remove();
    entry.classList.add("today");
    this.#log.append(entry);
    this.refresh();
  }

  /** @param {HTMLElement} node */
  putOnTop(node) {
    this.#log.before(node);
  }

  /** Adds older entries, and keeps what is being read where it is. @param {HTMLElement[]} entries @param {() => void} alongside */
  prepend(entries, alongside) {
    const [live, fromEnd] = [this.#log.ariaLive, this.node.scrollHeight - this.node.scrollTop];
    this.#scroller.pause();
    this.#log.ariaLive = "off";
    this.#log.prepend(...entries);
    alongside();
    this.node.scrollTop = this.node.scrollHeight - fromEnd;
    requestAnimationFrame(() => (this.#log.ariaLive = live));
  }

  /** @param {string} text */
  stream(text) {
    this.#streamed += text;
    this.refresh();
  }

  clearStream() {
    this.#streamed = this.#streamedShown = "";
    fill(this.#stream);
  }

  /** Shows a message that the server has yet to take. @param {string} id @param {string} text */
  addUnsent(id, text) {
    const entry = userEntry(text);
    entry.dataset.id = id;
    this.#outbox.append(entry);
  }

  /** @param {string} id */
  removeUnsent(id) {
    this.#outbox.querySelector(`[data-id="${CSS.escape(id)}"]`)?.remove();
  }

  /** @param {string | undefined} text what the concierge is busy with */
  setActivity(text) {
    this.#activity.hidden = !text || this.#streamed !== "";
    this.#activityText.textContent = text ?? "";
  }

  /** Scrolls along again, even if the person had scrolled away. */
  follow() {
    this.#pinned = undefined;
    this.#scroller.resume();
    this.refresh();
  }

  /** As `follow`, and what was said so far no longer leads to the card. */
  moveOn() {
    this.#left = this.#log.lastElementChild;
    this.follow();
  }

  /** Redraws at most once a frame, however fast the text arrives. */
  refresh() {
    if (this.#redrawDue) return;
    this.#redrawDue = true;
    requestAnimationFrame(() => {
      this.#redrawDue = false;
      if (this.#streamed !== this.#streamedShown) {
        this.#streamedShown = this.#streamed;
        fill(this.#stream, assistantEntry(this.#streamed, this.#concierge));
      }
      this.#scroller.update();
    });
  }

  // A tall card must not push away the words that lead to it, nor later lines the finish or a link to copy.
  #landmark() {
    if (this.#pinned) return this.#pinned;
    if (!this.#cardSlot.hasChildNodes()) return null;
    const last = this.#log.lastElementChild;
    return this.#stream.firstElementChild ?? this.#outbox.lastElementChild ?? (last === this.#left ? this.#cardSlot : last);
  }
}
