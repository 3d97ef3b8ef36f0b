//! A person's own Slack identities, and leaving one.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::storage::BypassReason;
use fos_core::{Access, CredentialId, Error, Result, Time, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::slack;
use crate::people::own_user;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListSlackLinks {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct SlackLinks {
    pub links: Vec<SlackLinkRow>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SlackLinkRow {
    pub id: CredentialId,
    /// The Slack user and their workspace.
    pub label: String,
    /// The highest account that it reaches.
    pub account_name: String,
    pub created_at: Time,
}

impl Action for ListSlackLinks {
    const SPEC: Spec =
        Spec::new("listSlackLinks", Access::Member, Risk::Read, "List the Slack identities that act as you.");
    const EXPOSURE: Exposure = Exposure::runs("List your Slack identities", Authors::Others);
    type Output = SlackLinks;

    async fn run(self, call: &mut Call) -> Result<SlackLinks> {
        let query = sql!(
            "SELECT l.id, l.label, a.name AS account_name, l.created_at
             FROM slack_links l JOIN accounts a ON a.id = l.top_id WHERE l.principal_id = $1 ORDER BY l.id",
            own_user(call).await?.id
        );
        Ok(SlackLinks { links: call.store.read().await?.bypass(BypassReason::SignIn).all(query).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UnlinkSlack {
    id: CredentialId,
}

impl Action for UnlinkSlack {
    const SPEC: Spec =
        Spec::new("unlinkSlack", Access::Member, Risk::Write, "Stop one of your Slack identities acting as you.")
            .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::page("Unlink Slack", Reason::SignIn, "/me/slack");
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let which = sql!("id = $1 AND principal_id = $2", self.id, own_user(call).await?.id);
        let label = slack::end_where(call.store.write().await?, which).await?.pop();
        call.audit(label.ok_or_else(|| Error::no_such("Slack link"))?);
        Ok(Done {})
    }
}
