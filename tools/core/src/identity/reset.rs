//! Replacing a forgotten password.

use super::link::{Link, Purpose};
use super::principal::User;
use super::sign_in::admit;
use super::{Admission, Visitor, sessions};
use crate::audit::{Entry, Surface};
use crate::storage::{BypassReason, Mode, Tx};
use crate::{App, HOUR, Result, text};

/// A reset link that exists only once `tx` is committed, together with the mail that carries it.
pub struct Draft {
    pub tx: Tx,
    pub user: User,
    pub url: String,
}

/// Of an address's sign-ins, this many of the oldest and of the newest get a link, whoever else has claimed it.
const MOST_AT_EACH_END: usize = 10;

/// `None` if nobody has this address, which the asker must not learn.
#[deprecated(note = "use `drafts`: an address can have several sign-ins")]
pub async fn draft(app: &App, email: &str) -> Result<Option<Draft>> {
    let (tx, links) = drafts(app, email).await?;
    Ok(links.into_iter().next().map(|(user, url)| Draft { tx, user, url }))
}

/// A link for the holder of each of the address's sign-ins. They exist only once the transaction is committed.
pub async fn drafts(app: &App, email: &str) -> Result<(Tx, Vec<(User, String)>)> {
    let email = text::email("email", email)?;
    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let (mut holders, mut links) = (User::holders(&mut tx, &email).await?, Vec::new());
    if holders.len() > 2 * MOST_AT_EACH_END {
        holders.drain(MOST_AT_EACH_END..holders.len() - MOST_AT_EACH_END);
    }
    for holder in holders {
        let link = Link::new(&tx, Purpose::PasswordReset, &holder.account_id, HOUR);
        let url = Link { principal_id: Some(holder.id.clone()), ..link }.issue(&mut tx).await?;
        links.push((holder, url));
    }
    Ok((tx, links))
}

/// The link proves the mailbox alone, so two-step sign-in still asks for its code.
pub async fn finish(app: &App, secret: &str, password: &str, visitor: Visitor<'_>) -> Result<Admission> {
    let email = {
        let mut tx = app.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?;
        Link::find(&mut tx, Purpose::PasswordReset, secret).await?.user(&mut tx).await?.email
    };
    let hash = super::person::hash_for(app, &email, "password", password).await?;

    let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
    let link = visitor.open(&mut tx, Purpose::PasswordReset, secret).await?;
    tx.lock(&link.account_id).await?;
    link.spend(&mut tx).await?;
    let user = link.user(&mut tx).await?;
    let (member, home) = sessions::first_active(&mut tx, &user, None).await?;
    sessions::replace_password(&mut tx, &user, &hash, None).await?;
    Entry::new(&home, member.person(), "resetPassword", Surface::Form).record(&mut tx).await?;
    let admission = admit(&mut tx, &user, visitor, true).await?;
    tx.commit().await?;
    Ok(admission)
}
