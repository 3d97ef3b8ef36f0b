//! Blueprints: putting clients on them, and the part of one that is about modules and agent contexts. The inbox adds
//! knowledge, presets and the assistant's settings, and so has the actions that make and change one.

mod apply;
mod capture;
mod list;
mod private;
mod store;

use fos_core::action::Registry;
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Result, sql};

pub use apply::{ApplyBlueprint, BlueprintMove, UndoBlueprint};
pub use capture::{Context, SetUp, may_hold};
pub use list::{BlueprintRow, Blueprints, DeleteBlueprint, ListBlueprints, count_clients};
pub use private::Private;
pub use store::{agency, changed, check_name, name};

pub use crate::state::{Blueprint, ModuleLayer};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListBlueprints>().add::<DeleteBlueprint>().add::<ApplyBlueprint>().add::<UndoBlueprint>();
}

/// Puts a client on one of its agency's blueprints, or on none. Hold the agency first.
pub(crate) async fn assign(tx: &mut Tx, client: &AccountId, blueprint: Option<&str>) -> Result<()> {
    tx.execute(sql!("DELETE FROM account_blueprints WHERE account_id = $1", client)).await?;
    if let Some(id) = blueprint {
        tx.execute(sql!("INSERT INTO account_blueprints (account_id, blueprint_id) VALUES ($1, $2)", client, id))
            .await?;
    }
    tx.signal(Signal::Account(client.clone()));
    Ok(())
}
