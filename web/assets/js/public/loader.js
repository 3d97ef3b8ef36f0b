// Puts a business's chat on its own site. It is a classic script with no imports, and its styles stay in a shadow root.
(() => {
  const script = document.currentScript;
  if (!(script instanceof HTMLScriptElement) || document.querySelector("[data-website-chat]")) return;
  const base = new URL(".", script.src).href.slice(0, -1);
  const server = new URL(base).origin;
  const key = `website-chat/${base.split("/").pop()}`;
  const host = document.createElement("div");
  host.dataset.websiteChat = "";
  // Until the answer comes, so that a second copy of the tag finds it.
  document.documentElement.append(host);

  /** The site's own storage, which works where third-party cookies are blocked. @param {"localStorage" | "sessionStorage"} where @param {string} name @param {string} [value] */
  function kept(where, name, value) {
    try {
      if (value !== undefined) window[where].setItem(`${key}/${name}`, value);
      return window[where].getItem(`${key}/${name}`) ?? "";
    } catch {
      return value ?? "";
    }
  }

  const isTag = (/** @type {string} */ name) => /^utm_|clid$|braid$/.test(name);
  const tags = new URLSearchParams([...new URLSearchParams(location.search)].filter(([name]) => isTag(name))).toString();
  if (tags) kept("sessionStorage", "tags", tags);

  /** This page, with the campaign's tags of the page that they came in on. Its other parameters may be private. */
  const page = () => `${location.origin}${location.pathname}?${tags || kept("sessionStorage", "tags")}`.replace(/\?$/, "");

  document.addEventListener("formdata", (event) => {
    const { target, formData } = /** @type {FormDataEvent} */ (event);
    if (target instanceof HTMLFormElement && target.getAttribute("action") === `${base}/leads` && !formData.has("page")) formData.set("page", page());
  }, true);

  /** @param {{colour: string, onColour: string, open: string, close: string}} look */
  function draw(look) {
    const root = host.attachShadow({ mode: "open" });
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`
      button, iframe { position: fixed; right: 20px; z-index: 2147483000; border: 0; box-shadow: 0 6px 28px #0004; }
      button { bottom: 20px; display: grid; place-items: center; width: 58px; height: 58px; padding: 0; border-radius: 50%; background: ${look.colour}; color: ${look.onColour}; cursor: pointer; }
      button:focus-visible { outline: 3px solid ${look.colour}; outline-offset: 3px; }
      svg { width: 28px; fill: none; stroke: currentcolor; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round; }
      span { position: absolute; top: -3px; right: -3px; min-width: 22px; border-radius: 11px; background: #b3261e; color: #fff; font: 600 13px/22px system-ui, sans-serif; }
      iframe { bottom: 90px; width: 380px; height: min(640px, 100dvh - 110px); border-radius: 16px; background: #fff; }
      @media (max-width: 480px), (max-height: 480px) {
        iframe { inset: 0; z-index: 2147483001; width: 100%; height: 100%; border-radius: 0; }
      }
      @media print { button, iframe { display: none; } }`);
    root.adoptedStyleSheets = [sheet];
    const [button, badge, frame] = [document.createElement("button"), document.createElement("span"), document.createElement("iframe")];
    const [icon, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
    icon.setAttribute("viewBox", "0 0 20 20");
    icon.append(path);
    button.append(icon, badge);
    frame.title = look.open;
    root.append(button);
    let token = kept("localStorage", "token");

    const tell = () => frame.contentWindow?.postMessage({ token, page: page(), isOpen: !frame.hidden, typed: kept("sessionStorage", "typed") }, server);

    /** @param {boolean} isOpen */
    function show(isOpen) {
      frame.hidden = !isOpen;
      button.ariaLabel = isOpen ? look.close : look.open;
      button.ariaExpanded = String(isOpen);
      path.setAttribute("d", isOpen ? "m5.5 5.5 9 9m0-9-9 9" : "M4.5 4h11a1 1 0 0 1 1 1v7.5a1 1 0 0 1-1 1H9l-3 3v-3H4.5a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1Z");
      kept("sessionStorage", "open", isOpen ? "1" : "");
      // Someone who has never written costs no frame and no socket until they open it.
      if (frame.isConnected) return tell();
      if (!isOpen && !token) return;
      frame.src = `${base}?origin=${encodeURIComponent(location.origin)}`;
      root.append(frame);
    }

    button.addEventListener("click", () => {
      show(frame.hidden === true);
      if (!frame.hidden) frame.focus();
    });
    addEventListener("message", ({ source, origin, data }) => {
      if (source !== frame.contentWindow || origin !== server) return;
      if (data.type === "ready") tell();
      if (data.type === "token") token = kept("localStorage", "token", data.token);
      if (data.type === "typed") kept("sessionStorage", "typed", data.typed);
      if (data.type === "unread") Object.assign(badge, { textContent: data.count, hidden: !data.count });
      if (data.type === "close") {
        show(false);
        button.focus();
      }
    });
    badge.hidden = true;
    show(Boolean(kept("sessionStorage", "open")) && innerWidth > 480);
  }

  fetch(`${base}/hello`, { method: "POST", credentials: "omit", referrerPolicy: "origin" }).then(async (response) => {
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.detail);
    document.body?.append(host);
    draw(answer);
    // eslint-disable-next-line no-console -- The site's owner has no other place to read why.
  }).catch((error) => console.warn(`The chat is not shown. ${error.message}`));
})();
