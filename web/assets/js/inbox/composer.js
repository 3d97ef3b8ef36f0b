/** @import { Choice } from "./choices.js" */
/** @import { OpenThread } from "./thread.js" */
/** @import { Replying } from "./types.js" */
import { el, fill } from "../dom.js";
import { folded } from "../folded.js";
import { icon } from "../icons.js";
import { say } from "../words.js";
import { actOnce, messageOf } from "./actions.js";
import { Attached } from "./attached.js";
import { Choices, matching } from "./choices.js";
import { commandButton, commandNamed, commands } from "./commands.js";
import { channelName, listed, moment } from "./format.js";
import { readMentions } from "./mentions.js";
import { recall, rememberDraft } from "./session.js";
import { button, toast } from "./widgets.js";

const SIGN_EVERY_MS = 4000;
const MENTION = /(?<=^|\s)@([^\s@]*)$/;
const SLASH = /^\/(\S*)\s*(.*)$/s;

/** Each thread's files, so that they stay while another thread is open. @type {Map<string, import("./attached.js").Chosen[]>} */
const unsentFiles = new Map();
addEventListener("beforeunload", (event) => [...unsentFiles.values()].some(({ length }) => length > 0) && event.preventDefault());

/** Where replies and notes are written. A text stays here, and in the browser's storage, until the server has it. */
export class Composer {
  input = el("textarea", { rows: 2, dir: "auto" });
  /** @type {"reply" | "note"} */
  #mode = "reply";
  /** @type {Replying | undefined} */
  #replying;
  #signedAt = 0;
  #choices = new Choices(this.input, say("ui-suggestions"), () => this.#choices.show([]));
  #modes = [button(say("ui-reply"), () => this.write("reply"), { class: "view", value: "reply" }), button(say("ui-note"), () => this.write("note"), { class: "view", value: "note" })];
  #window = el("span", { class: "window" });
  #limit = el("p", { class: "notice warn", hidden: true });
  #advice = el("p", { class: "reply-advice" });
  #subject = el("input", { dir: "auto", "aria-label": say("ui-subject"), class: "reply-subject", hidden: true });
  #problem = el("p", { class: "field-error", role: "alert" });
  #send = el("button", { class: "button primary small" });
  #attached;
  #open;

  /** @param {OpenThread} open */
  constructor(open) {
    this.#open = open;
    this.draftButton = commandButton(open, "draft");
    this.draftButton.prepend(icon("spark"));
    const tools = [commandButton(open, "replies", "quote"), commandButton(open, "translate", "translate"), commandButton(open, "pay", "card"), commandButton(open, "book", "calendar")];
    this.node = el("form", { class: "reply-box", "aria-label": say("ui-write") });
    const files = unsentFiles.get(open.thread.id) ?? [];
    unsentFiles.set(open.thread.id, files);
    this.#attached = new Attached(open.node, files);
    this.node.append(
      this.#choices.node,
      el("div", { class: "reply-top" }, ...this.#modes, this.#window),
      this.#limit,
      this.#advice,
      this.#subject,
      this.input,
      this.#attached.node,
      this.#problem,
      el("div", { class: "reply-tools" }, this.draftButton, commandButton(open, "summarise"), this.#attached.button, ...tools, this.#send),
    );
    this.node.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#submit();
    });
    this.#subject.value = recall(`subject/${open.thread.id}`);
    this.#subject.addEventListener("input", () => this.#keepSubject());
    this.#subject.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      this.focus();
    });
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("keydown", (event) => this.#pressed(event));
    this.input.addEventListener("blur", () => this.#choices.show([]));
    this.#setMode(!this.text("reply") && this.text("note") ? "note" : "reply");
  }

  /** @param {"reply" | "note"} mode */
  text(mode) {
    return recall(`${mode}/${this.#open.thread.id}`);
  }

  /** @param {"reply" | "note"} mode @param {string} text */
  setText(mode, text) {
    rememberDraft(this.#open.thread.accountId, `${mode}/${this.#open.thread.id}`, text);
    if (mode === this.#mode && this.input.value !== text) this.input.value = text;
  }

  /** Moves the focus here, and adds `text` to what is written. @param {"reply" | "note"} mode @param {string} [text] */
  write(mode, text) {
    this.setText(mode, [this.text(mode).trimEnd(), text].filter(Boolean).join("\n\n"));
    this.#setMode(mode);
    this.input.focus();
  }

  /** Moves the focus here, to the end of what is written. */
  focus() {
    this.input.focus();
    this.input.setSelectionRange(this.input.value.length, this.input.value.length);
  }

  /** Shows only the buttons that the account has a module for. */
  offerTools() {
    for (const [name, { needs }] of Object.entries(commands())) {
      this.node.querySelector(`.reply-tools [data-command="${name}"]`)?.toggleAttribute("hidden", !!needs && !this.#open.has(needs));
    }
  }

  /** @param {Replying} replying */
  allow(replying) {
    if (JSON.stringify(replying) === JSON.stringify(this.#replying)) return;
    this.#replying = replying;
    this.#subject.placeholder = say("ui-subject-is", { subject: replying.subject });
    fill(this.#limit, replying.reason, " ", replying.needsTemplate && commandButton(this.#open, "template"));
    this.#setMode(this.#mode);
  }

  /** @param {string} text */
  async addNote(text) {
    const { thread, teammates } = this.#open;
    const { ids, unknown } = readMentions(text, teammates);
    await actOnce(thread.accountId, "addNote", { threadId: thread.id, text, mentions: ids });
    if (unknown.length > 0) toast(say("ui-mention-unknown", { mentions: listed(unknown), count: unknown.length }));
  }

  /** @param {"reply" | "note"} mode */
  #setMode(mode) {
    const [isNote, replying] = [mode === "note", this.#replying];
    this.#mode = this.node.dataset.mode = mode;
    this.setText(mode, this.text(mode));
    this.input.ariaLabel = isNote ? say("ui-private-note") : say("ui-reply");
    this.input.placeholder = isNote ? say("ui-note-placeholder") : this.#invitation();
    for (const tab of this.#modes) tab.ariaPressed = String(tab.value === mode);
    this.#limit.hidden = isNote || !replying?.reason;
    this.#subject.hidden = isNote || replying?.subject === undefined;
    this.#attached.button.hidden = isNote;
    if (isNote) this.#attached.allow(false, say("ui-note-no-files"));
    else if (replying) this.#attached.allow(Boolean(replying.files), replying.filesNote, replying.files);
    fill(this.#advice, !isNote && replying?.note);
    fill(this.#window, !isNote && !replying?.reason && replying?.windowEndsAt && say("ui-reply-by", { when: moment(replying.windowEndsAt) }));
    fill(this.#send, isNote ? say("ui-add-note") : say("ui-send"));
    fill(this.#problem);
  }

  #invitation() {
    const { channel, address } = this.#open.thread;
    return this.#replying?.subject === undefined ? say("ui-reply-placeholder", { channel: channelName(channel) }) : say("ui-mail-placeholder", { address });
  }

  #keepSubject() {
    rememberDraft(this.#open.thread.accountId, `subject/${this.#open.thread.id}`, this.#subject.value);
  }

  #typed() {
    this.setText(this.#mode, this.input.value);
    const over = this.#mode === "reply" ? [...this.input.value].length - (this.#replying?.longestText || Infinity) : 0;
    fill(this.#problem, over > 0 && say("ui-reply-too-long", { excess: over, channel: channelName(this.#open.thread.channel), most: this.#replying?.longestText }));
    this.#choices.show(this.#suggestions());
    if (this.#mode === "note" || !/^[^/]/.test(this.input.value) || Date.now() - this.#signedAt < SIGN_EVERY_MS) return;
    this.#signedAt = Date.now();
    // A sign that is lost costs nothing.
    this.#open.act("showAnswering").catch(() => {});
  }

  /** @returns {Choice[]} */
  #suggestions() {
    const { value, selectionStart } = this.input;
    const mention = (this.#mode === "note" || commandNamed(value.match(/^\/(\S+) /)?.[1] ?? "")?.word === commands().note.word) && value.slice(0, selectionStart).match(MENTION);
    if (mention) {
      const people = this.#open.teammates.map(({ name }) => ({ label: name, choose: () => this.#replace(selectionStart - mention[0].length, selectionStart, `@${name} `) }));
      return matching(people, mention[1]);
    }
    if (!/^\/.*$/.test(value)) return [];
    const typed = value.slice(1);
    const named = Object.entries(commands()).filter(([name, { word }]) => [name, folded(word)].some((one) => one.startsWith(folded(typed))));
    const replies = this.#open.presets.savedReplies.map(({ name, text }) => ({ label: name, detail: text, choose: () => this.#replace(0, value.length, text ?? "") }));
    // After a space it may be a command's argument, so only a name that starts that way is offered.
    if (typed.includes(" ")) return replies.filter(({ label }) => folded(label).startsWith(folded(typed)));
    return [...named.map(([, { word, label }]) => ({ label: `/${word}`, detail: label, choose: () => this.#submit(`/${word}`, true) })), ...matching(replies, typed)];
  }

  /** @param {number} start @param {number} end @param {string} text */
  #replace(start, end, text) {
    this.input.setRangeText(text, start, end, "end");
    this.setText(this.#mode, this.input.value);
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    if (this.#choices.takeKey(event) || event.isComposing) return;
    if (event.key === "Escape") return this.#choices.node.hidden ? this.#open.history.node.focus() : this.#choices.show([]);
    // A phone's keyboard has no Shift+Enter.
    if (event.key !== "Enter" || event.shiftKey || matchMedia("(pointer: coarse)").matches) return;
    // An email has several lines.
    if (!this.#subject.hidden && !event.ctrlKey && !event.metaKey && !SLASH.test(this.input.value)) return;
    event.preventDefault();
    this.#submit();
  }

  async #submit(typed = this.input.value, isCommand = false) {
    const [mode, slash] = [this.#mode, typed.match(SLASH)];
    if ((!typed.trim() && (mode === "note" || this.#attached.isEmpty)) || this.#send.ariaBusy) return;
    fill(this.#problem);
    const saved = slash && !isCommand && this.#open.presets.savedReplies.find(({ name }) => folded(name) === folded(typed.slice(1).trim()));
    if (saved) return this.setText(mode, saved.text ?? "");
    try {
      await (slash ? this.#command(slash[1].toLowerCase(), slash[2].trim(), typed) : this.#deliver(mode, typed));
    } catch (error) {
      fill(this.#problem, messageOf(error));
    }
  }

  /** @param {string} name @param {string} argument @param {string} typed */
  async #command(name, argument, typed) {
    const command = commandNamed(name);
    if (!command) throw new Error(say("ui-no-such-command", { name }));
    const mode = this.#mode;
    this.setText(mode, "");
    try {
      await command.run(this.#open, argument);
    } catch (error) {
      this.setText(mode, typed + this.text(mode));
      throw error;
    }
  }

  /** @param {"reply" | "note"} mode @param {string} typed */
  async #deliver(mode, typed) {
    const { accountId, id } = this.#open.thread;
    this.#send.ariaBusy = "true";
    const reply = { threadId: id, text: typed.trim() || undefined, subject: this.#subject.value.trim() || undefined };
    const sending = mode === "note" ? this.addNote(typed.trim()) : this.#attached.sendWith(accountId, (files) => actOnce(accountId, "sendReply", { ...reply, files }));
    await sending.finally(() => (this.#send.ariaBusy = null));
    if (mode === "reply") this.#subject.value = "";
    this.#keepSubject();
    // What was typed meanwhile stays.
    if (this.text(mode).startsWith(typed)) this.setText(mode, this.text(mode).slice(typed.length).trimStart());
    this.#signedAt = 0;
    this.#open.history.follow();
    await this.#open.host.changed();
  }
}
