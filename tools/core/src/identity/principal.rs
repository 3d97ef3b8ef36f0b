//! Users and API tokens.

use secrecy::SecretString;
use serde::Deserialize;

use super::credential::{CredentialKind, NewCredential};
use crate::storage::{BypassReason, Sql, Tx};
use crate::{AccountId, Error, Person, PrincipalId, PrincipalKind, Result, Role, say, sql};

#[derive(Clone, Deserialize)]
pub struct User {
    pub id: PrincipalId,
    /// The home account.
    pub account_id: AccountId,
    pub role: Role,
    pub name: String,
    /// Empty for a user whom a host made without one.
    pub email: String,
    pub password_hash: Option<String>,
}

impl User {
    /// The first user who had this address.
    pub async fn by_email(tx: &mut Tx, email: &str) -> Result<Option<Self>> {
        Self::find(tx, sql!("kind = 'user' AND email = $1 ORDER BY id LIMIT 1", email)).await
    }

    pub async fn by_id(tx: &mut Tx, id: &PrincipalId) -> Result<Option<Self>> {
        Self::find(tx, sql!("id = $1", id)).await
    }

    async fn find(tx: &mut Tx, condition: Sql) -> Result<Option<Self>> {
        Ok(Self::all(tx, condition).await?.pop())
    }

    /// Among users, and the persons who hold their shared sign-ins.
    pub(super) async fn all(tx: &mut Tx, condition: Sql) -> Result<Vec<Self>> {
        let query = sql!(
            "SELECT id, account_id, role, name, COALESCE(email, '') AS email, password_hash
             FROM principals p WHERE kind <> 'token' AND"
        );
        tx.bypass(BypassReason::SignIn).all(query.then(condition)).await
    }

    pub async fn insert(&self, tx: &mut Tx) -> Result<()> {
        let insert = sql!(
            "INSERT INTO principals (id, account_id, kind, role, name, email, password_hash, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING",
            self.id,
            self.account_id,
            PrincipalKind::User,
            self.role,
            self.name,
            self.email,
            self.password_hash,
            tx.now()
        );
        match tx.execute(insert).await? {
            0 => Err(address_taken()),
            _ => Ok(()),
        }
    }

    pub async fn give_email(&self, tx: &mut Tx, email: &str) -> Result<()> {
        // Two who ask for one address at once take turns.
        tx.lock_name(email).await?;
        let taken = sql!("kind = 'user' AND email = $1 AND account_id = $2", email, self.account_id);
        if Self::find(tx, taken).await?.is_some() {
            return Err(address_taken());
        }
        tx.execute(sql!("UPDATE principals SET email = $1 WHERE id = $2", email, self.id)).await.map(drop)
    }

    /// Keeps the password as it was read until `tx` ends. False if it has been replaced since.
    pub(super) async fn hold_password(&self, tx: &mut Tx) -> Result<bool> {
        let hold =
            sql!("UPDATE principals SET role = role WHERE id = $1 AND password_hash = $2", self.id, self.password_hash);
        Ok(tx.execute(hold).await? == 1)
    }

    /// Whether an agency member sees the agency's own inbox and contacts.
    pub async fn set_own_inbox(&self, tx: &mut Tx, is_granted: bool) -> Result<()> {
        tx.execute(sql!("UPDATE principals SET own_inbox = $1 WHERE id = $2", is_granted, self.id)).await.map(drop)
    }

    /// Their address or, with none, their name.
    pub fn handle(&self) -> &str {
        if self.email.is_empty() { &self.name } else { &self.email }
    }

    /// Leaves out any account that is not, or is no longer, a client of the user's agency.
    pub async fn replace_grants(&self, tx: &mut Tx, clients: &[AccountId]) -> Result<()> {
        tx.execute(sql!("DELETE FROM grants WHERE principal_id = $1", self.id)).await?;
        let insert = sql!(
            "INSERT INTO grants (principal_id, account_id, agency_id)
             SELECT $1, id, parent_id FROM accounts WHERE parent_id = $2 AND id IN",
            self.id,
            self.account_id
        );
        tx.execute(insert.then(Sql::list(clients))).await.map(drop)
    }

    pub fn person(&self) -> Person {
        Person { id: self.id.clone(), name: self.name.clone() }
    }
}

fn address_taken() -> Error {
    Error::conflict(say!("someone-with-this-email-address"))
}

/// A token is a principal of its own, which goes when its maker does.
pub async fn create_token(
    tx: &mut Tx,
    home: &AccountId,
    role: Role,
    name: &str,
    maker: &PrincipalId,
) -> Result<(PrincipalId, SecretString)> {
    let id = PrincipalId::generate();
    let insert = sql!(
        "INSERT INTO principals (id, account_id, kind, role, name, maker_id, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)",
        id,
        home,
        PrincipalKind::Token,
        role,
        name,
        maker,
        tx.now()
    );
    tx.execute(insert).await?;
    let kind = CredentialKind::ApiToken;
    let credential =
        NewCredential { kind, home, principal: &id, impersonator: None, description: name, expires_at: None };
    let secret = credential.issue(tx).await?;
    Ok((id, secret))
}
