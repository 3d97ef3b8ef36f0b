// Who has a thread, and when it needs them.

/** @import { OpenThread } from "./thread.js" */
import { actOnChanges } from "./actions.js";
import { matching } from "./choices.js";
import { openPicker } from "./dialogs.js";
import { moment } from "./format.js";
import { session } from "./session.js";
import { readTime } from "./when.js";
import { button, toast } from "./widgets.js";

const USUAL_SNOOZES = ["1 hour", "3 hours", "Tomorrow", "Next week"];

/** @param {OpenThread} open @param {string} typed */
export function assign(open, typed) {
  /** @param {string} label @param {string} [assigneeId] */
  const choice = (label, assigneeId) => ({ label, choose: () => open.change("assignThread", { assigneeId }) });
  const others = open.teammates.filter(({ id }) => id !== session.user).map(({ id, name }) => choice(name, id));
  const choices = [choice("Me", session.user), ...others, choice("Nobody")];
  const wanted = typed.replace(/^@/, "");
  const found = wanted.toLowerCase() === "me" ? [choices[0]] : matching(choices, wanted);
  if (wanted && found.length === 1) return found[0].choose();
  openPicker("Assign to", "Type a colleague's name", (name) => matching(choices, name), wanted);
}

/** @param {OpenThread} open @param {string} typed */
export const snooze = (open, typed) => pickSnooze(typed, (until) => putAway(open, "snoozeThread", { until: until.toISOString() }, `Snoozed until ${moment(until)}.`));

/** @param {string} typed @param {(until: Date) => unknown} onChosen */
export function pickSnooze(typed, onChosen) {
  /** @param {string} label */
  function read(label) {
    const until = readTime(label);
    if (!until || until <= new Date()) return [];
    return [{ label, detail: moment(until), choose: () => onChosen(readTime(label) ?? until) }];
  }
  const [understood] = read(typed);
  if (understood) return understood.choose();
  /** @param {string} text */
  const find = (text) => (read(text).length > 0 ? read(text) : matching(USUAL_SNOOZES.flatMap(read), text));
  openPicker("Snooze until", "Try 2h, tomorrow or fri 14:00", find, typed);
}

/** @param {OpenThread} open */
export function toggleDone(open) {
  if (open.thread.status !== "open") return open.change("setThreadStatus", { status: "open" });
  return putAway(open, "setThreadStatus", { status: "done" }, "Marked done.");
}

/** @param {OpenThread} open @param {string} action @param {object} input @param {string} outcome */
async function putAway(open, action, input, outcome) {
  const moveOn = open.host.leaving(open.thread);
  await open.change(action, input);
  moveOn();
  const undo = () => open.change("setThreadStatus", { status: "open" }).then(() => toast("The thread is open again."));
  toast(outcome, button("Undo", undo));
}

/** @param {OpenThread} open @param {string} typed */
export function label(open, typed) {
  /** @param {string} name */
  function choice(name) {
    const { labels } = open.thread;
    const isOn = labels.includes(name);
    const input = { threadId: open.thread.id, labels: isOn ? labels.filter((other) => other !== name) : [...labels, name] };
    const choose = () => actOnChanges(open.thread, "labelThread", input, { labels }).then(open.host.changed);
    return { label: name, detail: isOn ? "Remove" : "Add", choose };
  }
  const names = [...new Set([...open.thread.labels, ...labelNames(open.presets)])];
  /** @param {string} text */
  const known = (text) => names.find((name) => name.toLowerCase() === text.toLowerCase());
  if (typed) return choice(known(typed) ?? typed).choose();
  openPicker("Labels", "Type a label", (text) => [...matching(names.map(choice), text), ...(text && !known(text) ? [choice(text)] : [])]);
}

/** The account's labels, and then those that were made in a thread. @param {import("./types.js").Presets} presets */
export const labelNames = ({ labels, otherLabels = [] }) => [...labels.map(({ name }) => name), ...otherLabels];
