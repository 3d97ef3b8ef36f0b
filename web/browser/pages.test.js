import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, goodValues, signIn, startDemo } from "./support/demo.js";

const AWKWARD = "<img src=x onerror=a()> =1+1 O'Brien 🦷";
const PHONE = { viewport: { width: 360, height: 740 } };

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

/** Puts the awkward name wherever a person can type one, and returns the links that need no sign-in. */
async function plantNames(demo) {
  const inAgency = (action, input) => callAction(demo, demo.agencyId, action, input);
  const client = await inAgency("createAccount", { name: AWKWARD, entitlements: ["anthropic", "stripe"] });
  const inClient = (action, input) => callAction(demo, client.id, action, input);
  await inAgency("setBrand", { name: AWKWARD, conciergeName: AWKWARD, colour: "#ffe600" });
  await inClient("createApiToken", { name: AWKWARD, role: "subaccount_member" });
  await inClient("requestModule", { slug: "calcom" });
  const { config } = await inClient("installModule", { slug: "anthropic", values: goodValues(demo, "anthropic") });
  await inClient("saveAgent", { name: AWKWARD, systemPrompt: `</textarea>${AWKWARD}`, model: config.model });
  const invitation = await inClient("inviteUser", { email: "o'brien@example.com", role: "subaccount_admin" });
  const handoff = await inClient("createHandoffLink", { slug: "stripe", who: AWKWARD });
  return { clientId: client.id, open: [invitation.url, handoff.url] };
}

async function inspect(page) {
  await page.locator("h1").first().waitFor({ state: "attached" });
  if (page.url().endsWith("/chat")) await page.getByRole("progressbar").waitFor();
  if (page.url().endsWith("/inbox")) await page.locator(".list-pane :is(.row, .empty)").first().waitFor();
  assert.equal(await page.locator("img[src=x]").count(), 0, "a name became markup");
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(overflow <= 0, `${overflow}px wider than a phone`);
  await assertAccessible(page);
}

test("every page is accessible, fits a phone, and keeps names as text", { timeout: 600_000 }, async (t) => {
  const demo = await startDemo(t, { guided: true });
  const { clientId, open } = await plantNames(demo);
  const { page, problems } = await openPage(t, browser, PHONE);
  const faults = [];
  const visit = async (url) => {
    const response = await page.goto(new URL(url, demo.url).href);
    // A page that explains a refusal is a page too.
    if (![200, 403, 409].includes(response.status())) return faults.push(`${url}: status ${response.status()}`);
    await inspect(page).catch((error) => faults.push(`${url}: ${error.message}`));
  };

  for (const url of ["/sign-in", "/reset", ...open]) await visit(url);
  await signIn(page, demo);
  const platformId = new URL(page.url()).pathname.split("/")[2];
  const places = [platformId, demo.agencyId, clientId];

  // One page of each kind in each tier. Ids and queries make no new kind, and three modules stand for all.
  const kindOf = ({ pathname }) => pathname.replace(/[a-z]{3}_[0-9a-f]{32}/g, (id, at) => (at === 3 ? id : "id"));
  const waiting = places.map((id) => new URL(`/a/${id}/modules`, demo.url));
  const seen = new Set(waiting.map(kindOf));
  let withName = 0;
  for (const url of waiting) {
    await visit(url.href);
    if ((await page.locator("main").textContent()).includes(AWKWARD)) withName += 1;
    for (const href of await page.locator("a[href]:not([download])").evaluateAll((links) => links.map((link) => link.href))) {
      const link = new URL(href);
      if (link.pathname.endsWith(".csv")) continue;
      const account = link.pathname.match(/^\/a\/([^/]+)/)?.[1];
      const module = link.pathname.match(/\/modules\/([^/]+)/)?.[1];
      if (module && !["anthropic", "stripe"].includes(module) && !(account === clientId && module === "calcom")) continue;
      if (link.origin !== url.origin || (account && !places.includes(account)) || seen.has(kindOf(link))) continue;
      seen.add(kindOf(link));
      waiting.push(link);
    }
  }

  t.diagnostic(`${waiting.length} pages, ${withName} with the awkward name`);
  assert.deepEqual(faults, []);
  assert.deepEqual(problems.filter((problem) => !/status of 40[39]/.test(problem)), []);
  assert.ok(waiting.length > 30 && withName > 5, "the crawl reached the pages");
});

test("with JavaScript off, an invited admin reaches 100% by forms alone", { timeout: 180_000 }, async (t) => {
  const demo = await startDemo(t, { guided: true });
  const { url } = await callAction(demo, demo.agencyId, "inviteUser", { email: "ada@example.com", role: "agency_admin" });
  const { page } = await openPage(t, browser, { javaScriptEnabled: false });
  await page.goto(url);
  await page.locator("[name=name]").fill("Ada");
  await page.locator("[name=password]").fill("a long enough password");
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/chat$/);
  await page.getByRole("link", { name: "Set up with forms" }).click();

  const { modules } = await callAction(demo, demo.agencyId, "listEntitlements", {});
  for (const { slug, name } of modules.filter(({ status }) => status === "needs_setup")) {
    await page.locator(`.tile-link[href$="/${slug}"]`).filter({ hasText: name }).click();
    const form = page.locator("form", { has: page.getByRole("button", { name: "Connect", exact: true }) });
    for (const [field, value] of Object.entries(goodValues(demo, slug))) await form.locator(`[name=${field}]`).fill(value);
    await form.getByRole("button", { name: "Connect", exact: true }).click();
    await page.getByRole("status").filter({ hasText: `${name} is live` }).waitFor();
    await page.getByRole("navigation", { name: "Sections" }).getByRole("link", { name: "Modules" }).click();
  }

  const { percent, live } = await callAction(demo, demo.agencyId, "listEntitlements", {});
  assert.deepEqual({ percent, live }, { percent: 100, live: 5 });
  await page.getByText("5 of 5").first().waitFor();
});
