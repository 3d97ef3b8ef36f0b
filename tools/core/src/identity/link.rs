//! Single-use links. Only the hash of a link's secret is kept.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::credential;
use super::principal::User;
use crate::storage::{BypassReason, Json, Tx};
use crate::{AccountId, Error, PrincipalId, Result, Time, new_id, say, sql, stored_as_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    FirstAdmin,
    SignIn,
    /// Leads from the widget into the workspace.
    EmbedSignIn,
    /// Stands for a right password, until the code is given.
    SecondStep,
    Invitation,
    PasswordReset,
    /// Opens one credentials card for someone who is not signed in.
    Handoff,
    /// Leads a browser to a provider's sign-in.
    OauthStart,
    /// The `state` that the provider sends back.
    OauthState,
    /// Offers a Slack identity to whoever signs in and confirms it.
    Slack,
    /// Proves an address, for joining its sign-ins.
    Join,
    /// Leads from the server's own address to an agency's domain, signed in.
    DomainSignIn,
    /// Proves the address of someone who is signing up for a plan.
    SignUp,
}

stored_as_text!(Purpose);

impl Purpose {
    /// Those whose principal is the user whom they admit. In the others, it is their maker.
    pub const ADMITTING: [Self; 4] = [Self::SignIn, Self::EmbedSignIn, Self::SecondStep, Self::PasswordReset];

    /// As [`Purpose::ADMITTING`], for those that name the holder of a sign-in.
    pub const OF_A_HOLDER: [Self; 2] = [Self::Join, Self::DomainSignIn];

    /// The others lead on to a provider, or are the platform's, and so need the server's own address.
    fn uses_own_domain(self) -> bool {
        matches!(
            self,
            Self::Invitation | Self::PasswordReset | Self::Handoff | Self::Join | Self::DomainSignIn | Self::SignUp
        )
    }

    fn path(self) -> &'static str {
        match self {
            Self::FirstAdmin => "/first-admin",
            Self::SignIn => "/sign-in",
            Self::EmbedSignIn => "/enter",
            Self::SecondStep => "/second-step",
            Self::Invitation => "/invitation",
            Self::PasswordReset => "/reset",
            Self::Handoff => "/connect",
            Self::OauthStart => "/oauth/start",
            Self::OauthState => "/oauth/callback",
            Self::Slack => "/slack/link",
            Self::Join => "/one-sign-in",
            Self::DomainSignIn => "/arrive",
            Self::SignUp => "/welcome",
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
pub struct Link {
    pub id: String,
    pub account_id: AccountId,
    /// Whom it admits, or who made it. The link dies with them.
    pub principal_id: Option<PrincipalId>,
    pub purpose: Purpose,
    /// What it is about, within its account and purpose.
    pub subject: String,
    pub details: Map<String, Value>,
    pub expires_at: Time,
}

impl Link {
    pub fn new(tx: &Tx, purpose: Purpose, account: &AccountId, lifetime: Duration) -> Self {
        Self {
            id: new_id("lnk"),
            account_id: account.clone(),
            principal_id: None,
            purpose,
            subject: String::new(),
            details: Map::new(),
            expires_at: tx.now() + lifetime,
        }
    }

    /// Stores the link and returns its URL.
    pub async fn issue(&self, tx: &mut Tx) -> Result<String> {
        let secret = self.store(tx).await?;
        let path = format!("{}/{secret}", self.purpose.path());
        if self.purpose.uses_own_domain() {
            crate::origin::url(tx, &self.account_id, &path).await
        } else {
            Ok(tx.app().url(&path))
        }
    }

    /// Stores the link and returns its secret.
    pub async fn store(&self, tx: &mut Tx) -> Result<String> {
        let secret = credential::random_secret();
        let insert = sql!(
            "INSERT INTO links (id, account_id, principal_id, purpose, subject, details, secret_hash, created_at, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
            self.id,
            self.account_id,
            self.principal_id,
            self.purpose,
            self.subject,
            Json(&self.details),
            credential::hash(&secret),
            tx.now(),
            self.expires_at
        );
        tx.execute(insert).await?;
        Ok(secret)
    }

    pub(super) async fn user(&self, tx: &mut Tx) -> Result<User> {
        User::by_id(tx, self.principal_id.as_ref().ok_or_else(spent)?).await?.ok_or_else(spent)
    }

    pub async fn find(tx: &mut Tx, purpose: Purpose, secret: &str) -> Result<Self> {
        let query = sql!(
            "SELECT * FROM links WHERE secret_hash = $1 AND purpose = $2 AND expires_at > $3",
            credential::hash(secret),
            purpose,
            tx.now()
        );
        tx.bypass(BypassReason::SignIn).optional(query).await?.ok_or_else(spent)
    }

    /// Of two who race for a link, one is refused here.
    pub async fn spend(&self, tx: &mut Tx) -> Result<()> {
        match tx.execute(sql!("DELETE FROM links WHERE id = $1", self.id)).await? {
            0 => Err(spent()),
            _ => Ok(()),
        }
    }
}

impl crate::App {
    /// Looks at a link without spending it.
    pub async fn peek_link(&self, purpose: Purpose, secret: &str) -> Result<Link> {
        Link::find(&mut self.begin_unfiltered(crate::storage::Mode::Read, BypassReason::SignIn).await?, purpose, secret)
            .await
    }
}

pub(super) fn spent() -> Error {
    Error::NotFound(say!("this-link-has-expired-was").to_owned())
}
