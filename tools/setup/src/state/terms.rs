//! The terms on which an agency's rule covers a client.

use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, Result, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum CredentialMode {
    Shared,
    Byo,
}
stored_as_text!(CredentialMode);

/// What a client gets from a rule that covers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    pub credential_mode: CredentialMode,
    pub allow_customize: bool,
}

impl Terms {
    /// Each client and module that a rule covers, whether or not the client is entitled.
    pub(crate) async fn covering(tx: &mut Tx, clients: Sql) -> Result<Vec<(AccountId, String, Self)>> {
        let query = sql!(
            "SELECT a.id, d.slug, d.credential_mode, d.allow_customize = 1
                 OR EXISTS (SELECT 1 FROM deployment_customizers c WHERE c.account_id = a.id AND c.slug = d.slug)
             FROM accounts a"
        )
        .then(sql!("JOIN deployments d ON d.account_id = a.parent_id WHERE"))
        .then(covers())
        .then(sql!("AND a.id IN"))
        .then(clients);
        let rows = tx.bypass(BypassReason::Deployment).all(query).await?.into_iter();
        Ok(rows
            .map(|(id, slug, credential_mode, allow_customize)| (id, slug, Self { credential_mode, allow_customize }))
            .collect())
    }
}

/// The condition that the row `d` of `deployments` covers the client in the row `a` of `accounts`.
pub(crate) fn covers() -> Sql {
    sql!(
        "(d.deploy_to = 'selected') =
         EXISTS (SELECT 1 FROM deployment_clients n WHERE n.account_id = a.id AND n.slug = d.slug)"
    )
}
