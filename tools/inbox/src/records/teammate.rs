//! The people who work in an account's inbox.

use fos_core::account::Account;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, Error, PrincipalId, Result, Role, say, sql, text};
use serde::Deserialize;

#[derive(Deserialize)]
pub(crate) struct Teammate {
    pub id: PrincipalId,
    pub name: String,
    pub email: Option<String>,
    pub role: Role,
    pub home: AccountId,
}

impl Teammate {
    /// The account's own users, and those of its agency who may enter it.
    pub async fn all(tx: &mut Tx, account: &AccountId) -> Result<Vec<Self>> {
        let query = sql!(
            "SELECT id, name, email, role, account_id AS home FROM principals
             WHERE account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1 AND tier = 'subaccount'))
                 AND kind = 'user'
                 AND (account_id = $1 AND own_inbox = 1 OR role = $2
                    OR id IN (SELECT principal_id FROM grants WHERE account_id = $1))
             ORDER BY name, id",
            account,
            Role::AgencyAdmin
        );
        let mut team: Vec<Self> = tx.bypass(BypassReason::Ancestors).all(query).await?;
        team.sort_by_cached_key(|teammate| text::fold(&teammate.name));
        Ok(team)
    }
}

/// For a preview. `field` is the input that names them.
pub(crate) async fn name_of(tx: &mut Tx, account: &Account, field: &str, id: &PrincipalId) -> Result<String> {
    let found = Teammate::all(tx, &account.id).await?.into_iter().find(|teammate| teammate.id == *id);
    Ok(found.ok_or_else(|| Error::invalid(field, say!("name-someone-who-works-in-this-accounts")))?.name)
}
