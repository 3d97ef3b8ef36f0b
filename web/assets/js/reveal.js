import { el, fill } from "./dom.js";
import { icon } from "./icons.js";
import { say } from "./words.js";

/**
 * The button that shows and hides a secret or a password.
 * @param {HTMLInputElement | HTMLTextAreaElement} input
 * @param {string} label
 */
export function revealButton(input, label) {
  const native = input.type === "password";
  const button = el("button", { type: "button", class: "icon-button reveal" });
  let shown = false;

  function draw() {
    if (native) input.setAttribute("type", shown ? "text" : "password");
    else input.classList.toggle("masked", !shown);
    const name = el("span", { class: "visually-hidden" }, shown ? say("ui-hide-secret", { label }) : say("ui-show-secret", { label }));
    fill(button, icon(shown ? "eyeOff" : "eye"), name);
  }

  button.addEventListener("click", () => {
    shown = !shown;
    draw();
  });
  draw();
  return button;
}
