import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, goodValues, signIn, startDemo } from "./support/demo.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

for (const [revision, mode] of [["2025-11-25", "legacy"], ["2026-07-28", { pin: "2026-07-28" }]]) {
  test(`the official client takes a client's module live over ${revision}, and never sees the key`, { timeout: 120_000 }, async (t) => {
    const demo = await startDemo(t, { guided: true });
    const { token } = await callAction(demo, demo.agencyId, "createApiToken", { name: "Desktop app", role: "agency_admin" });
    const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } });
    const requestInit = { headers: { authorization: `Bearer ${token}` } };
    await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", demo.url), { requestInit }));
    t.after(() => client.close());
    assert.equal(client.getNegotiatedProtocolVersion(), revision);
    let heard = "";
    async function call(name, input) {
      const { content, isError } = await client.callTool({ name, arguments: input });
      assert.ok(!isError, content[0].text);
      heard += content[0].text;
      return JSON.parse(content[0].text);
    }

    await callAction(demo, demo.agencyId, "setEntitlements", { accountId: demo.clientIds[2], modules: ["stripe"] });
    const names = (await client.listTools()).tools.map(({ name }) => name);
    assert.deepEqual(["findActions", "runAction", "installModule"].filter((name) => !names.includes(name)), []);
    const [{ id: forAccount }] = (await call("listAccounts", { search: "Luna" })).accounts;
    const stripe = async () => (await call("listEntitlements", { forAccount })).modules.find(({ slug }) => slug === "stripe").status;
    const keys = await call("installModule", { slug: "stripe", forAccount });
    assert.deepEqual([keys.status, await stripe()], ["needs_person", "needs_setup"]);

    const { page, problems } = await openPage(t, browser);
    const { secretKey } = goodValues(demo, "stripe");
    await signIn(page, demo);
    await page.goto(keys.url);
    await page.locator("[name=secretKey]").fill(secretKey);
    await Promise.all([page.waitForResponse((response) => response.request().method() === "POST"), page.keyboard.press("Enter")]);
    assert.equal(await stripe(), "connected");

    const [found] = (await call("findActions", { query: "rename a client" })).actions;
    const asked = await call("runAction", { name: found.name, input: { name: "Luna Café" }, forAccount });
    await page.goto(asked.url);
    await assertAccessible(page);
    await page.getByRole("button", { name: "Approve" }).click();
    await page.getByText("Done.", { exact: true }).waitFor();
    assert.equal((await call("getApproval", { id: asked.id })).status, "approved");
    assert.equal((await call("listAccounts", { search: "Luna" })).accounts[0].name, "Luna Café");
    assert.ok(!heard.includes(secretKey));
    assert.deepEqual(problems, []);
  });
}
