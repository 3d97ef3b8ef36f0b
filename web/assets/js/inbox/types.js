// What the actions return, as far as the page reads it. /api/v1/openapi.json has it all.

/**
 * @typedef {object} Thread
 * @property {string} id
 * @property {string} accountId
 * @property {string} accountName
 * @property {string} contactId
 * @property {string} contactName
 * @property {string} channel
 * @property {string} address
 * @property {"open" | "snoozed" | "done"} status
 * @property {string} [assigneeName]
 * @property {string} [snoozedUntil]
 * @property {string[]} labels
 * @property {number} unreadCount
 * @property {string} preview
 * @property {string} lastAt
 */

/**
 * @typedef {object} Message
 * @property {string} id
 * @property {string} threadId
 * @property {"inbound" | "outbound" | "note" | "event"} kind
 * @property {string} [authorId]
 * @property {string} [authorName]
 * @property {string} text
 * @property {Attachment[]} attachments
 * @property {string} [delivery]
 * @property {string} [problem]
 * @property {Mail} [mail]
 * @property {{title: string, knowledgeId?: string, isDeed?: boolean}[]} [sources]
 * @property {string} at
 */

/**
 * @typedef {{kind: string, label: string, path?: string}} Attachment
 * @typedef {{name: string, language: string, text: string, parameterCount: number}} Template
 * @typedef {{reason?: string, windowEndsAt?: string, longestText?: number, newAddress?: string, isFormerAddress?: boolean, needsTemplate: boolean, templates: Template[], subject?: string, files?: FileRules, filesNote: string, note?: string}} Replying
 * @typedef {{kinds: {types: string[], megabytes: number}[]}} FileRules
 * @typedef {{channel: string, name: string, address: string, hasSubject: boolean, needsTemplate: boolean, templates: Template[], problem?: string, takesFiles: boolean, filesNote: string}} Way
 * @typedef {{subject: string, from?: string, others?: string[], quoted?: string, hasHtml: boolean, isUnproved: boolean, isAutomatic: boolean}} Mail
 * @typedef {{source: string, page?: string, campaign: Record<string, string>, consentText?: string, at: string}} Lead
 * @typedef {{name: string, minutes: number, staff: string[]}} Service
 * @typedef {{id: string, name: string}} Teammate
 * @typedef {Record<"stages" | "labels" | "savedReplies", {id: string, name: string, text?: string}[]> & {otherLabels?: string[]}} Presets
 * @typedef {{id: string, kind: string, accountId: string, threadId: string, text: string, at: string}} Notice
 * @typedef {{id: string, name: string, email?: string, phone?: string, otherEmails: string[], otherPhones: string[], timeZone?: string, tags: string[], doNotDisturb: boolean, extra: Record<string, string>}} Contact
 * @typedef {{id: string, authorName: string, at: string, text: string}} ContactNote
 * @typedef {{id: string, title: string, stageId?: string, amount?: string, currency?: string}} Deal
 * @typedef {{id: string, start: string, timeZone: string, status: string, note: string, service?: string, staff?: string, isConfirmed?: boolean, depositLinkId?: string}} Appointment
 * @typedef {{id: string, name: string, dueAt: string, needsConsent: boolean}} FollowUp
 * @typedef {{id: string, url: string, amount: string, currency: string, description: string, status: string}} PaymentLink
 */

export {};
