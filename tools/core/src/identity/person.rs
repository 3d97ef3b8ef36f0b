//! One sign-in for several accounts.
//!
//! Each membership is a user with its own role. Joined users name a *person*: a principal that holds their password
//! and second factor, and that no admin can see or remove. A person's home is the lowest account above all its users,
//! and never a client. So it gets its mail, and takes its password, only where everything that it reaches is trusted.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::password;
use super::principal::User;
use crate::account::{Account, AccountStatus, Tier};
use crate::storage::{BypassReason, Mode, Sql, Tx};
use crate::{AccountId, App, Error, PrincipalId, Result, Role, Scope, say, sql};

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Membership {
    pub user_id: PrincipalId,
    pub account_id: AccountId,
    pub name: String,
    pub tier: Tier,
    pub status: AccountStatus,
    pub role: Role,
}

impl User {
    /// Whoever holds this user's password: their person, or else they themselves.
    pub async fn holder(&self, tx: &mut Tx) -> Result<Self> {
        let person = sql!("id = (SELECT person_id FROM principals WHERE id = $1)", self.id);
        Ok(Self::all(tx, person).await?.pop().unwrap_or_else(|| self.clone()))
    }

    /// The users whom this holder signs in, the oldest first.
    pub(super) async fn members(&self, tx: &mut Tx) -> Result<Vec<Self>> {
        Self::all(tx, sql!("kind = 'user' AND (id = $1 OR person_id = $1) ORDER BY id", self.id)).await
    }

    /// The holders of an address's sign-ins, the oldest first.
    pub(super) async fn holders(tx: &mut Tx, email: &str) -> Result<Vec<Self>> {
        let holders = sql!(
            "email = $1 AND person_id IS NULL
             AND (kind = 'user' OR EXISTS (SELECT 1 FROM principals m WHERE m.person_id = p.id)) ORDER BY id",
            email
        );
        Self::all(tx, holders).await
    }

    /// Those of [`User::holders`] that have this password.
    pub(super) async fn with_password(app: &App, email: &str, password: &str) -> Result<Vec<Self>> {
        let mut all = Self::holders(&mut app.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?, email).await?;
        let right =
            password::matching(password, all.iter().filter_map(|it| it.password_hash.clone()).collect()).await?;
        all.retain(|holder| holder.password_hash.as_ref().is_some_and(|hash| right.contains(hash)));
        Ok(all)
    }

    /// Whether its home is `account`, or below it.
    pub(super) async fn is_within(&self, tx: &mut Tx, account: &AccountId) -> Result<bool> {
        Ok(Account::lineage(tx, &self.account_id).await?.iter().any(|above| above.id == *account))
    }
}

/// A new password for one of this address's sign-ins, refused in the name of `field`. Hold no transaction.
pub async fn hash_for(app: &App, email: &str, field: &str, password: &str) -> Result<String> {
    let query =
        sql!("SELECT password_hash FROM principals WHERE email = $1 AND password_hash IS NOT NULL LIMIT 1", email);
    let sibling = app.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?.optional(query).await?;
    password::hash_like(field, password, sibling).await
}

/// The caller's own membership, and the others that this session reaches, by name.
pub async fn memberships(tx: &mut Tx, scope: &Scope) -> Result<Vec<Membership>> {
    let query = sql!(
        "SELECT p.id AS user_id, p.account_id, p.role, a.name, a.tier, a.status
         FROM principals p JOIN accounts a ON a.id = p.account_id
         WHERE p.id = $1 OR p.person_id = (SELECT person_id FROM principals WHERE id = $1) AND",
        scope.actor().id
    );
    let query = query.then(in_reach(scope.session_reach())).then(sql!("ORDER BY a.name_key, a.id"));
    tx.bypass(BypassReason::SignIn).all(query).await
}

/// The condition that the row `a` of `accounts` is `reach`, or below it.
pub(super) fn in_reach(reach: Option<&AccountId>) -> Sql {
    sql!("($1 IN (a.id, a.parent_id) OR $1 IN (SELECT id FROM accounts WHERE tier = 'platform'))", reach)
}

/// The holder of the caller's sign-in. A session that reaches only part of a shared sign-in cannot change it.
pub async fn own_holder(tx: &mut Tx, scope: &Scope, user: &User) -> Result<User> {
    let holder = user.holder(tx).await?;
    match scope.session_reach() {
        _ if holder.id == user.id => Ok(holder),
        Some(reach) if holder.is_within(tx, reach).await? => Ok(holder),
        _ => Err(Error::forbidden(say!(
            "you-use-this-sign-in-for-other",
            url = crate::origin::of(tx, &holder.account_id).await?
        ))),
    }
}

/// Deletes the persons whose users are all gone.
pub(crate) async fn sweep(tx: &mut Tx) -> Result<()> {
    let delete = sql!(
        "DELETE FROM principals WHERE kind = 'person'
         AND id NOT IN (SELECT person_id FROM principals WHERE person_id IS NOT NULL)"
    );
    tx.execute(delete).await.map(drop)
}
