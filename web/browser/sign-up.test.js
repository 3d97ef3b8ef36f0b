import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, signIn, startDemo } from "./support/demo.js";
import { startSite } from "./support/product.js";
import { customerWrites } from "./support/workspace.js";

const MOST_INPUTS = 15;

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

/** Reloads until `found` is there, for what a background job brings. */
async function reloadUntil(page, found) {
  for (let tries = 0; tries < 100 && (await found.count()) === 0; tries += 1) {
    await page.waitForTimeout(200);
    await page.reload();
  }
}

test("a stranger goes from an agency's link to a working front desk", { timeout: 180_000 }, async (t) => {
  const [demo, site] = await Promise.all([startDemo(t), startSite(t)]);
  site.html = "<p>Open Monday to Friday, 9am to 5pm.</p>";
  const { page, problems } = await openPage(t, browser, { timezoneId: "Europe/London", locale: "en-GB" });

  // The browser counts, so that no step can be left out: each press on our pages, and each field that is typed in.
  const inputs = [];
  await page.context().exposeBinding("counted", (_, what) => inputs.push(what));
  await page.context().addInitScript((ours) => {
    if (location.origin !== ours) return;
    addEventListener("click", ({ target }) => window.counted(target.textContent.trim()), true);
    addEventListener("input", ({ target }) => window.counted(target.name), true);
  }, new URL(demo.url).origin);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  await page.goto(demo.joinUrl);
  await page.getByText("£149.00 a month").waitFor();
  assert.match(await page.title(), /Summit/);
  await assertAccessible(page);
  await page.getByLabel("Your business's name").fill("Elm Dental");
  await page.getByLabel("Your email").fill("eli@elm.example");
  await press("Sign up");
  await page.getByRole("heading", { name: "Check your email" }).waitFor();

  await page.goto(demo.mailUrl);
  await reloadUntil(page, page.getByRole("link"));
  await page.getByRole("link").click();
  inputs.push("the link in our mail");
  await page.getByLabel("Your name").fill("Eli");
  await page.getByLabel("Choose a password", { exact: true }).fill("correct horse battery");
  await press("Go on to payment");
  await press("Pay");

  await page.getByText("You have 2 modules to connect: WhatsApp and Stripe").waitFor();
  const account = new URL(page.url()).pathname.split("/")[2];
  await press("Set everything up");
  await page.getByRole("textbox", { name: "Your website" }).fill(site.origin);
  await press("Read it");
  await page.getByRole("form", { name: "Is this your business?" }).getByRole("button", { name: "Save" }).click();
  for (const name of ["WhatsApp", "Stripe"]) {
    const connect = page.getByRole("form", { name: `Connect ${name}` }).getByRole("link", { name: "Connect" });
    const [popup] = await Promise.all([page.waitForEvent("popup"), connect.click()]);
    await Promise.all([popup.waitForEvent("close"), popup.getByRole("link", { name: "Allow", exact: true }).click({ noWaitAfter: true })]);
  }
  await page.getByText("Customers can book at").waitFor();
  await page.getByText("Elm Dental is 100% live").waitFor();
  assert.equal(await page.getByText("needs their attention").count(), 0);
  await assertAccessible(page);

  const counted = inputs.length;
  assert.ok(counted <= MOST_INPUTS, inputs.join(", "));
  const readme = await readFile(new URL("../../README.md", import.meta.url), "utf8");
  assert.ok(readme.includes(`${counted} presses and typed fields`), `The README must say ${counted}: ${inputs.join(", ")}`);

  await customerWrites(demo, "Are you open today?", { accountId: account });
  const { modules } = await callAction(demo, account, "listEntitlements", {});
  const state = (slug) => modules.find((module) => module.slug === slug);
  for (const slug of ["website", "booking", "whatsapp", "stripe", "anthropic", "reminders"]) {
    assert.deepEqual([slug, state(slug).status, state(slug).todo], [slug, "connected", []]);
  }
  const { page: visitor } = await openPage(t, browser);
  await visitor.goto(state("website").publicUrl);
  await visitor.getByRole("textbox", { name: /message/i }).fill("Can I book a check-up?");
  await visitor.getByRole("button", { name: "Send", exact: true }).click();
  await visitor.getByRole("log").getByText(/\d:\d\d.*\d:\d\d/).first().waitFor();
  assert.deepEqual(problems, []);
});

test("an agency makes a blueprint, puts clients on it and undoes that", { timeout: 120_000 }, async (t) => {
  const demo = await startDemo(t, { guided: true });
  const { page, problems } = await openPage(t, browser, { viewport: { width: 390, height: 800 } });
  const open = async (path) => {
    await page.goto(new URL(`/a/${demo.sellerId}/${path}`, demo.url).href);
    await isSound();
  };
  const isSound = async () => {
    await assertAccessible(page);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), page.url());
  };
  await signIn(page, demo);

  await open("blueprints");
  await page.getByRole("textbox", { name: "Name" }).fill("Gym");
  await page.getByLabel("Start from").selectOption("gym");
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByRole("button", { name: "Save blueprint" }).click();
  await page.getByRole("heading", { name: "Gym", exact: true }).waitFor();
  await isSound();
  await page.getByRole("link", { name: "Online booking" }).click();
  await page.getByRole("heading", { name: "Online booking in Gym" }).waitFor();
  await isSound();

  await open("accounts");
  await page.getByLabel("Choose Harbour Dental").check();
  await page.getByLabel("Move the ticked ones to").selectOption({ label: "Gym" });
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByText("Now on Dentist").waitFor();
  await page.getByRole("button", { name: "Change them" }).click();
  await page.getByText("Harbour Dental put on Gym").waitFor();

  await open("blueprints");
  await page.getByRole("button", { name: /^Undo/ }).click();
  await page.getByRole("button", { name: "Undo", exact: true }).click();
  await page.getByText("That is undone").waitFor();
  const { accounts } = await callAction(demo, demo.sellerId, "listAccounts", { search: "Harbour" });
  assert.equal(accounts[0].blueprintName, "Dentist");

  await open("plans");
  await page.getByRole("link", { name: "Front desk" }).click();
  await page.getByText(demo.joinUrl).waitFor();
  await isSound();
  assert.deepEqual(problems, []);
});

test("a business that signs up in Spanish writes to its customers in Spanish", async (t) => {
  const demo = await startDemo(t, { guided: true });
  const { page } = await openPage(t, browser, { locale: "es-ES" });
  await page.goto(demo.joinUrl);
  await page.locator("[name=business]").fill("Clínica Olmo");
  await page.locator("[name=email]").fill("olmo@example.com");
  await page.keyboard.press("Enter");
  await page.locator("[name=email]").waitFor({ state: "detached" });
  await page.goto(demo.mailUrl);
  await reloadUntil(page, page.getByRole("link"));
  await page.getByRole("link").click();
  await page.locator("[name=name]").fill("Eva");
  await page.locator("[name=password]").fill("correct horse battery");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Pay", exact: true }).waitFor();
  const { accounts } = await callAction(demo, demo.sellerId, "listAccounts", { search: "Olmo" });
  assert.equal((await callAction(demo, accounts[0].id, "getBusinessProfile", {})).values.language, "es-ES");
});
