// Everything that can be done to a thread. Each command is a button, a key and a slash command at once.

/** @import { OpenThread } from "./thread.js" */
import { folded } from "../folded.js";
import { say } from "../words.js";
import { draft, summarise, translate } from "./assist.js";
import { book } from "./booking.js";
import { pay } from "./payment.js";
import { pickReply, sendTemplate } from "./ready-made.js";
import { assign, label, snooze, toggleDone } from "./triage.js";
import { button, iconButton } from "./widgets.js";

/**
 * @typedef {object} Command
 * @property {string} word what the reader types after a slash
 * @property {string} label
 * @property {string} [short] on its button, if not the label
 * @property {string} key
 * @property {string} [example] of what may follow its name
 * @property {string} [needs] the category of module that it uses
 * @property {(open: OpenThread, argument: string) => unknown} run
 */

/** Says what to connect before any form is filled in. @param {"ai" | "payments" | "calendar"} needs @param {Command["run"]} run */
function needing(needs, run) {
  /** @type {Command["run"]} */
  const checked = (open, argument) => {
    if (open.has(needs)) return run(open, argument);
    throw new Error({ ai: say("ui-needs-ai"), payments: say("ui-needs-payments"), calendar: say("ui-needs-calendar") }[needs]);
  };
  return { needs, run: checked };
}

/** @returns {Record<string, Command>} */
export const commands = () => ({
  assign: { word: say("ui-slash-assign"), label: say("ui-assign"), key: "a", example: say("ui-me").toLowerCase(), run: assign },
  snooze: { word: say("ui-slash-snooze"), label: say("ui-snooze"), key: "s", example: "2h", run: snooze },
  note: { word: say("ui-slash-note"), label: say("ui-write-note"), key: "n", example: say("ui-example-note"), run: note },
  pay: { word: say("ui-slash-pay"), label: say("ui-request-payment"), key: "p", example: say("ui-example-payment"), ...needing("payments", pay) },
  book: { word: say("ui-slash-book"), label: say("ui-book-appointment"), key: "b", example: say("ui-example-day"), ...needing("calendar", book) },
  done: { word: say("ui-slash-done"), label: say("ui-done-or-reopen"), key: "e", run: toggleDone },
  label: { word: say("ui-slash-label"), label: say("ui-toggle-label"), key: "l", run: label },
  draft: { word: say("ui-slash-draft"), label: say("ui-draft-with-ai"), short: say("ui-draft"), key: "d", example: say("ui-example-draft"), ...needing("ai", draft) },
  summarise: { word: say("ui-slash-summarise"), label: say("ui-summarise-with-ai"), short: say("ui-summarise"), key: "u", ...needing("ai", summarise) },
  translate: { word: say("ui-slash-translate"), label: say("ui-translate-reply"), key: "t", ...needing("ai", translate) },
  replies: { word: say("ui-slash-replies"), label: say("ui-insert-saved-reply"), key: "v", run: pickReply },
  template: { word: say("ui-slash-template"), label: say("ui-send-template"), short: say("ui-choose-template"), key: "w", run: sendTemplate },
  details: { word: say("ui-slash-details"), label: say("ui-contact-details"), key: "i", run: (open) => open.host.togglePanel() },
});

/** By its word in the reader's language, or in English. @param {string} typed */
export const commandNamed = (typed) => Object.entries(commands()).find(([name, { word }]) => [name, folded(word)].includes(folded(typed)))?.[1];

/** @param {OpenThread} open @param {string} text */
async function note(open, text) {
  if (!text) return open.composer.write("note");
  await open.composer.addNote(text);
  await open.host.changed();
}

/** @param {OpenThread} open @param {string} name @param {import("../icons.js").IconName} [icon] */
export function commandButton(open, name, icon) {
  const { label, short, key, run } = commands()[name];
  const attributes = { title: `${label} (${key.toUpperCase()})`, "aria-keyshortcuts": key, "data-command": name };
  return icon ? iconButton(icon, label, () => run(open, ""), attributes) : button(short ?? label, () => run(open, ""), attributes);
}
