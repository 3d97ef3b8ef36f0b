//! The open links with which someone else is to connect a module.

use std::collections::HashMap;

use fos_core::account::Account;
use fos_core::identity::link::{Link, Purpose};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{Result, Role, Time, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Awaiting {
    /// Whom the link is for, if its maker said.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub who: Option<String>,
    pub expires_at: Time,
}

impl Awaiting {
    pub(crate) fn of(link: &Link) -> Self {
        Self { who: link.details.get("who").and_then(Value::as_str).map(str::to_owned), expires_at: link.expires_at }
    }

    /// By slug.
    pub(crate) async fn all(tx: &mut Tx, account: &Account) -> Result<HashMap<String, Self>> {
        Ok(open_links(tx, account).await?.iter().map(|link| (link.subject.clone(), Self::of(link))).collect())
    }

    pub fn name(&self) -> &str {
        self.who.as_deref().unwrap_or(say!("someone-else"))
    }
}

/// A link's maker may be at home in an account above.
pub(crate) async fn open_links(tx: &mut Tx, account: &Account) -> Result<Vec<Link>> {
    let query = sql!(
        "SELECT l.* FROM links l JOIN principals p ON p.id = l.principal_id
         WHERE l.account_id = $1 AND l.purpose = $2 AND l.expires_at > $3 AND p.role IN",
        account.id,
        Purpose::Handoff,
        tx.now()
    );
    let admins = Sql::list(Role::ALL.iter().filter(|role| role.is_admin()));
    tx.bypass(BypassReason::Ancestors).all(query.then(admins)).await
}
