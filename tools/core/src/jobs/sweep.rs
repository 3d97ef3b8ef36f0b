//! Deletes rows that have expired.

use super::{Handler, Job, JobLimits, NewJob, Next};
use crate::account::Account;
use crate::identity::impersonation;
use crate::identity::link::Purpose;
use crate::storage::{BypassReason, Mode, Tx};
use crate::{App, HOUR, Result, files, retention, sql};

const KIND: &str = "sweep";

pub(super) struct Sweep;

pub(super) async fn schedule(tx: &mut Tx) -> Result<()> {
    let platform = Account::platform(tx).await?;
    files::tidy_if_needed(tx, &platform.id).await?;
    NewJob { kind: KIND, account: &platform.id, lane: KIND, position: 0, payload: (), run_at: tx.now() }
        .enqueue(tx)
        .await
}

#[async_trait::async_trait]
impl Handler for Sweep {
    fn kind(&self) -> &'static str {
        KIND
    }

    fn limits(&self) -> JobLimits {
        JobLimits::RECURRING
    }

    async fn run(&self, app: &App, job: &Job) -> Result<Next> {
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::Jobs).await?;
        let now = tx.now();
        impersonation::close(&mut tx, sql!("c.expires_at <= $1", now)).await?;
        // An expired invitation stays, so that its account can see that nobody came.
        tx.execute(sql!("DELETE FROM links WHERE expires_at <= $1 AND purpose <> $2", now, Purpose::Invitation))
            .await?;
        for table in [
            "credentials",
            "guesses",
            "idempotency_keys",
            "conversation_secrets",
            "hook_deliveries",
            "subscriptions",
            "approvals",
            "visitor_counts",
        ] {
            tx.execute(sql!("DELETE FROM").then(sql!(table)).then(sql!("WHERE expires_at <= $1", now))).await?;
        }
        tx.execute(sql!("DELETE FROM quota_usage WHERE day < $1", now.day())).await?;
        crate::identity::person::sweep(&mut tx).await?;
        files::tidy_if_needed(&mut tx, &job.account_id).await?;
        tx.commit().await?;
        retention::apply(app).await?;
        Ok(Next::Again(HOUR))
    }
}
