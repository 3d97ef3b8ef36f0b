//! Queues the job that asks providers for what an account's follow-ups need.

use fos_core::jobs::NewJob;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, Result, sql};

pub(crate) const KIND: &str = "provider_requests";

/// It covers the account's clients too. `tx` is scoped to the account.
pub async fn ask_later(tx: &mut Tx, account: &AccountId) -> Result<()> {
    let slugs = tx.app().catalog().modules().filter(|it| it.follow_up.is_some()).map(|it| it.slug.as_str());
    let installed = sql!(
        "SELECT 1 FROM installations WHERE account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1)) AND slug IN",
        account
    );
    let layered = sql!(
        "UNION ALL SELECT 1 FROM blueprints WHERE account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1)) LIMIT 1",
        account
    );
    let installed = installed.then(Sql::list(slugs)).then(layered);
    if tx.bypass(BypassReason::Deployment).optional::<i64>(installed).await?.is_none() {
        return Ok(());
    }
    // One that waits is replaced. One that is under way may have looked already, so this one follows it.
    let (lane, now) = (format!("{KIND} {account}"), tx.now());
    tx.execute(sql!("DELETE FROM jobs WHERE lane = $1 AND leased_by IS NULL", lane)).await?;
    NewJob { kind: KIND, account, lane: &lane, position: now.millis(), payload: (), run_at: now }.enqueue(tx).await
}
