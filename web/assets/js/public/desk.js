// What every public page's script needs: its data, its words, the server, and the site that frames it.

import { el } from "../dom.js";
import { icon } from "../icons.js";

/** @typedef {{account: string, name: string, phone?: string, host?: string, consent: string, hasChat: boolean, hasBooking: boolean, canMail: boolean}} Site */

export const main = /** @type {HTMLElement} */ (document.querySelector("main"));
export const data = JSON.parse(main.dataset.page ?? "{}");
/** @type {Site} */
export const site = data.site;

/** @param {string} id @param {string | number} [value] @returns {string} */
export const say = (id, value = "") => data.words[id].replace("{}", () => String(value));

export class Refusal extends Error {
  /** @param {string} message @param {number} status 0 if no answer came @param {string} [field] */
  constructor(message, status, field) {
    super(message);
    this.status = status;
    this.field = field;
  }
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** A GET, or with a body a POST. @param {string} path @param {object | Blob} [body] @param {string} [token] @returns {Promise<any>} */
export async function ask(path, body, token) {
  const isFile = body instanceof Blob;
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json", ...(token && { Authorization: `Bearer ${token}` }) },
    body: isFile ? body : body && JSON.stringify(body),
    credentials: "omit",
    signal: AbortSignal.timeout(60_000),
  }).catch(() => undefined);
  const answer = response?.status === 204 ? {} : await response?.json().catch(() => undefined);
  if (!response || !answer) throw new Refusal(say("site-offline"), 0);
  if (!response.ok) throw new Refusal(answer.errors?.[0]?.message ?? answer.detail, response.status, answer.errors?.[0]?.field);
  return answer;
}

/** @param {"localStorage" | "sessionStorage"} where @param {string} name @param {string} [value] */
function kept(where, name, value) {
  const key = `website-chat/${site.account}/${name}`;
  try {
    if (value !== undefined) window[where].setItem(key, value);
    return window[where].getItem(key) ?? "";
  } catch {
    return value ?? "";
  }
}

const isFramed = Boolean(site.host) && parent !== window;

/** Another of the business's pages, which stays in the frame. @param {string} path */
export const within = (path) => (isFramed ? `${path}?origin=${encodeURIComponent(site.host ?? "")}` : path);

/** @param {object} message */
export const tellHost = (message) => isFramed && parent.postMessage(message, site.host ?? "");

/** @type {Record<string, any> | undefined} unknown in a frame until its site has spoken */
let typed = isFramed ? undefined : JSON.parse(kept("sessionStorage", "typed") || "{}");

/** What was typed in this tab and is not sent yet. It is known once `begin` has called back. @param {string} name */
export const recall = (name) => typed?.[name];

/** A frame may be refused storage, so its site keeps this. @param {string} name @param {unknown} value */
export function remember(name, value) {
  if (!typed) return;
  typed[name] = value;
  if (isFramed) tellHost({ type: "typed", typed: JSON.stringify(typed) });
  else kept("sessionStorage", "typed", JSON.stringify(typed));
}

/** A link in an email opens its chat in this tab alone, so that it cannot take the place of the browser's own. */
function ownToken() {
  if (!location.hash.startsWith("#vis_")) return kept("sessionStorage", "token") || kept("localStorage", "token");
  const token = kept("sessionStorage", "token", location.hash.slice(1));
  history.replaceState(null, "", location.pathname + location.search);
  return token;
}

/** In a frame, the site keeps the token, and says where the visitor is. */
export const visitor = { token: isFramed ? "" : ownToken(), page: isFramed ? "" : location.href, isOpen: !isFramed };

/** @param {string} token */
export function keepToken(token) {
  visitor.token = token;
  if (isFramed) return void tellHost({ type: "token", token });
  kept("localStorage", "token", token);
  kept("sessionStorage", "token", "");
}

/** Draws the bar's buttons, and calls `onChange` once `visitor` is known and whenever it changes. @param {"chat" | "book"} other where the bar's link leads @param {() => void} [onChange] */
export function begin(other, onChange = () => {}) {
  const bar = document.querySelector(".desk-bar");
  if (other === "chat" && site.hasChat) bar?.append(el("a", { href: within(`/site/${site.account}`) }, icon("quote"), say("site-chat")));
  if (other === "book" && site.hasBooking) bar?.append(el("a", { href: within(`/book/${site.account}`) }, icon("calendar"), say("site-book")));
  if (!isFramed) return onChange();
  const close = el("button", { type: "button", "aria-label": say("site-close") }, icon("close"));
  close.addEventListener("click", () => tellHost({ type: "close" }));
  addEventListener("keydown", ({ key }) => key === "Escape" && tellHost({ type: "close" }));
  bar?.append(close);
  addEventListener("message", ({ source, origin, data: told }) => {
    if (source !== parent || origin !== site.host || typeof told?.isOpen !== "boolean") return;
    typed ??= JSON.parse(told.typed || "{}");
    Object.assign(visitor, { token: told.token || visitor.token, page: told.page, isOpen: told.isOpen });
    onChange();
  });
  tellHost({ type: "ready" });
}
