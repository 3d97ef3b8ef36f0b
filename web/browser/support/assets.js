import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { englishScript } from "./words.js";

const WEB = new URL("../../", import.meta.url);
const TYPES = { ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const STYLES = ["base", "shell", "forms", "content", "chat", "checklist"];
const PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title>
  <meta name="viewport" content="width=device-width"><link rel="icon" href="/assets/icon.svg">
  ${STYLES.map((name) => `<link rel="stylesheet" href="/assets/css/${name}.css">`).join("")}
  <script defer src="/words/en.js"></script>
  <main class="page"><div id="chat" data-account="a1"></div></main>`;

/** Serves the assets and one bare page on loopback, for tests that need no product server. */
export async function serveAssets() {
  const made = { "/": PAGE, "/words/en.js": await englishScript() };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const body = made[pathname] ?? (await readFile(new URL(`.${pathname}`, WEB)).catch(() => undefined));
    response.writeHead(body ? 200 : 404, {
      "Content-Type": TYPES[extname(pathname)] ?? "text/html",
      "Content-Security-Policy": "default-src 'self'; require-trusted-types-for 'script'",
    });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}
