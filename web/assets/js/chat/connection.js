/** @import { Request, ServerFrame } from "./frames.js" */
import { uniqueId } from "../dom.js";
import { say } from "../words.js";

const SIGNED_OUT = 4401;
const FINAL_CLOSE_CODES = [SIGNED_OUT, 4403];
const MAX_FRAME_BYTES = 64 * 1024;
const FIRST_RETRY_MS = 400;
const LONGEST_RETRY_MS = 15_000;
const SILENCE_MS = 30_000;
const EVENTS_AT_FIRST = 200;

/**
 * @typedef {object} Listener
 * @property {(frame: ServerFrame, answered: Request | undefined) => void} frame `answered` is the request that the frame takes or refuses
 * @property {() => void} offline the socket dropped; a `ready` frame follows once it is back
 * @property {(code: number, reason: string) => void} ended the server will not have us back
 */

/**
 * Stands in for the cookie.
 * @typedef {object} Bearer
 * @property {() => string} token
 * @property {() => void} expired the connection now waits for `reconnect`, and keeps what was not acknowledged
 */

/** A socket that outlives drops: it resumes after the last event seen and resends what was not acknowledged. */
export class Connection {
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {Map<string, Request>} */
  #unacknowledged = new Map();
  #url;
  #listener;
  #bearer;
  #lastSeq = 0;
  #ready = false;
  #failures = 0;
  #retryTimer = 0;
  #silenceTimer = 0;

  /** @param {string} url @param {Listener} listener @param {Bearer} [bearer] */
  constructor(url, listener, bearer) {
    this.#bearer = bearer;
    this.#url = url;
    this.#listener = listener;
    addEventListener("online", this.#connect);
    this.#connect();
  }

  get waiting() {
    return this.#unacknowledged.size > 0;
  }

  /** Sends now, or as soon as the socket is back. Returns the frame's id. @param {Request} request */
  send(request) {
    const id = uniqueId();
    const frame = JSON.stringify({ ...request, id });
    this.#unacknowledged.set(id, request);
    if (new Blob([frame]).size > MAX_FRAME_BYTES) {
      // The server may hang up on such a frame, and it would then be resent for ever.
      queueMicrotask(() => this.#deliver({ type: "error", id, message: say("ui-too-long-to-send") }));
    } else if (this.#ready) {
      this.#socket?.send(frame);
      this.#watchForSilence();
    }
    return id;
  }

  /** Never queued: sent late, it could stop a different turn. */
  cancel() {
    if (this.#ready) this.#socket?.send(JSON.stringify({ type: "cancel" }));
  }

  /** A `history` frame answers, unless the socket drops. @param {number} before */
  askForHistory(before) {
    if (this.#ready) this.#socket?.send(JSON.stringify({ type: "history", before }));
  }

  reconnect() {
    this.#listener.offline();
    this.#connect();
  }

  close() {
    removeEventListener("online", this.#connect);
    this.#unacknowledged.clear();
    this.#release();
  }

  #connect = () => {
    this.#release();
    const url = new URL(this.#url);
    if (this.#lastSeq > 0) url.searchParams.set("after", String(this.#lastSeq));
    else url.searchParams.set("last", String(EVENTS_AT_FIRST));
    this.#socket = new WebSocket(url, this.#bearer ? ["chat", `bearer.${this.#bearer.token()}`] : []);
    this.#socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    this.#socket.onclose = ({ code, reason }) => {
      if (!FINAL_CLOSE_CODES.includes(code)) return this.#retry();
      if (code === SIGNED_OUT && this.#bearer) {
        this.#release();
        this.#listener.offline();
        return this.#bearer.expired();
      }
      this.close();
      this.#listener.ended(code, reason);
    };
  };

  #retry() {
    this.#release();
    const ceiling = Math.min(FIRST_RETRY_MS * 2 ** this.#failures, LONGEST_RETRY_MS);
    this.#failures += 1;
    this.#retryTimer = setTimeout(this.#connect, ceiling * (0.5 + Math.random() / 2));
    this.#listener.offline();
  }

  #release() {
    clearTimeout(this.#retryTimer);
    clearTimeout(this.#silenceTimer);
    this.#ready = false;
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
  }

  /** @param {ServerFrame} frame */
  #receive(frame) {
    // Such an error only announces the close, which a new token may mend.
    if (frame.type === "error" && !frame.id && this.#bearer) return;
    if (frame.seq !== undefined) {
      if (frame.seq <= this.#lastSeq) return;
      this.#lastSeq = frame.seq;
    }
    if (frame.type === "ready") {
      this.#ready = true;
      this.#failures = 0;
      for (const [id, request] of this.#unacknowledged) this.#socket?.send(JSON.stringify({ ...request, id }));
    }
    this.#deliver(frame);
    this.#watchForSilence();
  }

  /** @param {ServerFrame} frame */
  #deliver(frame) {
    const answered = this.#unacknowledged.get(frame.id ?? "");
    this.#unacknowledged.delete(frame.id ?? "");
    this.#listener.frame(frame, answered);
  }

  // After sleep or a change of network, a dead socket can look open for minutes.
  #watchForSilence() {
    clearTimeout(this.#silenceTimer);
    if (this.waiting) this.#silenceTimer = setTimeout(() => this.#retry(), SILENCE_MS);
  }
}
