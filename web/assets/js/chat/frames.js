// The frames of the chat socket, as types.

/** @typedef {string | string[] | boolean} Value */
/** @typedef {Record<string, Value>} Values */
/** @typedef {{text: string, url?: string, copy?: string}} Step */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {"text" | "long_text" | "number" | "email" | "url" | "host" | "choice" | "choices" | "boolean"} kind
 * @property {string} [control]
 * @property {import("../controls/variables.js").Variable[]} [variables]
 * @property {boolean} secret
 * @property {boolean} required
 * @property {string} [hint]
 * @property {string} [placeholder]
 * @property {Value} [value]
 * @property {{value: string, label: string}[]} [options]
 * @property {Step[]} [steps]
 * @property {string} [saved]
 * @property {string} [error]
 */

/**
 * @typedef {object} Card
 * @property {"card"} type
 * @property {string} cardId
 * @property {"choice" | "credentials" | "settings" | "form" | "approval"} kind
 * @property {string} title
 * @property {{id: string, name: string}} [account]
 * @property {boolean} [forClient] `account` is a client of the active one, and the title names it
 * @property {{title: string, details: {label: string, value: string}[]}[]} [changes]
 * @property {string} [slug]
 * @property {string} [action]
 * @property {string} [todo]
 * @property {string} [text]
 * @property {string} [picture]
 * @property {Step[]} [steps]
 * @property {Field[]} [fields]
 * @property {{label: string, value: string}[]} [details]
 * @property {{cause?: string, message: string}} [error]
 * @property {string} [submitLabel]
 * @property {string} [connectPath]
 * @property {{choice: string, label: string, primary: boolean}[]} [choices]
 * @property {string} [expiresAt]
 */

/**
 * @typedef {object} ModuleState
 * @property {string} slug
 * @property {string} name
 * @property {string} [purpose]
 * @property {string} [icon]
 * @property {string} summary
 * @property {"needs_setup" | "connected" | "unverified" | "failing" | "skipped" | "not_needed" | "locked"} status
 * @property {boolean} [unavailable]
 * @property {string} [source]
 * @property {string} [cause]
 * @property {string} [proof]
 * @property {string[]} [warnings]
 * @property {("test_mode" | "not_receiving" | "unreachable_url" | "not_on_site" | "no_email")[]} [flags]
 * @property {{site: string, at: string}} [firstSeen]
 * @property {{code: string, message: string, waiting?: boolean}[]} [todo]
 * @property {{waiver?: string}[]} [waived]
 * @property {{who?: string, expiresAt: string}} [awaiting]
 * @property {{declinedAt?: string}} [request]
 */

/** @typedef {{slug: string, name: string, proof?: string}} Proof */
/** @typedef {{type: "message", role: "user" | "assistant" | "notice", text: string, id?: string, links?: {label: string, href: string}[], proved?: Proof[], handoff?: string, handoffExpiresAt?: string, upgrade?: string}} Message */
/** @typedef {{type: "cardClosed", cardId: string, outcome: string, id?: string}} CardClosed */
/** @typedef {{type: "tool", name: string, slug?: string, outcome: "ok" | "failed" | "refused", text?: string, trial?: string, unfinished?: boolean}} Tool */
/** @typedef {{type: "progress", live: number, working?: number, total: number, percent: number, modules: ModuleState[], tasks?: {label: string, done: boolean}[]}} Progress */

/** @typedef {{type: "rows" | "today", title: string, rows: {title: string, detail?: string, href: string}[], more?: string}} Rows */
/** @typedef {{page?: string, threadId?: string, contactId?: string, accountId?: string}} View */

/** @typedef {{seq: number} & (Message | Card | CardClosed | Tool | Rows | {type: "turnEnd" | "idle"})} StoredFrame */

/**
 * @typedef {{seq?: number, id?: string} & (Message | Card | CardClosed | Tool | Progress | Rows
 *   | {type: "turnEnd" | "idle"}
 *   | {type: "mode", guided: boolean}
 *   | {type: "ready", busy: boolean, guided: boolean, language?: string, suggestions?: string[]}
 *   | {type: "delta", text: string}
 *   | {type: "deltaReset"}
 *   | {type: "earlier", before: number}
 *   | {type: "history", events: StoredFrame[], before?: number}
 *   | {type: "error", message: string})} ServerFrame
 */

/** @typedef {{values: Values} | {choice: string}} Answer */
/** @typedef {{type: "message", text: string, view?: View} | ({type: "submit", cardId: string} & Answer) | {type: "open", slug?: string} | {type: "try", slug: string}} Request */

export {};
