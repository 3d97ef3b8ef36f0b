//! The token that a host's server gets for one of its users.

use std::time::Duration;

use fos_core::account::Tier;
use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::identity::credential::NewCredential;
use fos_core::identity::principal::User;
use fos_core::identity::{Confinement, CredentialKind};
use fos_core::storage::Tx;
use fos_core::{Access, Error, PrincipalId, PrincipalKind, Result, Role, Scope, Time, english, say, sql, text};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use super::{CreateEmbedSignIn, DescribeEmbedSession};
use crate::help::{FindActions, SearchHelp};
use crate::people;

const LIFETIME: Duration = Duration::from_secs(15 * 60);
const ID_LIMIT: usize = 255;

/// All that the token is good for, besides the help. Its user's role still applies.
pub const SET_UP_ACTIONS: [&str; 21] = [
    DescribeEmbedSession::SPEC.name,
    "listEntitlements",
    "describeModule",
    "installModule",
    "configureModule",
    "checkModuleStatus",
    "skipModule",
    "registerWebhook",
    "resolveTodo",
    "waiveTodo",
    "uninstallModule",
    "requestModule",
    "startOauth",
    "createHandoffLink",
    "showHandoffLink",
    "revokeHandoffLink",
    "listAlerts",
    "listAgents",
    "saveAgent",
    "getBusinessProfile",
    "setBusinessProfile",
];

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CreateEmbedSession {
    /// Your own id for the person. The same id gives the same user and conversation.
    external_user_id: String,
    name: String,
    role: Role,
    /// For alerts and password resets. It is kept if the user has none yet, and never used to find a user.
    email: Option<String>,
    /// Lets the token be exchanged for a sign-in to the workspace, which the widget offers at the finish.
    #[serde(default)]
    allow_sign_in: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct EmbedSession {
    pub token: String,
    pub expires_at: Time,
    pub user_id: PrincipalId,
}

impl Action for CreateEmbedSession {
    const SPEC: Spec = Spec::new(
        "createEmbedSession",
        Access::Admin,
        Risk::Confirm,
        "Get a short-lived widget token for one of your own users, who is made in the active account if new.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Get a widget token", Reason::Credential, "widget");
    type Output = EmbedSession;

    async fn run(self, call: &mut Call) -> Result<EmbedSession> {
        let scope = call.scope.clone();
        if scope.account().tier == Tier::Platform {
            return Err(Error::forbidden(say!("the-widget-serves-an-agency")));
        }
        people::check_role(self.role, scope.account())?;
        // An id is not tidied, or two of the host's ids could become one user.
        let id = &self.external_user_id;
        if id.trim().is_empty() || id.chars().count() > ID_LIMIT || id.contains(char::is_control) {
            return Err(Error::invalid("externalUserId", say!("use-1-to-printable-characters", most = ID_LIMIT)));
        }
        let name = text::name("name", &self.name)?;
        let email = self.email.as_deref().filter(|typed| !typed.trim().is_empty());
        let email = email.map(|typed| text::email("email", typed)).transpose()?;

        let tx = call.store.write().await?;
        people::hold_role(tx, &scope).await?;
        let user = self.user(tx, &scope, &name).await?;
        tx.execute(sql!("UPDATE principals SET name = $1 WHERE id = $2", name, user.id)).await?;
        if user.role != self.role {
            people::change_role(tx, &user, self.role).await?;
        }
        if let Some(email) = email.filter(|_| user.email.is_empty()) {
            user.give_email(tx, &email).await?;
        }

        let actions = SET_UP_ACTIONS.into_iter().chain([FindActions::SPEC.name, SearchHelp::SPEC.name]);
        let actions = actions.chain(self.allow_sign_in.then_some(CreateEmbedSignIn::SPEC.name));
        let confinement =
            Confinement { actions: Some(actions.map(str::to_owned).collect()), within: None, stays_home: true };
        let expires_at = tx.now() + LIFETIME;
        let credential = NewCredential {
            kind: CredentialKind::Embed,
            home: scope.account_id(),
            principal: &user.id,
            impersonator: None,
            description: english!("the-set-up-widget"),
            expires_at: Some(expires_at),
        };
        let (id, token) = credential.issue_confined(tx, &confinement).await?;
        // It ends with the token that asked for it.
        tx.execute(sql!("UPDATE credentials SET parent_id = $1 WHERE id = $2", scope.credential().id, id)).await?;
        call.audit_in_english(|| format!("{name} ({})", self.role.label()));
        Ok(EmbedSession { token: token.expose_secret().to_owned(), expires_at, user_id: user.id })
    }
}

impl CreateEmbedSession {
    /// Only a user whom the caller's own account made here is ever found.
    async fn user(&self, tx: &mut Tx, scope: &Scope, name: &str) -> Result<User> {
        let (account, host) = (scope.account_id(), &scope.actor().home);
        let known = sql!(
            "SELECT principal_id FROM embed_users WHERE account_id = $1 AND host_id = $2 AND external_id = $3",
            account,
            host,
            self.external_user_id
        );
        let known: Option<PrincipalId> = tx.optional(known).await?;
        let id = known.clone().unwrap_or_else(PrincipalId::generate);
        if known.is_none() {
            let user = sql!(
                "INSERT INTO principals (id, account_id, kind, role, name, created_at) VALUES ($1, $2, $3, $4, $5, $6)",
                id,
                account,
                PrincipalKind::User,
                self.role,
                name,
                tx.now()
            );
            tx.execute(user).await?;
            let link = sql!(
                "INSERT INTO embed_users (principal_id, account_id, host_id, external_id) VALUES ($1, $2, $3, $4)",
                id,
                account,
                host,
                self.external_user_id
            );
            tx.execute(link).await?;
        }
        User::by_id(tx, &id).await?.ok_or_else(|| Error::no_such("user"))
    }
}
