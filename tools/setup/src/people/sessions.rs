//! Where the caller is signed in.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::identity::sessions;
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
        let user = own_user(call).await?;
        let query = sql!(
            "SELECT id, description, created_at, expires_at, id = $1 AS \"current\" FROM credentials
             WHERE principal_id = $2 AND expires_at > $3 ORDER BY id DESC",
            call.scope.credential().id,
            user.id,
            call.app.now()
        );
        Ok(Sessions { sessions: call.store.read().await?.all(query).await? })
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
        let user = own_user(call).await?;
        let which = sql!("id = $1 AND principal_id = $2", self.id, user.id);
        let found = sessions::end(call.store.write().await?, &user.account_id, which).await?;
        if found { Ok(Done {}) } else { Err(Error::no_such("sign-in")) }
    }
}
