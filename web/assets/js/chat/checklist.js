/** @import { ModuleState, Progress } from "./frames.js" */
import { el, fill, setAttributes, uniqueId } from "../dom.js";
import { icon, moduleIcon } from "../icons.js";
import { language, say } from "../words.js";
import { causeLabel } from "./causes.js";
import { ring } from "./ring.js";

const flags = () => ({ test_mode: say("ui-flag-test-mode"), not_receiving: say("ui-flag-not-receiving"), unreachable_url: say("ui-flag-unreachable"), no_email: say("ui-flag-no-email"), not_on_site: say("ui-flag-not-on-site") });

/** @returns {Record<ModuleState["status"], {label: string, tone: string, symbol?: import("../icons.js").IconName}>} */
const statuses = () => ({
  needs_setup: { label: say("ui-module-to-set-up"), tone: "open" },
  connected: { label: say("ui-module-live"), tone: "good", symbol: "check" },
  unverified: { label: say("ui-module-unproved"), tone: "warn", symbol: "alert" },
  failing: { label: say("ui-module-failing"), tone: "bad", symbol: "alert" },
  skipped: { label: say("ui-module-skipped"), tone: "", symbol: "dash" },
  not_needed: { label: say("ui-not-needed"), tone: "", symbol: "dash" },
  locked: { label: say("ui-module-locked"), tone: "", symbol: "lock" },
});

/** A connected module is live only with nothing left to do. @param {ModuleState} module */
function standing({ status, todo = [] }) {
  if (todo.length === 0) return statuses()[status];
  return { ...statuses().unverified, label: todo.every(({ waiting }) => waiting) ? say("ui-module-waiting") : say("ui-module-not-working") };
}

/** @param {(slug?: string) => void} onOpen opens a module's card; without a slug, runs the set-up again */
export function checklistView(onOpen) {
  const bodyId = `checklist-${uniqueId()}`;
  const dial = el("div", { class: "dial", role: "progressbar", "aria-label": say("ui-set-up-progress"), "aria-valuenow": 0 }, ring(0, 0));
  const count = el("p", { class: "muted" });
  const toggle = el(
    "button",
    { type: "button", class: "icon-button checklist-toggle", "aria-label": say("ui-checklist"), "aria-expanded": "false", "aria-controls": bodyId },
    icon("chevron"),
  );
  const heading = el("h2", {}, say("ui-your-set-up"));
  const lists = el("div");
  const again = el("button", { type: "button", class: "button quiet small" }, say("ui-set-up-again"));
  const node = el(
    "section",
    { class: "checklist", "aria-label": say("ui-checklist") },
    el("header", {}, dial, el("div", { class: "checklist-title" }, heading, count), toggle),
    el("div", { class: "checklist-body", id: bodyId }, lists, again),
  );
  /** @type {Map<string, HTMLButtonElement>} */
  let rows = new Map();
  /** @type {string | undefined} */
  let current;

  /** @param {boolean} expanded */
  function expand(expanded) {
    toggle.ariaExpanded = String(expanded);
    node.classList.toggle("expanded", expanded);
  }

  /** @param {string} [slug] */
  function open(slug) {
    expand(false);
    onOpen(slug);
  }

  /** @param {ModuleState} module */
  function moduleRow(module) {
    const { label, tone, symbol } = standing(module);
    const locked = module.status === "locked";
    const choice = module.waived?.[0]?.waiver ?? say("ui-use-as-is");
    const button = el(
      "button",
      { type: "button", class: `checklist-row ${module.status}`, title: module.summary },
      el("span", { class: "checklist-mark" }, moduleIcon(module.icon ?? "module"), el("span", { class: `badge ${tone}` }, symbol && icon(symbol))),
      el(
        "span",
        { class: "checklist-text" },
        ...names(module),
        el("span", { class: locked ? "visually-hidden" : "muted" }, locked ? module.summary : [label, detail(module)].filter(Boolean).join(" · ")),
        module.awaiting && el("span", { class: "checklist-warning" }, module.awaiting.who ? say("ui-waiting-for", { who: module.awaiting.who }) : say("ui-waiting-for-someone")),
        ...(module.todo ?? []).map(({ message }) => el("span", { class: "checklist-warning" }, message)),
        module.flags && !module.todo?.length && el("span", { class: "checklist-warning" }, module.flags.map((flag) => flags()[flag]).join(" · ")),
        module.waived?.[0] && el("span", { class: "muted" }, say("ui-you-chose", { choice })),
        ...(module.warnings ?? []).map((warning) => el("span", { class: "checklist-warning" }, warning)),
      ),
      locked && el("span", { class: "pill locked" }, module.request && !module.request.declinedAt ? say("ui-module-requested") : say("ui-module-upgrade")),
    );
    button.addEventListener("click", () => open(module.slug));
    rows.set(module.slug, button);
    return el("li", {}, button);
  }

  /** Marks the module whose card is open. @param {string | undefined} slug */
  function setCurrent(slug) {
    current = slug;
    for (const [own, row] of rows) setAttributes(row, { "aria-current": own === slug && "step" });
  }

  /** @param {Progress} progress */
  function update({ live, working = live, total, percent, modules, tasks = [] }) {
    const done = working + tasks.filter((task) => task.done).length;
    const counted = modules.filter(({ status }) => status !== "locked" && status !== "not_needed");
    const apart = /** @type {const} */ (["not_needed", "locked"]).flatMap((wanted) => {
      const group = modules.filter(({ status, unavailable }) => status === wanted && !unavailable);
      return group.length > 0 ? [{ title: statuses()[wanted].label, group }] : [];
    });
    const focused = [...rows].find(([, row]) => row.matches(":focus"))?.[0];
    rows = new Map();

    setAttributes(dial, { "aria-valuenow": percent });
    fill(dial, ring(done, total + tasks.length), el("span", {}, String(percent), el("small", {}, "%")));
    fill(count, tasks.length > 0 ? say("ui-steps-done", { done, total: total + tasks.length }) : total > 0 ? say("ui-modules-live", { done, total }) : say("ui-no-modules"));
    fill(
      lists,
      el("ul", {}, ...counted.map(moduleRow), ...tasks.map(taskRow)),
      ...apart.flatMap(({ title, group }) => [el("h3", { class: "eyebrow" }, title), el("ul", {}, ...group.map(moduleRow))]),
    );
    setCurrent(current);
    rows.get(focused ?? "")?.focus();
  }

  toggle.addEventListener("click", () => expand(toggle.ariaExpanded !== "true"));
  again.addEventListener("click", () => open());
  /** @param {boolean} isSo */
  const setBesideClient = (isSo) => (heading.textContent = isSo ? say("ui-your-own-set-up") : say("ui-your-set-up"));
  return { node, update, setCurrent, setBesideClient };
}

/** The purpose is shown first. The name is read out first, since it tells two rows with one purpose apart. @param {ModuleState} module */
function names({ name, purpose }) {
  return purpose && purpose !== name ? [el("span", { class: purpose.includes(name) && "visually-hidden" }, name), el("strong", {}, purpose)] : [el("strong", {}, name)];
}

/** @param {ModuleState} module */
function detail({ status, source, proof, cause, firstSeen }) {
  if (firstSeen) {
    const date = new Date(firstSeen.at).toLocaleDateString(language(), { day: "numeric", month: "short", year: "numeric" });
    return say("ui-on-site-since", { site: new URL(firstSeen.site).host, date });
  }
  if (status === "connected") return source === "shared" ? say("ui-module-provided") : proof;
  return status === "failing" ? causeLabel(cause) : undefined;
}

/** @param {{label: string, done: boolean}} task */
function taskRow({ label, done }) {
  return el(
    "li",
    { class: "checklist-row" },
    el("span", { class: `badge ${done ? "good" : "open"}` }, done && icon("check")),
    el("span", { class: "checklist-text" }, el("strong", {}, label), el("span", { class: "muted" }, done ? say("ui-task-done") : say("ui-task-to-do"))),
  );
}
