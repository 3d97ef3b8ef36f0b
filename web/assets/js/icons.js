import { el, svg } from "./dom.js";

const PATHS = {
  alert: "M10 5.5v5.5m0 3.4v.1",
  back: "M12 4.5 6.5 10l5.5 5.5",
  bell: "M5.5 8a4.5 4.5 0 0 1 9 0c0 4 1.5 6 1.5 6H4s1.5-2 1.5-6Zm3 8.5h3",
  calendar: "M4.5 4.5h11a1 1 0 0 1 1 1v10a1 1 0 0 1-1 1h-11a1 1 0 0 1-1-1v-10a1 1 0 0 1 1-1Zm-1 4h13M7 3v3m6-3v3",
  card: "M3.5 5h13a1 1 0 0 1 1 1v8a1 1 0 0 1-1 1h-13a1 1 0 0 1-1-1V6a1 1 0 0 1 1-1Zm-1 3.5h15M5.5 12h3",
  check: "m5 10.5 3.4 3.4L15 6.5",
  chevron: "m6 8 4 4 4-4",
  clip: "m15.5 9.5-5.7 5.7a3.5 3.5 0 0 1-5-5l6-6a2.3 2.3 0 0 1 3.3 3.3l-6 6a1.1 1.1 0 0 1-1.6-1.6L12 6.5",
  clock: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14Zm0 3.5V10l2.5 1.5",
  close: "m5.5 5.5 9 9m0-9-9 9",
  dash: "M6 10h8",
  eye: "M2 10s3-5.5 8-5.5 8 5.5 8 5.5-3 5.5-8 5.5S2 10 2 10Zm8-2.2a2.2 2.2 0 1 0 0 4.4 2.2 2.2 0 0 0 0-4.4Z",
  eyeOff: "M2 10s3-5.5 8-5.5 8 5.5 8 5.5-3 5.5-8 5.5S2 10 2 10Zm2 6.5 12-13",
  help: "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15ZM8 8a2 2 0 1 1 2.8 1.8c-.5.3-.8.6-.8 1.2m0 2.7v.1",
  key: "M9.5 10.5 16.5 3.5M14 6l2.2 2.2M7 9.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7Z",
  lock: "M5.5 9h9a1 1 0 0 1 1 1v5.5a1 1 0 0 1-1 1h-9a1 1 0 0 1-1-1V10a1 1 0 0 1 1-1ZM7 9V6.5a3 3 0 0 1 6 0V9",
  panel: "M4 4h12a1 1 0 0 1 1 1v10a1 1 0 0 1-1 1H4a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1Zm8 0v12",
  pen: "m4 16 .8-3.6 8.7-8.7 2.8 2.8-8.7 8.7Z",
  plus: "M10 5v10m-5-5h10",
  quote: "M4.5 4h11a1 1 0 0 1 1 1v7.5a1 1 0 0 1-1 1H9l-3 3v-3H4.5a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1ZM7 7.3h6m-6 3h4",
  send: "M10 16V4.5m-5 5 5-5 5 5",
  shield: "M10 2.5 16 5v5c0 3.7-2.6 6.2-6 7.5C6.6 16.2 4 13.7 4 10V5Zm-2.5 7.5 1.8 1.8 3.2-3.6",
  sliders: "M3 6.5h7m4 0h3m-14 7h3m4 0h7M12 4.5a2 2 0 1 0 0 4 2 2 0 0 0 0-4Zm-4 7a2 2 0 1 0 0 4 2 2 0 0 0 0-4Z",
  spark: "m10 3 1.8 5.2L17 10l-5.2 1.8L10 17l-1.8-5.2L3 10l5.2-1.8Z",
  stop: "M6 6h8v8H6Z",
  tag: "M3.5 3.5h6l7 7-6 6-7-7ZM7 7v.1",
  translate: "M2.5 5h8M6.5 3v2M9 5c-.7 3.3-2.7 5.5-6 7m1.5-4.5c1 2 2.5 3.3 4.5 4m1.5 5.5L14 9l3.5 8m-6-2h5",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
}

/** @param {string} id a symbol's, in modules.svg */
export function moduleIcon(id) {
  return el("span", { class: "module-icon" }, svg("svg", { class: "icon", "aria-hidden": "true" }, svg("use", { href: `/assets/modules.svg#${id}` })));
}
