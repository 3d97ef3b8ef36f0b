import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { after, before, test } from "node:test";
import { serveAssets } from "./support/assets.js";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, signIn, startDemo } from "./support/demo.js";
import { scriptedChat } from "./support/scripted-chat.js";

let browser, assets;
before(async () => ([browser, assets] = await Promise.all([launchBrowser(), serveAssets()])));
after(() => Promise.all([browser.close(), assets.close()]));

const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
const tick = (within, day) => within.getByRole("checkbox", { name: day });

/** A card with these fields, and a function that saves it and gives the values that were sent. */
async function cardWith(t, fields, options) {
  const { page, problems, server } = await scriptedChat(t, browser, assets.url, { locale: "en-GB", timezoneId: "Europe/Madrid", ...options });
  const declared = fields.map((field) => ({ kind: "text", secret: false, required: false, label: field.name, ...field }));
  server.store({ type: "card", cardId: "c1", kind: "settings", title: "Settings", submitLabel: "Save", fields: declared });
  async function save() {
    await press(page, "Save");
    const { values } = await server.received();
    assert.deepEqual(problems, []);
    return values;
  }
  return { page, save };
}

test("hours are set day by day, with a break, and are sent as the server writes them", async (t) => {
  const { page, save } = await cardWith(t, [{ name: "hours", control: "hours", value: "Mon-Fri 09:00-17:00\nSun 18:00-24:00" }], { viewport: { width: 360, height: 800 } });
  await press(page, "Monday: add a break");
  await page.getByLabel("Monday, closes again").fill("19:30");
  await press(page, "Tuesday: same as above");
  await tick(page, "Wednesday").uncheck();
  await press(page, "Thursday: add a break");
  await press(page, "Thursday: remove the break");
  await tick(page, "Saturday").check();
  await assertAccessible(page);
  assert.ok(await page.getByRole("group", { name: "hours" }).evaluate((node) => node.scrollWidth <= node.clientWidth), "it is wider than the phone");
  assert.deepEqual(await save(), { hours: "Mon-Tue 09:00-13:00, 14:00-19:30; Thu-Sat 09:00-17:00; Sun 18:00-24:00" });
});

test("hours in someone's own words stay until the picker is asked for, and can come back", async (t) => {
  const { page, save } = await cardWith(t, [{ name: "hours", kind: "long_text", control: "hours", value: "By appointment" }]);
  assert.equal(await page.getByRole("textbox", { name: "hours" }).inputValue(), "By appointment");
  await press(page, "Choose days and times");
  await page.getByText("In place of: By appointment").waitFor();
  await press(page, "Type them instead");
  assert.deepEqual(await save(), { hours: "By appointment" });
});

test("empty hours stay empty, and required ones are asked for", async (t) => {
  const { page, save } = await cardWith(t, [{ name: "optional", control: "hours" }, { name: "needed", control: "hours", required: true }]);
  await press(page, "Save");
  await page.getByText("This one is needed to go on.").waitFor();
  await page.keyboard.press("Space");
  assert.deepEqual(await save(), { needed: "Mon 09:00-17:00" });
});

test("pickers find by name, offer the browser's zone first, and send codes", async (t) => {
  const { page, save } = await cardWith(t, [
    { name: "zone", control: "time-zone", value: "Asia/Tokyo" },
    { name: "country", control: "country", value: "GB" },
    { name: "currency", control: "currency" },
    { name: "opens", control: "time", value: "09:00" },
  ]);
  const picker = (name) => page.getByRole("combobox", { name });
  await picker("zone").click();
  assert.match(await page.getByRole("option").first().innerText(), /Europe\/Madrid/);
  await page.keyboard.press("Escape");
  await picker("zone").fill("são paulo");
  await assertAccessible(page);
  await page.keyboard.press("Enter");
  assert.equal(await picker("country").inputValue(), "United Kingdom");
  await picker("country").fill("braz");
  await page.getByRole("option", { name: "Brazil" }).click();
  await picker("currency").fill("eur");
  await page.keyboard.press("Tab");
  assert.equal(await picker("currency").inputValue(), "Euro");
  assert.equal(await page.getByLabel("opens").getAttribute("type"), "time");
  assert.deepEqual(await save(), { zone: "America/Sao_Paulo", country: "BR", currency: "EUR", opens: "09:00" });
});

test("a saved value that no control knows is kept", async (t) => {
  const values = { "time-zone": "Mars/Olympus_Mons", country: "Wales", currency: "pieces of eight", time: "9am" };
  const { page, save } = await cardWith(t, Object.entries(values).map(([name, value]) => ({ name, control: name, value })));
  for (const name of Object.keys(values)) await page.getByLabel(name, { exact: true }).focus();
  await page.getByLabel("country").click();
  await page.keyboard.press("Enter");
  assert.deepEqual(await save(), values);
});

test("a variable goes in at the caret, by keyboard or by mouse", async (t) => {
  const variables = [{ name: "business.name", label: "Business name" }, { name: "business.hours", label: "Opening hours" }];
  const { page, save } = await cardWith(t, [{ name: "text", kind: "long_text", value: "Open . ", variables }]);
  await press(page, "Insert");
  await assertAccessible(page);
  await page.getByRole("menuitem", { name: "Business name" }).click();
  await page.getByRole("textbox", { name: "text" }).evaluate((box) => box.setSelectionRange(5, 5));
  for (const key of ["Shift+Tab", "Enter", "Escape", "ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.equal(await page.getByRole("menu").count(), 0);
  assert.deepEqual(await save(), { text: "Open {{business.hours}}. {{business.name}}" });
});

test("every module has an icon of its own", async () => {
  const slugs = (await readdir(new URL("../../catalog/modules", import.meta.url))).map((name) => name.replace(".toml", ""));
  const symbols = [...(await readFile(new URL("../assets/modules.svg", import.meta.url), "utf8")).matchAll(/<symbol id="(.+?)"(.*)/g)];
  assert.deepEqual(symbols.map(([, id]) => id).sort(), [...slugs, "module"].sort());
  assert.equal(new Set(symbols.map(([, , drawing]) => drawing)).size, symbols.length);
});

test("a page's form saves what its controls show", { timeout: 120_000 }, async (t) => {
  const demo = await startDemo(t);
  const { page, problems } = await openPage(t, browser, { locale: "en-GB" });
  const { id } = await callAction(demo, demo.agencyId, "createAccount", { name: "New Dental", entitlements: ["booking"] });
  await callAction(demo, id, "installModule", { slug: "booking", values: {} });
  await signIn(page, demo);
  const open = () => page.goto(new URL(`/a/${id}/modules/booking`, demo.url).href);
  const zone = page.getByRole("combobox", { name: "Time zone" });
  await open();
  await tick(page, "Saturday").check();
  await page.getByLabel("Saturday, closes").fill("13:00");
  await zone.fill("lisb");
  await page.keyboard.press("Enter");
  await assertAccessible(page);
  await Promise.all([page.waitForEvent("load"), page.locator("form", { has: zone }).getByRole("button", { name: /^Save/ }).click()]);
  await open();
  assert.deepEqual([await page.getByLabel("Saturday, closes").inputValue(), await zone.inputValue()], ["13:00", "Europe/Lisbon"]);
  assert.deepEqual(problems, []);
});
