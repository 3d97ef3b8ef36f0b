//! Storing what a provider said of a connection.

use fos_catalog::{Config, Fault, Manifest, Proof, Values};
use fos_core::account::Account;
use fos_core::identity::link::Purpose;
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Result, english, sql};

use super::agents;
use crate::state::installation::status_after;
use crate::state::{Module, ModuleState, Status};

/// Stores what the provider said of the values that were `tried`, if they are still those in use.
pub(crate) async fn conclude(
    tx: &mut Tx,
    account: &Account,
    tried: &Module<'_>,
    verdict: Result<Proof, Fault>,
) -> Result<ModuleState> {
    let module = Module::load(tx, account, tried.manifest).await?;
    // With a field still to be given, the provider was never asked.
    if module.connection().lacking(tried.manifest).next().is_some() {
        return Ok(module.state());
    }
    let is_current = module.connection().revision == tried.connection().revision;
    if is_current && !tried.is_shared() {
        return settle(tx, account, module, verdict).await;
    }
    // A fault with one client's own number or sender says nothing of the agency's.
    if is_current && !tried.has_own_identity() {
        let mut lent = module.connection().clone();
        match &verdict {
            Ok(proof) => lent.accept(tried.manifest, proof.clone(), tx.now()),
            Err(fault) => lent.refuse(fault, tx.now()),
        }
        tx.rescope(BypassReason::Deployment, &lent.account_id);
        lent.store_verdict(tx).await?;
        super::changed(tx, &lent.account_id, &lent.slug).await?;
        tx.rescope(BypassReason::Deployment, &account.id);
    }
    let state = Module::load(tx, account, tried.manifest).await?.state();
    Ok(verdict.err().into_iter().fold(state, |state, fault| state.with_fault(tried.hide_provider_details(fault))))
}

/// Stores what the provider said of an account's own values.
pub(crate) async fn settle(
    tx: &mut Tx,
    account: &Account,
    mut module: Module<'_>,
    verdict: Result<Proof, Fault>,
) -> Result<ModuleState> {
    match verdict {
        Ok(proof) => {
            if module.own.status != Status::Connected {
                withdraw_handoff(tx, account, module.manifest).await?;
            }
            let (before, is_first_proof) = (module.state(), module.own.proved_at.is_none());
            module.own.accept(module.manifest, proof, tx.now());
            let has_dropped = is_first_proof && drop_unoffered(&mut module);
            let state = super::save(tx, account, module).await?;
            if has_dropped {
                agents::follow_model(tx, account, &before, &state).await?;
            }
            agents::ensure_first(tx, account, &state).await?;
            Ok(state)
        }
        Err(fault) => {
            module.own.refuse(&fault, tx.now());
            Ok(super::save(tx, account, module).await?.with_fault(fault))
        }
    }
}

/// A choice made before there was a key, or with another one, may name what this provider account lacks.
fn drop_unoffered(module: &mut Module<'_>) -> bool {
    let (manifest, own) = (module.manifest, &mut module.own);
    let count = own.config.len();
    for setting in &manifest.settings {
        let Some(value) = own.config.get(&setting.name) else { continue };
        let alone = Config::from_iter([(setting.name.clone(), value.clone())]);
        if manifest.clean_config(&alone, &own.choices).is_err() {
            own.config.remove(&setting.name);
            own.warnings.push(english!("this-account-does-not-offer", module = manifest.name, label = setting.label));
        }
    }
    own.config.len() < count
}

/// Stores new values with the verdict on them, unless that would take a live module down.
pub(crate) async fn replace_connection(
    tx: &mut Tx,
    account: &Account,
    mut module: Module<'_>,
    values: &Values,
    verdict: Result<Proof, Fault>,
) -> Result<ModuleState> {
    match verdict {
        Err(fault) if module.status == Status::Connected => {
            let status = status_after(&fault);
            Ok(ModuleState { status, kept_previous: true, proof: None, ..module.state().with_fault(fault) })
        }
        verdict => {
            module.own.replace_values(tx.app(), values)?;
            settle(tx, account, module, verdict).await
        }
    }
}

/// Ends the module's link, if it has one.
pub(crate) async fn withdraw_handoff(tx: &mut Tx, account: &Account, manifest: &Manifest) -> Result<()> {
    let delete = sql!(
        "DELETE FROM links WHERE account_id = $1 AND purpose = $2 AND subject = $3",
        account.id,
        Purpose::Handoff,
        manifest.slug
    );
    if tx.execute(delete).await? > 0 {
        tx.signal(Signal::Account(account.id.clone()));
    }
    Ok(())
}
