//! Asking a provider again whether a connection works.

use fos_catalog::{Fault, Manifest, OperationError, Proof};
use fos_core::account::Account;
use fos_core::storage::BypassReason;
use fos_core::{Io, Result, new_id, translatable};
use serde_json::json;

use super::connection;
use crate::changes::verdict::conclude;
use crate::changes::work;
use crate::state::{Module, Status};

const COMPLETE: &str = "complete";

/// Checks an account's own connection for a job, unless it is locked, put aside or lacks a field.
pub(crate) async fn recheck(io: &mut Io<'_>, account: &Account, manifest: &Manifest) -> Result<()> {
    let tried = Module::load(&mut *io.read_as(BypassReason::Jobs, &account.id).await?, account, manifest).await?;
    if !tried.own.has_values() || !matches!(tried.status, Status::Connected | Status::Failing | Status::Unverified) {
        return Ok(());
    }
    let verdict = connection::check(io, &tried).await?;
    if verdict.is_ok() {
        retry_work(io, &tried).await?;
    }
    let mut tx = io.write_as(BypassReason::Jobs, &account.id).await?;
    tx.lock(&account.id).await?;
    if work::is_conclusive(&mut tx, &account.id, &manifest.slug, &verdict).await? {
        conclude(&mut tx, account, &tried, verdict).await?;
    }
    tx.commit().await
}

/// A check does no work, so its pass does not end a failure that only work has met.
pub(crate) async fn unless_work_fails(
    io: &mut Io<'_>,
    tried: &Module<'_>,
    verdict: Result<Proof, Fault>,
) -> Result<Result<Proof, Fault>> {
    const ADVICE: &str = translatable!("Once that is mended, try it for real: a check alone cannot tell.");
    if verdict.is_err() || retry_work(io, tried).await? {
        return Ok(verdict);
    }
    let Some(mut fault) = tried.connection().fault() else { return Ok(verdict) };
    if !tried.manifest.operations.contains_key(COMPLETE) && !fault.message.ends_with(ADVICE) {
        fault.message.extend([" ", ADVICE]);
    }
    Ok(Err(fault))
}

/// Whether work is no longer known to fail. A model is asked for a word, since that reaches nobody, and nothing else
/// calls one that is failing.
async fn retry_work(io: &mut Io<'_>, tried: &Module<'_>) -> Result<bool> {
    let connection = tried.connection();
    let (owner, slug) = (&connection.account_id, &connection.slug);
    if connection.cause.is_none()
        || !work::refuses_work(&mut *io.read_as(BypassReason::Deployment, owner).await?, owner, slug).await?
    {
        return Ok(true);
    }
    if !tried.manifest.operations.contains_key(COMPLETE) {
        return Ok(false);
    }
    let input = json!({ "prompt": "Answer with the one word: ready" });
    match connection::run(io, tried, COMPLETE, &tried.config(), &input, &new_id("req")).await? {
        Ok(_) => work::note_work(io, owner, slug, None).await.map(|()| true),
        Err(OperationError::Invalid(_) | OperationError::Failed { .. }) => Ok(false),
    }
}
