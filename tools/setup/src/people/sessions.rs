//! Where the caller is signed in.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::identity::person;
use fos_core::identity::sessions;
use fos_core::storage::{BypassReason, Sql};
use fos_core::{Access, CredentialId, Error, Result, Time, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::profile::own_user;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListSessions {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Sessions {
    pub sessions: Vec<SessionRow>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SessionRow {
    pub id: CredentialId,
    /// The browser and its address.
    pub description: String,
    pub created_at: Time,
    pub expires_at: Time,
    /// Whether this request came through it.
    pub current: bool,
}

impl Action for ListSessions {
    const SPEC: Spec = Spec::new("listSessions", Access::Member, Risk::Read, "List your own sign-ins, newest first.");
    const EXPOSURE: Exposure = Exposure::runs("List your sign-ins", Authors::Server);
    type Output = Sessions;

    async fn run(self, call: &mut Call) -> Result<Sessions> {
        own_user(call).await?;
        let tx = call.store.read().await?;
        let query = sql!(
            "SELECT id, description, created_at, expires_at, id = $1 AS \"current\" FROM credentials
             WHERE expires_at > $2 AND principal_id IN",
            call.scope.credential().id,
            call.app.now()
        );
        let users = person::memberships(tx, &call.scope).await?.into_iter().map(|membership| membership.user_id);
        let query = query.then(Sql::list(users)).then(sql!("ORDER BY id DESC"));
        Ok(Sessions { sessions: tx.bypass(BypassReason::SignIn).all(query).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RevokeSession {
    id: CredentialId,
}

impl Action for RevokeSession {
    const SPEC: Spec =
        Spec::new("revokeSession", Access::Member, Risk::Write, "End one of your own sign-ins.").changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Sign out elsewhere", Reason::SignIn, "/me");
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        own_user(call).await?;
        let (tx, mut found) = (call.store.write().await?, false);
        for membership in person::memberships(tx, &call.scope).await? {
            let which = sql!("id = $1 AND principal_id = $2", self.id, membership.user_id);
            found = found || sessions::end(tx, &membership.account_id, which).await?;
        }
        if found { Ok(Done {}) } else { Err(Error::no_such("sign-in")) }
    }
}
