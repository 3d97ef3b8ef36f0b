// Saved replies and WhatsApp templates.

/** @import { OpenThread } from "./thread.js" */
/** @import { Replying, Template } from "./types.js" */
import { el, fill } from "../dom.js";
import { say } from "../words.js";
import { actOnce } from "./actions.js";
import { matching } from "./choices.js";
import { openForm, openPicker } from "./dialogs.js";
import { field } from "./widgets.js";

/** @param {OpenThread} open @param {string} typed */
export function pickReply(open, typed) {
  const replies = open.presets.savedReplies.map(({ name, text }) => ({ label: name, detail: text, choose: () => open.composer.write("reply", text) }));
  if (replies.length === 0) throw new Error(say("ui-no-saved-replies"));
  openPicker(say("ui-saved-replies"), say("ui-type-reply-name"), (name) => matching(replies, name), typed);
}

/** @param {OpenThread} open @param {string} typed */
export async function sendTemplate(open, typed) {
  /** @type {Replying} */
  const { templates } = await open.act("describeReplying");
  if (templates.length === 0) throw new Error(say("ui-no-templates"));
  const choices = templates.map((template) => ({ label: `${template.name} (${template.language})`, detail: template.text, choose: () => fillIn(open, template) }));
  openPicker(say("ui-templates"), say("ui-type-template-name"), (name) => matching(choices, name), typed);
}

/** @param {OpenThread} open @param {Template} template */
function fillIn(open, template) {
  const { fields, read } = templateFields(template);
  openForm(template.name, fields, say("ui-send"), async () => {
    await actOnce(open.thread.accountId, "sendReply", { threadId: open.thread.id, template: read() });
    await open.host.changed();
  });
}

/** @param {number} index */
const gapName = (index) => `{{${index + 1}}}`;

/** A field for each gap, under the text as it will read. @param {Template} template */
export function templateFields({ name, language, text, parameterCount }) {
  const inputs = Array.from({ length: parameterCount }, () => el("input", { required: true, dir: "auto" }));
  const preview = el("p", { class: "notice", dir: "auto" }, text);
  for (const input of inputs) {
    input.addEventListener("input", () => fill(preview, text.replace(/\{\{(\d+)\}\}/g, (gap, number) => inputs[number - 1]?.value || gap)));
  }
  return {
    fields: [preview, ...inputs.map((input, index) => field(say("ui-text-for-gap", { gap: gapName(index) }), input))],
    read: () => ({ name, language, parameters: inputs.map(({ value }) => value) }),
  };
}
