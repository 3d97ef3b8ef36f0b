//! Last month's results, mailed to an account's admins.

use std::time::Duration;

use fos_core::account::{Account, AccountStatus, Tier};
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, Error, HOUR, Io, Result, Time, english, say, sql};
use fos_language::{DateStyle, Language};
use fos_setup::notify::{BRAND, write_to_admins};
use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Results;
use super::period::{self, Period};

const KIND: &str = "monthly_report";
const BATCH: usize = 10;

/// The first day of the last month that has ended in every time zone, which is so at noon UTC on the 1st.
fn last_month(now: Time) -> Date {
    period::today(now - 12 * HOUR, &TimeZone::UTC).first_of_month().saturating_sub(1.month())
}

fn next_run(now: Time) -> Time {
    period::start_of(last_month(now).saturating_add(2.months()), &TimeZone::UTC) + 12 * HOUR
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MonthlyReport {
    /// By its own choice, or else by its agency's.
    pub enabled: bool,
    pub for_clients: bool,
}

impl MonthlyReport {
    async fn of(tx: &mut Tx, account: &AccountId) -> Result<Self> {
        let query = sql!(
            "SELECT COALESCE(own.enabled, agency.for_clients, 0) AS enabled, COALESCE(own.for_clients, 0) AS for_clients FROM accounts a
             LEFT JOIN monthly_reports own ON own.account_id = a.id LEFT JOIN monthly_reports agency ON agency.account_id = a.parent_id
             WHERE a.id = $1",
            account
        );
        tx.bypass(BypassReason::Ancestors).one(query).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetMonthlyReport {}

impl Action for GetMonthlyReport {
    const SPEC: Spec = Spec::new(
        "getMonthlyReport",
        Access::Admin,
        Risk::Read,
        "Whether each month's results are emailed to the admins.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See whether the monthly email is on", Authors::Server);
    type Output = MonthlyReport;

    async fn run(self, call: &mut Call) -> Result<MonthlyReport> {
        MonthlyReport::of(call.store.read().await?, call.scope.account_id()).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetMonthlyReport {
    #[schemars(title = "Email this account's results to its admins")]
    enabled: Option<bool>,
    /// For an agency. A client can switch its own off.
    #[schemars(title = "Email each client its results, in my brand")]
    for_clients: Option<bool>,
}

impl Action for SetMonthlyReport {
    const SPEC: Spec = Spec::new(
        "setMonthlyReport",
        Access::Admin,
        Risk::Write,
        "Switch the monthly email of results on or off, for this account or for all an agency's clients. It goes on the 1st.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change the monthly email", Authors::Server).with_approval();
    type Output = MonthlyReport;

    async fn run(self, call: &mut Call) -> Result<MonthlyReport> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        if self.for_clients == Some(true) && account.tier != Tier::Agency {
            return Err(Error::invalid("forClients", say!("only-an-agency-has-clients")));
        }
        let upsert = sql!(
            "INSERT INTO monthly_reports (account_id, enabled, for_clients) VALUES ($1, $2, COALESCE($3, 0)) ON CONFLICT (account_id)
             DO UPDATE SET enabled = COALESCE($2, monthly_reports.enabled), for_clients = COALESCE($3, monthly_reports.for_clients)",
            account.id,
            self.enabled,
            self.for_clients
        );
        tx.execute(upsert).await?;
        let (lane, run_at) = (format!("{KIND} {}", account.id), next_run(tx.now()));
        NewJob { kind: KIND, account: &account.id, lane: &lane, position: 0, payload: (), run_at }.enqueue(tx).await?;
        let report = MonthlyReport::of(tx, &account.id).await?;
        let own = if report.enabled { english!("monthly-email-is-on") } else { english!("monthly-email-is-off") };
        let theirs = if report.for_clients { english!("clients-get-theirs") } else { "" };
        call.audit(format!("{own} {theirs}").trim_end());
        Ok(report)
    }
}

pub(crate) struct MonthlyReports;

#[async_trait::async_trait]
impl Worker for MonthlyReports {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(2, 1).with_attempts(i64::MAX);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (now, month) = (io.app().now(), last_month(io.app().now()));
        let due = sql!(
            "SELECT a.* FROM accounts a LEFT JOIN monthly_reports r ON r.account_id = a.id
             WHERE (a.id = $1 AND r.enabled = 1 OR a.parent_id = $1 AND r.enabled IS NULL
                    AND EXISTS (SELECT 1 FROM monthly_reports WHERE account_id = $1 AND for_clients = 1))
             AND COALESCE(r.sent_month, '') < $2 AND a.created_at < $3 ORDER BY a.id LIMIT $4",
            job.account_id,
            month.to_string(),
            period::start_of(month.saturating_add(1.month()), &TimeZone::UTC),
            BATCH
        );
        let accounts: Vec<Account> = io.read_as(BypassReason::Jobs, &job.account_id).await?.all(due).await?;
        for account in &accounts {
            report(io, account, month).await?;
        }
        // A pause, so that many clients' mail does not flood the mail server.
        Ok(Next::Again(if accounts.len() == BATCH { Duration::from_secs(5) } else { next_run(now).since(now) }))
    }
}

async fn report(io: &mut Io<'_>, account: &Account, month: Date) -> Result<()> {
    let mut tx = io.read_as(BypassReason::Jobs, &account.id).await?;
    let is_active = Account::lineage(&mut tx, &account.id).await?.iter().all(|it| it.status == AccountStatus::Active);
    let zone = period::zone_of(&mut tx, account).await?;
    let results = Results::of(&mut tx, account, Period { from: month, to: month.last_of_month() }, &zone).await?;
    drop(tx);

    let mut tx = io.write_as(BypassReason::Jobs, &account.id).await?;
    let mark = sql!(
        "INSERT INTO monthly_reports (account_id, sent_month) VALUES ($1, $2) ON CONFLICT (account_id)
         DO UPDATE SET sent_month = $2 WHERE COALESCE(monthly_reports.sent_month, '') < $2",
        account.id,
        month.to_string()
    );
    if tx.execute(mark).await? == 1 && is_active {
        let url = tx.app().url(&format!("/a/{}/results?from={}&to={}", account.id, results.from, results.to));
        let letter = || {
            let month = Language::current().date(month, DateStyle::Month);
            let figures = results.headlines().into_iter().map(|(name, figure)| format!("{name}: {figure}"));
            let sources = results
                .leads_by_source
                .iter()
                .map(|source| format!("{} {}", Language::current().translate_label(&source.name), source.count))
                .collect::<Vec<_>>();
            let lines = figures
                .chain((!sources.is_empty()).then(|| say!("where-leads-came-from", sources = sources.join(", "))));
            let text = say!(
                "this-is-how-went-for-see",
                month,
                account = account.name,
                figures = lines.collect::<Vec<_>>().join("\n"),
                url
            );
            (say!("your-results-for-from", month, brand = BRAND), text)
        };
        write_to_admins(&mut tx, account, letter).await?;
    }
    tx.commit().await
}
