//! Calling a module's provider with its saved values or its tokens.

use fos_catalog::{Cause, Config, Extras, Fault, OperationError, Proof};
use fos_catalog::{Connect, Oauth, Values};
use fos_core::{Io, Result};
use serde_json::Value;

use super::Grant;
use super::built_in::{self, KeylessCall};
use crate::changes::sign_ins;
use crate::state::Module;

/// Values for a provider, and the grant that their access token is from, if any.
struct Access {
    values: Values,
    grant: Option<Grant>,
}

/// Gives a connection's values to one caller, and gives them once more, renewed, if the first are refused: an access
/// token can end before its time.
pub(crate) struct Attempts<'a> {
    module: &'a Module<'a>,
    access: Option<Access>,
    is_second: bool,
}

impl<'a> Attempts<'a> {
    pub fn on(module: &'a Module<'a>) -> Self {
        Self { module, access: None, is_second: false }
    }

    pub async fn values(&mut self, io: &mut Io<'_>) -> Result<Result<&Values, Fault>> {
        let (manifest, connection) = (self.module.manifest, self.module.connection());
        let connect = manifest.connect.as_ref().filter(|_| connection.is_signed_in());
        if let Some(connect) = connect.filter(|_| connection.app.is_none()) {
            return Ok(Err(sign_ins::ended(connect)));
        }
        let mut access = Access { values: self.module.values(io.app())?, grant: None };
        if manifest.oauth.is_some() || connect.is_some_and(Connect::refreshes) {
            let refused = self.access.take().and_then(|earlier| earlier.grant);
            self.is_second = refused.is_some();
            let grant = match Grant::fresh(io, &connection.account_id, manifest, refused.as_ref()).await? {
                Ok(grant) => grant,
                Err(fault) => return Ok(Err(fault)),
            };
            match connect {
                Some(_) => drop(access.values.insert(Oauth::ACCESS_TOKEN.to_owned(), grant.access_token().into())),
                None => access.values = grant.values.clone(),
            }
            access.grant = Some(grant);
        }
        Ok(Ok(&self.access.insert(access).values))
    }

    pub fn tries_again(&self, fault: &Fault) -> bool {
        fault.cause == Cause::BadCredential && !self.is_second && self.grant().is_some()
    }

    pub fn explain(&self, fault: Fault) -> Fault {
        let connect = self.module.manifest.connect.as_ref().filter(|_| self.module.connection().is_signed_in());
        match connect {
            Some(connect) => after_sign_in(connect, fault),
            None => fault,
        }
    }

    fn grant(&self) -> Option<&Grant> {
        self.access.as_ref()?.grant.as_ref()
    }
}

/// Nobody typed a field, so advice about one is of no use.
pub(crate) fn after_sign_in(connect: &Connect, fault: Fault) -> Fault {
    match fault.field {
        Some(_) if !fault.cause.is_transient() => Fault { message: connect.refused.clone(), field: None, ..fault },
        _ => Fault { field: None, ..fault },
    }
}

pub(crate) async fn check(io: &mut Io<'_>, module: &Module<'_>) -> Result<Result<Proof, Fault>> {
    let mut attempts = Attempts::on(module);
    loop {
        let verdict = match attempts.values(io).await? {
            Ok(values) => io.engine().check(module.manifest, values).await,
            Err(fault) => return Ok(Err(fault)),
        };
        match (verdict, attempts.grant()) {
            (Err(fault), _) if attempts.tries_again(&fault) => {}
            (Err(fault), _) => return Ok(Err(attempts.explain(fault))),
            (Ok(proof), Some(grant)) => return Ok(Ok(grant.dated(proof))),
            (Ok(proof), None) => return Ok(Ok(proof)),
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
    let mut attempts = Attempts::on(module);
    loop {
        let outcome = match attempts.values(io).await? {
            Ok(values) => io.engine().run_with(module.manifest, operation, values, config, input, key).await,
            Err(fault) => return Ok(Err(fault.into())),
        };
        match outcome {
            Err(OperationError::Failed { fault, .. }) if attempts.tries_again(&fault) => {}
            Err(OperationError::Failed { fault, blames_connection }) => {
                return Ok(Err(OperationError::Failed { fault: attempts.explain(fault), blames_connection }));
            }
            outcome => return Ok(outcome),
        }
    }
}
