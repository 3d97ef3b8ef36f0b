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

test("in the demo a visitor asks a price, books and pays, and is reminded once and asked for a review once", { timeout: 180_000 }, async (t) => {
  const demo = await startDemo(t, { withCustomers: true });
  const call = (action, input = {}) => callAction(demo, demo.clientIds[0], action, input);
  const before = await call("getResults");
  const { page: visitor, problems } = await openPage(t, browser);
  await visitor.goto(`${demo.url}/site/${demo.clientIds[0]}`);
  for (const [message, answer] of [["How much is whitening?", /£320/], [`I am Zoe Park, zoe@example.com. Book ${day} at 14:00`, /pay the deposit of/]]) {
    await visitor.getByRole("textbox", { name: "Message" }).fill(message);
    await press(visitor, "Send");
    await visitor.getByText(answer).waitFor();
  }
  const [checkout] = await Promise.all([visitor.context().waitForEvent("page"), visitor.getByRole("log").getByRole("link").last().click()]);
  await press(checkout, "Pay");
  await visitor.getByText(/Your appointment is booked/).waitFor();

  const { id, contactId } = (await call("listAppointments")).appointments.find(({ contactName }) => contactName === "Zoe Park");
  const { page: clock } = await openPage(t, browser);
  await clock.goto(demo.customerUrl);
  const wait = async (days) => {
    for (let left = days; left > 0; left--) await Promise.all([clock.waitForResponse((it) => it.request().method() === "POST"), press(clock, "Wait a day")]);
  };
  await wait(6);
  await call("recordConsent", { contactId, agrees: true, how: "At the desk" });
  await call("updateAppointment", { id, status: "attended" });
  await wait(2);
  const threads = await Promise.all((await call("listThreads", { contactId })).threads.map(({ id }) => call("getThread", { threadId: id })));
  const sent = threads.flatMap(({ messages }) => messages).filter(({ delivery }) => delivery === "sent");
  assert.deepEqual(["this is a reminder", "reviews.example"].map((words) => sent.filter(({ text }) => text.includes(words)).length), [1, 1]);

  const after = await call("getResults", { from: before.from });
  const figures = ({ leads, appointments, attended, collected, assistant }) => [leads, appointments, attended, Number(collected[0].amount), assistant.appointments];
  assert.deepEqual(figures(after).map((figure, place) => figure - figures(before)[place]), [1, 1, 1, 50, 1]);
  assert.equal(after.followUps.find(({ slug }) => slug === "review-request").sent, 1);
  assert.deepEqual(problems, []);
});
