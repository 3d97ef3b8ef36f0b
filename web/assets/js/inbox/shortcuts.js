/** @import { OpenThread } from "./thread.js" */
import { el } from "../dom.js";
import { say } from "../words.js";
import { commands } from "./commands.js";
import { openDialog } from "./dialogs.js";
import { recall, remember } from "./session.js";
import { attempt, check } from "./widgets.js";

/** @typedef {{key: string, label: string, run: () => unknown}} Shortcut */

const FIELDS = "input, textarea, select, dialog, audio, video, .concierge-panel";

/**
 * Listens for single keys outside fields. While a thread is open they are text for its composer, unless the person has
 * chosen shortcuts: by pressing Escape, or by reaching the thread with one.
 * @param {Shortcut[]} shortcuts those that are no thread's commands
 * @param {() => OpenThread | undefined} current
 */
export function installShortcuts(shortcuts, current) {
  const help = () => showHelp(shortcuts);
  let isChosen = false;
  // A click also comes of Enter on a thread's link.
  document.addEventListener("click", (event) => (isChosen &&= event.target instanceof Element && !!event.target.closest("dialog")), true);
  document.addEventListener("focusin", (event) => (isChosen &&= event.target !== current()?.composer.input));
  document.addEventListener("keydown", (event) => {
    const [open, field] = [current(), event.target instanceof Element && event.target.closest(FIELDS)];
    if (event.key === "Escape" && (!field || (field === open?.composer.input && field !== document.activeElement))) isChosen = true;
    if (field || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const command = Object.values(commands()).find(({ key }) => key === event.key);
    const ofThread = open && command && (() => command.run(open, ""));
    const run = event.key === "?" ? help : (shortcuts.find(({ key }) => key === event.key)?.run ?? ofThread);
    if (run && (isChosen || !open) && recall("keys") !== "off") {
      event.preventDefault();
      isChosen = true;
      // Holding a key must not put one thread after another away.
      if (run !== ofThread || !event.repeat) attempt(run);
    } else if (/^\S$/u.test(event.key)) {
      open?.composer.focus();
    }
  });
  return { help, areChosen: () => isChosen };
}

/** @param {Shortcut[]} shortcuts */
function showHelp(shortcuts) {
  /** @param {string} label @param {string} key @param {string} [slash] */
  const row = (label, key, slash) => el("div", {}, el("dt", {}, label), el("dd", {}, slash && el("code", {}, slash), " ", el("kbd", {}, key)));
  const ofThreads = Object.values(commands()).map(({ word, label, key, example = "" }) => row(label, key, `/${word} ${example}`.trim()));
  const others = [...shortcuts.map(({ label, key }) => row(label, key)), row(say("ui-send"), say("ui-key-enter")), row(say("ui-new-line"), say("ui-key-shift-enter")), row(say("ui-leave-message-box"), say("ui-key-escape")), row(say("ui-this-list"), "?")];
  const enabled = el("input", { type: "checkbox", checked: recall("keys") !== "off" });
  enabled.addEventListener("change", () => remember("keys", enabled.checked ? "" : "off"));
  openDialog(
    say("ui-shortcuts"),
    check(say("ui-use-shortcuts"), enabled),
    el("div", { class: "keys" }, el("dl", {}, ...others), el("dl", {}, ...ofThreads)),
  );
}
