//! A platform admin's session as another user.

use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use super::credential::{self, CredentialKind, NewCredential};
use super::principal::User;
use super::{Caller, sessions};
use crate::account::Account;
use crate::audit::{Entry, Surface};
use crate::signals::Signal;
use crate::storage::{BypassReason, Mode, Sql, Tx};
use crate::{AccountId, App, CredentialId, Error, HOUR, Person, PrincipalId, Result, Scope, Time, english, sql};

/// Returns the session and its end. It never outlives the admin's own.
pub async fn begin(tx: &mut Tx, admin: &Scope, user: &User) -> Result<(SecretString, Time)> {
    sessions::active_home(tx, user).await.map_err(|error| match error {
        Error::Suspended => Error::conflict(english!("this-persons-account-is-suspended")),
        other => other,
    })?;
    let (own, in_an_hour) = (admin.credential(), tx.now() + HOUR);
    let end = own.expires_at.map_or(in_an_hour, |end| end.min(in_an_hour));
    let session = NewCredential {
        kind: CredentialKind::Session,
        home: &user.account_id,
        principal: &user.id,
        impersonator: Some(&admin.actor().id),
        description: &english!("a-platform-admin-acting-as", actor = admin.actor().name),
        expires_at: Some(end),
    };
    let secret = session.issue(tx).await?;
    let hash = credential::hash(secret.expose_secret());
    tx.execute(sql!("UPDATE credentials SET parent_id = $1 WHERE secret_hash = $2", own.id, hash)).await?;
    Ok((secret, end))
}

/// Whether an impersonation can go on. One that has expired, or that a suspension locks out, is closed.
pub async fn holds(app: &App, caller: &Caller) -> Result<bool> {
    match app.authenticate(caller).await {
        Ok(_) => return Ok(true),
        Err(Error::Unauthenticated(_) | Error::Suspended) => {}
        Err(other) => return Err(other),
    }
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    close(&mut tx, sql!("c.secret_hash = $1", caller.credential_key())).await?;
    tx.commit().await?;
    Ok(false)
}

#[derive(Deserialize)]
struct Open {
    id: CredentialId,
    account_id: AccountId,
    expires_at: Time,
    user_id: PrincipalId,
    user_name: String,
    admin_id: PrincipalId,
    admin_name: String,
}

/// Ends the impersonations whose row `c` of `credentials` fits, and says so in the log of each one's account.
pub(crate) async fn close(tx: &mut Tx, which: Sql) -> Result<()> {
    let query = sql!(
        "SELECT c.id, c.account_id, c.expires_at, u.id AS user_id, u.name AS user_name, i.id AS admin_id,
                i.name AS admin_name
         FROM credentials c JOIN principals u ON u.id = c.principal_id JOIN principals i ON i.id = c.impersonator_id
         WHERE ("
    );
    for open in tx.bypass(BypassReason::SignIn).all::<Open>(query.then(which).then(sql!(")"))).await? {
        let deleted = tx.execute(sql!("DELETE FROM credentials WHERE id = $1", open.id)).await?;
        let Some(home) = Account::lineage(tx, &open.account_id).await?.pop().filter(|_| deleted > 0) else {
            continue;
        };
        let detail = if open.expires_at <= tx.now() {
            english!("ended-by-itself-at", when = open.expires_at.date_and_time())
        } else {
            english!("ended-with-the-sign-in-behind").to_owned()
        };
        let user = Person { id: open.user_id, name: open.user_name };
        let admin = Person { id: open.admin_id, name: open.admin_name };
        let entry = Entry::new(&home, user, "endImpersonation", Surface::Form);
        Entry { impersonator: Some(&admin), detail: &detail, ..entry }.record(tx).await?;
        tx.signal(Signal::Account(home.id));
    }
    Ok(())
}
