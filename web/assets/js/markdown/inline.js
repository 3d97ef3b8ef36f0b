import { el } from "../dom.js";
import { icon } from "../icons.js";
import { externalLink, localUrl, webUrl } from "../links.js";
import { say } from "../words.js";

const SECRET = /\[secret:[\w-]{1,64}\]/;
const MAX_DEPTH = 4;

// Every repeat is bounded, so that hostile text cannot make the search quadratic.
const TOKEN = new RegExp(
  [
    /\\(?<escaped>[!-/:-@[-`{-~])/,
    /`(?<code>[^`\n]{1,500})`/,
    new RegExp(`(?<secret>${SECRET.source})`),
    /(?<image>!)?\[(?<label>[^[\]\n]{0,300})\]\((?<target>(?:[^\s()]|\([^\s()]{0,200}\)){1,2000})(?: "[^"\n]{0,200}")?\)/,
    /(?<bare>https?:\/\/[^\s<>"`[\]]{0,2000}[^\s<>"`[\].,;:!?')*_])/,
    /\*\*(?<strong>[^\s].{0,500}?)\*\*(?!\*)/,
    /\*(?<starred>[^\s*](?:[^*\n]{0,500}[^\s*])?)\*/,
    /(?<!\w)_(?<underscored>[^\s_](?:[^_\n]{0,500}[^\s_])?)_(?!\w)/,
    /(?<lineBreak>\n)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

/**
 * Plain text, with each reference to a secret drawn as a chip.
 * @param {string} text
 */
export function plainText(text) {
  const nodes = new DocumentFragment();
  text.split(SECRET).forEach((part, index) => {
    if (index > 0) nodes.append(secretChip());
    nodes.append(part);
  });
  return nodes;
}

/**
 * The Markdown inside one block.
 * @param {string} text
 * @param {number} [depth]
 * @returns {DocumentFragment}
 */
export function inline(text, depth = 0) {
  if (depth > MAX_DEPTH) return plainText(text);
  const nodes = new DocumentFragment();
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    nodes.append(text.slice(end, match.index), token(match.groups ?? {}, depth + 1));
    end = match.index + match[0].length;
  }
  nodes.append(text.slice(end));
  return nodes;
}

/** @param {Record<string, string | undefined>} found @param {number} depth */
function token(found, depth) {
  const emphasis = found.starred ?? found.underscored;
  if (found.escaped) return found.escaped;
  if (found.code) return el("code", {}, plainText(found.code));
  if (found.secret) return secretChip();
  // Fetching an image would tell its host whatever the model put in the address.
  if (found.image) return plainText(found.label ?? "");
  if (found.target) return link(found.target, found.label ?? "");
  if (found.bare) return bareLink(found.bare);
  if (found.strong) return el("strong", {}, inline(found.strong, depth));
  if (emphasis) return el("em", {}, inline(emphasis, depth));
  return el("br");
}

/** @param {string} target @param {string} label */
function link(target, label) {
  // A widget's user is not signed in to our pages.
  const page = /^\/(a\/|me\b)/.test(target) && window === parent ? localUrl(target) : undefined;
  if (page) return el("a", { href: page.href }, plainText(label.replaceAll(/[*`]/g, "")));
  const url = webUrl(target);
  if (!url) return plainText(label);
  const words = label.replaceAll(/[*`]/g, "").trim();
  if (!words || words === url.host || words === target) return bareLink(target);
  // <bdi> stops direction marks in or before the label from reordering the host.
  const host = el("bdi", { class: "link-host", dir: "ltr" }, `(${url.host})`);
  return externalLink(url, el("bdi", {}, plainText(words)), " ", host);
}

/** Shows the address as the browser reads it, so a look-alike host appears as punycode. @param {string} address */
function bareLink(address) {
  const url = webUrl(address);
  if (!url) return address;
  const rest = `${url.pathname}${url.search}${url.hash}`.replace(/^\/$/, "");
  return externalLink(url, el("bdi", { dir: "ltr" }, url.host + rest));
}

function secretChip() {
  return el("span", { class: "secret-chip" }, icon("lock"), say("ui-secret-hidden"));
}
