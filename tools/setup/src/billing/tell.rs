//! Saying what billing did, in the audit log.

use fos_core::account::Account;
use fos_core::audit::{Entry, Outcome, Surface};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Person, Result};

fn entry<'a>(account: &'a Account, detail: &'a str) -> Entry<'a> {
    let actor = Person { id: "billing".into(), name: "Billing".to_owned() };
    Entry { detail, ..Entry::new(account, actor, "billing", Surface::Api) }
}

/// `tx` is the seller's. That reaches the log of an agency's clients, but not that of the platform's agencies.
pub(super) async fn log(tx: &mut Tx, buyer: &Account, detail: &str) -> Result<()> {
    tx.rescope(BypassReason::Jobs, &buyer.id);
    let recorded = entry(buyer, detail).record(tx).await;
    tx.rescope(BypassReason::Jobs, buyer.parent_id.as_ref().unwrap_or(&buyer.id));
    recorded
}

pub(super) async fn log_fault(tx: &mut Tx, seller: &Account, detail: &str) -> Result<()> {
    Entry { outcome: Outcome::Failed, ..entry(seller, detail) }.record(tx).await
}
