//! Joining a Slack identity: the offer that is sent to it, and the signed-in person's confirmation.

use fos_core::account::Account;
use fos_core::action::{Action, Call, Exposure, Preview, Risk, Secret, Spec};
use fos_core::identity::credential::NewCredential;
use fos_core::identity::link::{Link, Purpose};
use fos_core::identity::{Confinement, CredentialKind};
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Json, Sql, Tx};
use fos_core::{Access, AccountId, App, Error, Io, MINUTE, Result, Scope, new_id, say, sql};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use super::{Cursor, Workspace};
use crate::changes::slack;
use crate::people::own_user;

pub const OFFER_MINUTES: u32 = 30;

/// As Slack tells it.
#[derive(Serialize, Deserialize)]
pub struct Identity {
    pub team_id: String,
    pub team_name: String,
    pub user_id: String,
    pub user_name: String,
    pub channel: String,
    pub thread_ts: Option<String>,
}

impl Identity {
    fn label(&self) -> String {
        say!(
            "user-name-user-id-in-team",
            user_name = self.user_name,
            user_id = self.user_id,
            team_name = self.team_name
        )
    }
}

impl Workspace {
    /// A single-use address at which someone who is signed in can join `identity`.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn offer(&self, app: &App, identity: &Identity) -> Result<String> {
        let io = &mut Io::new(app);
        let mut tx = io.write_as(BypassReason::SignIn, &self.owner).await?;
        let mut link = Link::new(&tx, Purpose::Slack, &self.owner, OFFER_MINUTES * MINUTE);
        link.subject.clone_from(&identity.user_id);
        link.details.insert("identity".to_owned(), serde_json::to_value(identity)?);
        link.details.insert("hook".to_owned(), self.hook_id.as_str().into());
        let url = link.issue(&mut tx).await?;
        tx.commit().await.map(|()| url)
    }

    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn has_open_offer(&self, app: &App, user: &str) -> Result<bool> {
        let query = sql!("SELECT 1").then(offers(&self.owner, user)).then(sql!("AND expires_at > $1", app.now()));
        Io::new(app).read_as(BypassReason::SignIn, &self.owner).await?.exists(query).await
    }
}

fn offers(owner: &AccountId, user: &str) -> Sql {
    sql!("FROM links WHERE account_id = $1 AND purpose = $2 AND subject = $3", owner, Purpose::Slack, user)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LinkSlack {
    /// The last part of the address that the Slack app sent you.
    offer: Secret,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Linked {
    /// The Slack identity.
    pub label: String,
}

struct Offer {
    link: Link,
    identity: Identity,
    workspace: Workspace,
    /// The highest account that the caller would reach.
    top: Account,
}

impl LinkSlack {
    async fn open(&self, tx: &mut Tx, scope: &Scope) -> Result<Offer> {
        let link = Link::find(tx, Purpose::Slack, self.offer.expose()).await?;
        let top = match scope.lineage().any(|account| account.id == link.account_id) {
            true => scope.account().clone(),
            false => Account::find(tx, scope, &link.account_id).await.map_err(|error| match error {
                Error::NotFound(_) => Error::forbidden(say!("that-slack-app-belongs-to-an-account")),
                other => other,
            })?,
        };
        let is_same = |workspace: &Workspace| link.details.get("hook").is_some_and(|id| *id == workspace.hook_id);
        let workspace = Workspace::load(tx, &link.account_id).await?.filter(is_same);
        let workspace = workspace.ok_or_else(|| Error::conflict(say!("that-slack-app-has-been")))?;
        let identity = serde_json::from_value(link.details.get("identity").cloned().unwrap_or_default())?;
        Ok(Offer { link, identity, workspace, top })
    }
}

impl Action for LinkSlack {
    const SPEC: Spec = Spec::new(
        "linkSlack",
        Access::Member,
        Risk::Confirm,
        "Let a Slack identity act as you, within the account whose Slack app sent it the offer.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = Linked;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let user = own_user(call).await?;
        let Offer { identity, top, .. } = self.open(call.store.read().await?, &call.scope).await?;
        let below = if top.tier.below().is_some() { say!("and-the-accounts-below-it-that-you") } else { "" };
        Ok(Preview::new(say!("link-your-slack-identity"))
            .with(say!("slack-user"), format!("{} ({})", identity.user_name, identity.user_id))
            .with(say!("workspace"), format!("{} ({})", identity.team_name, identity.team_id))
            .with(say!("will-act-as"), format!("{} ({})", user.name, user.handle()))
            .with(say!("can-reach"), format!("{}{below}", top.name))
            .with(say!("take-care"), say!("go-on-only-if-that-slack")))
    }

    async fn run(self, call: &mut Call) -> Result<Linked> {
        let (user, scope) = (own_user(call).await?, call.scope.clone());
        let tx = call.store.write().await?;
        let Offer { link, identity, workspace, top } = self.open(tx, &scope).await?;
        let (owner, label) = (&workspace.owner, identity.label());
        let credential = NewCredential {
            kind: CredentialKind::Slack,
            home: &user.account_id,
            principal: &user.id,
            impersonator: None,
            description: &label,
            expires_at: None,
        };
        let confinement = Confinement { within: Some(owner.clone()), ..Confinement::default() };
        let (id, secret) = credential.issue_confined(tx, &confinement).await?;

        tx.rescope(BypassReason::SignIn, owner);
        slack::serve(tx, owner).await?;
        link.spend(tx).await?;
        tx.execute(sql!("DELETE").then(offers(owner, &identity.user_id))).await?;
        // One link for each Slack user, and one for each person, or a conversation would be posted twice.
        let earlier = sql!("account_id = $1 AND (user_id = $2 OR principal_id = $3)", owner, identity.user_id, user.id);
        slack::end_where(tx, earlier).await?;
        let cursor = Cursor::at_end(tx, &top.id, &user.id).await?;
        let insert = sql!(
            "INSERT INTO slack_links (id, account_id, hook_id, principal_id, team_id, user_id, label, sealed_secret,
                 channel, thread_ts, top_id, active_id, visit_id, drawn, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $11, $12, $13, $14)",
            id,
            owner,
            workspace.hook_id,
            user.id,
            identity.team_id,
            identity.user_id,
            label,
            tx.app().vault().seal(owner, id.as_str(), secret.expose_secret())?,
            identity.channel,
            identity.thread_ts,
            top.id,
            new_id("vst"),
            Json(cursor),
            tx.now()
        );
        tx.execute(insert).await?;
        tx.signal(Signal::Account(owner.clone()));
        tx.rescope(BypassReason::SignIn, scope.account_id());
        call.audit_in(&top, &label);
        Ok(Linked { label })
    }
}
