/** @import { Card, StoredFrame } from "./frames.js" */
/** @import { Transcript } from "./transcript.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { closedCardEntry } from "./entries.js";

/** The button above a long conversation that fetches what came before. */
export class Earlier {
  node = el("button", { class: "button small earlier", type: "button", hidden: true }, say("ui-show-earlier"));
  #before = 0;
  #transcript;

  /** @param {Transcript} transcript @param {(before: number) => void} ask */
  constructor(transcript, ask) {
    this.#transcript = transcript;
    transcript.putOnTop(this.node);
    this.node.addEventListener("click", () => ask(this.#before));
  }

  /** @param {number | undefined} before */
  offer(before) {
    this.#before = before ?? 0;
    this.node.hidden = before === undefined;
  }

  /**
   * @param {{events: StoredFrame[], before?: number}} page
   * @param {(frame: StoredFrame) => HTMLElement | undefined} draw
   */
  show({ events, before }, draw) {
    // A second click brings the same page again.
    if ((before ?? 0) >= this.#before) return;
    /** @type {Card | undefined} */
    let card;
    const entries = events.map((frame) => {
      if (frame.type === "card") card = frame;
      return frame.type === "cardClosed" && card?.cardId === frame.cardId ? closedCardEntry(card, frame.outcome) : draw(frame);
    });
    const hadFocus = document.activeElement === this.node;
    this.#transcript.prepend(entries.filter((entry) => entry !== undefined), () => this.offer(before));
    if (hadFocus && this.node.hidden) this.#transcript.node.focus({ preventScroll: true });
  }
}
