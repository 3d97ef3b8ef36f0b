import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { startProduct, startSite } from "./support/product.js";

let browser;
before(async () => (browser = await launchBrowser(["--test-third-party-cookie-phaseout"])));
after(() => browser.close());

const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true, locale: "en-GB", timezoneId: "Europe/Paris" };
const PICTURE = { name: "tooth.png", mimeType: "image/png", buffer: Buffer.from("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==", "base64") };

const press = (within, name) => within.getByRole("button", { name, exact: typeof name === "string" }).click();

async function switchOn(page, name, settings, ticks = []) {
  await page.getByRole("region", { name: "Checklist" }).getByRole("button", { name: new RegExp(`^${name}`) }).click();
  await press(page.getByRole("form", { name: `Switch on ${name}` }), "Switch on");
  const form = page.getByRole("form", { name: `${name} settings` });
  for (const [label, value] of Object.entries(settings)) await form.getByLabel(label, { exact: true }).fill(value);
  for (const tick of ticks) await form.getByRole("checkbox", { name: tick }).check();
  await assertAccessible(page);
  await press(form, "Save");
  await form.waitFor({ state: "detached" });
}

async function assertFits(frame) {
  assert.ok(await frame.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "it is wider than the phone");
}

test("with no key, an admin sets up the chat and booking, and a visitor writes, books and moves", { timeout: 180_000 }, async (t) => {
  const [link, site] = [await startProduct(t), await startSite(t)];
  const { page: admin, problems } = await openPage(t, browser, { locale: "en-GB" });
  await admin.goto(link);
  for (const [name, value] of Object.entries({ name: "Sam Lee", email: "sam@example.com", password: "a long enough password" })) await admin.locator(`[name=${name}]`).fill(value);
  await press(admin, "Create admin");
  await admin.getByText("Guided mode", { exact: true }).waitFor();
  await switchOn(admin, "Website chat", { "Your website": site.origin, Colour: "#ffcc00" });
  await switchOn(admin, "Online booking", { Services: "Check-up, 30 min, £45\nWhitening, 60 min", "Time zone": "Europe/London", "Hours of notice": "24" }, ["Saturday", "Sunday"]);
  site.html = await admin.getByRole("code").filter({ hasText: "chat.js" }).first().innerText();
  const script = await (await fetch(site.html.match(/src="(.*?)"/)[1])).text();
  assert.ok(script.includes("attachShadow") && gzipSync(script).length < 5000);

  const { page: visitor, problems: visitors } = await openPage(t, browser, PHONE);
  await visitor.goto(`${site.origin}/prices?utm_source=flyer&password=private`);
  await press(visitor, /^Chat with/);
  await admin.getByRole("region", { name: "Checklist" }).getByText(/On localhost:\d+ since/).waitFor();
  const chat = visitor.frameLocator("iframe");
  const frame = () => visitor.frames().at(-1);
  await chat.getByRole("textbox", { name: "Message" }).fill("Do you see <b>children</b>?");
  await press(chat, "Send");
  await chat.locator("input[type=file]").setInputFiles(PICTURE);
  await chat.getByRole("img", { name: "tooth.png" }).waitFor();
  await assertAccessible(frame());
  await assertFits(frame());

  await admin.getByRole("link", { name: /^Inbox/ }).click();
  await admin.getByRole("list", { name: "Threads" }).getByRole("link").click();
  const messages = admin.getByRole("group", { name: "Messages" });
  await messages.getByText("Do you see <b>children</b>?").waitFor();
  await messages.getByText("Campaign: source: flyer").waitFor();
  assert.doesNotMatch(await admin.locator("main").innerText(), /private/);
  await admin.getByRole("textbox", { name: "Reply", exact: true }).fill("Yes, from age two.");
  await press(admin, "Send");
  await chat.getByText("Yes, from age two.").waitFor();

  await visitor.route("**/messages", (route) => route.fulfill({ body: "Not JSON" }), { times: 1 });
  await chat.getByRole("textbox", { name: "Message" }).fill("Lost on its way");
  await press(chat, "Send");
  await chat.getByText(/We cannot reach the server/).waitFor();
  await chat.getByRole("textbox", { name: "Message" }).fill("Half typed");
  await visitor.waitForFunction(() => Object.values(sessionStorage).join().includes("Half typed"));
  await visitor.reload();
  await press(visitor, /^Chat with/);
  await chat.getByText("Yes, from age two.").waitFor();
  await messages.getByText("Lost on its way").waitFor();
  assert.equal(await chat.getByRole("textbox", { name: "Message" }).inputValue(), "Half typed");
  await chat.getByRole("link", { name: "Book", exact: true }).click();
  await press(chat, /^Check-up/);
  await press(chat, "Later month");
  await press(chat, /day,? 15 /);
  await assertAccessible(frame());
  await assertFits(frame());
  assert.equal(await chat.locator(".times button").first().innerText(), "10:00", "nine in London");
  await press(chat, "10:30");
  await chat.getByLabel("Name").fill("Zoë Silva");
  await visitor.evaluate(() => history.back());
  await press(chat, "11:00");
  await chat.getByLabel("Email").fill("zoe@example.com");
  await assertAccessible(frame());
  await chat.getByRole("button", { name: "Book", exact: true }).dblclick();
  await chat.getByRole("heading", { name: "You are booked" }).waitFor();
  await assertAccessible(frame());
  await messages.getByText(/Booked online: Check-up/).waitFor();
  await admin.getByRole("heading", { name: "Zoë Silva" }).first().waitFor();

  await press(chat, "Move it");
  await press(chat, /day,? 16 /);
  await press(chat, "14:30");
  await press(chat, /^Move to/);
  await chat.getByRole("heading", { name: "Your appointment is moved" }).waitFor();
  const [download] = await Promise.all([visitor.waitForEvent("download"), chat.getByRole("link", { name: "Add to my calendar" }).click()]);
  assert.match(await readFile(await download.path(), "utf8"), /DTSTART:\d{6}16T1[23]3000Z/);
  await messages.getByText(/They moved their appointment/).waitFor();
  await admin.getByRole("region", { name: "Appointments" }).getByRole("listitem").filter({ hasText: "14:30" }).waitFor();
  assert.deepEqual(await visitor.context().cookies(), []);

  await visitor.goto(site.html.match(/src="(.*?)chat.js"/)[1] + "form");
  await assertAccessible(visitor);
  await assertFits(visitor);
  await visitor.getByLabel("Email").fill("lead@example.com");
  await press(visitor, "Send");
  await visitor.getByText(/Your message has reached/).waitFor();
  assert.deepEqual([...problems, ...visitors], []);

  const stranger = await startSite(t);
  stranger.html = `${site.html}<iframe title="Chat" src="${site.html.match(/src="(.*?)\/chat.js"/)[1]}"></iframe>`;
  const refused = ["may not show this chat", "frame-ancestors"].map((words) => visitor.waitForEvent("console", (message) => message.text().includes(words)));
  await Promise.all([...refused, visitor.goto(stranger.origin)]);
  assert.equal(await visitor.getByRole("button").count(), 0);
});
