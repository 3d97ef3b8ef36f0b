//! Reading the audit log.

use fos_core::action::{Action, Authors, Call, Exposure, Registry, Risk, Spec};
use fos_core::audit::{Outcome, Surface};
use fos_core::storage::{Sql, Tx};
use fos_core::{Access, AccountId, DAY, Error, PrincipalId, Reach, Result, Time, paging, say, sql, text};
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListAudit>();
}

/// Keeps a filter by name within what one statement can hold.
const MOST_SPELLINGS: usize = 10_000;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListAudit {
    /// An account's id, or part of the name that it had at the time.
    account: Option<String>,
    /// The id, or part of the name, of who acted or impersonated.
    person: Option<String>,
    /// An action's name, such as `installModule`.
    action: Option<String>,
    /// An action to leave out, such as `markThreadRead`.
    except: Option<String>,
    outcome: Option<Outcome>,
    /// The first UTC day, as in 2026-12-25, or the first instant, as in 2026-12-25T09:00:00Z.
    from: Option<String>,
    /// The last day or instant.
    to: Option<String>,
    /// Only what was done under impersonation, with the rows that started it.
    #[serde(default)]
    impersonated: bool,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AuditPage {
    pub entries: Vec<AuditEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AuditEntry {
    pub id: String,
    pub at: Time,
    pub account_id: AccountId,
    pub account_name: String,
    pub actor_id: PrincipalId,
    pub actor_name: String,
    /// Who really acted, under impersonation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impersonator_id: Option<PrincipalId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impersonator_name: Option<String>,
    pub action: String,
    pub origin: Surface,
    pub outcome: Outcome,
    pub detail: String,
}

impl Action for ListAudit {
    const SPEC: Spec = Spec::new(
        "listAudit",
        Access::Admin,
        Risk::Read,
        "List what was done or refused in the active account and those below it, newest first.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Read the history", Authors::Others);
    type Output = AuditPage;

    async fn run(self, call: &mut Call) -> Result<AuditPage> {
        let size = paging::size(self.limit)?;
        if self.cursor.as_ref().is_some_and(|cursor| !cursor.starts_with("aud_")) {
            return Err(paging::bad_cursor());
        }
        let visible = match call.scope.reach() {
            Reach::All => sql!("1 = 1"),
            Reach::Children => sql!("agency_id = $1", call.scope.account_id()),
            Reach::Own | Reach::Granted => sql!("account_id = $1", call.scope.account_id()),
        };
        let (from, to) = (span("from", self.from)?, span("to", self.to)?);
        if from.zip(to).is_some_and(|((first, _), (_, last))| first > last) {
            return Err(Error::invalid("to", say!("this-is-before-the-start")));
        }
        let tx = call.store.read().await?;
        let account = names(tx, &visible, "account", self.account, &[("account_id", "account_name")]).await?;
        let people = [("actor_id", "actor_name"), ("impersonator_id", "impersonator_name")];
        let person = names(tx, &visible, "person", self.person, &people).await?;
        let query = sql!("SELECT * FROM audit WHERE")
            .then(visible)
            .and(account)
            .and(person)
            // The page shows `installModule` as "Install module".
            .and(self.action.map(|action| sql!("LOWER(action) = $1", action.replace(' ', "").to_lowercase())))
            .and(self.except.map(|action| sql!("action <> $1", action)))
            .and(self.outcome.map(|outcome| sql!("outcome = $1", outcome)))
            .and(from.map(|(first, _)| sql!("at >= $1", first)))
            .and(to.map(|(_, last)| sql!("at <= $1", last)))
            .and(self.impersonated.then(|| sql!("(impersonator_id IS NOT NULL OR action = 'startImpersonation')")))
            .and(self.cursor.map(|cursor| sql!("id < $1", cursor)))
            .then(sql!("ORDER BY id DESC LIMIT $1", size + 1));
        let mut entries: Vec<AuditEntry> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut entries, size, |entry| entry.id.clone());
        Ok(AuditPage { entries, next_cursor })
    }
}

/// The condition that, in one pair of columns, `typed` is the id or part of the name.
async fn names(
    tx: &mut Tx,
    visible: &Sql,
    field: &str,
    typed: Option<String>,
    columns: &[(&'static str, &'static str)],
) -> Result<Option<Sql>> {
    let Some(typed) = typed else { return Ok(None) };
    let pattern = text::search_pattern(field, &typed)?;
    let (part, mut any) = (text::fold(&typed), sql!("(1 = 0"));
    for &(id, name) in columns {
        // Audit rows cannot be changed, so they have no folded key, and the databases fold only ASCII alike.
        let distinct = sql!("SELECT DISTINCT").then(sql!(name)).then(sql!("FROM audit WHERE")).then(visible.clone());
        let spellings: Vec<String> = tx.all(distinct.and(Some(sql!(name).then(sql!("IS NOT NULL"))))).await?;
        let accented = spellings.iter().filter(|name| !name.is_ascii() && text::fold(name).contains(&part));
        any = any.then(sql!("OR")).then(sql!(id)).then(sql!("= $1 OR LOWER(", typed.trim())).then(sql!(name));
        any = any.then(sql!(r") LIKE $1 ESCAPE '\' OR", pattern));
        any = any.then(sql!(name)).then(sql!("IN")).then(Sql::list(accented.take(MOST_SPELLINGS)));
    }
    Ok(Some(any.then(sql!(")"))))
}

/// The first and last millisecond of a day or an instant.
fn span(field: &str, typed: Option<String>) -> Result<Option<(Time, Time)>> {
    let Some(typed) = typed.as_deref().map(str::trim) else { return Ok(None) };
    let time = |instant: Timestamp| Time::from_millis(instant.as_millisecond());
    if let Ok(instant) = typed.parse() {
        return Ok(Some((time(instant), time(instant))));
    }
    let midnight = Date::strptime("%Y-%m-%d", typed).and_then(|day| day.to_zoned(TimeZone::UTC));
    let unreadable = |_| Error::invalid(field, say!("enter-a-day-such-as"));
    let first = time(midnight.map_err(unreadable)?.timestamp());
    Ok(Some((first, Time::from_millis((first + DAY).millis() - 1))))
}
