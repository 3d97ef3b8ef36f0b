import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser } from "./support/browser.js";
import { callAction, startDemo } from "./support/demo.js";
import { customerWrites, joinInbox } from "./support/workspace.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

test("a thread shows its number, and offers the contact's new one", { timeout: 120_000 }, async (t) => {
  const demo = await startDemo(t);
  const { page, problems, row, press, panel } = await joinInbox(t, browser, demo, "Maya Okafor", { viewport: { width: 1360, height: 860 } });
  await customerWrites(demo, "Hello");
  await row("Ana Silva").click();
  const thread = page.getByRole("region", { name: "Thread", exact: true });
  await thread.getByText("WhatsApp · +447700900123").waitFor();
  assert.equal(await thread.getByText("Replies here go to").count(), 0);

  await press("Edit the contact", panel);
  await panel.getByLabel("Phone", { exact: true }).fill("+44 07700 900124");
  await panel.getByLabel("Other phones").fill("+44 7700 900125");
  await press("Save", panel);
  await thread.getByText("Replies here go to +447700900123, which is no longer this contact's number.").waitFor();
  await panel.getByText("+447700900125").waitFor();
  await assertAccessible(page);

  await thread.getByRole("link", { name: "Write to +447700900124" }).click();
  assert.equal(await page.getByLabel("Number").inputValue(), "+447700900124");
  await page.getByLabel("WhatsApp template").selectOption({ label: "hello_world (en_US): Hello! Reply to this message to chat with us." });
  await press("Send");
  await thread.getByText("WhatsApp · +447700900124").waitFor();
  const { threads } = await callAction(demo, demo.clientIds[0], "listThreads", { search: "Ana" });
  assert.deepEqual(threads.map(({ address }) => address).toSorted(), ["+447700900123", "+447700900124"]);
  assert.deepEqual(problems, []);
});
