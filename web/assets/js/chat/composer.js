import { el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { say } from "../words.js";

const MAX_CHARACTERS = 8000;

/** @param {{onSend: (text: string) => void, onStop: () => void, attach?: HTMLElement}} options */
export function composerView({ onSend, onStop, attach }) {
  const input = el("textarea", { rows: 1, dir: "auto", "aria-label": say("ui-message"), placeholder: say("ui-ask-placeholder"), enterkeyhint: "send" });
  const stop = el("button", { type: "button", class: "button stop", "aria-label": say("ui-stop"), hidden: true }, icon("stop"));
  const send = el("button", { class: "button primary", "aria-label": say("ui-send"), disabled: true }, icon("send"));
  const problem = el("p", { class: "field-error", role: "alert" });
  const form = el("form", { class: "composer" }, attach, input, stop, send);

  function resize() {
    input.style.height = "auto";
    input.style.height = `${input.scrollHeight}px`;
    send.disabled = input.disabled || input.value.trim() === "";
  }

  input.addEventListener("input", resize);
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    form.requestSubmit();
  });
  stop.addEventListener("click", onStop);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const text = input.value.trim();
    if (!text) return;
    const excess = [...text].length - MAX_CHARACTERS;
    fill(problem, excess > 0 && say("ui-message-too-long", { most: MAX_CHARACTERS, excess }));
    if (excess > 0) return;
    input.value = "";
    input.focus();
    resize();
    onSend(text);
  });

  return {
    node: el("div", {}, problem, form),
    focus: () => input.focus(),
    hasFocus: () => input.matches(":focus"),
    /** @param {boolean} busy */
    setBusy(busy) {
      if (!busy && stop.matches(":focus")) input.focus();
      stop.hidden = !busy;
    },
    /** Puts a refused message back, ahead of anything typed since. @param {string} text @param {string} reason */
    restore(text, reason) {
      input.value = [text, input.value].filter(Boolean).join("\n");
      fill(problem, reason);
      resize();
    },
    disable() {
      input.disabled = send.disabled = true;
    },
  };
}
