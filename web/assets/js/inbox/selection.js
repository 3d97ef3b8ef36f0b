/** @import { Teammate, Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { act } from "./actions.js";
import { matching } from "./choices.js";
import { openPicker } from "./dialogs.js";
import { session } from "./session.js";
import { labelNames, pickSnooze } from "./triage.js";
import { button, toast } from "./widgets.js";

/** As many as `updateThreads` takes. */
const MOST_AT_ONCE = 100;

/** @param {number} count */
const outcomes = (count) => ({
  done: say("ui-threads-done", { count }),
  opened: say("ui-threads-opened", { count }),
  snoozed: say("ui-threads-snoozed", { count }),
  read: say("ui-threads-read", { count }),
  assigned: say("ui-threads-assigned", { count }),
  unassigned: say("ui-threads-unassigned", { count }),
  labelled: say("ui-threads-labelled", { count }),
});

/** The threads that are ticked in the list, and what can be done to all of them. */
export class Selection {
  /** @type {Set<string>} */
  #ids = new Set();
  /** @type {Thread[]} */
  #listed = [];
  #all = el("input", { type: "checkbox" });
  #count = el("span", { role: "status" });
  #tools;
  #rows;
  #changed;

  /** @param {HTMLElement} rows holds the boxes that `box` makes @param {() => Promise<unknown>} changed */
  constructor(rows, changed) {
    this.#rows = rows;
    this.#changed = changed;
    this.toggle = button(say("ui-select"), () => this.#start(Boolean(this.node.hidden)), { class: "view", "aria-pressed": "false", title: say("ui-select-hint") });
    this.#tools = el(
      "fieldset",
      { "aria-label": say("ui-with-selected") },
      button(say("ui-mark-done"), () => this.#apply({ status: "done" }, "done")),
      button(say("ui-reopen"), () => this.#apply({ status: "open" }, "opened")),
      button(say("ui-snooze"), () => pickSnooze("", (until) => this.#apply({ snoozeUntil: until.toISOString() }, "snoozed"))),
      button(say("ui-assign"), () => this.#assign()),
      button(say("ui-label-them"), () => this.#label()),
      button(say("ui-mark-read"), () => this.#apply({ markRead: true }, "read")),
    );
    this.node = el("div", { class: "selection", hidden: true }, el("div", {}, el("label", { class: "check" }, this.#all, say("ui-select-all")), this.#count), this.#tools);
    this.#all.addEventListener("change", () => {
      this.#ids = new Set(this.#all.checked ? this.#listed.map(({ id }) => id) : []);
      this.#draw();
    });
  }

  /** @param {Thread} thread */
  box({ id, contactName }) {
    const box = el("input", { type: "checkbox", class: "row-box", value: id, "aria-label": say("ui-select-one", { name: contactName }) });
    box.addEventListener("change", () => {
      if (box.checked) this.#ids.add(id);
      else this.#ids.delete(id);
      this.#draw();
    });
    return box;
  }

  /** Nothing stays ticked that is out of sight. @param {Thread[]} listed */
  keepTo(listed) {
    this.#listed = listed;
    this.#ids = new Set(this.#ticked().map(({ id }) => id));
    this.#draw();
  }

  #ticked() {
    return this.#listed.filter(({ id }) => this.#ids.has(id));
  }

  /** @param {boolean} isOn */
  #start(isOn) {
    this.#ids.clear();
    this.node.hidden = !isOn;
    this.toggle.ariaPressed = String(isOn);
    this.#rows.classList.toggle("selecting", isOn);
    this.#draw();
  }

  #draw() {
    const { size } = this.#ids;
    for (const box of this.#rows.querySelectorAll("input")) box.checked = this.#ids.has(box.value);
    this.#all.checked = size > 0 && size === this.#listed.length;
    this.#tools.disabled = size === 0;
    const count = say("ui-selected-count", { count: size });
    if (this.#count.textContent !== count) fill(this.#count, count);
  }

  async #assign() {
    const accounts = [...new Set(this.#ticked().map(({ accountId }) => accountId))];
    /** @type {Teammate[][]} */
    const [first, ...others] = await Promise.all(accounts.map(async (account) => (await act(account, "listTeammates")).people));
    const inAll = first.filter(({ id }) => id !== session.user && others.every((team) => team.some((one) => one.id === id)));
    const people = [{ id: session.user, name: say("ui-me") }, ...inAll, { id: "", name: say("ui-nobody") }];
    const choices = people.map(({ id, name }) => ({ label: name, choose: () => this.#apply({ assigneeId: id }, id ? "assigned" : "unassigned") }));
    openPicker(say("ui-assign-to"), say("ui-type-colleague"), (name) => matching(choices, name));
  }

  async #label() {
    const names = labelNames(await act(session.account, "listPresets"));
    /** @param {string} label */
    const choice = (label) => ({ label, choose: () => this.#apply({ addLabel: label }, "labelled") });
    /** @param {string} text */
    const isNew = (text) => text && !names.some((name) => name.toLowerCase() === text.toLowerCase());
    openPicker(say("ui-add-label"), say("ui-type-label"), (text) => [...matching(names.map(choice), text), ...(isNew(text) ? [choice(text)] : [])]);
  }

  /** @param {Record<string, unknown>} change @param {keyof ReturnType<typeof outcomes>} outcome */
  async #apply(change, outcome, ticked = this.#ticked()) {
    const putAway = change.status === "done" || change.snoozeUntil ? ticked.filter(({ status }) => status === "open") : [];
    try {
      for (const account of new Set(ticked.map(({ accountId }) => accountId))) {
        const ids = ticked.filter(({ accountId }) => accountId === account).map(({ id }) => id);
        while (ids.length > 0) await act(account, "updateThreads", { threadIds: ids.splice(0, MOST_AT_ONCE), ...change });
      }
      this.#start(false);
      this.toggle.focus();
      toast(outcomes(ticked.length)[outcome], putAway.length > 0 && button(say("ui-undo"), () => this.#apply({ status: "open" }, "opened", putAway)));
    } finally {
      await this.#changed();
    }
  }
}
