// What waits to be sent in a thread: the assistant's draft, and the follow-ups that are due.

/** @import { OpenThread } from "./thread.js" */
/** @import { FollowUp } from "./types.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { act } from "./actions.js";
import { moment } from "./format.js";
import { button, reconcile } from "./widgets.js";

export class Upcoming {
  node = el("ul", { class: "upcoming", "aria-label": say("ui-waiting-to-send") });
  #taken = "";
  #open;

  /** @param {OpenThread} open */
  constructor(open) {
    this.#open = open;
  }

  /** @param {string | undefined} draft @param {FollowUp[]} followUps */
  show(draft, followUps) {
    const drafts = draft && draft !== this.#taken ? [{ id: "draft", draft }] : [];
    const due = followUps.filter(({ needsConsent }) => !needsConsent);
    reconcile(this.node, [...drafts, ...due], (item) => ("draft" in item ? this.#draft(item.draft) : this.#followUp(item)));
  }

  /** @param {string} text */
  #draft(text) {
    const putAway = () => {
      this.#taken = text;
      return this.#open.refresh();
    };
    const use = () => {
      this.#open.composer.write("reply", text);
      return putAway();
    };
    return el("li", {}, el("p", { dir: "auto" }, el("strong", {}, say("ui-assistant-draft"), " "), text), button(say("ui-use-draft"), use), button(say("ui-hide"), putAway));
  }

  /** @param {FollowUp} followUp */
  #followUp({ id, name, dueAt }) {
    const stop = async () => {
      await act(this.#open.thread.accountId, "stopFollowUp", { id });
      this.#open.history.node.focus();
      await this.#open.refresh();
    };
    return el("li", {}, el("p", {}, el("strong", {}, name), " · ", say("ui-due", { when: moment(dueAt) })), button(say("ui-stop"), stop, { "aria-label": say("ui-stop-follow-up", { name }) }));
  }
}
