//! A platform admin acting as another user.

use fos_core::action::{Action, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::identity::impersonation;
use fos_core::signals::Signal;
use fos_core::storage::BypassReason;
use fos_core::{Access, Error, PrincipalId, PrincipalKind, Result, Role, Time, english, say, sql, text};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

const REASON_LIMIT: usize = 200;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct StartImpersonation {
    user_id: PrincipalId,
    /// The account's own admins can read it in their History.
    reason: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Impersonation {
    /// Acts as the user. Shown this once.
    pub token: String,
    pub expires_at: Time,
}

impl Action for StartImpersonation {
    const SPEC: Spec = Spec::new(
        "startImpersonation",
        Access::Platform,
        Risk::Confirm,
        "Act as a user of an agency or a client, for an hour at most. It needs a person's sign-in, not an API token.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Act as someone else", Reason::SignIn, "people");
    type Output = Impersonation;

    async fn run(self, call: &mut Call) -> Result<Impersonation> {
        if call.scope.actor().kind != PrincipalKind::User {
            return Err(Error::forbidden(say!("only-a-person-who-is-signed-in")));
        }
        let reason = text::line("reason", &self.reason, REASON_LIMIT)?;
        let tx = call.store.write().await?;
        let (user, home) = super::hold_user(tx, &call.scope, &self.user_id).await?;
        if user.role == Role::PlatformAdmin {
            return Err(Error::forbidden(say!("a-platform-admin-cannot-be-impersonated")));
        }
        let (token, expires_at) = impersonation::begin(tx, &call.scope, &user).await?;
        call.audit_in(&home, english!("as-user-handle-reason", user = user.name, handle = user.handle(), reason));
        Ok(Impersonation { token: token.expose_secret().to_owned(), expires_at })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EndImpersonation {}

impl Action for EndImpersonation {
    const SPEC: Spec = Spec::new(
        "endImpersonation",
        Access::Member,
        Risk::Write,
        "End the impersonation that this request is part of.",
    );
    const EXPOSURE: Exposure = Exposure::page("Stop acting as someone else", Reason::SignIn, "/me");
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        if call.scope.impersonator().is_none() {
            return Err(Error::conflict(say!("you-are-not-acting-as")));
        }
        let tx = call.store.write().await?;
        // The active account may be below the home, where the session is kept.
        let delete = sql!("DELETE FROM credentials WHERE id = $1", call.scope.credential().id);
        tx.bypass(BypassReason::SignIn).execute(delete).await?;
        tx.signal(Signal::Account(call.scope.actor().home.clone()));
        call.audit(english!("ended-by-the-admin"));
        Ok(Done {})
    }
}
