import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { joinClient } from "./support/client.js";
import { startDemo } from "./support/demo.js";
import { messagesOf, textsOf } from "./support/languages.js";
import { fillCard, formOf, nextStop, press, tapSocket } from "./support/walk.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

const LANGUAGES = [
  { tag: "es", locale: "es-ES", timezoneId: "Europe/Madrid", business: "Clínica Sol", country: "España", currency: "EUR", services: "Limpieza, 30 minutos, 45 €", price: /45(,00)?\s€/, month: /de (enero|febrero|marzo|abril|mayo|junio|julio|agosto|septiembre|octubre|noviembre|diciembre)/ },
  { tag: "pt-BR", locale: "pt-BR", timezoneId: "America/Sao_Paulo", business: "Clínica Lua", country: "Brasil", currency: "BRL", services: "Limpeza, 30 minutos, R$ 150", price: /R\$\s150/, month: /de (janeiro|fevereiro|março|abril|maio|junho|julho|agosto|setembro|outubro|novembro|dezembro)/ },
];

for (const { tag, locale, timezoneId, business, country, currency, services, price, month } of LANGUAGES) {
  test(`a client's whole set-up and a customer's whole visit are in ${tag}`, { timeout: 240_000 }, async (t) => {
    const [demo, words, english] = await Promise.all([startDemo(t, { guided: true }), messagesOf(tag), messagesOf("en")]);
    const ownWords = new Set([...Object.values(words), english["language-name"]]);
    const englishOnly = new Set(Object.values(english).filter((text) => !ownWords.has(text)));
    const assertTranslated = async (page) => {
      assert.equal(await page.locator("html").getAttribute("lang"), locale);
      assert.deepEqual((await textsOf(page)).filter((text) => englishOnly.has(text) || / (the|your|is) /.test(text)), []);
    };
    const modules = ["website", "booking", "stripe", "resend", "reminders"];
    const beforeJoining = async (page, id) => assertTranslated(page).then(() => tapSocket(page, id));
    const { page, problems, before: tap, call } = await joinClient(t, browser, demo, { name: business, person: "Ana", modules, beforeJoining }, { locale, timezoneId });
    const sample = (slug, good) => demo.samples.find((one) => one.slug === slug && one.good === good)?.values;
    const next = async () => {
      const stop = await nextStop(page, tap, words["ui-stop"]);
      if (!stop.proved) await formOf(page, stop).waitFor();
      await assertTranslated(page);
      return stop;
    };
    const choose = (card, wanted) => press(page, card, card.choices.find(({ choice }) => choice === wanted).label);

    await choose(await next(), "auto");
    let [stop, refused] = [await next()];
    for (; !stop.proved; stop = await next()) {
      assert.equal(stop.error, undefined, `${stop.title} was refused`);
      if (stop.title === words["do-you-have-a-website"]) {
        await press(page, stop, words["i-have-none"]);
        continue;
      }
      if (stop.title === words["tell-me-about-your-business"]) {
        const field = (name) => ({ name: stop.fields.find((one) => one.name === name).label, exact: true });
        for (const day of await formOf(page, stop).getByRole("group", field("hours")).getByRole("checkbox").all()) await day.check();
        await formOf(page, stop).getByRole("textbox", field("services")).fill(services);
        for (const [name, typed] of Object.entries({ country, currency })) {
          await formOf(page, stop).getByRole("combobox", field(name)).fill(typed);
          await page.keyboard.press("Tab");
        }
      } else if (stop.kind === "credentials" && sample(stop.slug, true)) {
        if (!refused && sample(stop.slug, false)) {
          await fillCard(page, stop, sample(stop.slug, false));
          await press(page, stop, stop.submitLabel);
          refused = stop = await next();
          await formOf(page, stop).getByText(stop.error.message).first().waitFor();
          await assertAccessible(page);
        }
        await fillCard(page, stop, sample(stop.slug, true));
      }
      await press(page, stop, stop.submitLabel);
    }
    assert.ok(refused, "a wrong key was tried");
    const { percent, modules: states } = await call("listEntitlements");
    assert.deepEqual([percent, (await call("getBusinessProfile")).values.language?.slice(0, 2)], [100, tag.slice(0, 2)]);
    const publicUrl = (slug) => states.find((state) => state.slug === slug).publicUrl;

    // This browser asks for a language that there is not, and so gets the business's.
    const { page: visitor, problems: visitors } = await openPage(t, browser, { locale: "ja-JP", timezoneId, viewport: { width: 360, height: 700 } });
    const button = (name) => visitor.getByRole("button", { name, exact: typeof name === "string" });
    const assertVisitTranslated = async () => assert.deepEqual((await textsOf(visitor)).filter((text) => englishOnly.has(text)), []);
    await visitor.goto(publicUrl("website"));
    await visitor.getByRole("textbox", { name: words["site-message"] }).fill("Hola, olá");
    await button(words["site-send"]).click();
    await visitor.getByRole("log").getByText("Hola, olá").waitFor();
    await assertVisitTranslated();
    await visitor.goto(publicUrl("booking"));
    await visitor.getByText(price).first().waitFor();
    await button(words["book-later"]).click();
    await button(/, 15 de /).click();
    await button("10:30").click();
    await visitor.getByLabel(words["site-name"]).fill("Zoë Silva");
    await visitor.getByLabel(words["site-email"]).fill("zoe@example.com");
    await assertVisitTranslated();
    await button(words["book-submit"]).click();
    await visitor.getByRole("heading", { name: words["book-booked"] }).waitFor();
    assert.match(await visitor.locator("main").innerText(), month);
    await assertVisitTranslated();
    await button(words["book-cancel"]).click();
    await button(words["book-cancel-yes"]).click();
    await visitor.getByRole("heading", { name: words["book-cancelled"] }).waitFor();
    await assertVisitTranslated();

    await page.getByRole("link", { name: new RegExp(`^${words.inbox}`) }).first().click();
    await page.locator(".list-pane").getByRole("link", { name: /Zoë Silva/ }).click();
    await page.locator(".event").filter({ hasText: "10:30" }).nth(1).waitFor();
    await assertTranslated(page);
    assert.deepEqual([...problems, ...visitors], []);
  });
}
