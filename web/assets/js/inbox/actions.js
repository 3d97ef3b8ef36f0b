import { uniqueId } from "../dom.js";
import { say } from "../words.js";
import { recall, remember, rememberDraft, session } from "./session.js";

const PATIENCE_MS = 90_000;

export class Refusal extends Error {
  /** @param {string} message @param {number} status 0 if no answer came @param {Record<string, unknown>} [conflicts] what someone else saved meanwhile */
  constructor(message, status, conflicts = {}) {
    super(message);
    this.status = status;
    this.conflicts = conflicts;
  }
}

/**
 * Runs an action with `account` active.
 * @param {string} account
 * @param {string} name
 * @param {object} [input]
 * @param {string} [key] an idempotency key
 * @param {Record<string, string>} [more] other values to post
 * @returns {Promise<any>}
 */
export async function act(account, name, input = {}, key, more = {}) {
  return post(account, `actions/${name}`, new URLSearchParams({ csrf: session.csrf, input: JSON.stringify(input), ...more }), key);
}

/** @param {string} account @param {File} file @returns {Promise<{id: string}>} */
export function upload(account, file) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ csrf: session.csrf, name: file.name, file })) body.append(name, value);
  return post(account, "uploads", body);
}

/** @param {string} account @param {string} path @param {BodyInit} body @param {string} [key] */
async function post(account, path, body, key) {
  const response = await fetch(`/a/${encodeURIComponent(account)}/inbox/${path}`, {
    method: "POST",
    headers: { Accept: "application/json", ...(key && { "Idempotency-Key": key }) },
    body,
    redirect: "manual",
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(() => undefined);
  if (response?.status === 401 || response?.type === "opaqueredirect") {
    throw new Refusal(say("ui-signed-out"), 401);
  }
  const output = await response?.json().catch(() => undefined);
  if (!response || output === undefined) throw new Refusal(say("ui-no-answer"), 0);
  // `detail` starts with the input's name, which is for programs.
  if (!response.ok) throw new Refusal(output.errors?.length === 1 ? output.errors[0].message : output.detail, response.status, output.conflicts);
  return output;
}

/**
 * As `act`, but saves only what differs from the values that were `shown`, so that a colleague's changes stay.
 * @param {{accountId: string, contactId: string}} thread
 * @param {string} name
 * @param {object} input
 * @param {Record<string, unknown>} shown
 */
export const actOnChanges = ({ accountId, contactId }, name, input, shown) => act(accountId, name, input, undefined, { shown: JSON.stringify(shown), contactId });

/**
 * As `act`, but a request whose answer was lost is not done again when it is repeated, even after a reload.
 * @param {string} account
 * @param {string} name
 * @param {Record<string, unknown>} input
 */
export async function actOnce(account, name, input) {
  const slot = `unanswered/${name}/${input.threadId ?? input.contactId ?? input.messageId}`;
  const request = JSON.stringify(input);
  const [lastKey, lastRequest] = recall(slot).split("\n");
  const key = lastRequest === request ? lastKey : uniqueId();
  if (input.threadId ?? input.contactId) rememberDraft(account, slot, `${key}\n${request}`);
  else remember(slot, `${key}\n${request}`);
  const output = await act(account, name, input, key);
  remember(slot, "");
  return output;
}

/**
 * Runs `work` one at a time. Calls made meanwhile share one more run, so a burst of signals costs two reads.
 * @param {() => Promise<void>} work
 */
export function coalesce(work) {
  /** @type {Promise<void> | undefined} */
  let waiting;
  let running = Promise.resolve();
  return () =>
    (waiting ??= running.then(() => {
      waiting = undefined;
      const run = work();
      running = run.catch(() => {});
      return run;
    }));
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
