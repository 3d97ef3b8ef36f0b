// The frame's side of its talk with the host page. Nothing that the person types goes this way.

import { say } from "../words.js";

const ORIGIN = document.body.dataset.host ?? "";
const TOKEN_PATIENCE_MS = 20_000;

/** @param {string} type @param {object} [detail] @param {MessagePort[]} [ports] */
export function tellHost(type, detail, ports = []) {
  // A page opened from a file has no origin to name. It is on no list, so it only ever hears a refusal.
  parent.postMessage({ type, detail }, ORIGIN === "null" ? "*" : ORIGIN, ports);
}

/** @param {(closable: boolean) => void} listener */
export function whenOpened(listener) {
  addEventListener("message", ({ source, origin, data }) => {
    if (source === parent && origin === ORIGIN && data?.type === "open") listener(data.closable);
  });
}

/** @returns {Promise<string>} */
export function askForToken() {
  return new Promise((resolve, reject) => {
    const refuse = (/** @type {string} */ why) => reject(new Error(say("ui-widget-no-token", { why })));
    const { port1, port2 } = new MessageChannel();
    setTimeout(() => refuse(say("ui-widget-token-late")), TOKEN_PATIENCE_MS);
    port1.onmessage = ({ data }) => {
      port1.close();
      if (typeof data.token === "string" && /^[\w-]+$/.test(data.token)) resolve(data.token);
      else refuse(data.fault ?? say("ui-widget-token-wrong"));
    };
    tellHost("token", undefined, [port2]);
  });
}
