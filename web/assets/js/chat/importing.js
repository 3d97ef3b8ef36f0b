// A file that is dropped on the chat, or picked there, goes to the preview of an import. No model sees it.
import { el, fill } from "../dom.js";
import { icon } from "../icons.js";

/** @type {Record<string, string>} by the first segment of each import's path */
const KINDS = { contacts: "Import contacts", fleet: "Import clients" };

/**
 * @typedef {object} Imports
 * @property {string} account
 * @property {string[]} kinds those that this person may start
 */

/** What the page that holds the chat says of imports. @param {DOMStringMap} data @returns {Imports} */
export function importsOf({ account = "", imports = "" }) {
  return { account, kinds: imports.split(" ").filter(Boolean) };
}

/** @param {HTMLElement} zone @param {Imports} [imports] none in a widget */
export function importingView(zone, imports) {
  const kinds = imports?.kinds ?? [];
  const file = el("input", { type: "file", name: "file", hidden: true, accept: ".csv,.tsv,.txt,.xlsx,.vcf" });
  const offer = el("div", { role: "status" });
  const token = document.querySelector('input[name="csrf"]')?.cloneNode();
  const node = el("form", { class: "importing", method: "post", enctype: "multipart/form-data" }, token, file, offer);
  const button = el("button", { type: "button", class: "button quiet", "aria-label": "Import a file", title: "Import a file" }, icon("plus"));

  function dismiss() {
    file.value = "";
    fill(offer);
  }

  /** @param {...(Node | string)} content */
  function say(...content) {
    const close = el("button", { type: "button", class: "icon-button", "aria-label": "Leave the file" }, icon("close"));
    close.addEventListener("click", dismiss);
    fill(offer, el("div", { class: "notice" }, ...content, close));
  }

  /** @param {FileList} files */
  function take(files) {
    if (kinds.length === 0) return say(el("p", {}, imports ? "Only an admin can import a file." : "Files are imported in the workspace, under Contacts."));
    if (files.length > 1) return say(el("p", {}, "Drop one file at a time."));
    if (/^(image|audio|video)\/|pdf$/.test(files[0].type)) return say(el("p", {}, "The chat takes only lists to import: a CSV, Excel or vCard file."));
    file.files = files;
    const choices = kinds.map((kind) => el("button", { class: "button small", formaction: `/a/${imports?.account}/${kind}/import/preview` }, KINDS[kind]));
    say(el("p", {}, el("strong", {}, files[0].name), " You see what it holds before anything is saved."), ...choices);
    choices[0].focus();
  }

  /** @param {DragEvent} event */
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files") ?? false;
  button.addEventListener("click", () => file.click());
  file.addEventListener("change", () => (file.files?.length ? take(file.files) : dismiss()));
  zone.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    zone.classList.add("dropping");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("dropping"));
  zone.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    zone.classList.remove("dropping");
    take(event.dataTransfer.files);
  });
  return { node, button: kinds.length > 0 ? button : undefined };
}
