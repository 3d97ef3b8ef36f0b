//! What an export holds. Every table with an `account_id` is in one of these two lists, and a test holds it to that.

pub struct Table {
    /// Its key in the export.
    pub key: &'static str,
    pub name: &'static str,
    /// Named one by one, so that a new column is never exported by accident. Rows are sorted by the first two.
    pub columns: &'static str,
    /// The columns that hold JSON.
    pub json: &'static [&'static str],
}

const fn table(key: &'static str, name: &'static str, columns: &'static str) -> Table {
    Table { key, name, columns, json: &[] }
}

impl Table {
    const fn with_json(self, json: &'static [&'static str]) -> Self {
        Self { json, ..self }
    }
}

pub const EXPORTED: &[Table] = &[
    table("accounts", "accounts", "id, parent_id, tier, name, status, external_id, created_at"),
    table("people", "principals", "account_id, id, kind, role, name, email, language, own_inbox, maker_id, created_at"),
    table("grants", "grants", "account_id, principal_id"),
    table("entitlements", "entitlements", "account_id, slug, source"),
    table(
        "modules",
        "installations",
        "account_id, slug, status, cause, message, warnings, proof, todo, defaults, config, checked_at, proved_at",
    )
    .with_json(&["warnings", "todo", "defaults", "config"]),
    table("moduleRequests", "module_requests", "account_id, slug, requested_by, requested_at, declined_at"),
    table("listings", "listings", "account_id, slug, hidden, featured, position"),
    table("agents", "agents", "account_id, id, name, system_prompt, model, scope, is_default, blueprint_id").with_json(&["scope"]),
    table("agentOverrides", "agent_overrides", "account_id, agent_id, name, system_prompt, model, scope, is_default")
        .with_json(&["scope"]),
    table("businessValues", "business_values", "account_id, name, value"),
    table("deployments", "deployments", "account_id, slug, deploy_to, credential_mode, allow_customize"),
    table("deploymentHistory", "deployment_history", "account_id, at, slug, actor_name, rule, previous, standing")
        .with_json(&["rule", "previous"]),
    table("deploymentCustomizers", "deployment_customizers", "account_id, slug"),
table("blueprints", "blueprints", "account_id, id, name, modules, contexts, presets, assistant").with_json(&["modules", "contexts", "presets", "assistant"]),
table("accountBlueprints", "account_blueprints", "account_id, blueprint_id"),
table("blueprintMoves", "blueprint_moves", "account_id, id, at, blueprint_id, summary"),
table("sharedUsage", "shared_usage", "account_id, slug, month, operations"),
    table("usageCaps", "usage_caps", "account_id, slug, monthly_operations"),
    table("plans", "plans", "account_id, id, name, modules, is_default, price, sign_up, blueprint_id").with_json(&["modules", "price"]),
    table("subscriptions", "subscriptions", "account_id, id, plan_id, status, started_at, cancels_at, grace_ends_at"),
    table("accountPlans", "account_plans", "account_id, plan_id"),
    table("givenPlans", "given_plans", "account_id, plan_id"),
table("signUps", "sign_ups", "account_id, email, is_trusted"),
table("clientContacts", "client_contacts", "account_id, email"),
    table("alertWebhooks", "alert_webhooks", "account_id, origin, events").with_json(&["events"]),
    table(
        "alertDeliveries",
        "alert_deliveries",
        "account_id, id, event, summary, status, attempts, outcome, created_at",
    ),
    table("moduleHealth", "module_health", "account_id, slug, failing_since, expires_at, warned_at"),
    table("finishedSetups", "finished_setups", "account_id, modules").with_json(&["modules"]),
    table("brands", "brands", "account_id, name, concierge_name, colour, domain, is_domain_proved, logo, logo_type"),
    table("widgetOrigins", "widget_origins", "account_id, origin"),
    table("embedUsers", "embed_users", "account_id, principal_id, host_id, external_id"),
    table(
        "contacts",
        "contacts",
        "account_id, id, name, email, phone, other_emails, other_phones, provider_ids, time_zone, language, tags,
         do_not_disturb, extra, created_at",
    )
    .with_json(&["other_emails", "other_phones", "provider_ids", "tags", "extra"]),
    table(
        "threads",
        "threads",
        "account_id, id, contact_id, channel, address, provider_address, provider_user_id, status, assignee_id,
         snoozed_until, labels",
    )
    .with_json(&["labels"]),
    table(
        "messages",
        "messages",
        "account_id, id, thread_id, kind, author_name, text, attachments, mail, sources, delivery, problem, at",
    )
    .with_json(&["attachments", "mail", "sources"]),
    table("mailBodies", "mail_bodies", "account_id, message_id, html"),
    table("leads", "leads", "account_id, id, contact_id, deal_id, source, page, campaign, consent_text, at").with_json(&["campaign"]),
    table("contactNotes", "contact_notes", "account_id, id, contact_id, author_name, text, at"),
    table("deals", "deals", "account_id, id, contact_id, title, stage_id, amount, currency, updated_at"),
    table(
        "paymentLinks",
        "payment_links",
        "account_id, id, contact_id, module, provider_id, url, amount, currency, description, status, created_at",
    ),
    table(
        "appointments",
        "appointments",
        "account_id, id, contact_id, module, provider_id, seat, starts_at, ends_at, time_zone, status, note, service, staff,
         guest_email, payment_id, is_confirmed, booked_by",
    ),
    table("messageTemplates", "message_templates", "account_id, message_id, input").with_json(&["input"]),
    table("presets", "presets", "account_id, id, kind, name, text, position, is_removed"),
    table("attachments", "attachments", "account_id, id, message_id, name, media_type"),
    table("modelUsage", "model_usage", "account_id, day, tokens"),
    table("autoReplies", "auto_replies", "account_id, enabled, daily_budget"),
    table("assistantSettings", "assistant_settings", "account_id, for_clients, choices").with_json(&["choices"]),
    table("knowledge", "knowledge", "account_id, id, title, source, url, for_clients, blueprint_id, text, updated_at"),
    table("questions", "questions", "account_id, id, contact_id, thread_id, text, at"),
    table("websites", "websites", "account_id, url, read_at"),
    table("businessLogos", "business_logos", "account_id, logo"),
    table("consents", "consents", "account_id, id, contact_id, address, text, at"),
    table("events", "events", "account_id, subject, kind, contact_id, source, amount, currency, waited, at"),
    table("followUps", "follow_ups", "account_id, id, contact_id, slug, subject, status, due_at, message_id, answer"),
    table("providerRequests", "provider_requests", "account_id, name, status, reason"),
    table("monthlyReports", "monthly_reports", "account_id, enabled, for_clients, sent_month"),
    table("assistantUsage", "assistant_usage", "account_id, day, answers, assists, tokens"),
    table("assistantThreads", "assistant_threads", "account_id, thread_id, handed_over_at, stopped_because"),
    table(
        "audit",
        "audit",
        "id, at, account_id, account_name, actor_id, actor_name, impersonator_id, impersonator_name, action, origin,
         outcome, detail",
    ),
];

pub const WITHHELD: &[&str] = &[
    // Ways in.
    "credentials",
    "links",
    "second_factors",
    "guesses",
    "oauth_apps",
    "oauth_grants",
    "slack_links",
    // The agency's, though filed under its client. The history has the rules in full.
    "client_identities",
    "deployment_clients",
    "contact_claims",
    // Sealed work in progress.
    "idempotency_keys",
    "jobs",
    "failed_jobs",
    "quota_usage",
    "hook_deliveries",
    "early_receipts",
    // Digests, which mean nothing without this server's key.
    "opt_outs",
    "mail_cursors",
    "seen_mails",
    // Made from the contacts and the threads.
    "contact_addresses",
    "thread_words",
    "notices",
    // Made from the knowledge, or not yet part of it.
    "knowledge_passages",
    "knowledge_words",
    "website_readings",
    // A conversation is read by its owner alone.
    "conversations",
    "conversation_events",
    "conversation_inputs",
    "conversation_secrets",
    "model_messages",
    // A token's requests, which last a day.
    "approvals",
];
