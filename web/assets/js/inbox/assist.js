// The AI's help. It only ever fills the composer: a person sends.

/** @import { OpenThread } from "./thread.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { messageOf } from "./actions.js";
import { openForm } from "./dialogs.js";
import { recall, remember } from "./session.js";
import { button, field, iconButton, toast } from "./widgets.js";

/** @param {OpenThread} open @param {string} instruction */
export async function draft(open, instruction) {
  const { draftButton } = open.composer;
  if (draftButton.ariaBusy) return;
  draftButton.ariaBusy = "true";
  const { text } = await open.act("draftReply", { instruction: instruction || undefined }).finally(() => (draftButton.ariaBusy = null));
  open.composer.write("reply", text);
}

/** @param {OpenThread} open */
export async function summarise(open) {
  /** @param {string} text */
  const show = (text) => fill(open.summary, el("p", { dir: "auto" }, el("span", { class: "eyebrow" }, say("ui-ai-summary")), text), iconButton("close", say("ui-close-summary"), close));
  function close() {
    fill(open.summary);
    open.history.node.focus();
  }
  show(say("ui-reading-thread"));
  show(await open.act("summariseThread").then(({ text }) => text, messageOf));
}

/** @param {OpenThread} open */
export function translate(open) {
  const { composer, thread } = open;
  const original = composer.text("reply");
  if (!original.trim()) throw new Error(say("ui-write-before-translating"));
  const language = el("input", { required: true, value: recall(`language/${thread.contactId}`) });
  openForm(say("ui-translate-reply"), [field(say("ui-into-language"), language)], say("ui-translate"), async () => {
    const { text } = await open.act("translateText", { text: original, language: language.value });
    remember(`language/${thread.contactId}`, language.value);
    if (!language.isConnected) return;
    composer.setText("reply", text);
    toast(say("ui-translated"), button(say("ui-undo"), () => composer.setText("reply", original)));
  });
}
