//! Starts the job that reads a mailbox.

use fos_core::jobs::NewJob;
use fos_core::storage::Tx;
use fos_core::{AccountId, Result};

pub const JOB: &str = "read_mailbox";

/// Unless it is running. Hold the account's lock, under which the job ends.
pub(super) async fn read(tx: &mut Tx, owner: &AccountId) -> Result<()> {
    let lane = format!("{JOB} {owner}");
    NewJob { kind: JOB, account: owner, lane: &lane, position: 0, payload: (), run_at: tx.now() }
        .enqueue_or_hasten(tx)
        .await
}
