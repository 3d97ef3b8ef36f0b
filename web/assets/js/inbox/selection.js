/** @import { Teammate, Thread } from "./types.js" */
import { el, fill } from "../dom.js";
import { act } from "./actions.js";
import { matching } from "./choices.js";
import { openPicker } from "./dialogs.js";
import { session } from "./session.js";
import { labelNames, pickSnooze } from "./triage.js";
import { button, toast } from "./widgets.js";

/** As many as `updateThreads` takes. */
const MOST_AT_ONCE = 100;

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
    this.toggle = button("Select", () => this.#start(Boolean(this.node.hidden)), { class: "view", "aria-pressed": "false", title: "Work on several threads at once" });
    this.#tools = el(
      "fieldset",
      { "aria-label": "With the selected threads" },
      button("Mark done", () => this.#apply({ status: "done" }, "marked done")),
      button("Reopen", () => this.#apply({ status: "open" }, "opened")),
      button("Snooze", () => pickSnooze("", (until) => this.#apply({ snoozeUntil: until.toISOString() }, "snoozed"))),
      button("Assign", () => this.#assign()),
      button("Label", () => this.#label()),
      button("Mark read", () => this.#apply({ markRead: true }, "marked read")),
    );
    this.node = el("div", { class: "selection", hidden: true }, el("div", {}, el("label", { class: "check" }, this.#all, "Select all"), this.#count), this.#tools);
    this.#all.addEventListener("change", () => {
      this.#ids = new Set(this.#all.checked ? this.#listed.map(({ id }) => id) : []);
      this.#draw();
    });
  }

  /** @param {Thread} thread */
  box({ id, contactName }) {
    const box = el("input", { type: "checkbox", class: "row-box", value: id, "aria-label": `Select ${contactName}` });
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
    if (this.#count.textContent !== `${size} selected`) fill(this.#count, `${size} selected`);
  }

  async #assign() {
    const accounts = [...new Set(this.#ticked().map(({ accountId }) => accountId))];
    /** @type {Teammate[][]} */
    const [first, ...others] = await Promise.all(accounts.map(async (account) => (await act(account, "listTeammates")).people));
    const inAll = first.filter(({ id }) => id !== session.user && others.every((team) => team.some((one) => one.id === id)));
    const people = [{ id: session.user, name: "Me" }, ...inAll, { id: "", name: "Nobody" }];
    const choices = people.map(({ id, name }) => ({ label: name, choose: () => this.#apply({ assigneeId: id }, id ? "assigned" : "unassigned") }));
    openPicker("Assign to", "Type a colleague's name", (name) => matching(choices, name));
  }

  async #label() {
    const names = labelNames(await act(session.account, "listPresets"));
    /** @param {string} label */
    const choice = (label) => ({ label, choose: () => this.#apply({ addLabel: label }, "labelled") });
    /** @param {string} text */
    const isNew = (text) => text && !names.some((name) => name.toLowerCase() === text.toLowerCase());
    openPicker("Add a label", "Type a label", (text) => [...matching(names.map(choice), text), ...(isNew(text) ? [choice(text)] : [])]);
  }

  /** @param {Record<string, unknown>} change @param {string} outcome */
  async #apply(change, outcome, ticked = this.#ticked()) {
    const putAway = change.status === "done" || change.snoozeUntil ? ticked.filter(({ status }) => status === "open") : [];
    try {
      for (const account of new Set(ticked.map(({ accountId }) => accountId))) {
        const ids = ticked.filter(({ accountId }) => accountId === account).map(({ id }) => id);
        while (ids.length > 0) await act(account, "updateThreads", { threadIds: ids.splice(0, MOST_AT_ONCE), ...change });
      }
      this.#start(false);
      this.toggle.focus();
      toast(`${ticked.length} ${ticked.length === 1 ? "thread" : "threads"} ${outcome}.`, putAway.length > 0 && button("Undo", () => this.#apply({ status: "open" }, "opened", putAway)));
    } finally {
      await this.#changed();
    }
  }
}
