import assert from "node:assert/strict";
import { openPage } from "./browser.js";
import { callAction } from "./demo.js";

/** The demo's simulated customer writes to its first client on WhatsApp. */
export async function customerWrites(demo, text, who = {}) {
  const response = await fetch(demo.customerUrl, { method: "POST", body: new URLSearchParams({ text, ...who }) });
  assert.ok(response.ok, await response.text());
}

/** A new member of the demo's first client, who accepts an invitation and lands in the inbox. */
export async function joinInbox(t, browser, demo, name, options = {}) {
  const email = `${name.split(" ")[0].toLowerCase()}@example.com`;
  const { url } = await callAction(demo, demo.clientIds[0], "inviteUser", { email, role: "subaccount_member", linkOnly: true });
  const { page, problems } = await openPage(t, browser, { locale: "en-GB", timezoneId: "Europe/London", ...options });
  await page.goto(url);
  await page.locator("[name=name]").fill(name);
  await page.locator("[name=password]").fill("a long enough password");
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/inbox$/);
  return {
    page,
    problems,
    row: (text) => page.getByRole("list", { name: "Threads" }).getByRole("link", { name: text }),
    message: (text) => page.getByRole("group", { name: "Messages" }).getByRole("listitem").filter({ hasText: text }),
    press: (label, within = page) => within.getByRole("button", { name: label, exact: true }).click(),
    reply: page.getByRole("textbox", { name: "Reply", exact: true }),
    dialog: page.getByRole("dialog"),
    panel: page.getByRole("complementary", { name: "Contact" }),
  };
}
