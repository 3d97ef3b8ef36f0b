import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, goodValues, signIn, startDemo } from "./support/demo.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

const day = new Date(Date.now() + 3 * 86_400_000).toLocaleDateString("en", { weekday: "long" }).replace(/^S.*/, "Monday");
const press = (within, name) => within.getByRole("button", { name, exact: typeof name === "string" }).click();

async function asAdmin(t, options) {
  const demo = await startDemo(t, { withCustomers: true });
  const { page, problems } = await openPage(t, browser, options);
  await signIn(page, demo);
  return { demo, page, problems, open: (account, path) => page.goto(`${demo.url}/a/${account}/${path}`) };
}

test("a set-up begins with the website and ends with a rehearsal", { timeout: 120_000 }, async (t) => {
  const { demo, page, problems, open } = await asAdmin(t, { timezoneId: "America/New_York" });
  const { id } = await callAction(demo, demo.agencyId, "createAccount", { name: "New Dental", entitlements: ["anthropic", "booking"] });
  await open(id, "chat");
  await press(page, "Set everything up");
  await page.getByLabel("Your website").fill(demo.websiteUrl);
  await press(page, "Read it");
  const card = page.getByRole("form", { name: "Is this your business?" });
  assert.match(await card.getByLabel("Services and prices").inputValue(), /Whitening, 60 min, £320/);
  assert.equal(await card.getByLabel("Time zone").inputValue(), "Europe/London");
  await assertAccessible(page);
  await press(card, "Save");
  await card.waitFor({ state: "detached" });

  await callAction(demo, id, "installModule", { slug: "anthropic", values: goodValues(demo, "anthropic") });
  await callAction(demo, id, "installModule", { slug: "booking", values: {} });
  await open(id, "assistant/rehearsal");
  for (const [message, answer] of [["How much is whitening?", /£320/], [`I am Zoe, zoe@example.com. Book ${day} 11:00`, /Whitening: .*booked/i]]) {
    await page.getByLabel("Write as a customer would").fill(message);
    await press(page, "Send");
    await page.getByText(answer).waitFor();
  }
  await assertAccessible(page);
  assert.deepEqual((await callAction(demo, id, "listAppointments", {})).appointments, []);
  assert.deepEqual(problems, []);
});

test("a visitor is answered and booked, and the team sees what was drawn on, what is due and the results", { timeout: 120_000 }, async (t) => {
  const { demo, page, problems, open } = await asAdmin(t, { viewport: { width: 1400, height: 1000 } });
  const [account] = demo.clientIds;
  const { page: visitor } = await openPage(t, browser);
  await visitor.goto(`${demo.url}/site/${account}`);
  for (const [message, answer] of [
    ["Do you treat children?", /I do not know/],
    ["Which insurance do you take?", /Denplan/],
    [`I am Zoe Park, zoe@example.com. Book a check-up on ${day} at 16:00`, /Check-up with .*booked/i],
  ]) {
    await visitor.getByRole("textbox", { name: "Message" }).fill(message);
    await press(visitor, "Send");
    await visitor.getByText(answer).waitFor();
  }
  await assertAccessible(visitor);

  await open(account, "inbox");
  await page.getByRole("list", { name: "Threads" }).getByRole("link", { name: /Zoe Park/ }).click();
  await page.getByRole("group", { name: "Messages" }).getByRole("link", { name: "Insurance" }).waitFor();
  const stop = page.getByRole("button", { name: "Stop Appointment reminders" });
  await stop.waitFor();
  await assertAccessible(page);
  await stop.click();
  await page.getByRole("group", { name: "Messages" }).getByText(/stopped a follow-up/).waitFor();

  await open(account, "knowledge");
  await assertAccessible(page);
  await page.getByLabel("Your answer, for anyone who asks").fill("Yes, from age two.");
  await press(page, "Save the answer");
  await page.getByRole("link", { name: "Do you treat children?" }).waitFor();

  await page.setViewportSize({ width: 360, height: 700 });
  for (const [where, path] of [[demo.agencyId, "results"], [demo.agencyId, "assistant"], [account, "modules/reminders"], [account, "results"]]) {
    await open(where, path);
    await assertAccessible(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${path} is wider than the phone`);
  }
  assert.match(await page.locator("main").innerText(), /Booked by it, and not cancelled\s+1\n/);
  assert.deepEqual(problems, []);
});
