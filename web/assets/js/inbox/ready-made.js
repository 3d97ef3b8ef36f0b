// Saved replies and WhatsApp templates.

/** @import { OpenThread } from "./thread.js" */
/** @import { Replying, Template } from "./types.js" */
import { el, fill } from "../dom.js";
import { actOnce } from "./actions.js";
import { matching } from "./choices.js";
import { openForm, openPicker } from "./dialogs.js";
import { field } from "./widgets.js";

/** @param {OpenThread} open @param {string} typed */
export function pickReply(open, typed) {
  const replies = open.presets.savedReplies.map(({ name, text }) => ({ label: name, detail: text, choose: () => open.composer.write("reply", text) }));
  if (replies.length === 0) throw new Error("There are no saved replies yet. An admin adds them under Settings, Presets.");
  openPicker("Saved replies", "Type a reply's name", (name) => matching(replies, name), typed);
}

/** @param {OpenThread} open @param {string} typed */
export async function sendTemplate(open, typed) {
  /** @type {Replying} */
  const { templates } = await open.act("describeReplying");
  if (templates.length === 0) throw new Error("No template is on offer. They are for WhatsApp once its 24 hours are over, and Meta must approve them first.");
  const choices = templates.map((template) => ({ label: `${template.name} (${template.language})`, detail: template.text, choose: () => fillIn(open, template) }));
  openPicker("Templates", "Type a template's name", (name) => matching(choices, name), typed);
}

/** @param {OpenThread} open @param {Template} template */
function fillIn(open, template) {
  const { fields, read } = templateFields(template);
  openForm(template.name, fields, "Send", async () => {
    await actOnce(open.thread.accountId, "sendReply", { threadId: open.thread.id, template: read() });
    await open.host.changed();
  });
}

/** A field for each gap, under the text as it will read. @param {Template} template */
export function templateFields({ name, language, text, parameterCount }) {
  const inputs = Array.from({ length: parameterCount }, () => el("input", { required: true, dir: "auto" }));
  const preview = el("p", { class: "notice", dir: "auto" }, text);
  for (const input of inputs) {
    input.addEventListener("input", () => fill(preview, text.replace(/\{\{(\d+)\}\}/g, (gap, number) => inputs[number - 1]?.value || gap)));
  }
  return {
    fields: [preview, ...inputs.map((input, index) => field(`Text for {{${index + 1}}}`, input))],
    read: () => ({ name, language, parameters: inputs.map(({ value }) => value) }),
  };
}
