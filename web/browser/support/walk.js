import { Inbox } from "./inbox.js";

/** Relays an account's chat socket, so that the walk can read its cards and cut it. */
export async function tapSocket(page, accountId) {
  const tap = { events: new Inbox(), resumedAfter: new Inbox(), heard: [] };
  await page.routeWebSocket((url) => url.searchParams.get("account") === accountId, (client) => {
    const server = client.connectToServer();
    server.onMessage((text) => {
      client.send(text);
      tap.heard.push(text);
      tap.events.push(JSON.parse(text));
    });
    tap.cut = () => Promise.all([client.close({ code: 4000 }), server.close({ code: 4000 })]);
    tap.resumedAfter.push(new URL(client.url()).searchParams.get("after"));
  });
  return tap;
}

/** The next card or the finish, once the turn that brought it is over and the page shows it. */
export async function nextStop(page, tap, stopLabel = "Stop") {
  const stop = await tap.events.next((event) => event.type === "card" || event.proved);
  await tap.events.next((event) => event.type === "turnEnd" || (event.type === "ready" && !event.busy));
  await page.getByRole("button", { name: stopLabel, exact: true }).waitFor({ state: "hidden" });
  return stop;
}

export const formOf = (page, card) => page.getByRole("form", { name: card.title });
export const inputOf = (page, card, field) => formOf(page, card).getByLabel(field.label, { exact: true });
export const press = (page, card, name) => formOf(page, card).getByRole("button", { name, exact: true }).click();

export async function fillCard(page, card, values) {
  for (const field of card.fields.filter(({ name }) => name in values)) {
    const input = inputOf(page, card, field);
    await (field.kind === "choice" ? input.selectOption(String(values[field.name])) : input.fill(String(values[field.name])));
  }
}
