import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const BINARY = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/evals");

/** Starts the demo for one test, and returns the line of JSON that it prints. */
export async function startDemo(t, { guided = false, withCustomers = false, localesDir } = {}) {
  const child = spawn(BINARY, ["demo", "--listen", "127.0.0.1:0", "--json", ...(guided ? ["--guided"] : []), ...(withCustomers ? [] : ["--empty"]), ...(localesDir ? ["--locales-dir", localesDir] : [])]);
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  t.after(async () => {
    if (child.pid && child.kill("SIGINT")) {
      const force = setTimeout(() => child.kill("SIGKILL"), 3000);
      await once(child, "exit");
      clearTimeout(force);
    }
  });

  const line = await new Promise((done, fail) => {
    createInterface({ input: child.stdout }).once("line", done);
    child.once("error", (cause) => fail(new Error(`Cannot start ${BINARY}. Run "cargo build --workspace" first.`, { cause })));
    child.once("close", (code) => fail(new Error(`The demo stopped with status ${code}:\n${log}`)));
  });
  return JSON.parse(line);
}

export async function signIn(page, demo) {
  await page.goto(new URL("/sign-in", demo.url).href);
  await page.getByRole("textbox", { name: /^email/i }).fill(demo.email);
  await page.getByLabel("Password", { exact: true }).fill(demo.password);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("navigation", { name: "Account" }).waitFor();
}

/** Runs an action as the demo's platform admin, and returns its output. */
export async function callAction(demo, accountId, action, input) {
  const response = await fetch(new URL(`/api/v1/actions/${action}`, demo.url), {
    method: "POST",
    headers: { authorization: `Bearer ${demo.token}`, "x-account-id": accountId },
    body: JSON.stringify(input),
  });
  const output = await response.json();
  if (!response.ok) throw new Error(`${action}: ${output.detail}`);
  return output;
}

export const goodValues = (demo, slug) => demo.samples.find((sample) => sample.slug === slug && sample.good).values;
