import { keepListening } from "../socket.js";
import { session } from "./session.js";

/**
 * @typedef {{type: "ready" | "stale" | "heartbeat" | "offline"} | {type: "thread", threadId: string}
 *   | {type: "answering", threadId: string, name: string}} LiveFrame
 */

/** Listens for as long as the page is open, through any drop. @param {(frame: LiveFrame) => void} onFrame */
export function listen(onFrame) {
  keepListening(`/a/${session.account}/inbox/live`, { message: (text) => onFrame(JSON.parse(text)), offline: () => onFrame({ type: "offline" }) });
}
