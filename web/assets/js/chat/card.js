/** @import { Answer, Card, Value, Values } from "./frames.js" */
/** @import { FieldView } from "./field.js" */
import { el, fill, setAttributes, uniqueId } from "../dom.js";
import { icon } from "../icons.js";
import { localUrl } from "../links.js";
import { language, say } from "../words.js";
import { causeLabel, isOutage } from "./causes.js";
import { fieldView, stepList } from "./field.js";

/** @type {Partial<Record<Card["kind"], import("../icons.js").IconName>>} */
const ICONS = { credentials: "key", settings: "sliders", form: "pen", approval: "shield" };

export const POPUP_FEATURES = "popup,width=520,height=720";

/** @typedef {ReturnType<typeof cardView>} CardView */

/**
 * An open card.
 * @param {Card} card
 * @param {Values} carried what was typed in the card that this one follows
 * @param {import("./mount.js").Pages} pages
 * @param {(answer: Answer) => void} onAnswer
 */
export function cardView(card, carried, pages, onAnswer) {
  const declared = card.fields ?? [];
  const loneHelp = !card.steps?.length && declared.filter((field) => field.steps?.length).length === 1;
  const fields = declared.map((field) => {
    return fieldView(field, carried[field.name] ?? firstValue(card, field), (loneHelp && !field.saved) || Boolean(field.error));
  });
  const problem = el("div", { role: "alert" }, errorNotice(card));
  const connect = pages.connectButton(card);
  const submit = card.submitLabel && !connect ? el("button", { class: "button primary" }, card.submitLabel) : undefined;
  const choices = (card.choices ?? []).map(({ choice, label, primary }) => {
    const look = primary ? "button primary" : (submit || connect) && choice !== "approve" ? "button quiet" : "button";
    const button = el("button", { type: "button", class: look }, label);
    button.addEventListener("click", () => answer({ choice }, button));
    return button;
  });

  const controls = el(
    "fieldset",
    { class: "form", role: "presentation" },
    problem,
    card.picture?.startsWith("/logos/") && el("img", { class: "logo-preview", src: card.picture, alt: say("ui-logo-found") }),
    card.steps?.length ? stepList(card.steps) : undefined,
    card.changes?.length ? changes(card.changes) : card.details?.length ? details(card.details) : undefined,
    ...fields.map(({ node }) => node),
    el("div", { class: "actions" }, connect, submit, ...choices),
  );
  const titleId = `card-${uniqueId()}`;
  const symbol = ICONS[card.kind === "credentials" && declared.length === 0 ? "settings" : card.kind];
  const node = el(
    "form",
    { class: "card", "aria-labelledby": titleId, tabindex: -1, novalidate: true, autocomplete: "off" },
    el(
      "header",
      {},
      symbol && el("span", { class: "card-icon" }, icon(symbol)),
      el("div", {}, ownAccount(card), el("h2", { id: titleId }, card.title), card.text && el("p", { dir: "auto" }, card.text)),
    ),
    controls,
    footnote(card),
  );

  node.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!submit || controls.disabled || !complete(fields)) return;
    submit.textContent = card.kind === "credentials" ? say("ui-checking") : say("ui-saving");
    answer({ values: valuesToSend(fields) }, submit);
  });

  /** @param {Answer} given @param {HTMLButtonElement} button */
  function answer(given, button) {
    // A disabled control would drop the focus to the top of the page.
    node.focus({ preventScroll: true });
    controls.disabled = true;
    button.ariaBusy = "true";
    onAnswer(given);
  }

  return {
    card,
    node,
    /** @returns {Values} what the person changed */
    typed() {
      const changed = fields.filter(({ field, read }) => String(read()) !== String(field.value ?? ""));
      return Object.fromEntries(changed.map(({ field, read }) => [field.name, read()]));
    },
    focus() {
      (fields.find(({ field }) => field.error)?.input ?? node).focus({ preventScroll: true });
    },
    /** The answer was not taken: everything typed stays. @param {string} message */
    refuse(message) {
      controls.disabled = false;
      for (const button of [submit, ...choices]) if (button) setAttributes(button, { "aria-busy": false });
      if (submit) fill(submit, card.submitLabel);
      fill(problem, el("p", { class: "notice bad" }, message));
      problem.scrollIntoView({ block: "nearest" });
    },
  };
}

/** Opens the provider's sign-in. The server closes the card when that is done. @param {Card} card */
export function connectButton({ connectPath, submitLabel }) {
  const page = connectPath && localUrl(`${connectPath}?popup`);
  if (!page) return undefined;
  const link = el("a", { class: "button primary", href: page.href, target: "_blank" }, submitLabel);
  link.append(el("span", { class: "visually-hidden" }, " ", say("ui-opens-new-window")));
  link.addEventListener("click", (event) => {
    // Where popups are blocked, the link opens a tab.
    const popup = window.open(page, "_blank", POPUP_FEATURES);
    if (!popup) return;
    popup.opener = null;
    event.preventDefault();
  });
  return link;
}

/** Marks the required fields that are empty, and says whether there were none. @param {FieldView[]} fields */
function complete(fields) {
  const missing = fields.filter(({ field, read }) => {
    return field.required && !field.saved && field.kind !== "choices" && isEmpty(read());
  });
  for (const view of fields) view.setError(missing.includes(view) ? say("ui-field-needed") : undefined);
  missing[0]?.input.focus();
  return missing.length === 0;
}

/** An empty field is left out, and so keeps its value, unless the person emptied it. No ticks are an answer. @param {FieldView[]} fields */
function valuesToSend(fields) {
  const given = fields.filter(({ field, read }) => !isEmpty(read()) || Array.isArray(field.value) || (!field.secret && !isEmpty(field.value ?? "")));
  return Object.fromEntries(given.map(({ field, read }) => [field.name, read()]));
}

/** Where the server knows nothing, or falls back on UTC, the browser has the better guess. @param {Card} card @param {FieldView["field"]} field */
function firstValue({ action, fields }, { name, value }) {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  if (name === "timeZone" && value === "UTC") return timeZone;
  if (action !== "confirmBusiness" || value !== undefined) return value;
  const country = fields?.find((field) => field.name === "country")?.value;
  if (name === "timeZone" && typeof country === "string") return zoneIn(country, timeZone);
  const { language: spoken, region } = new Intl.Locale(navigator.language);
  // Browsers everywhere say en-US, so that counts only in an American time zone.
  return { timeZone, language: spoken, country: region === "US" && !timeZone.startsWith("America/") ? undefined : region }[name];
}

/** An agency may sit in another country than its client. @param {string} country @param {string} own */
function zoneIn(country, own) {
  /** @type {(Intl.Locale & {getTimeZones?: () => string[] | undefined}) | undefined} */
  const locale = /^[A-Z]{2}$/.test(country) ? new Intl.Locale(`und-${country}`) : undefined;
  const zones = locale?.getTimeZones?.() ?? [own];
  if (zones.includes(own)) return own;
  return zones.length === 1 ? zones[0] : undefined;
}

/** @param {Value} value */
function isEmpty(value) {
  return String(value).trim() === "";
}

/** @param {Card} card */
function errorNotice({ error, fields }) {
  if (!error || fields?.some((field) => field.error === error.message)) return undefined;
  const label = causeLabel(error.cause);
  return el("p", { class: `notice ${isOutage(error.cause) ? "warn" : "bad"}` }, label && el("strong", {}, label), error.message);
}

/** @param {{label: string, value: string}[]} rows */
function details(rows) {
  return el("dl", { class: "facts" }, ...rows.map(({ label, value }) => el("div", {}, el("dt", {}, label), el("dd", {}, value))));
}

/** @param {NonNullable<Card["changes"]>} all */
function changes(all) {
  return el("ol", { class: "changes" }, ...all.map((change) => el("li", {}, el("h3", {}, change.title), change.details.length > 0 && details(change.details))));
}

/** The title of a client's card names the client already. @param {Card} card */
export function isForClient({ forClient }) {
  return forClient === true;
}

/** @param {Card} card */
function ownAccount(card) {
  return card.account && !isForClient(card) && el("span", { class: "card-account" }, say("ui-in-account", { name: card.account.name }));
}

/** @param {Card} card */
function footnote(card) {
  if (card.fields?.some((field) => field.secret)) {
    return el("footer", {}, icon("lock"), say("ui-secrets-are-safe"));
  }
  if (!card.expiresAt) return undefined;
  const time = new Date(card.expiresAt).toLocaleString(language(), { dateStyle: "medium", timeStyle: "short" });
  return el("footer", {}, say("ui-card-expires", { time }));
}
