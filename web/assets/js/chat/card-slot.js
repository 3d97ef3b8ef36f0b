/** @import { Card, CardClosed, Request, Values } from "./frames.js" */
/** @import { Pages } from "./mount.js" */
/** @import { CardView } from "./card.js" */
import { el, fill } from "../dom.js";
import { cardView } from "./card.js";

/**
 * Holds the one open card, below the transcript. Later events never redraw or move it,
 * so what was typed stays, and so does the focus.
 */
export class CardSlot {
  node = el("div", { class: "card-slot", tabindex: -1 });
  /** @type {CardView | undefined} */
  view;
  /**
   * What was typed in the last card, in case it comes back. It holds secrets, so it lives in memory only.
   * @type {{key: string, values: Values} | undefined}
   */
  #draft;
  /** @type {Map<string, Values>} what was typed in cards that gave way to another, by `keyOf` */
  #setAside = new Map();
  #send;
  #pages;

  /** @param {(request: Request) => void} send @param {Pages} pages */
  constructor(send, pages) {
    this.#pages = pages;
    this.#send = send;
  }

  /** @param {Card} card */
  open(card) {
    if (this.view) this.close({ type: "cardClosed", cardId: this.view.card.cardId, outcome: "replaced" });
    this.view = cardView(card, this.#carriedTo(card), this.#pages, (answer) => this.#send({ type: "submit", cardId: card.cardId, ...answer }));
    this.#draft = undefined;
    this.#setAside.delete(keyOf(card));
    fill(this.node, this.view.node);
  }

  /** Returns the card that was closed. @param {CardClosed} event */
  close({ cardId, outcome }) {
    const view = this.view;
    if (view?.card.cardId !== cardId) return undefined;
    const key = keyOf(view.card);
    this.#draft = outcome === "submitted" ? { key, values: view.typed() } : undefined;
    if (outcome === "replaced") this.#setAside.set(key, view.typed());
    if (view.node.matches(":focus-within")) this.node.focus({ preventScroll: true });
    this.view = undefined;
    fill(this.node);
    return view.card;
  }

  /** A card that was sent and has not come back by the end of the turn will not. */
  forgetDraft() {
    this.#draft = undefined;
  }

  /** Everything but a secret that was refused. @param {Card} card @returns {Values} */
  #carriedTo(card) {
    const setAside = this.#setAside.get(keyOf(card));
    if (setAside) return setAside;
    const draft = this.#draft;
    const fields = card.fields ?? [];
    if (draft?.key !== keyOf(card) || (!card.error && !fields.some((field) => field.error))) return {};
    const kept = fields.filter((field) => field.name in draft.values && !(field.secret && field.error));
    return Object.fromEntries(kept.map(({ name }) => [name, draft.values[name]]));
  }
}

/** The same for each copy of a card. @param {Card} card */
function keyOf({ kind, slug, action, todo, title, account }) {
  return JSON.stringify([kind, slug ?? title, action, todo, account?.id]);
}
