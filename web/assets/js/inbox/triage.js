// Who has a thread, and when it needs them.

/** @import { OpenThread } from "./thread.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { actOnChanges } from "./actions.js";
import { matching } from "./choices.js";
import { openForm, openPicker } from "./dialogs.js";
import { measure, moment } from "./format.js";
import { session } from "./session.js";
import { readTyped } from "./when.js";
import { button, field, toast } from "./widgets.js";

/** Each label, with what `readTime` takes for it. */
const usualSnoozes = () => [
  [measure(1, "hour", "long"), "1h"],
  [measure(3, "hour", "long"), "3h"],
  [say("ui-tomorrow"), "tomorrow"],
  [say("ui-next-week"), "next week"],
];

/** @param {OpenThread} open @param {string} typed */
export function assign(open, typed) {
  /** @param {string} label @param {string} [assigneeId] */
  const choice = (label, assigneeId) => ({ label, choose: () => open.change("assignThread", { assigneeId }) });
  const others = open.teammates.filter(({ id }) => id !== session.user).map(({ id, name }) => choice(name, id));
  const choices = [choice(say("ui-me"), session.user), ...others, choice(say("ui-nobody"))];
  const wanted = typed.replace(/^@/, "");
  const found = ["me", choices[0].label.toLowerCase()].includes(wanted.toLowerCase()) ? [choices[0]] : matching(choices, wanted);
  if (wanted && found.length === 1) return found[0].choose();
  openPicker(say("ui-assign-to"), say("ui-type-colleague"), (name) => matching(choices, name), wanted);
}

/** @param {OpenThread} open @param {string} typed */
export const snooze = (open, typed) => pickSnooze(typed, (until) => putAway(open, "snoozeThread", { until: until.toISOString() }, say("ui-was-snoozed", { when: moment(until) })));

/** @param {string} typed @param {(until: Date) => unknown} onChosen */
export function pickSnooze(typed, onChosen) {
  /** @param {string} label */
  function read(label, spelled = label) {
    const until = readTyped(spelled);
    if (!until || until <= new Date()) return [];
    return [{ label, detail: moment(until), choose: () => onChosen(readTyped(spelled) ?? until) }];
  }
  const [understood] = read(typed);
  if (understood) return understood.choose();
  const other = { label: say("ui-pick-date"), choose: () => askForTime(onChosen) };
  const usual = () => [...usualSnoozes().flatMap(([label, spelled]) => read(label, spelled)), other];
  /** @param {string} text */
  const find = (text) => (read(text).length > 0 ? read(text) : matching(usual(), text));
  openPicker(say("ui-snooze-until"), say("ui-snooze-hint"), find, typed);
}

/** @param {(until: Date) => unknown} onChosen */
function askForTime(onChosen) {
  const input = el("input", { type: "datetime-local", required: true });
  openForm(say("ui-snooze-until"), [field(say("ui-date-and-time"), input)], say("ui-snooze"), async () => {
    const until = new Date(input.value);
    if (until <= new Date()) throw new Error(say("ui-time-has-passed"));
    await onChosen(until);
  });
}

/** @param {OpenThread} open */
export function toggleDone(open) {
  if (open.thread.status !== "open") return open.change("setThreadStatus", { status: "open" });
  return putAway(open, "setThreadStatus", { status: "done" }, say("ui-marked-done"));
}

/** @param {OpenThread} open @param {string} action @param {object} input @param {string} outcome */
async function putAway(open, action, input, outcome) {
  const moveOn = open.host.leaving(open.thread);
  await open.change(action, input);
  moveOn();
  const undo = () => open.change("setThreadStatus", { status: "open" }).then(() => toast(say("ui-open-again")));
  toast(outcome, button(say("ui-undo"), undo));
}

/** @param {OpenThread} open @param {string} typed */
export function label(open, typed) {
  /** @param {string} name */
  function choice(name) {
    const { labels } = open.thread;
    const isOn = labels.includes(name);
    const input = { threadId: open.thread.id, labels: isOn ? labels.filter((other) => other !== name) : [...labels, name] };
    const choose = () => actOnChanges(open.thread, "labelThread", input, { labels }).then(open.host.changed);
    return { label: name, detail: isOn ? say("ui-remove") : say("ui-add"), choose };
  }
  const names = [...new Set([...open.thread.labels, ...labelNames(open.presets)])];
  /** @param {string} text */
  const known = (text) => names.find((name) => name.toLowerCase() === text.toLowerCase());
  if (typed) return choice(known(typed) ?? typed).choose();
  openPicker(say("ui-labels"), say("ui-type-label"), (text) => [...matching(names.map(choice), text), ...(text && !known(text) ? [choice(text)] : [])]);
}

/** The account's labels, and then those that were made in a thread. @param {import("./types.js").Presets} presets */
export const labelNames = ({ labels, otherLabels = [] }) => [...labels.map(({ name }) => name), ...otherLabels];
