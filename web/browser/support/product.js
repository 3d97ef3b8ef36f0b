import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

const BINARY = resolve(import.meta.dirname, "../../..", process.env.CARGO_TARGET_DIR ?? "target", "debug/feedback-os");

/** Starts a fresh install with no key, no model and no gateway, and returns the link that makes its first admin. */
export async function startProduct(t) {
  const folder = await mkdtemp(join(tmpdir(), "feedback-os-"));
  const child = spawn(BINARY, ["serve"], { env: { FEEDBACK_OS_LISTEN: "127.0.0.1:0", FEEDBACK_OS_DATA_DIR: folder }, stdio: ["ignore", "pipe", "ignore"] });
  t.after(async () => {
    if (child.kill("SIGKILL")) await once(child, "exit");
    await rm(folder, { recursive: true });
  });
  for await (const line of createInterface({ input: child.stdout })) {
    const link = line.match(/http\S+\/first-admin\/\S+/);
    if (link) return link[0];
  }
  throw new Error(`${BINARY} printed no link. Run "cargo build --workspace" first.`);
}

/** A business's own site. To a browser, its name is another site than the product's 127.0.0.1. Set `html` to fill it. */
export async function startSite(t) {
  const site = { html: "" };
  const server = createServer((_, response) => {
    response.setHeader("content-type", "text/html");
    response.end(`<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Our site</title><link rel="icon" href="data:,"><main><h1>Our site</h1>${site.html}</main>`);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return Object.assign(site, { origin: `http://localhost:${server.address().port}` });
}
