import { say } from "../words.js";
import { askForToken } from "./host.js";

/** Long enough for a turn that began with the old token to finish with it. */
const RENEW_EARLY_S = 180;
const SOONEST_RENEWAL_S = 30;

/** The widget's token, which lives in this frame's memory alone. */
export class Session {
  token = "";
  userId = "";
  allowSignIn = false;
  #accountId;
  #onRenewed;
  #timer = 0;

  /** @param {string} accountId @param {() => void} onRenewed */
  constructor(accountId, onRenewed) {
    this.#accountId = accountId;
    this.#onRenewed = onRenewed;
  }

  /** Takes a new token from the host, once the server has accepted it. Rejects with words for the person. */
  async renew() {
    clearTimeout(this.#timer);
    const token = await askForToken();
    const { userId, allowSignIn, secondsLeft } = await callAction(token, "describeEmbedSession", { accountId: this.#accountId });
    Object.assign(this, { token, userId, allowSignIn });
    // If an early renewal fails, the next is tried when the token ends, and that one's fault is shown.
    this.#timer = setTimeout(() => this.renew().catch(() => {}), Math.max(secondsLeft - RENEW_EARLY_S, SOONEST_RENEWAL_S) * 1000);
    this.#onRenewed();
  }

  /** @param {string} action @param {object} [input] */
  call(action, input = {}) {
    return callAction(this.token, action, input);
  }
}

/** @param {string} token @param {string} action @param {object} input */
async function callAction(token, action, input) {
  const request = { method: "POST", headers: { Authorization: `Bearer ${token}` }, body: JSON.stringify(input) };
  const response = await fetch(`/api/v1/actions/${action}`, { ...request, credentials: "omit" }).catch(() => undefined);
  const output = await response?.json().catch(() => undefined);
  if (!response || !output) throw new Error(say("ui-server-unreachable"));
  if (response.status === 401) throw new Error(say("ui-widget-token-expired"));
  if (!response.ok) throw new Error(output.detail, { cause: response.status });
  return output;
}
