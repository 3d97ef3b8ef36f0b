//! Calling a module's provider with its saved values or its tokens.

use fos_catalog::{Cause, Config, Extras, Fault, OperationError, Proof};
use fos_core::{Io, Result};
use serde_json::Value;

use super::Grant;
use super::built_in::{self, KeylessCall};
use crate::state::Module;

pub(crate) async fn check(io: &mut Io<'_>, module: &Module<'_>) -> Result<Result<Proof, Fault>> {
    if module.manifest.oauth.is_none() {
        let values = module.values(io.app())?;
        return Ok(io.engine().check(module.manifest, &values).await);
    }
    let mut refused = None;
    loop {
        let grant = match Grant::fresh(io, &module.connection().account_id, module.manifest, refused.as_ref()).await? {
            Ok(grant) => grant,
            Err(fault) => return Ok(Err(fault)),
        };
        match io.engine().check(module.manifest, &grant.values).await {
            Err(fault) if refused.is_none() && is_unauthorised(&fault) => refused = Some(grant),
            verdict => return Ok(verdict.map(|proof| grant.dated(proof))),
        }
    }
}

pub(crate) async fn run(
    io: &mut Io<'_>,
    module: &Module<'_>,
    operation: &str,
    config: &Config,
    input: &Value,
    key: &str,
) -> Result<Result<Value, OperationError>> {
    run_with(io, module, operation, config, (input, &Extras::default()), key).await
}

pub(crate) async fn run_with(
    io: &mut Io<'_>,
    module: &Module<'_>,
    operation: &str,
    config: &Config,
    input: (&Value, &Extras),
    key: &str,
) -> Result<Result<Value, OperationError>> {
    if module.manifest.is_keyless() {
        let call = KeylessCall { account: &module.own.account_id, operation, input: input.0.clone(), key };
        return built_in::run(io, module.manifest, call).await;
    }
    if module.manifest.oauth.is_none() {
        let values = module.values(io.app())?;
        return Ok(io.engine().run_with(module.manifest, operation, &values, config, input, key).await);
    }
    let mut refused = None;
    loop {
        let grant = match Grant::fresh(io, &module.connection().account_id, module.manifest, refused.as_ref()).await? {
            Ok(grant) => grant,
            Err(fault) => return Ok(Err(fault.into())),
        };
        match io.engine().run_with(module.manifest, operation, &grant.values, config, input, key).await {
            Err(OperationError::Failed { fault, .. }) if refused.is_none() && is_unauthorised(&fault) => {
                refused = Some(grant);
            }
            outcome => return Ok(outcome),
        }
    }
}

/// An access token can end before its time, so the first refusal of one earns a refresh and another try.
fn is_unauthorised(fault: &Fault) -> bool {
    fault.cause == Cause::BadCredential
}
