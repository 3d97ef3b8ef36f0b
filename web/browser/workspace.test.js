import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser } from "./support/browser.js";
import { callAction, startDemo } from "./support/demo.js";
import { joinInbox } from "./support/workspace.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

async function atTheDesk(t, options) {
  const demo = await startDemo(t, { withCustomers: true });
  const call = (action, input = {}) => callAction(demo, demo.clientIds[0], action, input);
  return { demo, call, ...(await joinInbox(t, browser, demo, "Sam Lee", { viewport: { width: 1400, height: 1000 }, ...options })) };
}

/** Hands the page a file as a paste or a drop does. */
const give = (target, type, name, mediaType, content) =>
  target.evaluate((node, [type, name, mediaType, content]) => {
    const data = new DataTransfer();
    data.items.add(new File([content], name, { type: mediaType }));
    const options = { bubbles: true, cancelable: true };
    node.dispatchEvent(type === "paste" ? new ClipboardEvent(type, { ...options, clipboardData: data }) : new DragEvent(type, { ...options, dataTransfer: data }));
  }, [type, name, mediaType, content]);

test("files go by button, paste and drop, and the limits come first", async (t) => {
  const { page, problems, row, message, press, reply } = await atTheDesk(t);
  await row("Sofia Almeida").click();
  await page.locator('[title*="pictures up to 5 MB"]').waitFor();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press("Attach a file")]);
  await page.getByText(/WhatsApp takes JPEG and PNG pictures up to 5 MB/).waitFor();
  await chooser.setFiles([{ name: "huge.png", mimeType: "image/png", buffer: Buffer.alloc(6_000_000) }, { name: "chosen.txt", mimeType: "text/plain", buffer: Buffer.from("One") }]);
  await page.getByText(/Not added: huge.png/).waitFor();
  await give(reply, "paste", "pasted.pdf", "application/pdf", "%PDF-1.4");
  await give(message("See you then"), "drop", "dropped.txt", "text/plain", "Three");
  await give(reply, "drop", "mistake.txt", "text/plain", "Four");
  await press("Remove mistake.txt");
  await press("Note");
  await give(page.getByRole("textbox", { name: "Private note" }), "drop", "private.txt", "text/plain", "Five");
  await page.getByText("Not added: private.txt. A note takes no files.").waitFor();
  await row("Leah Morgan").click();
  await row("Sofia Almeida").click();
  await page.getByRole("list", { name: "Files to send" }).getByText("pasted.pdf").waitFor();
  await assertAccessible(page);
  await press("Send");
  for (const name of ["chosen.txt", "pasted.pdf", "dropped.txt"]) await message(name).getByText(/Sent|Delivered/).waitFor();
  assert.equal(await page.getByText(/mistake.txt|private.txt/).count(), 0);
  assert.deepEqual(problems, []);
});

test("the inbox counts, changes several threads at once, and writes first", async (t) => {
  const { page, problems, call, row, message, press, dialog } = await atTheDesk(t);
  await page.locator('.view[value=unassigned][data-count="3"]').waitFor();
  await press("Select");
  for (const name of ["Leah Morgan", "Daniel Kovac"]) await page.getByRole("checkbox", { name: `Select ${name}` }).check();
  await assertAccessible(page);
  await press("Assign");
  await dialog.getByRole("option", { name: "Me", exact: true }).click();
  await page.locator('.view[value=mine][data-count="2"]').waitFor();
  await press("Mine");
  await row("Sofia Almeida").waitFor({ state: "detached" });
  await press("Select");
  await page.getByLabel("Select all").check();
  await press("Mark done");
  await page.getByText("2 threads marked done.").waitFor();
  assert.equal((await call("countThreads")).all, 3);

  await call("saveContact", { name: "Nina Patel", phone: "+447700900555", email: "nina@example.com" });
  for (const by of ["WhatsApp", "Email"]) {
    await press("New message");
    await dialog.getByRole("combobox").fill("nina");
    await page.keyboard.press("Enter");
    await dialog.getByLabel("By").selectOption(await dialog.getByRole("option", { name: by }).getAttribute("value"));
    if (by === "WhatsApp") await dialog.getByLabel("Template").selectOption({ label: "reminder (en_US)" });
    const typed = by === "WhatsApp" ? { "Text for {{1}}": "Nina", "Text for {{2}}": "Friday" } : { Subject: "Your visit", Message: "See you on Friday" };
    for (const [label, text] of Object.entries(typed)) await dialog.getByLabel(label, { exact: true }).fill(text);
    await assertAccessible(page);
    await dialog.getByRole("button", { name: "Send" }).dblclick();
    await message(by === "WhatsApp" ? "Hi Nina, a reminder of your visit on Friday." : /Your visit.*See you on Friday/).getByText(/Sent/).waitFor();
  }
  assert.deepEqual(problems, []);
});

test("an open thread follows colleagues, and understands names and saved replies as they are typed", async (t) => {
  const { page, problems, call, row, message, press, reply, panel, dialog } = await atTheDesk(t);
  await row("Sofia Almeida").click();
  await panel.getByText("Check-up with").waitFor();
  const { id: threadId, contactId } = (await call("listThreads", { search: "Sofia" })).threads[0];
  await call("saveContactNote", { contactId, text: "Prefers mornings" });
  await panel.getByText("Prefers mornings").waitFor();
  await call("savePreset", { kind: "saved_reply", name: "Book online", text: "You can book on our site." });
  const { id } = await call("saveDeal", { contactId, title: "Family plan" });
  await call("saveDeal", { id, stageId: "stage_won" });
  await panel.getByRole("listitem").filter({ hasText: /Family plan.*Won/ }).waitFor();
  await call("labelThread", { threadId, labels: ["Made here"] });
  await page.getByRole("combobox", { name: "Label" }).selectOption("Made here");
  await row("Leah Morgan").waitFor({ state: "detached" });

  for (const [typed, text] of [["/Book online", "You can book on our site."], ["/payment terms", "We take a deposit when you book, and the rest on the day."]]) {
    await reply.fill(typed);
    await reply.press("Enter");
    assert.equal(await reply.inputValue(), text);
  }
  await reply.fill("/note Ask @jo, or @nobody, or write to a@example.com");
  await reply.press("Enter");
  await page.getByText("The note is saved, but @nobody told nobody.").waitFor();

  await press(/^Edit the appointment/, panel);
  await panel.getByLabel("Status").selectOption("cancelled");
  assert.ok(await panel.getByLabel("Tell the customer").isChecked());
  await press("Save", panel);
  await message(/Your appointment on .* is cancelled/).waitFor();
  assert.equal(await dialog.count(), 0);
  assert.deepEqual(problems, []);
});

test("a mention is a full name or a first name that one person has, in any case", async (t) => {
  const { page } = await atTheDesk(t);
  const read = (text) => page.evaluate(async (text) => {
    const { readMentions } = await import("/assets/js/inbox/mentions.js");
    return readMentions(text, ["Sam Lee", "Sam Ortiz", "Zoë King", "Ada", "Ada King"].map((name) => ({ id: name, name })));
  }, text);
  assert.deepEqual(await read("@sam lee, @ZOE and @Ada King"), { ids: ["Sam Lee", "Zoë King", "Ada King"], unknown: [] });
  assert.deepEqual(await read("@Sam, @Adam or sam@ada.example"), { ids: [], unknown: ["@Sam", "@Adam"] });
});

test("deals are added, dragged and moved by keyboard, and appointments made and moved in the week", async (t) => {
  const { page, problems, call, press } = await atTheDesk(t);
  await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Contacts" }).click();
  await page.getByRole("link", { name: "Pipeline" }).click();
  await page.waitForURL(/pipeline$/);
  const deal = (stage, title) => page.locator(`#stage_${stage} article`).filter({ hasText: title });
  await deal("won", "£2,400.00").waitFor();
  await deal("new", "Two crowns").dragTo(page.locator("#stage_proposal header"));
  await page.waitForURL(/#/);
  await deal("proposal", "Two crowns").getByRole("link").first().press("Shift+ArrowRight");
  await page.locator("#stage_won header").getByText("£3,700.00").waitFor();
  await assertAccessible(page);
  await page.getByRole("link", { name: "Add a deal" }).first().click();
  await page.getByRole("link", { name: "Leah Morgan" }).click();
  await page.getByLabel("Title").fill("Veneer");
  await press("Save deal");
  await deal("new", "Veneer").waitFor();

  await page.getByRole("link", { name: "Appointments" }).click();
  await page.waitForURL(/appointments$/);
  for (let week = 0; week < 2; week++) {
    const later = page.getByRole("link", { name: "Later" });
    const next = await later.evaluate((link) => link.href);
    await later.click();
    await page.waitForURL(next);
  }
  await page.locator(".week.is-placed").waitFor();
  const day = (place) => page.locator(".week section .week-times").nth(place);
  const { width, height } = await day(1).boundingBox();
  const hour = height / (await page.locator(".week-hours span").count());
  const first = Number(await page.locator(".week").getAttribute("data-first"));
  const at = (time) => ({ x: width / 2, y: (time - first) * hour + 4 });
  await day(1).click({ position: at(10) });
  await page.getByRole("link", { name: "Leah Morgan" }).click();
  await assertAccessible(page);
  await press("Book");
  await page.locator(".week.is-placed").waitFor();
  await day(1).getByRole("link", { name: /Leah Morgan 10:00/ }).dragTo(day(3), { sourcePosition: { x: 10, y: 4 }, targetPosition: at(15) });
  await press("Move");
  await day(3).getByRole("link", { name: /Leah Morgan 15:00/ }).waitFor();
  await assertAccessible(page);
  assert.equal((await call("listAppointments")).appointments.filter(({ contactName }) => contactName === "Leah Morgan").length, 1);
  assert.deepEqual(problems, []);
});

test("two quick arrows move a deal two stages, and saving one note keeps another that is typed", async (t) => {
  const { page, problems, call } = await atTheDesk(t);
  await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Contacts" }).click();
  await page.getByRole("link", { name: "Pipeline" }).click();
  await page.waitForURL(/pipeline$/);
  const third = await page.locator(".board section:not(#none)").nth(2).getAttribute("id");
  const twice = (link) => [1, 2].forEach(() => link.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", shiftKey: true, bubbles: true })));
  await Promise.all([page.waitForEvent("load"), page.locator("#stage_new article").filter({ hasText: "Two crowns" }).getByRole("link").first().evaluate(twice)]);
  assert.match(await page.locator(`#${third}`).innerText(), /Two crowns/);

  await page.getByRole("link", { name: "Appointments" }).click();
  await page.waitForURL(/appointments$/);
  const row = (place) => page.locator(".row-form").nth(place);
  const save = (place) => Promise.all([page.waitForEvent("load"), row(place).getByRole("button", { name: "Save" }).click()]);
  await row(0).getByRole("textbox").fill("Bring the X-ray");
  await row(1).getByRole("textbox").fill("Needs a taxi");
  await save(0);
  await save(1);
  const notes = (await call("listAppointments")).appointments.map(({ note }) => note);
  assert.deepEqual(["Bring the X-ray", "Needs a taxi"].filter((note) => !notes.includes(note)), []);
  assert.deepEqual(problems, []);
});

test("on a phone a mail is readable, and a toast leaves the back button free", async (t) => {
  const { page, problems, row, message, press, reply } = await atTheDesk(t, { viewport: { width: 360, height: 700 } });
  await row("Daniel Kovac").click();
  await message("Quote for two crowns").waitFor();
  await assertAccessible(page);
  await page.getByPlaceholder("Write to daniel.kovac@example.com").fill("Dear Daniel,");
  await reply.press("Enter");
  assert.equal(await reply.inputValue(), "Dear Daniel,\n");
  await reply.fill("/note @nobody");
  await reply.press("Enter");
  const [toast, back] = [await page.locator(".toast").boundingBox(), await page.getByRole("button", { name: "Back to the list" }).boundingBox()];
  assert.ok(toast.y >= back.y + back.height);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await press("Back to the list");
  assert.deepEqual(problems, []);
});
