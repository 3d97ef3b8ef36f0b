//! The operations of the modules that need no key. Their work is another crate's, which provides a [`KeylessWork`]
//! to the registry.

use fos_catalog::{BuiltIn, Cause, Config, Fault, Manifest, OperationError};
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Io, Result, Time, say};
use serde_json::Value;

#[non_exhaustive]
pub struct KeylessCall<'a> {
    pub account: &'a AccountId,
    pub operation: &'a str,
    /// Checked against the operation's inputs.
    pub input: Value,
    pub key: &'a str,
}

#[async_trait::async_trait]
pub trait KeylessWork: Send + Sync {
    /// A conflict is the module's refusal of this one request.
    async fn run(&self, io: &mut Io<'_>, call: KeylessCall<'_>) -> Result<Value>;

    /// The starts of the booking module's appointments to come: all, or those that `settings` have no hours for.
    async fn appointments(&self, tx: &mut Tx, account: &AccountId, settings: Option<&Config>) -> Result<Vec<Time>>;
}

/// A warning of the appointments that new `settings` leave out or, with none, that switching off does.
pub(crate) async fn left_behind(
    tx: &mut Tx,
    account: &AccountId,
    manifest: &Manifest,
    settings: Option<&Config>,
) -> Result<Option<String>> {
    let app = tx.app().clone();
    let work =
        app.registry().service::<Box<dyn KeylessWork>>().filter(|_| manifest.built_in() == Some(BuiltIn::Booking));
    let Some(work) = work else { return Ok(None) };
    let starts = work.appointments(tx, account, settings).await?;
    let trouble =
        if settings.is_some() { say!("outside-your-hours-or-on-a-day") } else { say!("with-links-that-will-stop") };
    let count = say!("count-appointment", count = starts.len());
    Ok(starts.first().map(|first| say!("still-booked-the-first-on", trouble, count, date = first.local_date())))
}

pub(super) async fn run(
    io: &mut Io<'_>,
    manifest: &Manifest,
    call: KeylessCall<'_>,
) -> Result<Result<Value, OperationError>> {
    let found = io.app().registry().service::<Box<dyn KeylessWork>>().zip(manifest.operation(call.operation));
    let (work, operation) = found.ok_or_else(|| Error::no_such("operation"))?;
    let input = match operation.clean_input(&call.input) {
        Ok(input) => input.into(),
        Err(problems) => return Ok(Err(OperationError::Invalid(problems))),
    };
    match work.run(io, KeylessCall { input, ..call }).await {
        Err(Error::Invalid(problems)) => Ok(Err(OperationError::Invalid(problems))),
        Err(Error::Conflict(why)) => {
            Ok(Err(OperationError::Failed { fault: Fault::new(Cause::WrongId, why), blames_connection: false }))
        }
        outcome => outcome.map(Ok),
    }
}
