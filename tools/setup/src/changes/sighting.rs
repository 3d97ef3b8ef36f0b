//! Noting that a website's chat has been seen on the business's own site.

use fos_catalog::BuiltIn;
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Result, sql};

use crate::state::Installation;

/// Only the first time counts. Hold the account's lock.
pub async fn note(tx: &mut Tx, account: &AccountId, site: &str) -> Result<()> {
    let slug = BuiltIn::Website.slug();
    let row = sql!("WHERE account_id = $1 AND slug = $2", account, slug);
    // A client that has the module from its agency has no row of its own.
    if !tx.exists(sql!("SELECT 1 FROM installations").then(row.clone())).await? {
        Installation::empty(account, slug).store(tx).await?;
    }
    let mark = sql!("UPDATE installations SET received_at = $1, registration = $2", tx.now(), site);
    if tx.execute(mark.then(row).then(sql!("AND received_at IS NULL"))).await? > 0 {
        tx.signal(Signal::Account(account.clone()));
    }
    Ok(())
}
