//! What the operator of the machine can do: make the first platform admin, and recover one.

use secrecy::{ExposeSecret, SecretString};
use serde::Serialize;

use super::link::{self, Link, Purpose};
use super::principal::{self, User};
use super::{CredentialKind, password, sessions};
use crate::account::Account;
use crate::audit::{Entry, Surface};
use crate::storage::{BypassReason, Mode, Tx};
use crate::{App, DAY, Error, HOUR, PrincipalId, Result, Role, sql, text};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AdminAccess {
    pub token: String,
    pub sign_in_url: String,
}

/// A link that creates the first platform admin, while there is none.
pub async fn first_admin_link(app: &App) -> Result<Option<String>> {
    let (mut tx, platform) = hold_platform(app).await?;
    if has_admin(&mut tx).await? {
        return Ok(None);
    }
    let url = Link::new(&tx, Purpose::FirstAdmin, &platform.id, DAY).issue(&mut tx).await?;
    tx.commit().await?;
    Ok(Some(url))
}

/// Returns the new admin's session.
pub async fn create_first_admin(
    app: &App,
    link_secret: &str,
    name: &str,
    email: &str,
    password: &str,
    device: &str,
) -> Result<SecretString> {
    app.peek_link(Purpose::FirstAdmin, link_secret).await?;
    let (name, email) = (text::name("name", name)?, text::email("email", email)?);
    let password_hash = Some(password::hash("password", password).await?);
    let (mut tx, platform) = hold_platform(app).await?;
    if has_admin(&mut tx).await? {
        return Err(link::spent());
    }
    let admin = create_admin(&mut tx, &platform, name, email, password_hash).await?;
    Entry::new(&platform, admin.person(), "createFirstAdmin", Surface::Form).record(&mut tx).await?;
    let session = sessions::begin_within(&mut tx, &admin, CredentialKind::Session, device, Some(&platform.id)).await?;
    tx.commit().await?;
    Ok(session)
}

/// Creates the platform admin with this address if need be, and makes them a new token and sign-in link.
pub async fn recover_admin(app: &App, email: &str) -> Result<AdminAccess> {
    let email = text::email("email", email)?;
    let (mut tx, platform) = hold_platform(app).await?;
    let known = sql!("kind = 'user' AND email = $1 AND account_id = $2", email, platform.id);
    let admin = match User::all(&mut tx, known).await?.pop() {
        Some(user) => user,
        None => create_admin(&mut tx, &platform, email.clone(), email, None).await?,
    };
    let (_, token) = principal::create_token(&mut tx, &platform.id, admin.role, "Command line", &admin.id).await?;
    let link = Link { principal_id: Some(admin.id.clone()), ..Link::new(&tx, Purpose::SignIn, &platform.id, HOUR) };
    let sign_in_url = link.issue(&mut tx).await?;
    Entry::new(&platform, admin.person(), "recoverAdmin", Surface::Command).record(&mut tx).await?;
    tx.commit().await?;
    Ok(AdminAccess { token: token.expose_secret().to_owned(), sign_in_url })
}

/// For programs that embed the server and seed it, as the demo does.
pub async fn set_password_by_email(app: &App, email: &str, password: &str) -> Result<()> {
    let (email, hash) = (text::email("email", email)?, password::hash("password", password).await?);
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    match tx
        .execute(sql!("UPDATE principals SET password_hash = $1 WHERE email = $2 AND person_id IS NULL", hash, email))
        .await?
    {
        0 => Err(Error::no_such("user")),
        _ => tx.commit().await,
    }
}

async fn hold_platform(app: &App) -> Result<(Tx, Account)> {
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let platform = Account::platform(&mut tx).await?;
    tx.lock(&platform.id).await?;
    Ok((tx, platform))
}

async fn has_admin(tx: &mut Tx) -> Result<bool> {
    tx.exists(sql!("SELECT 1 FROM principals WHERE role = $1 LIMIT 1", Role::PlatformAdmin)).await
}

async fn create_admin(
    tx: &mut Tx,
    platform: &Account,
    name: String,
    email: String,
    password_hash: Option<String>,
) -> Result<User> {
    let (id, account_id) = (PrincipalId::generate(), platform.id.clone());
    let admin = User { id, account_id, role: Role::PlatformAdmin, name, email, password_hash };
    admin.insert(tx).await?;
    tx.execute(sql!("DELETE FROM links WHERE purpose = $1", Purpose::FirstAdmin)).await?;
    Ok(admin)
}
