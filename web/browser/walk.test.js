import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { signIn, startDemo } from "./support/demo.js";
import { fillCard, formOf, inputOf, nextStop, press, tapSocket } from "./support/walk.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

for (const guided of [true, false]) {
  test(`from sign-in to 100%, ${guided ? "in guided mode" : "with a model"}`, { timeout: 180_000 }, async (t) => {
    const demo = await startDemo(t, { guided });
    const { page, problems } = await openPage(t, browser);
    const tap = await tapSocket(page, demo.agencyId);
    const sample = (slug, good) => demo.samples.find((one) => one.slug === slug && one.good === good)?.values;
    await signIn(page, demo);
    await page.goto(new URL(`/a/${demo.agencyId}`, demo.url).href);

    const opening = await nextStop(page, tap);
    await formOf(page, opening).waitFor();
    assert.equal(await page.getByRole("progressbar").getAttribute("aria-valuenow"), "0");
    await page.getByText("Guided mode", { exact: true }).waitFor({ state: guided ? "visible" : "hidden" });
    await press(page, opening, opening.choices.find(({ choice }) => choice === "auto").label);

    const connected = [];
    const secrets = [];
    let refused;
    let stop = await nextStop(page, tap);
    for (; !stop.proved; stop = await nextStop(page, tap)) {
      assert.equal(stop.error, undefined, `${stop.title} was refused`);
      if (stop.kind === "credentials") {
        if (!refused && sample(stop.slug, false)) {
          await fillCard(page, stop, sample(stop.slug, false));
          await press(page, stop, stop.submitLabel);
          refused = stop = await nextStop(page, tap);
          assert.ok(refused.error?.cause, "a wrong key brings the card back with a cause");
          await formOf(page, refused).getByText(refused.error.message).first().waitFor();
          await assertAccessible(page);
        }
        const values = sample(stop.slug, true);
        await fillCard(page, stop, values);
        const secretFields = stop.fields.filter((field) => field.secret && field.name in values);
        secrets.push(...secretFields.map(({ name }) => values[name]));
        if (connected.push(stop.slug) === 3) {
          await tap.cut();
          await tap.resumedAfter.next((seq) => Number(seq) >= stop.seq);
          await tap.events.next((event) => event.type === "ready");
          for (const field of secretFields) assert.equal(await inputOf(page, stop, field).inputValue(), values[field.name]);
        }
      }
      await press(page, stop, stop.kind === "approval" ? "Approve" : stop.submitLabel);
    }

    assert.ok(refused, "the demo offers a wrong key");
    assert.equal(connected.length, 5);
    assert.deepEqual(stop.proved.map(({ slug }) => slug).sort(), connected.sort());
    for (const reloaded of [false, true]) {
      if (reloaded) await page.reload();
      const proofs = page.getByRole("list", { name: "What was proved" });
      for (const { name, proof } of stop.proved) await proofs.getByRole("listitem").filter({ hasText: `${name} ${proof}` }).waitFor();
      assert.equal(await page.getByRole("progressbar").getAttribute("aria-valuenow"), "100");
    }
    await assertAccessible(page);
    assert.deepEqual(secrets.filter((secret) => tap.heard.some((frame) => frame.includes(secret))), []);
    assert.deepEqual(problems, []);
  });
}

test("the switcher finds a client and enters it by keyboard", async (t) => {
  const demo = await startDemo(t, { guided: true });
  const { page, problems } = await openPage(t, browser);
  await signIn(page, demo);
  const crumbs = page.getByRole("navigation", { name: "Account" });
  const clientUrl = new URL(`/a/${demo.clientIds[0]}`, demo.url).href;
  await page.goto(clientUrl);
  const name = await crumbs.getByRole("link").nth(2).textContent();
  await page.goto(new URL(`/a/${demo.agencyId}`, demo.url).href);

  await page.getByRole("button", { name: "Switch account" }).press("Enter");
  await page.getByRole("combobox", { name: "Find an account" }).fill(name);
  await page.getByRole("option", { name, selected: true }).waitFor();
  await assertAccessible(page);
  await page.keyboard.press("Enter");
  await page.waitForURL((url) => url.href.startsWith(clientUrl));
  assert.deepEqual(problems, []);
});
