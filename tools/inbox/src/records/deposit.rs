//! Queues the job that settles an appointment's deposit.

use fos_core::jobs::NewJob;
use fos_core::storage::Tx;
use fos_core::{AccountId, Result, Time, sql};

pub(crate) const JOB: &str = "settle_deposit";

pub(crate) async fn look_at(tx: &mut Tx, account: &AccountId, appointment: &str, run_at: Time) -> Result<()> {
    // A lane for each time, so that a payment does not wait behind the end of its hold.
    let lane = format!("{JOB} {appointment} {}", run_at.millis());
    NewJob { kind: JOB, account, lane: &lane, position: 0, payload: appointment, run_at }.enqueue(tx).await
}

/// Call it when a link has been paid, whatever it was for.
pub(crate) async fn note_payment(tx: &mut Tx, account: &AccountId, link: &str) -> Result<()> {
    let waiting = sql!("SELECT id FROM appointments WHERE payment_id = $1 AND account_id = $2", link, account);
    match tx.optional::<String>(waiting).await? {
        Some(appointment) => look_at(tx, account, &appointment, tx.now()).await,
        None => Ok(()),
    }
}
