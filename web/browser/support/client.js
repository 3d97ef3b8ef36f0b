import { openPage } from "./browser.js";
import { callAction } from "./demo.js";

/** A new client of the demo's agency with these modules, and its admin, who has just accepted the invitation. */
export async function joinClient(t, browser, demo, { name, person, modules, beforeJoining = () => {} }, options) {
  const { modules: all } = await callAction(demo, demo.agencyId, "listEntitlements", {});
  const entitlements = modules ?? all.map(({ slug }) => slug);
  const { accounts } = await callAction(demo, demo.agencyId, "listAccounts", { accountId: demo.agencyId });
  await callAction(demo, accounts[0].parentId, "setEntitlements", { accountId: demo.agencyId, modules: all.map(({ slug }) => slug) });
  const { id } = await callAction(demo, demo.agencyId, "createAccount", { name, entitlements });
  const { url } = await callAction(demo, id, "inviteUser", { email: "ana@example.com", role: "subaccount_admin", linkOnly: true });
  const { page, problems } = await openPage(t, browser, options);
  await page.goto(url);
  const before = await beforeJoining(page, id);
  await page.locator("[name=name]").fill(person);
  await page.locator("[name=password]").fill("a long enough password");
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/chat$/);
  return { id, page, problems, before, call: (action, input = {}) => callAction(demo, id, action, input) };
}
