//! Accepting an invitation. It only ever creates a new user.

use secrecy::SecretString;
use serde::{Deserialize, Serialize};

use super::link::{self, Link, Purpose};
use super::principal::User;
use super::{Visitor, sessions};
use crate::account::Account;
use crate::audit::{Entry, Surface};
use crate::storage::{BypassReason, Mode};
use crate::{AccountId, App, Error, PrincipalId, Result, Role, say, text};

/// Among the `details`, where an agency member is not to see the agency's own inbox.
pub const WITHOUT_OWN_INBOX: &str = "withoutOwnInbox";

/// The `details` of an invitation's link. Its `subject` is the invited address.
#[derive(Serialize, Deserialize)]
pub struct Terms {
    pub role: Role,
    pub grants: Vec<AccountId>,
}

pub struct Invitation {
    pub account: Account,
    pub terms: Terms,
    link: Link,
}

impl Invitation {
    /// Spends nothing.
    pub async fn open(app: &App, secret: &str, visitor: Visitor<'_>) -> Result<Self> {
        let mut tx = app.begin_unfiltered(Mode::Read, BypassReason::SignIn).await?;
        let link = visitor.open(&mut tx, Purpose::Invitation, secret).await?;
        let account = Account::lineage(&mut tx, &link.account_id).await?.pop().ok_or_else(link::spent)?;
        Ok(Self { account, terms: serde_json::from_value(link.details.clone().into())?, link })
    }

    pub fn email(&self) -> &str {
        &self.link.subject
    }

    /// Returns the new user's session.
    pub async fn accept(&self, app: &App, name: &str, password: &str, visitor: Visitor<'_>) -> Result<SecretString> {
        let user = User {
            id: PrincipalId::generate(),
            account_id: self.account.id.clone(),
            role: self.terms.role,
            name: text::name("name", name)?,
            email: self.email().to_owned(),
            password_hash: Some(super::person::hash_for(app, self.email(), "password", password).await?),
        };
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
        tx.lock(&self.account.id).await?;
        self.link.spend(&mut tx).await?;
        user.insert(&mut tx).await.map_err(|error| match error {
            Error::Conflict(taken) => Error::conflict(say!("sign-in-or-reset-your-password", taken)),
            other => other,
        })?;
        user.replace_grants(&mut tx, &self.terms.grants).await?;
        user.set_own_inbox(&mut tx, !self.link.details.contains_key(WITHOUT_OWN_INBOX)).await?;
        let entry = Entry::new(&self.account, user.person(), "acceptInvitation", Surface::Form);
        Entry { detail: &format!("{} ({})", user.email, crate::in_english(|| user.role.label())), ..entry }
            .record(&mut tx)
            .await?;
        let session = sessions::begin_first(&mut tx, &user, visitor).await?;
        tx.commit().await?;
        Ok(session)
    }
}
