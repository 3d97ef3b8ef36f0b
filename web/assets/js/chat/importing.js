// A file that is dropped on the chat, or picked there, goes to the preview of an import. No model sees it.
import { el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { say } from "../words.js";

/** @returns {Record<string, string>} by the first segment of each import's path */
const labels = () => ({ contacts: say("ui-import-contacts"), fleet: say("ui-import-clients"), clients: say("ui-import-clients") });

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
  const button = el("button", { type: "button", class: "button quiet", "aria-label": say("ui-import-file"), title: say("ui-import-file") }, icon("plus"));

  function dismiss() {
    file.value = "";
    fill(offer);
  }

  /** @param {...(Node | string)} content */
  function tell(...content) {
    const close = el("button", { type: "button", class: "icon-button", "aria-label": say("ui-import-leave") }, icon("close"));
    close.addEventListener("click", dismiss);
    fill(offer, el("div", { class: "notice" }, ...content, close));
  }

  /** @param {FileList} files */
  function take(files) {
    if (kinds.length === 0) return tell(el("p", {}, imports ? say("ui-import-admins-only") : say("ui-import-in-workspace")));
    if (files.length > 1) return tell(el("p", {}, say("ui-import-one-file")));
    if (/^(image|audio|video)\/|pdf$/.test(files[0].type)) return tell(el("p", {}, say("ui-import-lists-only")));
    file.files = files;
    const choices = kinds.map((kind) => el("button", { class: "button small", formaction: `/a/${imports?.account}/${kind}/import/preview` }, labels()[kind]));
    tell(el("p", {}, el("strong", {}, files[0].name), " ", say("ui-import-preview-first")), ...choices);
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
