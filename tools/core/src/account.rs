//! The three tiers of accounts, and finding one within a scope.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::storage::{BypassReason, Sql, Tx, Upgrade};
use crate::{AccountId, App, Error, Result, Scope, Time, say, sql, stored_as_text, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Tier {
    Platform,
    Agency,
    Subaccount,
}

impl Tier {
    pub fn below(self) -> Option<Self> {
        match self {
            Self::Platform => Some(Self::Agency),
            Self::Agency => Some(Self::Subaccount),
            Self::Subaccount => None,
        }
    }

    /// What people call an account of this tier.
    pub fn label(self) -> &'static str {
        match self {
            Self::Platform => say!("platform"),
            Self::Agency => say!("agency"),
            Self::Subaccount => say!("client"),
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Platform => "platform",
            Self::Agency => "agency",
            Self::Subaccount => "client",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum AccountStatus {
    Active,
    Suspended,
}

stored_as_text!(Tier, AccountStatus);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Account {
    pub id: AccountId,
    pub parent_id: Option<AccountId>,
    pub tier: Tier,
    pub name: String,
    pub status: AccountStatus,
    pub external_id: Option<String>,
    pub created_at: Time,
}

impl Account {
    /// The agency that this account is, or belongs to.
    pub fn agency_id(&self) -> Option<&AccountId> {
        match self.tier {
            Tier::Platform => None,
            Tier::Agency => Some(&self.id),
            Tier::Subaccount => self.parent_id.as_ref(),
        }
    }

    /// The active account or a descendant that the caller may enter. Any other looks absent.
    pub async fn find(tx: &mut Tx, scope: &Scope, id: &AccountId) -> Result<Self> {
        let query = sql!("SELECT a.* FROM accounts a WHERE a.id = $1 AND ", id).then(scope.sees_account());
        tx.optional(query).await?.ok_or_else(|| Error::no_such("account"))
    }

    pub async fn platform(tx: &mut Tx) -> Result<Self> {
        tx.bypass(BypassReason::Ancestors).one(sql!("SELECT * FROM accounts WHERE tier = 'platform'")).await
    }

    /// The platform first and the account itself last; empty if there is no such account.
    pub async fn lineage(tx: &mut Tx, id: &AccountId) -> Result<Vec<Self>> {
        let query = sql!(
            "SELECT * FROM accounts WHERE id = $1
             UNION ALL SELECT p.* FROM accounts c JOIN accounts p ON p.id = c.parent_id WHERE c.id = $1
             UNION ALL SELECT g.* FROM accounts c JOIN accounts p ON p.id = c.parent_id
                 JOIN accounts g ON g.id = p.parent_id WHERE c.id = $1",
            id
        );
        let mut lineage: Vec<Self> = tx.bypass(BypassReason::Ancestors).all(query).await?;
        lineage.sort_by_key(|account| account.tier);
        Ok(lineage)
    }

    /// Inserts nothing if the account would be a second platform, or repeats an external id under its parent.
    pub fn insert(&self) -> Sql {
        sql!(
            "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, external_id, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING",
            self.id,
            self.parent_id,
            self.tier,
            self.name,
            text::fold(&self.name),
            self.status,
            self.external_id,
            self.created_at
        )
    }
}

/// Folds the names that an earlier release only put in lower case.
pub async fn upgrade(app: &App) -> Result<()> {
    while let Some(mut batch) = Upgrade::next(app, "account names").await? {
        let query = sql!(
            "SELECT id, name, name_key FROM accounts WHERE id > $1 ORDER BY id LIMIT $2",
            batch.after,
            Upgrade::BATCH
        );
        let accounts: Vec<(String, String, String)> = batch.tx.all(query).await?;
        for (id, name, _) in accounts.iter().filter(|(_, name, key)| text::fold(name) != *key) {
            batch.tx.execute(sql!("UPDATE accounts SET name_key = $1 WHERE id = $2", text::fold(name), id)).await?;
        }
        batch.commit(accounts.last().map(|last| last.0.as_str())).await?;
    }
    Ok(())
}
