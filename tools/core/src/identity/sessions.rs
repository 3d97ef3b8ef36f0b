//! Beginning and ending sessions.

use std::time::Duration;

use secrecy::ExposeSecret;
use secrecy::SecretString;

use super::authenticate::refuse_suspended;
use super::credential::{CredentialKind, NewCredential};
use super::link::Purpose;
use super::principal::User;
use super::{Caller, impersonation};
use super::{Visitor, credential};
use crate::account::Account;
use crate::audit::{Entry, Surface};
use crate::signals::Signal;
use crate::storage::BypassReason;
use crate::storage::{Mode, Sql, Tx};
use crate::{AccountId, App, CredentialId, Error, Result, sql};

pub const SESSION_LIFETIME: Duration = Duration::from_secs(14 * 24 * 60 * 60);

/// With `reach`, the session also enters the person's other accounts there. `who` may then be a person.
pub(super) async fn begin_within(
    tx: &mut Tx,
    who: &User,
    kind: CredentialKind,
    device: &str,
    reach: Option<&AccountId>,
) -> Result<SecretString> {
    let (user, home) = first_active(tx, who, reach).await?;
    Entry { detail: device, ..Entry::new(&home, user.person(), "signIn", Surface::Form) }.record(tx).await?;
    let expires_at = Some(tx.now() + SESSION_LIFETIME);
    let session = NewCredential {
        kind,
        home: &home.id,
        principal: &user.id,
        impersonator: None,
        description: device,
        expires_at,
    };
    let secret = session.issue(tx).await?;
    let hash = credential::hash(secret.expose_secret());
    tx.execute(sql!("UPDATE credentials SET reach_id = $1 WHERE secret_hash = $2", reach, hash)).await?;
    Ok(secret)
}

/// For a user who was just made, in a transaction that is scoped to their home.
pub async fn begin_first(tx: &mut Tx, user: &User, visitor: Visitor<'_>) -> Result<SecretString> {
    let reach = visitor.reach(tx).await?;
    begin_within(tx, user, CredentialKind::Session, visitor.device, Some(&reach)).await
}

/// The first of a holder's users that is within `reach` and not locked out, with its home.
pub(super) async fn first_active(tx: &mut Tx, who: &User, reach: Option<&AccountId>) -> Result<(User, Account)> {
    let mut refusal = Error::no_such("account");
    for user in who.members(tx).await? {
        if user.is_within(tx, reach.unwrap_or(&user.account_id)).await? {
            match active_home(tx, &user).await {
                Err(Error::Suspended) => refusal = Error::Suspended,
                home => return Ok((user, home?)),
            }
        }
    }
    Err(refusal)
}

/// Refuses a user whom a suspension locks out.
pub(super) async fn active_home(tx: &mut Tx, user: &User) -> Result<Account> {
    let mut lineage = Account::lineage(tx, &user.account_id).await?;
    refuse_suspended(&lineage, user.role)?;
    lineage.pop().ok_or_else(|| Error::no_such("account"))
}

/// Ends the sessions of `home` that fit a condition on `credentials`, with the impersonations begun from them.
/// Returns whether there were any.
pub async fn end(tx: &mut Tx, home: &AccountId, which: Sql) -> Result<bool> {
    let chosen = sql!("(SELECT id FROM credentials WHERE account_id = $1 AND", home).then(which).then(sql!(")"));

    let any = sql!("SELECT 1 FROM credentials WHERE id IN").then(chosen.clone());
    let found = tx.bypass(BypassReason::SignIn).optional::<i64>(any).await?.is_some();
    let affected = sql!("c.id IN").then(chosen.clone()).then(sql!("OR c.parent_id IN")).then(chosen.clone());
    impersonation::close(tx, affected).await?;
    tx.bypass(BypassReason::SignIn).execute(sql!("DELETE FROM credentials WHERE id IN").then(chosen)).await?;
    tx.signal(Signal::Account(home.clone()));
    Ok(found)
}

/// Stores a new password, and ends every session but `kept`, and every link that would sign the user in.
pub async fn replace_password(tx: &mut Tx, user: &User, hash: &str, kept: Option<&CredentialId>) -> Result<()> {
    let holder = user.holder(tx).await?;
    let update = sql!("UPDATE principals SET password_hash = $1 WHERE id = $2", hash, holder.id);
    tx.bypass(BypassReason::SignIn).execute(update).await?;
    let members = holder.members(tx).await?;
    let links = sql!("DELETE FROM links WHERE principal_id IN")
        .then(Sql::list(members.iter().chain([&holder]).map(|user| &user.id)))
        .then(sql!("AND purpose IN"))
        .then(Sql::list(Purpose::ADMITTING.into_iter().chain(Purpose::OF_A_HOLDER)));
    tx.bypass(BypassReason::SignIn).execute(links).await?;
    for user in members {
        end(tx, &user.account_id, sql!("principal_id = $1", user.id).and(kept.map(|id| sql!("id <> $1", id)))).await?;
    }
    Ok(())
}

/// Works for a suspended user too, and does nothing if the session is already over.
pub async fn sign_out(app: &App, caller: &Caller) -> Result<()> {
    let scope = match app.identify(caller).await {
        Err(Error::Unauthenticated(_)) => return Ok(()),
        other => other?,
    };
    let mut tx = Tx::begin(app, Mode::Write, scope.tenant_filter()).await?;
    end(&mut tx, scope.account_id(), sql!("id = $1", scope.credential().id)).await?;
    Entry::by(&scope, "signOut", Surface::Form).record(&mut tx).await?;
    tx.commit().await
}
