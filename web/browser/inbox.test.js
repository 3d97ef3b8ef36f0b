import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { readTime } from "../assets/js/inbox/when.js";
import { assertAccessible, launchBrowser } from "./support/browser.js";
import { callAction, signIn, startDemo } from "./support/demo.js";
import { customerWrites, joinInbox } from "./support/workspace.js";

const DESK = { viewport: { width: 1360, height: 860 } };
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
const QUESTION = "Can I book a check-up? <img src=x onerror=a()>";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

async function inspect(page) {
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth), "the page is too wide");
  await assertAccessible(page);
}

async function sentTexts(demo) {
  const { threads } = await callAction(demo, demo.clientIds[0], "listThreads", { search: "Ana" });
  const { messages } = await callAction(demo, demo.clientIds[0], "getThread", { threadId: threads[0].id });
  return messages.filter(({ kind }) => kind === "outbound").map(({ text }) => text);
}

for (const [width, options] of Object.entries({ desk: DESK, phone: PHONE })) {
  test(`at ${width} width, a customer is answered, billed, booked and snoozed`, { timeout: 180_000 }, async (t) => {
    const demo = await startDemo(t);
    const { page, problems, row, message, press, reply, dialog, panel } = await joinInbox(t, browser, demo, "Maya Okafor", options);
    let loads = 0;
    await page.getByRole("heading", { name: "No open threads" }).waitFor();
    page.on("load", () => loads++);

    await customerWrites(demo, QUESTION);
    await row("1 unread").waitFor();
    await inspect(page);
    await row("Ana Silva").click();
    await message(QUESTION).waitFor();
    assert.equal(await row("Ana Silva").isVisible(), width === "desk");

    await press("Draft");
    await page.waitForFunction(() => document.activeElement.value);
    const draft = await reply.inputValue();
    assert.deepEqual(await sentTexts(demo), [], "a draft waits for a person");
    await press("Send");
    await message(draft).getByText("· Sent").waitFor();

    await reply.fill("/pay 45 Check-up");
    await press("Send");
    await dialog.waitFor();
    await inspect(page);
    await press("Make the link", dialog);
    await message("Check-up").getByRole("link").waitFor();

    await press("Book an appointment");
    await dialog.getByRole("radio").last().check();
    await dialog.getByLabel("Email").fill("ana@example.com");
    await inspect(page);
    await press("Book", dialog);
    await dialog.waitFor({ state: "detached" });
    await inspect(page);

    if (width === "phone") await press("Contact details");
    await panel.getByRole("region", { name: "Payment links" }).getByText("£45.00").waitFor();
    await panel.getByRole("region", { name: "Appointments" }).getByText(/Booked$/).waitFor();
    await inspect(page);
    if (width === "phone") await press("Back to the thread");
    assert.equal((await sentTexts(demo)).length, 3);

    await press("Snooze");
    await dialog.getByRole("option", { name: "Tomorrow" }).click();
    await page.getByRole("heading", { name: "No open threads" }).waitFor();
    await customerWrites(demo, "One more thing");
    await row("One more thing").click();
    await reply.fill("/snooze 4s");
    await press("Send");
    await page.getByRole("heading", { name: "No open threads" }).waitFor();
    await row("Ana Silva").waitFor();

    assert.equal(loads, 0);
    assert.deepEqual(problems, []);
  });
}

test("colleagues share a thread by keyboard, and see each other answer", { timeout: 180_000 }, async (t) => {
  const demo = await startDemo(t);
  await callAction(demo, demo.clientIds[0], "savePreset", { kind: "saved_reply", name: "Hours", text: "We open at 8." });
  const [maya, tom] = [await joinInbox(t, browser, demo, "Maya Okafor", DESK), await joinInbox(t, browser, demo, "Tom Reyes", DESK)];
  await customerWrites(demo, "When do you open?");
  const keys = maya.page.keyboard;
  await maya.row("Ana Silva").waitFor();
  await keys.press("j");
  await maya.panel.getByText("+447700900123").waitFor();

  await keys.type("nAsk @to");
  await maya.page.getByRole("option", { name: "Tom Reyes" }).waitFor();
  await inspect(maya.page);
  await keys.type("\nabout Saturday\n");
  await maya.message("Ask @Tom Reyes about Saturday").waitFor();
  await tom.page.getByRole("status").filter({ hasText: "mention" }).getByRole("button", { name: "Open" }).click();
  await tom.message("Private note").waitFor();

  await tom.reply.pressSequentially("We");
  await maya.page.getByText("Tom Reyes is answering").waitFor();
  await tom.reply.fill("/hou");
  await tom.page.keyboard.type("\n\n");
  await maya.message("We open at 8.").waitFor();

  await keys.type("/asign tom\n");
  await maya.page.getByRole("alert").getByText("There is no command /asign").waitFor();
  await maya.page.getByRole("textbox", { name: "Private note" }).fill("/assign tom");
  await keys.press("Enter");
  await tom.page.getByRole("button", { name: "Assigned to Tom Reyes" }).waitFor();
  await keys.press("Escape");
  await keys.type("lUrgent\n");
  await tom.row("Urgent").waitFor();
  await keys.press("?");
  await maya.dialog.getByText("/snooze 2h").waitFor();
  await inspect(maya.page);
  await keys.press("Escape");
  await keys.press("e");
  await tom.page.getByRole("button", { name: "Reopen" }).waitFor();
  await keys.type("/saturday");
  await maya.row("Done").waitFor();

  assert.deepEqual(await sentTexts(demo), ["We open at 8."]);
  assert.deepEqual([...maya.problems, ...tom.problems], []);
});

test("a reply whose answer is lost survives a reload, and is sent once", { timeout: 120_000 }, async (t) => {
  const demo = await startDemo(t);
  const { page, row, reply, press } = await joinInbox(t, browser, demo, "Maya Okafor", DESK);
  await customerWrites(demo, "Hello");
  await row("Ana Silva").click();
  await page.route("**/sendReply", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await reply.fill("Hello, Ana");
  await press("Send");
  await page.getByRole("alert").getByText("The server did not answer").waitFor();
  await page.reload();
  assert.equal(await reply.inputValue(), "Hello, Ana");
  await reply.press("Enter");
  await page.waitForFunction(() => document.activeElement.value === "");
  assert.deepEqual(await sentTexts(demo), ["Hello, Ana"]);
});

test("from an agency's inbox, a client's contact is edited in place and sent a template", { timeout: 120_000 }, async (t) => {
  const demo = await startDemo(t);
  const inClient = (action, input) => callAction(demo, demo.clientIds[0], action, input);
  const { page, problems, row, message, press, dialog, panel } = await joinInbox(t, browser, demo, "Maya Okafor", DESK);
  // An inbox that is still loading would find itself signed out.
  await page.goto("about:blank");
  await page.context().clearCookies();
  await signIn(page, demo);
  await page.goto(new URL(`/a/${demo.agencyId}/inbox`, demo.url).href);
  const { id: contactId } = await inClient("saveContact", { name: "Ana Silva", phone: "+447700900123" });
  await inClient("startThread", { contactId, channel: "whatsapp", template: { name: "hello_world", language: "en_US" } });
  await row("Bright Dental").click();

  await press("Choose a template");
  await dialog.getByRole("option", { name: "hello_world" }).click();
  await press("Send", dialog);
  await message("· Sent").nth(1).waitFor();

  await press("Edit the contact");
  await panel.getByLabel("Email").fill("not an address");
  await press("Save", panel);
  await panel.getByRole("alert").getByText(/email/i).waitFor();
  await customerWrites(demo, "It is ana@example.com");
  await message("It is ana@example.com").waitFor();
  assert.equal(await panel.getByLabel("Email").inputValue(), "not an address", "a new message leaves the form alone");
  await panel.getByLabel("Email").fill("ana@example.com");
  await inspect(page);
  await press("Save", panel);
  await panel.getByText("ana@example.com").waitFor();

  await press("Add a deal");
  await panel.getByLabel("Title").fill("Whitening");
  await press("Save", panel);
  await press("Edit Whitening");
  await panel.getByLabel("Amount").fill("300");
  await press("Save", panel);
  await panel.getByText("£300.00").waitFor();
  await press("Add a note on the contact");
  await panel.getByLabel("About this contact").fill("Prefers mornings");
  await press("Save", panel);
  await panel.getByRole("button", { name: /^Edit the note/ }).click();
  await press("Delete", panel);
  await press("Delete", dialog);
  await panel.getByText("Keep here what the team should know.").waitFor();

  await inClient("eraseContact", { contactId });
  await page.getByRole("heading", { name: "This thread is no longer here" }).waitFor();
  assert.deepEqual(problems.filter((problem) => !/status of (404|422)/.test(problem)), []);
});

test("the reply box has no button for what the account has no module for", { timeout: 120_000 }, async (t) => {
  const demo = await startDemo(t);
  const { page, row, reply, press } = await joinInbox(t, browser, demo, "Maya Okafor", DESK);
  await customerWrites(demo, QUESTION);
  await callAction(demo, demo.clientIds[0], "uninstallModule", { slug: "stripe" });
  await row("Ana Silva").click();
  await page.getByRole("button", { name: "Book an appointment" }).first().waitFor();
  await page.locator('.reply-tools [data-command="pay"]').waitFor({ state: "hidden" });
  assert.ok(await page.getByRole("button", { name: "Draft" }).isVisible());
  await reply.fill("/pay 45 Check-up");
  await press("Send");
  await page.getByRole("alert").getByText("No way to take payments is connected").waitFor();
});

test("a snooze's time is read as people type it", () => {
  const friday = new Date("2027-01-01T15:00");
  const times = {
    "2h": "2027-01-01T17:00",
    "in 3 days": "2027-01-04T15:00",
    "45 min": "2027-01-01T15:45",
    Tomorrow: "2027-01-02T09:00",
    "next week": "2027-01-04T09:00",
    "fri 2pm": "2027-01-08T14:00",
    "12am": "2027-01-02T00:00",
    "17:30": "2027-01-01T17:30",
    "2027-02-03 10:15": "2027-02-03T10:15",
  };
  for (const [typed, meant] of Object.entries(times)) assert.deepEqual(readTime(typed, friday), new Date(meant), typed);
  for (const typed of ["", "2", "25:00", "13pm", "soon", "2 months", "2027-02-31"]) assert.equal(readTime(typed, friday), undefined, typed);
});

test("days are understood in the reader's language, and in English too", () => {
  const wednesday = new Date(2027, 0, 6, 10);
  const cases = [["es", "Mañana", 7], ["es", "vie 14:00", 8], ["es", "friday", 8], ["pt-BR", "amanhã", 7], ["pt-BR", "terça-feira", 12], ["pt-BR", "next week", 11]];
  for (const [language, typed, day] of cases) assert.equal(readTime(typed, wednesday, language)?.getDate(), day, typed);
  const phrases = {
    es: { "dentro de 2 semanas": "01-20T10:00", "en 1,5 horas": "01-06T11:30", "hasta el viernes a las 14:00": "01-08T14:00", "pasado mañana": "01-08T09:00", "la próxima semana": "01-11T09:00" },
    "pt-BR": { "daqui a 3 dias": "01-09T10:00", "sexta às 14h": "01-08T14:00", "amanhã 9h30": "01-07T09:30", "depois de amanhã": "01-08T09:00", "na próxima semana": "01-11T09:00" },
  };
  for (const [language, times] of Object.entries(phrases)) {
    const [, fillers] = readFileSync(`language/locales/${language}/browser-inbox.ftl`, "utf8").match(/^ui-time-fillers = (.*)/m);
    for (const [typed, meant] of Object.entries(times)) assert.deepEqual(readTime(typed, wednesday, language, fillers), new Date(`2027-${meant}`), typed);
  }
});
