import { el, fill, setAttributes } from "../dom.js";
import { say } from "../words.js";
import { onDismiss } from "./dismiss.js";

/** @typedef {{id: string, name: string, tier: string, status: string, parentName?: string}} Account */

/** @returns {Record<string, string>} */
const tiers = () => ({ platform: say("ui-tier-platform"), agency: say("ui-tier-agency"), subaccount: say("ui-tier-client") });
const TYPING_PAUSE_MS = 120;

/**
 * Turns the link to the switch page into a popover that searches it.
 * @param {HTMLAnchorElement} link
 */
export function enhanceSwitcher(link) {
  const opener = el(
    "button",
    { type: "button", class: link.className, "aria-label": say("ui-switch-account"), "aria-haspopup": "dialog", "aria-expanded": "false" },
    ...link.children,
  );
  const input = el("input", {
    class: "input",
    role: "combobox",
    placeholder: say("ui-find-account-placeholder"),
    autocomplete: "off",
    spellcheck: "false",
    "aria-label": say("ui-find-account"),
    "aria-autocomplete": "list",
    "aria-controls": "switcher-list",
    "aria-expanded": "false",
  });
  const list = el("ul", { id: "switcher-list", role: "listbox", "aria-label": say("ui-accounts"), hidden: true });
  const status = el("p", { role: "status" });
  const popover = el("div", { class: "switcher", role: "dialog", "aria-label": say("ui-switch-account"), hidden: true }, input, list, status);
  const area = el("div", {}, opener, popover);
  link.replaceWith(area);

  /** @type {Account[]} */
  let accounts = [];
  let active = 0;
  let request = new AbortController();
  let searching = Promise.resolve();

  /** @param {number} pause */
  async function search(pause) {
    request.abort();
    request = new AbortController();
    const { signal } = request;
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      const url = new URL(link.href);
      url.searchParams.set("search", input.value.trim());
      const response = await fetch(url, { headers: { Accept: "application/json" }, signal });
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      /** @type {{accounts: Account[], more: boolean}} */
      const found = await response.json();
      if (found.accounts.length === 0) show([], say("ui-no-account-matches"));
      else show(found.accounts, found.more ? say("ui-more-accounts") : "");
    } catch {
      if (!signal.aborted) show([], say("ui-search-failed"));
    }
  }

  /** @param {Account[]} found @param {string} note */
  function show(found, note) {
    accounts = found;
    fill(list, ...found.map(option));
    list.hidden = found.length === 0;
    input.ariaExpanded = String(!list.hidden);
    status.textContent = note;
    select(0);
  }

  /** @param {Account} account @param {number} index */
  function option(account, index) {
    const place = [tiers()[account.tier], account.parentName].filter(Boolean).join(" · ");
    const row = el(
      "li",
      { id: `switcher-option-${index}`, role: "option" },
      el("span", { class: "avatar", "aria-hidden": "true" }, [...account.name][0]),
      el("span", { class: "switcher-name" }, el("span", {}, account.name), el("span", { class: "muted" }, place)),
      account.status === "suspended" && el("span", { class: "pill suspended" }, say("ui-suspended")),
    );
    row.addEventListener("pointermove", () => select(index));
    row.addEventListener("click", () => enter(account));
    return row;
  }

  /** @param {number} index */
  function select(index) {
    active = index;
    [...list.children].forEach((row, at) => (row.ariaSelected = String(at === index)));
    setAttributes(input, { "aria-activedescendant": list.children[index]?.id });
    list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {boolean} open */
  function toggle(open) {
    popover.hidden = !open;
    opener.ariaExpanded = String(open);
    if (!open) return;
    input.focus();
    input.select();
    searching = search(0);
  }

  opener.addEventListener("click", () => toggle(opener.ariaExpanded !== "true"));
  onDismiss(area, opener, () => toggle(false));
  input.addEventListener("input", () => (searching = search(TYPING_PAUSE_MS)));
  input.addEventListener("keydown", async (event) => {
    if (event.key === "Enter" && !event.isComposing) {
      // A quick typist must not land in a result of the previous search.
      await searching;
      const account = accounts[active];
      if (account) enter(account);
    } else if ((event.key === "ArrowDown" || event.key === "ArrowUp") && accounts.length > 0) {
      event.preventDefault();
      select((active + (event.key === "ArrowDown" ? 1 : accounts.length - 1)) % accounts.length);
    }
  });
}

/** @param {Account} account */
function enter(account) {
  location.assign(`/a/${encodeURIComponent(account.id)}`);
}
