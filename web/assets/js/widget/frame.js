// The page inside the widget's iframe: the chat, with a token in place of a cookie.

import { mountChat, socketUrl } from "../chat/mount.js";
import { el, fill } from "../dom.js";
import { loadLanguage, say, speaks } from "../words.js";
import { tellHost, whenOpened } from "./host.js";
import { widgetPages } from "./pages.js";
import { progressReporter } from "./report.js";
import { Session } from "./session.js";

const { account = "", concierge, colour, onColour } = document.body.dataset;
const root = /** @type {HTMLElement} */ (document.getElementById("chat"));
const close = /** @type {HTMLElement} */ (document.getElementById("close"));
const refusal = document.getElementById("refusal")?.textContent;
const session = new Session(account, showChat);

/** @type {{userId: string, view: ReturnType<typeof mountChat>} | undefined} */
let chat;
let started = Boolean(refusal);

/** A new token goes on with the same chat, and what is typed in it, unless it is someone else's. */
function showChat() {
  if (chat?.userId === session.userId) return chat.view.reconnect();
  mount();
}

/** Only the socket tells the person's language, so the chat stays out of sight until it has. */
function mount(isLanguageSettled = false) {
  chat?.view.destroy();
  root.classList.toggle("awaits-language", !isLanguageSettled);
  const report = progressReporter();
  const view = mountChat(root, {
    url: socketUrl().href,
    conciergeName: concierge,
    bearer: { token: () => session.token, expired: authorise },
    pages: widgetPages(session),
    onFrame(frame) {
      if (frame.type === "ready" && !isLanguageSettled) {
        if (frame.language && !speaks(frame.language)) return void changeLanguage(frame.language);
        isLanguageSettled = true;
        root.classList.remove("awaits-language");
      }
      report(frame);
    },
  });
  chat = { userId: session.userId, view };
}

/** @param {string} tag */
async function changeLanguage(tag) {
  chat?.view.destroy();
  // If the words do not come, the chat opens in those that it has.
  await loadLanguage(tag).catch(() => {});
  close.ariaLabel = say("ui-close");
  tellWords();
  mount(true);
}

function tellWords() {
  tellHost("words", { label: say("ui-widget-button") });
}

async function authorise() {
  try {
    await session.renew();
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    const again = el("button", { type: "button", class: "button" }, say("ui-try-again"));
    again.addEventListener("click", authorise, { once: true });
    tellHost("error", { message });
    if (chat) return chat.view.interrupt(message, again);
    fill(root, el("div", { class: "empty", role: "alert" }, el("h2", {}, say("ui-widget-cannot-open")), el("p", {}, message), again));
  }
}

close.addEventListener("click", () => tellHost("close"));
addEventListener("keydown", (event) => event.key === "Escape" && !event.isComposing && !close.hidden && tellHost("close"));
whenOpened((closable) => {
  close.hidden = !closable;
  if (!started) authorise();
  started = true;
});
tellWords();
tellHost("hello", colour ? { background: colour, color: onColour } : {});
if (refusal) tellHost("error", { message: refusal });
