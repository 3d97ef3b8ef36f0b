//! One job for each installation asks its provider again. A shared credential is one installation, the agency's.

use std::time::Duration;

use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Handler, Job, NewJob, Next};
use fos_core::storage::Tx;
use fos_core::{AccountId, App, DAY, Result, Time, sql};

use super::watch::{self, Watch};
use crate::modules::{self, ModuleState, Status};

const KIND: &str = "recheck";
const INTERVAL: Duration = Duration::from_secs(6 * 60 * 60);
const FIRST_RETRY: Duration = Duration::from_secs(5 * 60);

fn lane(account: &AccountId, slug: &str) -> String {
    format!("{KIND} {account} {slug}")
}

/// A recheck that is under way may have had its answer already, so it is marked to be followed by another.
/// `tx` must hold the account.
pub(super) async fn recheck_now(tx: &mut Tx, account: &AccountId, slug: &str) -> Result<()> {
    let mark =
        sql!("UPDATE jobs SET checkpoint = 'true' WHERE lane = $1 AND leased_by IS NOT NULL", lane(account, slug));
    tx.execute(mark).await?;
    recheck_within(Duration::ZERO, tx, account, slug).await
}

/// Schedules a recheck, or brings forward one that was due later.
pub(super) async fn recheck_within(wait: Duration, tx: &mut Tx, account: &AccountId, slug: &str) -> Result<()> {
    let lane = lane(account, slug);
    NewJob { kind: KIND, account, lane: &lane, position: 0, payload: slug, run_at: tx.now() + wait }
        .enqueue_or_hasten(tx)
        .await
}

pub(super) fn wait(watch: &Watch, state: &ModuleState, now: Time) -> Duration {
    let backed_off = FIRST_RETRY * (1 << watch.retries.min(12));
    let usual = match state.status {
        _ if watch::is_sound(state) => INTERVAL,
        Status::Connected | Status::Unverified => backed_off.min(INTERVAL),
        Status::Failing => backed_off.min(DAY),
        // The provider is not asked about these, but they may change with no save.
        Status::NeedsSetup | Status::Skipped | Status::NotNeeded | Status::Locked => INTERVAL,
    };
    let deadlines = [watch.warn_at, watch.expires_at].into_iter().flatten().filter(|time| *time > now);
    deadlines.map(|time| time.since(now)).fold(jittered(usual), Duration::min)
}

/// Keeps modules that were connected together, or met the same outage, from being checked together.
fn jittered(wait: Duration) -> Duration {
    wait.mul_f64(rand::random_range(0.8..1.2))
}

pub(super) struct Rechecks;

#[async_trait::async_trait]
impl Handler for Rechecks {
    fn kind(&self) -> &'static str {
        KIND
    }

    async fn run(&self, app: &App, job: &Job) -> Result<Next> {
        let slug: String = job.payload(app)?;
        let lineage = Account::lineage(&mut job.write(app).await?, &job.account_id).await?;
        let is_active = lineage.iter().all(|account| account.status == AccountStatus::Active);
        // A suspension ends, and a manifest may be put back.
        let Some((account, manifest)) = lineage.last().zip(app.catalog().get(&slug)).filter(|_| is_active) else {
            return Ok(Next::Again(jittered(INTERVAL)));
        };
        // The queue gives up on a job that keeps failing, which would end the watch.
        if let Err(error) = modules::recheck(app, account, manifest).await {
            tracing::warn!(job.id, error = error.for_log(), "could not recheck a module");
        }

        let mut tx = app.write_as(&account.id).await?;
        tx.lock(&account.id).await?;
        tx.execute(sql!("UPDATE module_health SET retries = retries + 1").then(watch::row(&account.id, &slug))).await?;
        let wait = super::review(&mut tx, account, manifest).await?;
        let is_doubted = tx.exists(sql!("SELECT 1 FROM jobs WHERE id = $1 AND checkpoint IS NOT NULL", job.id)).await?;
        // Under the account's lock, so that a change made meanwhile finds the next job there to bring forward.
        job.finish(&mut tx).await?;
        if let Some(wait) = wait {
            recheck_within(if is_doubted { Duration::ZERO } else { wait }, &mut tx, &account.id, &slug).await?;
        }
        tx.commit().await.map(|()| Next::Finished)
    }
}
