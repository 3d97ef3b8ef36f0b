/** @import { FileRules } from "./types.js" */
import { el, fill } from "../dom.js";
import { acceptFiles } from "../file-input.js";
import { say } from "../words.js";
import { upload } from "./actions.js";
import { listed, measure } from "./format.js";
import { iconButton } from "./widgets.js";

const MEGABYTE = 1_000_000;
const MOST_FILES = 10;
const LARGEST = 20 * MEGABYTE;
/** The server keeps an upload for 45 minutes. */
const FRESH_MS = 40 * 60_000;

/** @typedef {{file: File, id?: string, uploadedAt?: number}} Chosen */

/** @param {number} bytes */
const sizeOf = (bytes) => (bytes < MEGABYTE ? measure(Math.ceil(bytes / 1000), "kilobyte") : measure(bytes / MEGABYTE, "megabyte"));

/** The files that go with a message that is being written. */
export class Attached {
  #list = el("ul", { "aria-label": say("ui-files-to-send") });
  #note = el("p", { role: "status" });
  node = el("div", { class: "attached" }, this.#list, this.#note);
  /** @type {{takesFiles: boolean, note: string, rules?: FileRules}} */
  #channel = { takesFiles: true, note: "" };
  #chosen;

  /** @param {HTMLElement} area where files may be dropped or pasted @param {Chosen[]} [chosen] changed in place */
  constructor(area, chosen = []) {
    this.#chosen = chosen;
    const input = acceptFiles(area, (files) => this.#take(files));
    this.button = iconButton("clip", say("ui-attach"), () => {
      this.#draw(this.#channel.note);
      if (this.#channel.takesFiles) input.click();
    });
    this.node.append(input);
    this.#draw();
  }

  get isEmpty() {
    return this.#chosen.length === 0;
  }

  /** @param {boolean} takesFiles @param {string} note the channel's limits, or why it takes no files @param {FileRules} [rules] */
  allow(takesFiles, note, rules) {
    this.#channel = { takesFiles, note, rules };
    this.button.title = say("ui-attach-with-note", { note });
    this.#draw();
  }

  /**
   * Uploads the files, and forgets them once `send` has succeeded with their ids.
   * @template Sent
   * @param {string} account
   * @param {(ids: string[] | undefined) => Promise<Sent>} send
   */
  async sendWith(account, send) {
    const going = [...this.#chosen];
    for (const one of going.filter(({ uploadedAt = 0 }) => Date.now() - uploadedAt > FRESH_MS)) {
      this.#draw(say("ui-uploading", { name: one.file.name }));
      const { id } = await upload(account, one.file).finally(() => this.#draw());
      Object.assign(one, { id, uploadedAt: Date.now() });
    }
    const sent = await send(going.length > 0 ? going.map(({ id = "" }) => id) : undefined);
    going.forEach((one) => this.#remove(one));
    return sent;
  }

  /** @param {File[]} files */
  #take(files) {
    const refused = files.filter((file) => !this.#fits(file) || this.#chosen.length >= MOST_FILES || !this.#chosen.push({ file }));
    const names = listed(refused.map(({ name }) => name));
    const why = refused.some(({ size }) => size === 0) ? say("ui-file-empty") : this.#chosen.length >= MOST_FILES ? say("ui-most-files", { most: MOST_FILES }) : this.#channel.note;
    this.#draw(refused.length > 0 ? say("ui-files-not-added", { names, why }) : undefined, refused.length > 0);
  }

  /** The server has the last word, as it goes by the content. @param {File} file */
  #fits({ type, size }) {
    const { takesFiles, rules } = this.#channel;
    if (!takesFiles || size === 0 || size > LARGEST) return false;
    const kinds = rules?.kinds.filter(({ types }) => !type || types.length === 0 || types.some((start) => type.startsWith(start)));
    return !kinds || (type ? kinds.slice(0, 1) : kinds).some(({ megabytes }) => size <= megabytes * MEGABYTE);
  }

  /** @param {Chosen} one */
  #remove(one) {
    if (this.#chosen.includes(one)) this.#chosen.splice(this.#chosen.indexOf(one), 1);
    this.#draw();
  }

  /** @param {string} [note] */
  #draw(note = this.isEmpty || !this.#channel.takesFiles ? "" : this.#channel.note, isProblem = false) {
    /** @param {Chosen} one */
    const item = (one) => el("li", {}, el("bdi", {}, one.file.name), el("span", { class: "muted" }, sizeOf(one.file.size)), iconButton("close", say("ui-remove-file", { name: one.file.name }), () => this.#remove(one)));
    fill(this.#list, ...this.#chosen.map(item));
    this.#list.hidden = this.isEmpty;
    this.#note.className = isProblem ? "field-error" : "muted";
    fill(this.#note, note);
  }
}
