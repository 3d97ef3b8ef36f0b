import { el } from "./dom.js";

/**
 * The address, if it is absolute http(s) and has no `user@` part to disguise its host.
 * @param {string} address
 */
export function webUrl(address) {
  const url = /^https?:\/\//i.test(address) ? parse(address) : undefined;
  return url && !url.username && !url.password ? url : undefined;
}

/**
 * The address, if it stays on this origin.
 * @param {string} path
 */
export function localUrl(path) {
  const url = parse(path);
  return url?.origin === location.origin ? url : undefined;
}

/** @param {URL} url @param {...import("./dom.js").Child} label */
export function externalLink(url, ...label) {
  return el("a", { href: url.href, target: "_blank", rel: "noopener noreferrer" }, ...label);
}

/** @param {string} address */
function parse(address) {
  try {
    return new URL(address, location.href);
  } catch {
    return undefined;
  }
}

/** The text as it was written, with its web addresses as links. @param {string} text */
export function withLinks(text) {
  return text.split(/(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/).map((piece, index) => {
    const url = index % 2 === 1 ? webUrl(piece) : undefined;
    return url ? externalLink(url, piece) : piece;
  });
}
