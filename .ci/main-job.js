// Has a binary do the main job in an empty folder, with an empty environment and a stub provider on loopback.
// Usage: node --experimental-websocket .ci/main-job.js BINARY [ARGUMENT…]
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

const KEY = "re_madeUpForTheInstallCheck0123";
const FROM = "hello@northwind.example";

const [binary, leading] = [resolve(process.argv[2]), process.argv.slice(3)];
const bare = { cwd: mkdtempSync(join(tmpdir(), "main-job-")), env: {} };
const run = (...args) => execFileSync(binary, [...leading, ...args], { ...bare, encoding: "utf8", stdio: "pipe" });

process.on("exit", () => rmSync(bare.cwd, { recursive: true, force: true }));
setTimeout(() => assert.fail("the main job hangs"), 180_000).unref();

/** Resend, as far as its check goes. */
async function startProvider() {
  const provider = createServer((request, response) => {
    const good = request.url.startsWith("/api.resend.com/domains") && request.headers.authorization === `Bearer ${KEY}`;
    const reply = good ? { data: [{ name: "northwind.example", status: "verified" }] } : { name: "invalid_api_key" };
    response.writeHead(good ? 200 : 401, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });
  await once(provider.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${provider.address().port}`;
}

async function startServer(gateway) {
  const args = [...leading, "--listen", "127.0.0.1:0", "--provider-gateway", gateway];
  const server = spawn(binary, args, { ...bare, stdio: ["ignore", "pipe", "pipe"] });
  let log = "";
  server.stderr.on("data", (chunk) => (log += chunk));
  process.prependListener("exit", (code) => {
    server.kill("SIGKILL");
    if (code !== 0) console.error(log);
  });
  for await (const line of createInterface(server.stdout)) {
    if (line.startsWith("Listening on ")) return { server, url: line.split(" ").at(-1) };
  }
  assert.fail("the server did not start");
}

async function read(url, options) {
  const response = await fetch(url, options);
  const text = await response.text();
  assert.equal(response.status, 200, `${url}: ${text}`);
  assert.doesNotMatch(response.url, /sign-in/);
  return text;
}

/** Reads each page in the menu, what those load, and what their scripts import. */
async function readPages(url, signInUrl) {
  const signedIn = await fetch(signInUrl, { redirect: "manual" });
  const cookie = signedIn.headers.getSetCookie().map((line) => line.split(";")[0]).join("; ");
  const found = new Set([`${url}/`]);
  for (const address of found) {
    const text = await read(address, { headers: { cookie } });
    const menu = text.match(/<nav.*?<\/nav>/gs)?.join() ?? "";
    const links = [
      ...menu.matchAll(/href="(\/[^"]*)"/g),
      ...text.matchAll(/(?:href|src)="(\/assets\/[^"?]+)/g),
      ...text.matchAll(/(?:from|import) "(\.[^"]+\.js)"/g),
    ];
    for (const [, link] of links) found.add(new URL(link, address).href);
  }
  const assets = [...found].filter((address) => address.includes("/assets/"));
  for (const kind of [".css", ".js", ".svg"]) assert(assets.some((asset) => asset.endsWith(kind)), `no ${kind} found`);
  assert(found.size - assets.length > 1, "no menu found");
  console.log(`served ${found.size - assets.length} pages and ${assets.length} assets`);
}

async function connectInChat(url, token, account) {
  const address = `${url.replace("http", "ws")}/api/v1/chat?account=${account}`;
  const socket = new WebSocket(address, ["chat", `bearer.${token}`]);
  const messages = on(socket, "message");
  const until = async (isLast) => {
    const frames = [];
    do frames.push(JSON.parse((await messages.next()).value[0].data));
    while (!isLast(frames.at(-1)));
    return frames;
  };
  const turn = async (id, frame) => {
    socket.send(JSON.stringify({ id, ...frame }));
    const frames = await until((reply) => reply.id === id && ["turnEnd", "error"].includes(reply.type));
    assert.equal(frames.at(-1).type, "turnEnd", frames.at(-1).message);
    return (type) => frames.findLast((reply) => reply.type === type);
  };
  const submit = (id, { cardId }, apiKey) => turn(id, { type: "submit", cardId, values: { apiKey, from: FROM } });

  await until((frame) => frame.type === "ready");
  const opened = await turn("open", { type: "open", slug: "resend" });
  const refused = await submit("wrong", opened("card"), `${KEY}x`);
  assert.match(refused("card").error.message, /did not accept this key/);
  const accepted = await submit("right", refused("card"), KEY);
  assert.equal(accepted("progress").live, 1);
  console.log("the chat refused a wrong key, and took Resend live with the right one");
}

const { server, url } = await startServer(await startProvider());
const { token, signInUrl } = JSON.parse(run("admin", "--email", "admin@example.com", "--public-url", url));
const act = async (account, name, input) => {
  const headers = { authorization: `Bearer ${token}`, "x-account-id": account };
  const request = { method: "POST", headers, body: JSON.stringify(input) };
  return JSON.parse(await read(`${url}/api/v1/actions/${name}`, request));
};

await readPages(url, signInUrl);
const agency = await act("", "createAccount", { name: "Northwind", entitlements: ["resend"] });
await connectInChat(url, token, agency.id);
const { modules } = await act(agency.id, "listEntitlements", {});
assert.equal(modules.find(({ slug }) => slug === "resend").status, "connected");

run("backup", "first.backup");
assert.match(readFileSync(join(bare.cwd, "first.backup"), "utf8"), /"Northwind"/);
server.kill("SIGTERM");
assert.deepEqual(await once(server, "exit"), [0, null]);
assert.deepEqual(readdirSync(bare.cwd).sort(), ["feedback-os-data", "first.backup"]);
console.log("backed up, and stopped cleanly");
