// The chat beside any page. Its code is fetched when it is first opened, and it stays open from page to page.
import { el } from "../dom.js";
import { icon } from "../icons.js";
import { say } from "../words.js";

const IS_OPEN = "concierge open";
/** On a narrower screen it covers the page. */
const BESIDE = matchMedia("(min-width: 64rem)");
const DRAFT = "concierge draft";
// It may hold a pasted key, so it is stored only from one page to the next.
const draft = sessionStorage.getItem(DRAFT) ?? "";
sessionStorage.removeItem(DRAFT);

/** @param {() => void} handle */
export function onAskKey(handle) {
  document.addEventListener("keydown", (event) => {
    if (event.key?.toLowerCase() !== "j" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    event.preventDefault();
    handle();
  });
}

/** @param {HTMLAnchorElement} link to the chat's own page, for a browser with no script */
export function enhanceAsk(link) {
  const { concierge = say("ui-concierge") } = link.dataset;
  const button = el("button", { type: "button", class: link.className, "aria-expanded": "false", "aria-keyshortcuts": link.ariaKeyShortcuts ?? undefined, title: "Ctrl+J" }, ...link.childNodes);
  const close = el("button", { type: "button", class: "icon-button", "aria-label": say("ui-close-chat") }, icon("close"));
  const reload = el("button", { type: "button", class: "button small", hidden: true }, say("ui-refresh-page"));
  const root = el("div", { class: "concierge-chat" });
  const panel = el("aside", { class: "concierge-panel", "aria-label": concierge, hidden: true }, el("header", {}, el("strong", {}, concierge), reload, close), root);
  /** @type {ReturnType<typeof mount> | undefined} */
  let chat;
  /** @type {Element | null} */
  let cameFrom = null;

  function cover() {
    for (const other of document.body.children) other.toggleAttribute("inert", other !== panel && !panel.hidden && !BESIDE.matches);
  }

  /** @param {boolean} isOpen */
  function show(isOpen) {
    panel.hidden = !isOpen;
    cover();
    button.ariaExpanded = String(isOpen);
    sessionStorage.setItem(IS_OPEN, isOpen ? "yes" : "");
    // The inbox follows changes by itself.
    if (isOpen) chat ??= mount(root, link.dataset, () => (reload.hidden = document.getElementById("inbox") !== null));
  }

  async function open() {
    cameFrom = document.activeElement;
    show(true);
    (await chat)?.focus();
  }

  function shut() {
    show(false);
    (cameFrom instanceof HTMLElement && cameFrom !== document.body && cameFrom.isConnected ? cameFrom : button).focus();
  }

  button.addEventListener("click", () => (panel.hidden ? open() : shut()));
  close.addEventListener("click", shut);
  reload.addEventListener("click", () => location.reload());
  panel.addEventListener("keydown", (event) => event.key === "Escape" && shut());
  onAskKey(() => (panel.matches(":focus-within") ? shut() : open()));
  BESIDE.addEventListener("change", cover);
  addEventListener("pagehide", () => {
    const typed = root.querySelector(".composer")?.querySelector("textarea")?.value;
    if (typed) sessionStorage.setItem(DRAFT, typed);
  });
  link.replaceWith(button);
  document.body.append(panel);
  if (BESIDE.matches && sessionStorage.getItem(IS_OPEN)) show(true);
}

/** @param {HTMLElement} root @param {DOMStringMap} data @param {() => void} onChange */
async function mount(root, data, onChange) {
  const styles = ["chat", "checklist"].map((name) => {
    const sheet = el("link", { rel: "stylesheet", href: `/assets/css/${name}.css?v=${data.version}` });
    document.head.append(sheet);
    return new Promise((done) => (sheet.onload = sheet.onerror = done));
  });
  const [{ mountChat, socketUrl }, { importsOf }] = await Promise.all([import("../chat/mount.js"), import("../chat/importing.js"), ...styles]);
  const url = socketUrl();
  url.searchParams.set("account", data.account ?? "");
  let isLive = false;
  return mountChat(root, {
    url: url.href,
    conciergeName: data.concierge,
    signInUrl: "/sign-in",
    imports: importsOf(data),
    view,
    draft,
    onFrame(frame) {
      isLive ||= frame.type === "ready";
      if (isLive && frame.type === "tool" && frame.outcome === "ok" && frame.text) onChange();
    },
  });
}

/** What the address says is in view. @returns {import("../chat/frames.js").View} */
function view() {
  const { pathname, searchParams } = new URL(location.href);
  const parts = pathname.replace(/^\/a\/[^/]+/, "").split("/").filter(Boolean);
  const shown = document.querySelector("[data-contact-id]")?.getAttribute("data-contact-id");
  return {
    page: parts.filter((part) => !part.includes("_")).join("/"),
    threadId: searchParams.get("thread") ?? undefined,
    accountId: searchParams.get("in") ?? undefined,
    contactId: parts.find((part) => part.startsWith("con_")) ?? shown ?? undefined,
  };
}
