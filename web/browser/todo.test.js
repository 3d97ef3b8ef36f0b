import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, goodValues, signIn, startDemo } from "./support/demo.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();
const pick = (scope, name) => scope.getByRole("region", { name: "Checklist" }).getByRole("button", { name: new RegExp(`^${name}`) }).click();

/** A new client of the demo's agency, and its chat. */
async function clientChat(t, entitlements, prepare = async () => {}) {
  const demo = await startDemo(t, { guided: true });
  const { id } = await callAction(demo, demo.agencyId, "createAccount", { name: "Elm Dental", entitlements });
  await prepare(demo, id);
  const { page, problems } = await openPage(t, browser, { viewport: { width: 1280, height: 640 } });
  await signIn(page, demo);
  await page.goto(new URL(`/a/${id}/chat`, demo.url).href);
  return { demo, id, page, problems };
}

test("a channel that cannot receive is not live until its card is answered", { timeout: 60_000 }, async (t) => {
  const { demo, page, problems } = await clientChat(t, ["whatsapp"], (demo, id) => {
    return callAction(demo, id, "installModule", { slug: "whatsapp", values: { ...goodValues(demo, "whatsapp"), appSecret: "" } });
  });
  await page.getByText("0 of 1 live").waitFor();
  await page.getByText("Not working yet").waitFor();
  await press(page, "Set everything up");
  const card = page.getByRole("form", { name: "Finish setting up WhatsApp" });
  await card.getByLabel("App secret", { exact: true }).fill(goodValues(demo, "whatsapp").appSecret);
  await assertAccessible(page);
  await press(card, "Save");
  await page.getByText("is 100% live").waitFor();
  assert.equal(await page.getByRole("progressbar").getAttribute("aria-valuenow"), "100");
  assert.deepEqual(problems, []);
});

test("a card that is opened after the finish comes into view", { timeout: 60_000 }, async (t) => {
  const slugs = ["anthropic", "stripe", "resend", "telegram"];
  const { page } = await clientChat(t, slugs, async (demo, id) => {
    for (const slug of slugs) await callAction(demo, id, "installModule", { slug, values: goodValues(demo, slug) });
  });
  await press(page, "Show me how it stands");
  await press(page, "Skip for now");
  await page.getByText("is 100% live").waitFor();
  await pick(page, "Stripe");
  const field = await page.getByRole("form", { name: "Change Stripe" }).getByLabel("Secret key", { exact: true }).elementHandle();
  await page.waitForFunction((input) => {
    const { left, bottom } = input.getBoundingClientRect();
    return document.elementFromPoint(left + 20, bottom - 5) === input;
  }, field);
});

test("a half-filled card is as it was left after another was opened", { timeout: 60_000 }, async (t) => {
  const { page } = await clientChat(t, ["stripe", "telegram"]);
  const key = page.getByRole("form", { name: "Connect Stripe" }).getByLabel("Secret key", { exact: true });
  await pick(page, "Stripe");
  await key.fill("sk_test_half");
  await pick(page, "Telegram");
  await page.getByRole("form", { name: "Connect Telegram" }).waitFor();
  await pick(page, "Stripe");
  assert.equal(await key.inputValue(), "sk_test_half");
  assert.ok(!(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).includes("sk_test_half"));
});

test("the widget can ask for a module, revoke a link and reach the forms", { timeout: 60_000 }, async (t) => {
  const demo = await startDemo(t, { guided: true });
  const { id } = await callAction(demo, demo.agencyId, "createAccount", { name: "Elm Dental", entitlements: ["stripe"] });
  const user = { externalUserId: "7", name: "Ada Park", role: "subaccount_admin", allowSignIn: true };
  const { token } = await callAction(demo, id, "createEmbedSession", user);
  const { page } = await openPage(t, browser);
  await page.route("**/setup-token", (route) => route.fulfill({ json: { token } }));
  await page.goto(demo.hostUrl);
  await press(page, "Set up");
  const widget = page.frameLocator("iframe");
  const open = async (name) => {
    await press(widget, "Checklist");
    await pick(widget, name);
  };

  await press(widget, "I'll do it myself");
  const [forms] = await Promise.all([page.waitForEvent("popup"), widget.getByRole("button", { name: "Open the modules" }).click()]);
  await forms.getByRole("heading", { name: "Modules", exact: true }).waitFor();

  await open("Telegram");
  await press(widget, "Ask for it");
  await widget.getByText("You have asked for it.").waitFor();
  assert.ok((await callAction(demo, id, "describeModule", { slug: "telegram" })).state.request);

  for (const round of [1, 2]) {
    await open("Stripe");
    await press(widget, "Someone else has this");
    await press(widget, "Make the link");
    await widget.locator(".handoff code").waitFor();
    assert.equal(await widget.locator(".handoff code").count(), 1);
    await press(widget, "Revoke the link");
    await widget.getByText("This link is no longer open.").nth(round - 1).waitFor();
  }
  assert.equal((await callAction(demo, id, "describeModule", { slug: "stripe" })).state.awaiting, undefined);
});
