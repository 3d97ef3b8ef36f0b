import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, signIn, startDemo } from "./support/demo.js";
import { customerWrites, joinInbox } from "./support/workspace.js";

const LONG = { timeout: 120_000 };
const DESK = { viewport: { width: 1440, height: 900 } };

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

test("a receptionist asks beside the inbox, follows a row, and has a reply sent to the customer in view", LONG, async (t) => {
  const demo = await startDemo(t);
  await customerWrites(demo, "Any time <b>today</b>?", { name: "Ben Cole", phone: "+447700900456" });
  const { page, problems, message, press, row } = await joinInbox(t, browser, demo, "Rita Shah", DESK);
  const panel = page.locator(".concierge-panel");
  await row("Ben Cole").waitFor();
  await page.keyboard.press("Control+j");
  await panel.getByRole("link", { name: /1 customer is waiting/ }).waitFor();
  await press("Who is waiting for an answer?", panel);
  const listed = panel.getByRole("link", { name: /Ben Cole/ });
  await listed.waitFor();
  assert.match(await panel.innerText(), /Any time <b>today<\/b>\?/);
  await assertAccessible(page);

  await listed.click();
  await message("Any time").waitFor();
  const box = panel.getByRole("textbox", { name: "Message" });
  await box.fill("Reply: Three o'clock is free.");
  await box.press("Enter");
  await panel.getByRole("button", { name: "Approve" }).waitFor();
  assert.equal(await message("Three o'clock").count(), 0);
  await press("Approve", panel);
  await message("Three o'clock").waitFor();

  await box.press("Escape");
  assert.equal(await panel.isVisible(), false);
  assert.deepEqual(problems, []);
});

test("a file picked in the chat goes to the import's preview, and nothing is saved yet", LONG, async (t) => {
  const demo = await startDemo(t);
  const { page, problems } = await openPage(t, browser, DESK);
  await signIn(page, demo);
  await page.goto(new URL(`/a/${demo.clientIds[0]}/chat`, demo.url).href);
  const file = { name: "patients.csv", mimeType: "text/csv", buffer: Buffer.from("Name,Email\nZoë Hart,zoe@example.com\n") };
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByRole("button", { name: "Import a file" }).click()]);
  await chooser.setFiles(file);
  await page.getByRole("button", { name: "Import contacts" }).click();
  await page.getByText("Zoë Hart").first().waitFor();
  assert.deepEqual((await callAction(demo, demo.clientIds[0], "listContacts", {})).contacts, []);
  assert.deepEqual(problems, []);
});

test("on a phone the chat opens from a thread and covers it, and a draft lasts to the next page", LONG, async (t) => {
  const demo = await startDemo(t);
  await customerWrites(demo, "Hello");
  const { page, problems, press, row } = await joinInbox(t, browser, demo, "Rita Shah", { viewport: { width: 390, height: 844 } });
  const box = page.locator(".concierge-panel").getByRole("textbox", { name: "Message" });
  await row("Ana Silva").click();
  await press("Ask the concierge");
  await box.fill("Half a question");
  assert.notEqual(await page.locator("#inbox").evaluate((inbox) => inbox.closest("[inert]")?.tagName), undefined);

  await page.goto(new URL(`/a/${demo.clientIds[0]}/contacts`, demo.url).href);
  await press("Ask");
  assert.equal(await box.inputValue(), "Half a question");
  await press("Close the chat");
  assert.equal(await page.locator("[inert]").count(), 0);
  assert.deepEqual(problems, []);
});
