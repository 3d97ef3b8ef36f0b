//! The audit log, as a page and as a CSV file.

use std::sync::LazyLock;

use askama::Template;
use axum::body::Body;
use axum::http::StatusCode;
use fos_core::account::Tier;
use fos_core::action::{Action, Registered, Risk};
use fos_core::audit::{Outcome, Surface};
use fos_core::language::Locale;
use fos_core::storage::variant_name;
use fos_core::translate;
use fos_core::{App, Error, Result, english, say, spreadsheet, text};
use fos_inbox::contacts::EraseContact;
use fos_inbox::threads::MarkThreadRead;
use fos_setup::audit::{AuditEntry, ListAudit};
use fos_setup::modules::ConfigureModule;
use futures::{StreamExt, TryStreamExt, stream};
use regex::Regex;
use serde_json::Value;

use super::kit::filters::Filters;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::shell::Shell;
use super::kit::{Reply, download, render};
use crate::routes::Routes;

const ROWS_AT_ONCE: usize = 500;

static ID: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\b[a-z]{3}_[0-9a-f]{20,}\b").expect("the pattern is valid"));
static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\w+").expect("the pattern is valid"));

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/audit", show).get("/a/{account}/audit.csv", export)
}

#[derive(Template)]
#[template(path = "audit/list.html")]
struct AuditPage<'a> {
    app: &'a App,
    frame: Frame,
    shell: Shell,
    spans_accounts: bool,
    /// What the filter takes for each action that writes, and what people call it.
    actions: Vec<(String, String)>,
    query: Filters,
    /// Why the filters cannot be used.
    error: Option<String>,
    entries: Vec<AuditEntry>,
    next_cursor: Option<String>,
}

impl AuditPage<'_> {
    fn title_of(&self, action: &str) -> String {
        translate(&self.app.registry().get(action).map_or_else(|| text::label(action), Registered::title))
    }

    /// A name is never translated, so only our own words before it are.
    fn actor_of(&self, entry: &AuditEntry) -> String {
        let maker = entry.actor_name.strip_prefix(&english!("someone-with-a-link-from", maker = ""));
        maker.map_or_else(|| entry.actor_name.clone(), |maker| say!("someone-with-a-link-from", maker))
    }

    /// Without the ids, which stand for what may have to be erased. The CSV file has them.
    fn detail_of(&self, AuditEntry { action, detail, .. }: &AuditEntry) -> String {
        let (language, detail) = (Locale::current(), ID.replace_all(detail, ""));
        let detail = detail.trim_matches([':', ' ']);
        if let Some((outcome, link)) = detail.split_once(&format!(", {}", english!("by-the-link-for", link = ""))) {
            return format!("{}, {}", language.translate_labels(outcome), say!("by-the-link-for", link));
        }
        if let Some((module, names)) = detail.split_once(": ").filter(|_| action == ConfigureModule::SPEC.name) {
            let manifest = self.app.catalog().modules().find(|manifest| manifest.name == module);
            let label = |found: &regex::Captures| {
                manifest.and_then(|it| it.setting(&found[0])).map_or(found[0].to_owned(), |it| it.label.clone())
            };
            return language.translate_labels(&format!("{module}: {}", WORD.replace_all(names, label)));
        }
        if let Some((label, why)) =
            detail.split_once(": ").filter(|(label, why)| why.ends_with('.') && !label.contains(". "))
            && let translated = language.translate(why)
            && translated != why
        {
            return format!("{}: {translated}", language.translate_labels(label));
        }
        // A short message, such as "Appointment …", could fit the start of "Appointment reminders: live".
        let whole = Some(language.translate(detail))
            .filter(|whole| whole != detail && (detail.ends_with('.') || !detail.contains(": ")));
        whole.unwrap_or_else(|| language.translate_labels(detail).replace("(was ", say!("was-opening")))
    }

    /// The page of the contact or the appointment that it is about.
    fn link_of(&self, entry: &AuditEntry) -> Option<String> {
        let id = ID.find(&entry.detail)?.as_str();
        let part =
            [("con_", "contacts"), ("apt_", "appointments")].into_iter().find(|(start, _)| id.starts_with(start))?.1;
        (entry.action != EraseContact::SPEC.name).then(|| format!("/a/{}/{part}/{id}", entry.account_id))
    }

    fn via(&self, entry: &AuditEntry) -> &'static str {
        match entry.origin {
            Surface::Api => "API",
            Surface::Form => say!("form"),
            Surface::Card => say!("chat"),
            Surface::Model => say!("concierge"),
            Surface::Approval => say!("concierge-approved"),
            Surface::Mcp => "MCP",
            Surface::McpApproval => say!("mcp-approved"),
            Surface::Command => say!("command-line"),
        }
    }
}

fn input(query: &Filters) -> Value {
    let mut input = query.input(&["account", "person", "action", "outcome", "from", "to", "cursor"]);
    input["impersonated"] = query.is("impersonated", "true").into();
    input
}

async fn show(page: Page, query: Filters) -> Reply {
    let mut input = input(&query);
    // Each opening of a conversation is a line, and these would bury the rest.
    if query.get("action").trim().is_empty() {
        input["except"] = MarkThreadRead::SPEC.name.into();
    }
    let (entries, next_cursor, error) = match page.call::<ListAudit>(input).await {
        Ok(found) => (found.entries, found.next_cursor, None),
        Err(error @ Error::Invalid(_)) => (Vec::new(), None, Some(error.to_string())),
        Err(error) => return Err(error.into()),
    };
    let (frame, shell) = page.surround("audit").await?;
    let writes = page.browser.web.app.registry().actions().filter(|action| action.spec.risk != Risk::Read);
    let actions = writes.map(|action| (text::label(action.spec.name), translate(&action.title()))).collect();
    let spans_accounts = page.scope.account().tier != Tier::Subaccount;
    let status = if error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    render(
        status,
        &AuditPage {
            app: &page.browser.web.app,
            frame,
            shell,
            spans_accounts,
            actions,
            query,
            error,
            entries,
            next_cursor,
        },
    )
}

async fn export(page: Page, query: Filters) -> Reply {
    let mut input = input(&query);
    (input["limit"], input["cursor"]) = (ROWS_AT_ONCE.into(), Value::Null);
    // Read before the reply begins, so that a refusal still gets its status.
    let (first, rest) = piece(&page, input).await?;
    let start = [spreadsheet::heading(&COLUMNS)?, first].concat();
    let account = page.scope.account().clone();
    let rest = stream::try_unfold((page, rest), |(page, input)| async move {
        let Some(input) = input else { return Ok(None) };
        let (rows, rest) = piece(&page, input).await?;
        Ok::<_, Error>(Some((rows, (page, rest))))
    });
    // An error breaks the download off, so that part of the log cannot pass for all of it.
    let rest = rest.inspect_err(|error| tracing::warn!(error = error.for_log(), "an audit export broke off"));
    let body = Body::from_stream(stream::iter([Ok(start)]).chain(rest));
    Ok(download(&account, "audit.csv", spreadsheet::MEDIA_TYPE, body))
}

/// Some rows, and the input that gives the next if there are more.
async fn piece(page: &Page, mut input: Value) -> Result<(Vec<u8>, Option<Value>)> {
    let found = page.call::<ListAudit>(input.clone()).await?;
    let rest = found.next_cursor.map(|cursor| {
        input["cursor"] = cursor.into();
        input
    });
    Ok((spreadsheet::rows(found.entries.into_iter().map(cells))?, rest))
}

const COLUMNS: [&str; 12] = [
    "Time",
    "Account",
    "Person",
    "Impersonated by",
    "Action",
    "Outcome",
    "Detail",
    "Via",
    "Id",
    "Account id",
    "Person id",
    "Impersonator id",
];

fn cells(entry: AuditEntry) -> [String; COLUMNS.len()] {
    [
        entry.at.to_string(),
        entry.account_name,
        entry.actor_name,
        entry.impersonator_name.unwrap_or_default(),
        entry.action,
        variant_name(&entry.outcome),
        entry.detail,
        variant_name(&entry.origin),
        entry.id,
        entry.account_id.to_string(),
        entry.actor_id.to_string(),
        entry.impersonator_id.map(|id| id.to_string()).unwrap_or_default(),
    ]
}
