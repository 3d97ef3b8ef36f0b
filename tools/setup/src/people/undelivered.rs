//! Invitations whose mail did not go out. Each keeps why, and its link, so that an admin can pass it on.

use fos_core::action::{Action, Call, Exposure, Reason, Risk, Spec};
use fos_core::identity::link::{Link, Purpose};
use fos_core::{Access, AccountId, Result, sql};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::notify::invitation::{CAUSE, Cause, PROBLEM, SEALED_URL};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListUndeliveredInvitations {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct UndeliveredInvitations {
    pub invitations: Vec<Undelivered>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Undelivered {
    pub id: String,
    pub email: String,
    pub problem: String,
    /// The link to pass on. It is left out under impersonation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
}

impl Action for ListUndeliveredInvitations {
    const SPEC: Spec = Spec::new(
        "listUndeliveredInvitations",
        Access::Admin,
        Risk::Read,
        "List the active account's open invitations whose email did not go out, each with its link to pass on.",
    );
    const EXPOSURE: Exposure = Exposure::page("See invitations that were not delivered", Reason::Credential, "people");
    type Output = UndeliveredInvitations;

    async fn run(self, call: &mut Call) -> Result<UndeliveredInvitations> {
        let (tx, scope) = (call.store.read().await?, &call.scope);
        let open = sql!(
            "SELECT * FROM links WHERE account_id = $1 AND purpose = $2 AND expires_at > $3 ORDER BY subject",
            scope.account_id(),
            Purpose::Invitation,
            tx.now()
        );
        let may_enter = |id: &AccountId| scope.lineage().any(|one| one.id == *id && one.tier >= scope.role().tier());
        let mut invitations = Vec::new();
        for link in tx.all::<Link>(open).await? {
            let text = |name: &str| link.details.get(name).and_then(Value::as_str);
            let (Some(problem), Some(sealed)) = (text(PROBLEM), text(SEALED_URL)) else { continue };
            let cause = link.details.get(CAUSE).and_then(|cause| Cause::deserialize(cause).ok());
            let problem = match cause.filter(|cause| may_enter(&cause.owner)) {
                Some(cause) => format!("{problem} {}", cause.message),
                None => problem.to_owned(),
            };
            let url = call.app.vault().open(&link.account_id, &link.id, sealed)?;
            let url = scope.impersonator().is_none().then(|| url.expose_secret().to_owned());
            invitations.push(Undelivered { id: link.id, email: link.subject, problem, url });
        }
        Ok(UndeliveredInvitations { invitations })
    }
}
