import { el } from "../dom.js";
import { language } from "../words.js";

const STEP_MINUTES = 30;

/** @param {number} minute */
const spell = (minute) => [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, "0")).join(":");

/** As the reader's clock has it: "9 AM" or "09:00". @param {number} minute */
function hourLabel(minute) {
  const { hour12 } = new Intl.DateTimeFormat(language(), { hour: "numeric" }).resolvedOptions();
  return new Date(minute * 60_000).toLocaleTimeString(language(), { hour: "numeric", minute: hour12 ? undefined : "2-digit", timeZone: "UTC" });
}

/** Puts each appointment at its time. Pressing an empty place makes one, and dragging one moves it, each through its form. @param {HTMLElement} week */
export function enhanceWeek(week) {
  const [first, last] = [week.dataset.first, week.dataset.last].map((hour) => Number(hour) * 60);
  /** @type {{item: HTMLElement, held: number} | undefined} `held` is how far down it was taken hold of */
  let dragged;

  /** @param {HTMLElement} node @param {number} from @param {number} until */
  function place(node, from, until) {
    node.style.setProperty("--from", String(from - first));
    node.style.setProperty("--length", String(until - from));
    return node;
  }

  week.classList.add("is-placed");
  week.style.setProperty("--minutes", String(last - first));
  const hours = Array.from({ length: (last - first) / 60 }, (_, index) => first + index * 60);
  week.prepend(el("div", { class: "week-hours", "aria-hidden": "true" }, el("div"), el("div", { class: "week-times" }, ...hours.map((hour) => place(el("span", {}, hourLabel(hour)), hour, hour + 60)))));

  for (const day of week.querySelectorAll("section")) {
    const times = /** @type {HTMLElement} */ (day.querySelector(".week-times"));
    const items = [...times.querySelectorAll("a")];
    const spanOf = (/** @type {string} */ text) => /** @type {[number, number]} */ (text.split("-").map(Number));
    times.prepend(...(day.dataset.open ?? "").split(" ").filter(Boolean).map((text) => place(el("span", { class: "week-open" }), ...spanOf(text))));
    for (const item of items) place(item, ...spanOf(item.dataset.minutes ?? ""));
    sideBySide(items.map((item) => ({ item, span: spanOf(item.dataset.minutes ?? "") })));

    /** @param {number} y @param {(steps: number) => number} round */
    const timeAt = (y, round) => {
      const { top, height } = times.getBoundingClientRect();
      const minute = first + round((((y - top) / height) * (last - first)) / STEP_MINUTES) * STEP_MINUTES;
      return `from=${day.dataset.date}&at=${spell(Math.min(Math.max(minute, first), last - STEP_MINUTES))}`;
    };
    times.addEventListener("click", ({ target, clientY }) => {
      const isEmpty = target instanceof Element && !target.closest("a") && matchMedia("(min-width: 48rem)").matches;
      if (isEmpty && day.querySelector("header a")) location.assign(`${week.dataset.new}?${timeAt(clientY, Math.floor)}`);
    });
    for (const item of items.filter(({ dataset }) => dataset.move)) {
      item.addEventListener("dragstart", ({ clientY }) => (dragged = { item, held: clientY - item.getBoundingClientRect().top }));
      item.addEventListener("dragend", () => (dragged = undefined));
    }
    times.addEventListener("dragover", (event) => dragged && event.preventDefault());
    times.addEventListener("drop", (event) => {
      event.preventDefault();
      if (dragged) location.assign(`${dragged.item.dataset.move}?${timeAt(event.clientY - dragged.held, Math.round)}`);
    });
  }
}

/** Gives those that meet a column each. @param {{item: HTMLElement, span: [number, number]}[]} entries the earliest first */
function sideBySide(entries) {
  /** When each column is free again. @type {number[]} */
  let ends = [];
  /** @type {HTMLElement[]} */
  let group = [];
  for (const { item, span } of entries) {
    if (ends.every((end) => end <= span[0])) [ends, group] = [[], []];
    const free = ends.findIndex((end) => end <= span[0]);
    const column = free < 0 ? ends.length : free;
    ends[column] = span[1];
    group.push(item);
    item.style.setProperty("--column", String(column));
    for (const member of group) member.style.setProperty("--columns", String(ends.length));
  }
}
