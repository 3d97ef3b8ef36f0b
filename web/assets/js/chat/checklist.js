/** @import { ModuleState, Progress } from "./frames.js" */
import { el, fill, setAttributes, uniqueId } from "../dom.js";
import { icon } from "../icons.js";
import { causeLabel } from "./causes.js";
import { ring } from "./ring.js";

const FLAGS = { test_mode: "Test mode", not_receiving: "Not receiving yet", unreachable_url: "Public URL unreachable", not_on_site: "Not seen on your site yet" };

/** @type {Record<ModuleState["status"], {label: string, tone: string, symbol?: import("../icons.js").IconName}>} */
const STATUSES = {
  needs_setup: { label: "To set up", tone: "open" },
  connected: { label: "Live", tone: "good", symbol: "check" },
  unverified: { label: "Saved, not yet proved", tone: "warn", symbol: "alert" },
  failing: { label: "Needs a fix", tone: "bad", symbol: "alert" },
  skipped: { label: "Skipped for now", tone: "", symbol: "dash" },
  not_needed: { label: "Not needed", tone: "", symbol: "dash" },
  locked: { label: "Not in your plan", tone: "", symbol: "lock" },
};

/** A connected module is live only with nothing left to do. @param {ModuleState} module */
function standing({ status, todo = [] }) {
  if (todo.length === 0) return STATUSES[status];
  return { ...STATUSES.unverified, label: todo.every(({ waiting }) => waiting) ? "Waiting" : "Not working yet" };
}

/** @param {(slug?: string) => void} onOpen opens a module's card; without a slug, runs the set-up again */
export function checklistView(onOpen) {
  const bodyId = `checklist-${uniqueId()}`;
  const dial = el("div", { class: "dial", role: "progressbar", "aria-label": "Set-up progress", "aria-valuenow": 0 }, ring(0, 0));
  const count = el("p", { class: "muted" });
  const toggle = el(
    "button",
    { type: "button", class: "icon-button checklist-toggle", "aria-label": "Checklist", "aria-expanded": "false", "aria-controls": bodyId },
    icon("chevron"),
  );
  const heading = el("h2", {}, "Your set-up");
  const lists = el("div");
  const again = el("button", { type: "button", class: "button quiet small" }, "Run set-up again");
  const node = el(
    "section",
    { class: "checklist", "aria-label": "Checklist" },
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
    const button = el(
      "button",
      { type: "button", class: `checklist-row ${module.status}`, title: module.summary },
      el("span", { class: `badge ${tone}` }, symbol && icon(symbol)),
      el(
        "span",
        { class: "checklist-text" },
        el("strong", {}, module.name),
        el("span", { class: "muted" }, locked ? module.summary : [label, detail(module)].filter(Boolean).join(" · ")),
        module.awaiting && el("span", { class: "checklist-warning" }, `Waiting for ${module.awaiting.who ?? "someone else"}`),
        ...(module.todo ?? []).map(({ message }) => el("span", { class: "checklist-warning" }, message)),
        module.flags && !module.todo?.length && el("span", { class: "checklist-warning" }, module.flags.map((flag) => FLAGS[flag]).join(" · ")),
        module.waived?.[0] && el("span", { class: "muted" }, `You chose “${module.waived[0].waiver ?? "Use it as it is"}”`),
        ...(module.warnings ?? []).map((warning) => el("span", { class: "checklist-warning" }, warning)),
      ),
      locked && el("span", { class: "pill locked" }, module.request && !module.request.declinedAt ? "Requested" : "Upgrade"),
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
      return group.length > 0 ? [{ title: STATUSES[wanted].label, group }] : [];
    });
    const focused = [...rows].find(([, row]) => row.matches(":focus"))?.[0];
    rows = new Map();

    setAttributes(dial, { "aria-valuenow": percent });
    fill(dial, ring(done, total + tasks.length), el("span", {}, String(percent), el("small", {}, "%")));
    fill(count, tasks.length > 0 ? `${done} of ${total + tasks.length} done` : total > 0 ? `${done} of ${total} live` : "No modules to set up");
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
  const setBesideClient = (isSo) => (heading.textContent = isSo ? "Your own set-up, not the client's" : "Your set-up");
  return { node, update, setCurrent, setBesideClient };
}

/** @param {ModuleState} module */
function detail({ status, source, proof, cause, firstSeen }) {
  if (firstSeen) return `On ${new URL(firstSeen.site).host} since ${new Date(firstSeen.at).toLocaleDateString([], { day: "numeric", month: "short", year: "numeric" })}`;
  if (status === "connected") return source === "shared" ? "Provided for you" : proof;
  return status === "failing" ? causeLabel(cause) : undefined;
}

/** @param {{label: string, done: boolean}} task */
function taskRow({ label, done }) {
  return el(
    "li",
    { class: "checklist-row" },
    el("span", { class: `badge ${done ? "good" : "open"}` }, done && icon("check")),
    el("span", { class: "checklist-text" }, el("strong", {}, label), el("span", { class: "muted" }, done ? "Done" : "To do")),
  );
}
