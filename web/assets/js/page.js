// Comforts for every page. Each page also works without them.
import { enhanceField } from "./controls/enhance.js";
import { forgetAllDrafts, forgetDraftsOfErased } from "./inbox/drafts.js";
import { enhanceAsk } from "./page/concierge.js";
import { addCopyButton } from "./page/copy.js";
import { onDismiss } from "./page/dismiss.js";
import { enhanceSwitcher } from "./page/switcher.js";
import { revealButton } from "./reveal.js";

for (const link of document.querySelectorAll("a")) {
  if (link.hasAttribute("data-switcher")) enhanceSwitcher(link);
  if (link.matches(".ask:not([hidden])")) enhanceAsk(link);
}

for (const code of document.querySelectorAll("code")) {
  if (code.hasAttribute("data-copy")) addCopyButton(code);
}

for (const input of document.querySelectorAll("input")) {
  if (input.matches(".chat *")) continue;
  if (input.matches(".field-control > :is(.masked, [type=password])")) {
    input.after(revealButton(input, input.labels?.[0]?.textContent ?? ""));
  }
}

for (const box of document.querySelectorAll("[data-control], [data-variables]")) {
  if (box instanceof HTMLInputElement || box instanceof HTMLTextAreaElement) enhanceField(box, box.dataset.control, JSON.parse(box.dataset.variables || "[]"));
}

for (const menu of document.querySelectorAll("details")) {
  const summary = menu.querySelector("summary");
  if (summary && menu.matches(".menu")) onDismiss(menu, summary, () => (menu.open = false));
}

document.querySelector('form[action="/sign-out"]')?.addEventListener("submit", forgetAllDrafts);

// Erasing a contact leads to the list of contacts.
const listedAccount = location.pathname.match(/^\/a\/([^/]+)\/contacts$/)?.[1];
if (listedAccount) forgetDraftsOfErased(({ accountId }) => accountId === listedAccount);

// On a phone the row of tabs scrolls, and the current one may start out of sight.
for (const tab of document.querySelectorAll(".tabs [aria-current]")) {
  tab.parentElement?.scrollBy(Math.max(0, tab.getBoundingClientRect().right + 48 - innerWidth), 0);
}

// A refused form comes back at the top of the page, where its error may be out of sight.
document.querySelector("main :is(.form > .notice.bad, .field:has(.field-error))")?.scrollIntoView({ block: "center" });
