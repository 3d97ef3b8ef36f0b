//! A blueprint as it is stored: a layer between an agency and some of its clients.

use std::collections::BTreeMap;

use fos_catalog::Config;
use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, Error, Result, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::contexts::Override;

#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Blueprint {
    pub id: String,
    pub name: String,
    /// By slug.
    pub modules: BTreeMap<String, ModuleLayer>,
    pub(crate) contexts: ContextLayer,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct ModuleLayer {
    /// For a module that needs no key: each client that is entitled has it live.
    pub switched_on: bool,
    pub config: Config,
}

/// Its own contexts are rows of `agents`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct ContextLayer {
    /// To the agency's contexts.
    pub changes: Vec<Override>,
    /// In place of the agency's default.
    pub default_id: Option<String>,
}

impl Blueprint {
    /// The one that a client is on.
    pub async fn of(tx: &mut Tx, account: &Account) -> Result<Option<Self>> {
        Ok(Self::of_clients(tx, std::slice::from_ref(account)).await?.pop().map(|(_, blueprint)| blueprint))
    }

    pub(crate) async fn of_clients(tx: &mut Tx, accounts: &[Account]) -> Result<Vec<(AccountId, Self)>> {
        let clients: Vec<_> =
            accounts.iter().filter(|account| account.tier == Tier::Subaccount).map(|client| &client.id).collect();
        if clients.is_empty() {
            return Ok(Vec::new());
        }
        let query = sql!(
            "SELECT o.account_id, b.id, b.name, b.modules, b.contexts
             FROM account_blueprints o JOIN blueprints b ON b.id = o.blueprint_id WHERE o.account_id IN"
        );
        let rows = tx.bypass(BypassReason::Deployment).all(query.then(Sql::list(clients))).await?.into_iter();
        Ok(rows.map(|(client, id, name, modules, contexts)| (client, Self { id, name, modules, contexts })).collect())
    }

    /// The contexts that it adds to the agency's.
    pub(crate) async fn own_contexts(&self, tx: &mut Tx) -> Result<Vec<super::Agent>> {
        tx.bypass(BypassReason::Deployment)
            .all(sql!("SELECT * FROM agents WHERE blueprint_id = $1 ORDER BY id", self.id))
            .await
    }

    pub async fn find(tx: &mut Tx, agency: &AccountId, id: &str) -> Result<Self> {
        let query = sql!("SELECT * FROM blueprints WHERE account_id = $1 AND id = $2", agency, id);
        tx.optional(query).await?.ok_or_else(|| Error::no_such("blueprint"))
    }

    /// By name.
    pub async fn owned_by(tx: &mut Tx, agency: &AccountId) -> Result<Vec<Self>> {
        tx.all(sql!("SELECT * FROM blueprints WHERE account_id = $1 ORDER BY name_key", agency)).await
    }
}
