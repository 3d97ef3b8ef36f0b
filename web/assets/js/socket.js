const FIRST_RETRY_MS = 400;
const LONGEST_RETRY_MS = 15_000;
/** The server speaks every 25 seconds at least. After sleep or a change of network, a dead socket can look open for minutes. */
const SILENCE_MS = 55_000;

/**
 * Listens for as long as the page is open, through any drop.
 * @param {string} path
 * @param {{message: (text: string) => void, offline?: () => void, greeting?: () => string}} on `greeting` is sent first
 */
export function keepListening(path, on) {
  /** @type {WebSocket | undefined} */
  let socket;
  let failures = 0;
  let timer = 0;

  /** @param {() => void} next @param {number} wait */
  function schedule(next, wait) {
    clearTimeout(timer);
    timer = setTimeout(next, wait);
  }

  function release() {
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  }

  function retry() {
    release();
    schedule(connect, Math.min(FIRST_RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS) * (0.5 + Math.random() / 2));
    on.offline?.();
  }

  function connect() {
    release();
    socket = new WebSocket(`${location.origin.replace("http", "ws")}${path}`);
    socket.onopen = () => on.greeting && socket?.send(on.greeting());
    socket.onclose = retry;
    socket.onmessage = ({ data }) => {
      failures = 0;
      schedule(retry, SILENCE_MS);
      on.message(data);
    };
    schedule(retry, SILENCE_MS);
  }

  addEventListener("online", connect);
  connect();
  return { reconnect: connect };
}
