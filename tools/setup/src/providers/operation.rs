//! Runs a module's operation, within the rules of sharing.

use fos_catalog::{Cause, Config, Engine, Extras, Fault, OperationError};
use fos_core::account::Account;
use fos_core::action::Call;
use fos_core::audit::Outcome;
use fos_core::storage::BypassReason;
use fos_core::{App, Error, Io, Result, Scope, english, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::outgoing::{Outbox, Outgoing};
use super::{Claim, Reservation, connection};
use crate::changes::{verdict, work};
use crate::state::{Module, Status, webhook};

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct OperationResult {
    /// When true, the other keys are the operation's result. When false, they are the module's state, whose `cause`
    /// and `message` say why the provider did not do it.
    pub ok: bool,
    #[serde(flatten)]
    pub rest: Map<String, Value>,
}

/// Runs an operation of an installed module. A refusal of its credential takes the module down.
pub(crate) async fn operate(
    call: &mut Call,
    used: &Module<'_>,
    operation: &str,
    config: &Config,
    input: &Value,
) -> Result<OperationResult> {
    let (manifest, account) = (used.manifest, call.scope.account().clone());
    let key = call.begin_effect().await?;
    let io = &mut call.store.io();
    let outcome = match Outgoing::of(&call.app, used, operation, input) {
        Some((outbox, send)) => send_on_record(io, &call.scope, used, outbox, &send, config, &key).await?,
        None => work(io, &account, used, operation, config, (input, &Extras::default()), &key).await?,
    };
    let reaches_people = manifest.operations.get(operation).is_some_and(|known| known.reaches_people);
    let (outcome, rest) = match outcome {
        Ok(result) => (Outcome::Ok, result),
        Err(OperationError::Invalid(problems)) => return Err(problems.into()),
        Err(OperationError::Failed { fault, blames_connection }) => {
            let is_refusal = !fault.cause.is_transient() && !fault.leaves_doubt();
            let state = match blames_connection {
                true => verdict::conclude(call.store.write().await?, &account, used, Err(fault)).await?,
                false if fault.cause.is_transient() => {
                    let mut fault = used.hide_provider_details(fault);
                    // The reply may have been lost after the work was done.
                    if reaches_people && fault.leaves_doubt() {
                        fault.message.push_str(english!("it-may-have-gone-through"));
                    }
                    used.state().with_fault(fault)
                }
                false => used.state().with_fault(fault),
            };
            (if is_refusal { Outcome::Refused } else { Outcome::Failed }, serde_json::to_value(state)?)
        }
    };
    let ok = outcome == Outcome::Ok;
    call.audit_as(
        outcome,
        format!("{}: {} {}", manifest.name, operation, if ok { "done" } else { english!("not-done-phrase") }),
    );
    let mut rest = match rest {
        Value::Object(fields) => fields,
        other => Map::from_iter([("result".to_owned(), other)]),
    };
    rest.remove("ok");
    Ok(OperationResult { ok, rest })
}

/// As [`work`], by the outbox's rules and in the contact's thread.
async fn send_on_record(
    io: &mut Io<'_>,
    scope: &Scope,
    used: &Module<'_>,
    outbox: &dyn Outbox,
    send: &Outgoing<'_>,
    config: &Config,
    key: &str,
) -> Result<Result<Value, OperationError>> {
    let mut tx = io.write(scope).await?;
    tx.lock(scope.account_id()).await?;
    let message = outbox.begin(&mut tx, scope, send).await?;
    tx.commit().await?;

    // A receipt repeats the key, and so names the message.
    let (input, key) = (Value::Object(send.input.clone()), message.as_deref().unwrap_or(key));
    let outcome = work(io, scope.account(), used, send.operation, config, (&input, &Extras::default()), key).await;
    let answer = match &outcome {
        Ok(Ok(output)) => Ok(output.clone()),
        Ok(Err(OperationError::Failed { fault, blames_connection })) => {
            Err(if *blames_connection || fault.cause.is_transient() {
                used.hide_provider_details(fault.clone())
            } else {
                fault.clone()
            })
        }
        Ok(Err(invalid)) => Err(Fault::new(Cause::WrongKind, invalid.to_string())),
        Err(Error::Internal(_)) => return outcome,
        Err(refusal) => Err(Fault::new(Cause::MissingPermission, refusal.to_string())),
    };
    let mut tx = io.write(scope).await?;
    tx.lock(scope.account_id()).await?;
    outbox.end(&mut tx, scope, send, message, answer).await?;
    tx.commit().await.and(outcome)
}

/// Asks the provider, within the rules of sharing, and tells the connection's health of the outcome.
pub(crate) async fn work(
    io: &mut Io<'_>,
    account: &Account,
    used: &Module<'_>,
    operation: &str,
    config: &Config,
    input: (&Value, &Extras),
    key: &str,
) -> Result<Result<Value, OperationError>> {
    let (app, manifest) = (io.app(), used.manifest);
    check_allowed(used, operation)?;
    if !manifest.operations.contains_key(operation) && operation != fos_catalog::FileRules::SEND {
        return Ok(connection::run_with(io, used, operation, config, input, key).await?.map_err(spare_connection));
    }
    let claim = input.0["to"].as_str().and_then(|address| Claim::on(app, used, address));
    let (mut reservation, mut is_new_claim) = (None, false);
    if used.is_lent_credential() {
        let mut tx = io.write_as(BypassReason::Deployment, &account.id).await?;
        if let Some(claim) = &claim {
            is_new_claim = claim.stake(&mut tx, &account.id, manifest).await?;
        }
        reservation = Some(Reservation::make(&mut tx, account, manifest).await?);
        tx.commit().await?;
    }
    let mut config = config.clone();
    config.extend(receipt_url(app, used).map(|url| ("receiptUrl".to_owned(), url.into())));
    let outcome = connection::run_with(io, used, operation, &config, input, key).await?;
    if let Some(reservation) = reservation.filter(|_| outcome.is_err()) {
        let mut tx = io.write_as(BypassReason::Deployment, &account.id).await?;
        let may_have_arrived = matches!(&outcome, Err(OperationError::Failed { fault, .. }) if fault.leaves_doubt());
        if let Some(claim) = claim.filter(|_| is_new_claim && !may_have_arrived) {
            claim.release(&mut tx, &account.id).await?;
        }
        reservation.give_back(&mut tx, account, manifest).await?;
        tx.commit().await?;
    }
    // The answer will come from the address that the provider has for this person.
    let given = outcome.as_ref().ok().and_then(|output| output["address"].as_str());
    if let Some(claim) = given.and_then(|address| Claim::on(app, used, address)) {
        let mut tx = io.write_as(BypassReason::Deployment, &account.id).await?;
        claim.stake_if_free(&mut tx, &account.id, manifest).await?;
        tx.commit().await?;
    }
    tell_health(io, used, &outcome).await?;
    Ok(outcome)
}

/// The server's own look-ups may need a permission that real work does not, so only a dead credential counts.
fn spare_connection(error: OperationError) -> OperationError {
    match error {
        OperationError::Failed { fault, .. } if !matches!(fault.cause, Cause::BadCredential | Cause::Expired) => {
            OperationError::Failed { fault, blames_connection: false }
        }
        other => other,
    }
}

/// Twilio refuses a message whose receipts would go to an address that it cannot call, such as localhost.
fn receipt_url(app: &App, used: &Module<'_>) -> Option<String> {
    let hook = used.connection().hook_id.as_ref().filter(|_| used.manifest.webhook.is_some())?;
    Engine::is_public(&app.options().public_url).then(|| webhook::url(app, hook))
}

async fn tell_health(io: &mut Io<'_>, used: &Module<'_>, outcome: &Result<Value, OperationError>) -> Result<()> {
    let connection = used.connection();
    let refusal = match outcome {
        // A client's own number or sender says nothing of the agency's.
        _ if used.has_own_identity() => return Ok(()),
        Ok(_) if connection.status == Status::Failing => None,
        Err(OperationError::Failed { fault, blames_connection: true }) => Some(fault.cause),
        _ => return Ok(()),
    };
    work::note_work(io, &connection.account_id, &connection.slug, refusal).await
}

pub(crate) fn check_allowed(module: &Module<'_>, operation: &str) -> Result<()> {
    if module.is_shared() && !module.manifest.operation(operation).is_some_and(|known| known.shareable) {
        return Err(Error::forbidden(say!("cannot-be-run-on-the-connection", operation)));
    }
    Ok(())
}
