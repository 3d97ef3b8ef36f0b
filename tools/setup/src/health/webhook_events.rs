//! Which events an account's webhook gets.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::storage::Json;
use fos_core::{Access, Error, Result, say, sql, text};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::notify::business;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetWebhookEvents {
    /// All that it is to get from now on.
    #[schemars(extend("items" = { "type": "string", "enum": names() }))]
    events: Vec<String>,
}

fn names() -> Vec<String> {
    business::kinds().into_iter().map(|(name, _)| name).collect()
}

impl Action for SetWebhookEvents {
    const SPEC: Spec = Spec::new(
        "setWebhookEvents",
        Access::Admin,
        Risk::Write,
        "Choose which events are posted to the account's webhook, such as new leads, bookings and payments.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Choose the webhook's events", Authors::Server).with_approval();
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let mut chosen = names();
        if self.events.iter().any(|kind| !chosen.contains(kind)) {
            return Err(Error::invalid("events", say!("choose-among-chosen", chosen = text::list(&chosen))));
        }
        chosen.retain(|kind| self.events.contains(kind));
        let update =
            sql!("UPDATE alert_webhooks SET events = $1 WHERE account_id = $2", Json(&chosen), call.scope.account_id());
        if call.store.write().await?.execute(update).await? == 0 {
            return Err(Error::conflict(say!("no-webhook-is-set-save")));
        }
        call.audit(chosen.join(", "));
        Ok(Done {})
    }
}
