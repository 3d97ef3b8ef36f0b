/** @import { Replying, Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";

/** Says so when a reply would not go to the contact's main number, and offers that one. */
export class AddressOffer {
  node = el("p", { class: "notice address-offer", role: "status", hidden: true });
  #shown = "";

  /** @param {Thread} thread @param {Replying} replying */
  show({ accountId, contactId, channel, address }, { newAddress, isFormerAddress }) {
    const fact = isFormerAddress ? say("ui-replies-go-to-former", { address }) : newAddress && say("ui-replies-go-to", { address });
    const href = newAddress && `/a/${accountId}/contacts/${contactId}/write?${new URLSearchParams({ channel, address: newAddress })}`;
    // Drawn only on a change, so that the link keeps the focus.
    if (this.#shown === `${fact} ${href}`) return;
    this.#shown = `${fact} ${href}`;
    this.node.hidden = !fact;
    this.node.classList.toggle("warn", Boolean(isFormerAddress));
    fill(this.node, fact, " ", href && el("a", { href }, say("ui-write-to", { who: newAddress })));
  }
}
