//! Background work that has failed for good, for the platform's admins.

use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Call, Exposure, Registry, Risk, Spec};
use fos_core::jobs::failed;
use fos_core::storage::Sql;
use fos_core::{Access, AccountId, Error, Result, Scope, Time, paging, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListFailedJobs>().add::<RetryFailedJobs>().add::<DiscardFailedJob>();
}

fn check_at_platform(scope: &Scope) -> Result<()> {
    match scope.account().tier {
        Tier::Platform => Ok(()),
        _ => Err(Error::forbidden(say!("failed-jobs-are-kept-for-the-whole"))),
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ListFailedJobs {
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FailedJobs {
    /// The latest to fail comes first.
    pub jobs: Vec<FailedJob>,
    pub total: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct FailedJob {
    pub id: String,
    pub account_id: AccountId,
    pub account_name: String,
    pub kind: String,
    pub attempts: u32,
    /// Of the last attempt.
    pub error: String,
    pub failed_at: Time,
}

impl Action for ListFailedJobs {
    const SPEC: Spec = Spec::new(
        "listFailedJobs",
        Access::Platform,
        Risk::Read,
        "List the background jobs of all accounts that have used up their attempts.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List failed jobs", Authors::Others);
    type Output = FailedJobs;

    async fn run(self, call: &mut Call) -> Result<FailedJobs> {
        check_at_platform(&call.scope)?;
        let (size, tx) = (paging::size(self.limit)?, call.store.read().await?);
        let query = sql!(
            "SELECT f.id, f.account_id, a.name AS account_name, f.kind, f.attempts, f.error, f.failed_at
             FROM failed_jobs f JOIN accounts a ON a.id = f.account_id WHERE 1 = 1"
        );
        let query = query.and(self.cursor.as_deref().map(after).transpose()?);
        let mut jobs: Vec<FailedJob> =
            tx.all(query.then(sql!("ORDER BY f.failed_at DESC, f.id DESC LIMIT $1", size + 1))).await?;
        let next_cursor = paging::cut(&mut jobs, size, |job| format!("{}.{}", job.failed_at.millis(), job.id));
        Ok(FailedJobs { jobs, total: tx.one(sql!("SELECT COUNT(*) FROM failed_jobs")).await?, next_cursor })
    }
}

fn after(cursor: &str) -> Result<Sql> {
    let read = cursor.split_once('.').and_then(|(at, id)| Some((at.parse::<i64>().ok()?, id)));
    let (at, id) = read.ok_or_else(paging::bad_cursor)?;
    Ok(sql!("(f.failed_at, f.id) < ($1, $2)", at, id))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RetryFailedJobs {
    /// One job. If left out, all of them.
    id: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct JobCount {
    pub jobs: usize,
}

impl Action for RetryFailedJobs {
    const SPEC: Spec = Spec::new(
        "retryFailedJobs",
        Access::Platform,
        Risk::Confirm,
        "Put one failed job, or all, back in the queue with fresh attempts.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Retry failed jobs", Authors::Server);
    type Output = JobCount;

    async fn run(self, call: &mut Call) -> Result<JobCount> {
        check_at_platform(&call.scope)?;
        let which: Sql = self.id.map_or_else(|| sql!("1 = 1"), |id| sql!("id = $1", id));
        let jobs = failed::retry(call.store.write().await?, which).await?;
        call.audit_in_english(|| say!("count-job", count = jobs));
        Ok(JobCount { jobs })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DiscardFailedJob {
    id: String,
}

impl Action for DiscardFailedJob {
    const SPEC: Spec = Spec::new(
        "discardFailedJob",
        Access::Platform,
        Risk::Confirm,
        "Delete a failed job for good, with whatever it was to deliver.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Discard a failed job", Authors::Server);
    type Output = JobCount;

    async fn run(self, call: &mut Call) -> Result<JobCount> {
        check_at_platform(&call.scope)?;
        let delete = sql!("DELETE FROM failed_jobs WHERE id = $1 RETURNING kind", self.id);
        let kinds: Vec<String> = call.store.write().await?.all(delete).await?;
        call.audit_in_english(|| text::list(&kinds));
        Ok(JobCount { jobs: kinds.len() })
    }
}
