import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { launchBrowser, openPage } from "./support/browser.js";
import { joinClient } from "./support/client.js";
import { callAction, goodValues, startDemo } from "./support/demo.js";
import { cutOff, pseudoLanguage, textsOf } from "./support/languages.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

const [PHONE, DESK] = [{ width: 360, height: 740 }, { width: 1280, height: 800 }];
/** Ids, codes, file types, time zones and the shapes of keys. */
const NOT_WORDS = /^[A-Z]\w+\/.*|\S*[\d_/…]\S*|\b[a-z]+(\.[a-z]+)+|\b([A-Z]+|[a-f]{4})\b/g;
/** Names: of places, programs, languages and models, of the demo's token, and in examples. */
const NAMES = "Feedback Athens Chrome Linux Ctrl English Espa ol Portugu Brasil Microsoft Claude Opus Sonnet Haiku Command line Re Ana outbound";

/** Fills the account as its people would, in Cyrillic, so that no Latin word on a page is theirs. */
async function fill(demo, call) {
  const values = { language: "el", timeZone: "Europe/Athens", currency: "EUR", country: "GR", hours: "Mon-Sun 9-17", services: "Осмотр, 30 min, 45 €" };
  await call("setBusinessProfile", { values });
  for (const slug of ["website", "booking", "reminders"]) await call("installModule", { slug, values: {} });
  for (const slug of ["anthropic", "stripe", "twilio", "resend"]) await call("installModule", { slug, values: goodValues(demo, slug) });
  const wrong = demo.samples.find((sample) => sample.slug === "whatsapp" && !sample.good).values;
  await call("installModule", { slug: "whatsapp", values: wrong });
  await call("saveKnowledge", { title: "Парковка", text: "Во дворе." });
  await call("savePreset", { kind: "saved_reply", name: "Привет", text: "Здравствуйте" });
  await call("inviteUser", { email: "bo@example.com", role: "subaccount_member", linkOnly: true });
  const { modules } = await call("listEntitlements");
  const publicUrl = (slug) => modules.find((module) => module.slug === slug).publicUrl;
  await fetch(`${publicUrl("website")}/leads`, { method: "POST", body: new URLSearchParams({ name: "Вера", email: "vera@example.com", message: "Здравствуйте" }) });
  const [thread] = (await call("listThreads", { view: "all" })).threads;
  const [contactId, threadId] = [thread.contactId, thread.id];
  await call("requestPayment", { contactId, threadId, amount: "45", currency: "EUR", description: "Осмотр" });
  const start = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 10);
  await call("bookAppointment", { contactId, threadId, start: `${start}T10:00` });
  return { modules, publicUrl, threadId };
}

test("in a pseudo-language, a client's pages and a customer's have no untranslated text, and none is cut off", { timeout: 600_000 }, async (t) => {
  const demo = await startDemo(t, { guided: true, localesDir: await pseudoLanguage(t) });
  await callAction(demo, demo.agencyId, "setBrand", { name: "Агентство" });
  await callAction(demo, demo.agencyId, "renameAccount", { name: "Агентство" });
  const options = { locale: "el-GR", timezoneId: "Europe/Athens", viewport: DESK };
  const { id, page, problems, call } = await joinClient(t, browser, demo, { name: "Клиника", person: "Анна" }, options);
  const { modules, publicUrl, threadId } = await fill(demo, call);

  // What providers call themselves, and what they say of an account, is theirs.
  const providers = modules.filter(({ slug }) => demo.samples.some((sample) => sample.slug === slug));
  const theirs = new Set([NAMES, ...providers.flatMap(({ name, proof }) => [name, proof?.split(",")[0]])].join(" ").match(/\w+/g));
  const faults = new Map();
  const inspect = async (place, shown = page) => {
    for (const viewport of [PHONE, DESK]) {
      await (shown.page?.() ?? shown).setViewportSize(viewport);
      for (const fault of await cutOff(shown)) faults.set(`cut off at ${viewport.width}: ${fault}`, place);
    }
    for (const text of await textsOf(shown)) {
      const latin = text.replace(NOT_WORDS, "").match(/[A-Za-z]{2,}/g)?.filter((word) => !theirs.has(word)) ?? [];
      if (latin.length > 0) faults.set(`${latin.join(" ")} in: ${text.slice(0, 100)}`, place);
    }
  };

  const kindOf = ({ pathname }) => pathname.replace(/[a-z]{3}_[0-9a-f]{32}/g, "id");
  const waiting = [new URL(`/a/${id}/modules`, demo.url), new URL(`/a/${id}/inbox?thread=${threadId}`, demo.url)];
  const seen = new Set(waiting.map(kindOf));
  for (const url of waiting) {
    await page.goto(url.href);
    if (url.pathname.endsWith("/chat")) await page.getByRole("progressbar").waitFor();
    if (url.pathname.endsWith("/inbox")) await page.locator(".bubble").first().waitFor();
    await inspect(kindOf(url));
    for (const href of await page.locator("a[href]:not([download], [target])").evaluateAll((links) => links.map((link) => link.href))) {
      const link = new URL(href);
      if (link.origin !== url.origin || /\.(csv|svg)$|\/connect$/.test(link.pathname) || seen.has(kindOf(link))) continue;
      seen.add(kindOf(link));
      waiting.push(link);
    }
  }

  await page.goto(new URL(`/a/${id}/chat`, demo.url).href);
  const rows = page.locator(".checklist li button");
  await rows.first().waitFor();
  let cards = 0;
  for (const row of await rows.all()) {
    if (!(await row.isVisible())) continue;
    const shown = await page.locator("form.card").getAttribute("aria-labelledby", { timeout: 500 }).catch(() => null);
    await row.click();
    await page.locator(`form.card:not([aria-labelledby="${shown}"])`).waitFor();
    await inspect(`card ${(cards += 1)}`);
  }

  const { page: visitor } = await openPage(t, browser, options);
  for (const url of [publicUrl("website"), `${publicUrl("website")}/form`, publicUrl("booking"), "/sign-in", "/reset", "/no-such-page", `/thanks/${id}`]) {
    await visitor.goto(new URL(url, demo.url).href, { waitUntil: "networkidle" });
    await inspect(url, visitor);
  }

  t.diagnostic(`${waiting.length} pages and ${cards} cards`);
  assert.equal(faults.size, 0, [...faults].map(([fault, place]) => `${place}: ${fault}`).join("\n"));
  assert.deepEqual(problems.filter((problem) => !/status of 40[39]/.test(problem)), []);
  assert.ok(waiting.length > 60 && cards > 20, "the crawl reached the pages and the cards");
});
