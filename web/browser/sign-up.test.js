import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, launchBrowser, openPage } from "./support/browser.js";
import { callAction, startDemo } from "./support/demo.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());
