import { el, fill } from "../dom.js";
import { localUrl } from "../links.js";
import { addCopyButton } from "../page/copy.js";
import { say } from "../words.js";

const RECHECK = "handoffs-changed";

/**
 * Shows a handoff link for as long as it is open. The log holds no link, so it has to be fetched.
 * @param {() => Promise<{url: string, expiresAt: string} | undefined>} fetchLink gives the module's open link, if any
 * @param {string | undefined} expiresAt tells this link from a later one
 * @param {HTMLElement} manage
 */
export function handoffView(fetchLink, expiresAt, manage) {
  const node = el("div", { class: "handoff" }, manage);

  function close() {
    node.removeEventListener(RECHECK, recheck);
    fill(node, el("p", { class: "muted" }, say("ui-link-closed")));
  }

  async function show() {
    const link = await fetchLink();
    if (!link || (expiresAt && link.expiresAt !== expiresAt)) return close();
    if (node.querySelector("code")) return;
    const code = el("code", { "data-copy": say("ui-the-link") }, link.url);
    fill(node, el("p", {}, code), manage);
    addCopyButton(code);
  }

  /** @param {Event} [event] holds the expiry of each open link */
  function recheck(event) {
    if (event instanceof CustomEvent && expiresAt && !event.detail.includes(expiresAt)) return close();
    // If this fails, what is shown stays as it is.
    show().catch(() => {});
  }

  node.addEventListener(RECHECK, recheck);
  recheck();
  return node;
}

/** Closes each link under `root` that no module awaits. @param {HTMLElement} root @param {{awaiting?: {expiresAt: string}}[]} modules */
export function recheckHandoffs(root, modules) {
  const detail = modules.map(({ awaiting }) => awaiting?.expiresAt);
  for (const node of root.querySelectorAll(".handoff")) node.dispatchEvent(new CustomEvent(RECHECK, { detail }));
}

/** @param {string} path the page that gives the link to its maker @param {string} [expiresAt] */
export function handoffLink(path, expiresAt) {
  const page = localUrl(path);
  if (!page) return undefined;
  const fetchLink = async () => {
    const response = await fetch(page, { headers: { Accept: "application/json" } });
    if (response.status === 404) return undefined;
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  };
  return handoffView(fetchLink, expiresAt, el("a", { href: page.href }, say("ui-see-or-revoke")));
}
