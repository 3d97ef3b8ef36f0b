//! The alerts that still need someone, for the chat and the page.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result, Time, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::Watch;
use crate::notify::Change;
use crate::notify::events::describe;
use crate::state::{AccountModules, ModuleState, Status};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum AlertKind {
    Failing,
    Expiring,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Alert {
    pub slug: String,
    pub kind: AlertKind,
    pub since: Time,
    /// As in "Stripe has stopped working".
    pub headline: String,
    pub advice: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListAlerts {}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Alerts {
    pub alerts: Vec<Alert>,
}

impl Action for ListAlerts {
    const SPEC: Spec = Spec::new(
        "listAlerts",
        Access::Admin,
        Risk::Read,
        "List the active account's own modules that have stopped working, or whose credentials expire soon.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List what has stopped working", Authors::Server);
    type Output = Alerts;

    async fn run(self, call: &mut Call) -> Result<Alerts> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let watches = sql!("SELECT * FROM module_health WHERE account_id = $1 ORDER BY slug", account.id);
        let watches: Vec<Watch> = tx.all(watches).await?;
        let account_modules = AccountModules::load(tx, std::slice::from_ref(account)).await?;
        let alerts = watches.iter().filter_map(|watch| {
            open(watch, &account_modules.module(account, call.app.catalog().get(&watch.slug)?).state())
        });
        Ok(Alerts { alerts: alerts.collect() })
    }
}

fn open(watch: &Watch, module: &ModuleState) -> Option<Alert> {
    let (kind, change, since) = match module.status {
        Status::Connected => (AlertKind::Expiring, Change::Expiring, watch.warned_at?),
        Status::Locked | Status::Skipped | Status::NotNeeded => return None,
        _ => (AlertKind::Failing, Change::Failing, watch.failing_since?),
    };
    let (headline, advice) = describe(change, module);
    Some(Alert { slug: module.slug.clone(), kind, since, headline, advice })
}
