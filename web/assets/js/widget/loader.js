// /widget.js. It runs in the host's page, so it only places the frame and passes messages.
// See docs/integrate/widget.md.
(() => {
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  const { account = "", tokenUrl, target, label } = script.dataset;
  const server = new URL(script.src).origin;
  const STYLES = `
    :host { all: initial; display: block; height: ${target ? "100%" : "0"}; }
    iframe { display: block; width: 100%; height: 100%; min-height: 480px; border: 0; }
    [hidden] { display: none !important; }
    button, .floating { position: fixed; right: 20px; z-index: 2147483000; box-shadow: 0 6px 28px #0004; }
    button { bottom: 20px; height: 48px; padding: 0 22px; border: 0; border-radius: 24px; background: #0d6b70; color: #fff; font: 600 16px system-ui, sans-serif; cursor: pointer; }
    button:focus-visible { outline: 2px solid CanvasText; outline-offset: 2px; }
    .floating { bottom: 80px; width: 420px; height: min(720px, 100dvh - 100px); min-height: 0; border-radius: 16px; background: Canvas; }
    @media (max-width: 520px), (max-height: 520px) {
      .floating { inset: 0; z-index: 2147483001; width: 100%; height: 100%; border-radius: 0; }
    }`;

  const holder = document.createElement("div");
  const shadow = holder.attachShadow({ mode: "open" });
  // A constructed sheet needs nothing from the host's content policy.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  shadow.adoptedStyleSheets = [sheet];

  const frame = document.createElement("iframe");
  frame.src = `${server}/widget/${encodeURIComponent(account || "-")}?origin=${encodeURIComponent(location.origin)}`;
  // Until the frame has told its words.
  frame.title = label ?? "Set up";
  frame.allow = "clipboard-write";
  frame.hidden = !target;
  frame.className = target ? "" : "floating";

  const bubble = document.createElement("button");
  bubble.ariaExpanded = "false";
  // It shows once the frame has told its colour.
  bubble.hidden = true;
  bubble.addEventListener("click", () => show(frame.hidden));
  shadow.append(...(target ? [] : [bubble]), frame);

  const events = new EventTarget();
  let isListening = false;

  /** @param {string} name @param {unknown} [detail] */
  const emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));
  /** @param {object} message */
  const tell = (message) => isListening && frame.contentWindow?.postMessage(message, server);
  const start = () => frame.hidden || tell({ type: "open", closable: !target });

  /** @param {boolean} open */
  function show(open) {
    if (frame.hidden !== open) return;
    const hadFocus = shadow.activeElement === frame;
    frame.hidden = !open;
    bubble.ariaExpanded = String(open);
    if (open) frame.focus();
    else if (hadFocus) bubble.focus();
    start();
    emit(open ? "open" : "close");
  }

  const widget = {
    open: () => show(true),
    close: () => show(false),
    /** Returns a function that stops listening. @param {string} name @param {(detail: unknown) => void} listener */
    on(name, listener) {
      const relay = (/** @type {Event} */ event) => listener(/** @type {CustomEvent} */ (event).detail);
      events.addEventListener(name, relay);
      return () => events.removeEventListener(name, relay);
    },
    /** The host may put its own in its place. @returns {Promise<string>} */
    async getToken() {
      if (!tokenUrl) throw new Error("Set data-token-url, or SetupWidget.getToken.");
      const response = await fetch(tokenUrl, { method: "POST" });
      if (!response.ok) throw new Error(`${tokenUrl} answered ${response.status}.`);
      return (await response.json()).token;
    },
    destroy() {
      removeEventListener("message", hear);
      document.removeEventListener("DOMContentLoaded", place);
      holder.remove();
    },
  };

  /** @param {MessageEvent} event */
  async function hear({ source, origin, data, ports }) {
    if (source !== frame.contentWindow || origin !== server) return;
    if (data.type === "hello") {
      isListening = true;
      Object.assign(bubble.style, data.detail);
      bubble.hidden = false;
      start();
    } else if (data.type === "words") {
      frame.title = bubble.textContent = label ?? data.detail.label;
    } else if (data.type === "token") {
      try {
        ports[0].postMessage({ token: await widget.getToken() });
      } catch (error) {
        ports[0].postMessage({ fault: error instanceof Error ? error.message : String(error) });
      }
    } else if (data.type === "close") show(false);
    else emit(data.type, data.detail);
  }

  function place() {
    const parent = target ? document.querySelector(target) : document.body;
    if (!parent) throw new Error(`The set-up widget found no element for data-target="${target}".`);
    parent.append(holder);
  }

  addEventListener("message", hear);
  Object.assign(window, { SetupWidget: widget });
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", place);
  else place();
})();
