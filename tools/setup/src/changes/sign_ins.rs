//! Ending sign-ins from outside their accounts, and having them checked.

use fos_catalog::{Cause, Connect, Fault};
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{Result, english, sql};

use super::rechecks;
use crate::state::Status;

pub(crate) fn ended(connect: &Connect) -> Fault {
    let message = english!("this-sign-in-has-ended", noun = connect.noun);
    Fault::new(Cause::BadCredential, message)
}

/// `which` is a condition on `installations`. Their rechecks then tell their owners.
pub(crate) async fn end(tx: &mut Tx, connect: &Connect, which: Sql) -> Result<()> {
    // The rows before their jobs, as when their own accounts save them. The other order can deadlock.
    let hold = sql!("UPDATE installations SET revision = revision WHERE");
    tx.bypass(BypassReason::Webhook).execute(hold.then(which.clone())).await?;
    recheck(tx, which.clone()).await?;
    let Fault { cause, message, .. } = ended(connect);
    let update = sql!(
        "UPDATE installations SET app_id = '', line = '', status = $1, cause = $2, message = $3, faulty_field = NULL,
             revision = $4 WHERE",
        Status::Failing,
        cause,
        message,
        fos_core::new_id("rev")
    );
    tx.bypass(BypassReason::Webhook).execute(update.then(which)).await.map(drop)
}

/// Brings their scheduled rechecks forward.
pub(crate) async fn recheck(tx: &mut Tx, which: Sql) -> Result<()> {
    let lanes = sql!("(SELECT $1 || ' ' || account_id || ' ' || slug FROM installations WHERE", rechecks::KIND);
    let hasten = sql!("UPDATE jobs SET run_at = $1 WHERE leased_by IS NULL AND lane IN", tx.now());
    if tx.bypass(BypassReason::Webhook).execute(hasten.then(lanes).then(which).then(sql!(")"))).await? > 0 {
        tx.signal(Signal::Jobs);
    }
    Ok(())
}
