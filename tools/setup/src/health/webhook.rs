//! The address to which an account's alerts are posted.

use fos_catalog::Callback;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Reason, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Result, say, sql};
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::notify::{Delivery, DeliveryStatus, Event, business};

const BINDING: &str = "alert webhook";
const MOST_LISTED: usize = 50;

pub(super) async fn load(tx: &mut Tx, account: &AccountId) -> Result<Option<Callback>> {
    let sealed =
        tx.optional::<String>(sql!("SELECT sealed FROM alert_webhooks WHERE account_id = $1", account)).await?;
    let opened = sealed.map(|sealed| tx.app().vault().open(account, BINDING, &sealed)).transpose()?;
    Ok(opened.map(|json| serde_json::from_str(json.expose_secret())).transpose()?)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetAlertWebhook {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct AlertWebhook {
    /// The scheme and host of the address, if one is set. The rest is never given back.
    pub origin: Option<String>,
    /// The kinds that it gets.
    #[serde(default)]
    pub events: Vec<String>,
    /// The latest first.
    pub deliveries: Vec<Delivery>,
}

impl Action for GetAlertWebhook {
    const SPEC: Spec = Spec::new(
        "getAlertWebhook",
        Access::Admin,
        Risk::Read,
        "Where the active account's alerts are posted, and how the latest deliveries went.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See where alerts are posted", Authors::Others);
    type Output = AlertWebhook;

    async fn run(self, call: &mut Call) -> Result<AlertWebhook> {
        let (tx, account) = (call.store.read().await?, call.scope.account_id());
        let origin = tx.optional(sql!("SELECT origin FROM alert_webhooks WHERE account_id = $1", account)).await?;
        let latest = sql!(
            "SELECT * FROM alert_deliveries WHERE account_id = $1 ORDER BY id DESC LIMIT $2",
            account,
            MOST_LISTED
        );
        let chosen = sql!("SELECT events FROM alert_webhooks WHERE account_id = $1 AND events IS NOT NULL", account);
        let events =
            tx.optional(chosen).await?.unwrap_or_else(|| business::ALERTS.map(|(kind, _)| kind.to_owned()).into());
        Ok(AlertWebhook { origin, events, deliveries: tx.all(latest).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetAlertWebhook {
    /// Saving an address makes a new signing secret.
    #[schemars(title = "Address", extend("format" = "uri"))]
    url: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct SigningSecret {
    /// Given only this once.
    pub secret: String,
}

impl Action for SetAlertWebhook {
    const SPEC: Spec = Spec::new(
        "setAlertWebhook",
        Access::Admin,
        Risk::Write,
        "Post the alerts of the active account, and of those directly below it, to an address.",
    );
    const EXPOSURE: Exposure = Exposure::page("Post alerts to a webhook", Reason::Credential, "alerts");
    type Output = SigningSecret;

    async fn run(self, call: &mut Call) -> Result<SigningSecret> {
        let callback = call.engine().callback(&self.url).map_err(|message| Error::invalid("url", message))?;
        let account = call.scope.account_id();
        let upsert = sql!(
            "INSERT INTO alert_webhooks (account_id, origin, sealed) VALUES ($1, $2, $3)
             ON CONFLICT (account_id) DO UPDATE SET origin = $2, sealed = $3",
            account,
            callback.origin(),
            call.app.vault().seal(account, BINDING, &serde_json::to_string(&callback)?)?
        );
        call.store.write().await?.execute(upsert).await?;
        call.audit(callback.origin());
        Ok(SigningSecret { secret: callback.secret() })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RemoveAlertWebhook {}

impl Action for RemoveAlertWebhook {
    const SPEC: Spec = Spec::new(
        "removeAlertWebhook",
        Access::Admin,
        Risk::Write,
        "Stop posting the active account's alerts, those that wait for a retry too.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Stop posting alerts to the webhook", Authors::Server).with_approval();
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (tx, account) = (call.store.write().await?, call.scope.account_id());
        let give_up = sql!(
            "UPDATE alert_deliveries SET status = $1, outcome = 'The webhook was removed.'
             WHERE account_id = $2 AND status = $3",
            DeliveryStatus::Failed,
            account,
            DeliveryStatus::Pending
        );
        tx.execute(give_up).await?;
        let removed = sql!("DELETE FROM alert_webhooks WHERE account_id = $1 RETURNING origin", account);
        let origin: Option<String> = tx.optional(removed).await?;
        call.audit(origin.unwrap_or_default());
        Ok(Done {})
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TestAlertWebhook {}

impl Action for TestAlertWebhook {
    const SPEC: Spec = Spec::new(
        "testAlertWebhook",
        Access::Admin,
        Risk::Write,
        "Post a test event to the active account's webhook now, with no retry.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Post a test alert", Authors::Others).with_approval();
    type Output = Delivery;

    async fn run(self, call: &mut Call) -> Result<Delivery> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let callback = load(call.store.read().await?, &account.id).await?;
        let callback = callback.ok_or_else(|| Error::conflict(say!("no-webhook-is-set-save")))?;
        let event = Event::new("test", app.now(), &account, say!("a-test-from", account = account.name), json!({}));
        let mut delivery = Delivery::of(&event);
        call.begin_effect().await?;
        super::delivery::attempt(&mut call.store.io(), &mut delivery, &callback, &event, false).await?;
        delivery.save(call.store.write().await?, &account.id).await?;
        call.audit(delivery.outcome.clone().unwrap_or_default());
        Ok(delivery)
    }
}
