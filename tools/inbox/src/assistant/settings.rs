use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Result, sql};
use fos_setup::agents::Answerer;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Usage;

const DEFAULT_BUDGET: i64 = 100;
const LARGEST_BUDGET: i64 = 100_000;

#[derive(Deserialize)]
pub(super) struct Settings {
    pub enabled: bool,
    pub daily_budget: i64,
}

impl Settings {
    pub async fn of(tx: &mut Tx, account: &AccountId) -> Result<Self> {
        let stored = tx.optional(sql!("SELECT * FROM auto_replies WHERE account_id = $1", account)).await?;
        Ok(stored.unwrap_or(Self { enabled: false, daily_budget: DEFAULT_BUDGET }))
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AutoReply {
    pub enabled: bool,
    /// The most answers in a UTC day.
    pub daily_budget: i64,
    pub used_today: Usage,
    /// The slug of the AI module that the default agent context runs on, if one is live.
    pub module: Option<String>,
}

impl AutoReply {
    async fn of(tx: &mut Tx, account: &Account) -> Result<Self> {
        let Settings { enabled, daily_budget } = Settings::of(tx, &account.id).await?;
        let module = Answerer::find(tx, account, None).await?.map(|answerer| answerer.slug);
        Ok(Self { enabled, daily_budget, used_today: Usage::today(tx, &account.id).await?, module })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetAutoReply {}

impl Action for GetAutoReply {
    const SPEC: Spec = Spec::new(
        "getAutoReply",
        Access::Member,
        Risk::Read,
        "Whether the assistant answers customers by itself, its budget, and what it used today.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See whether the assistant answers by itself", Authors::Server);
    type Output = AutoReply;

    async fn run(self, call: &mut Call) -> Result<AutoReply> {
        AutoReply::of(call.store.read().await?, call.scope.account()).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetAutoReply {
    /// Its answers are sent with nobody reading them first.
    #[schemars(title = "Answer customers by itself")]
    enabled: bool,
    /// For all threads together. The count starts again at midnight UTC.
    #[schemars(title = "Most answers in a day")]
    daily_budget: Option<i64>,
}

impl Action for SetAutoReply {
    const SPEC: Spec = Spec::new(
        "setAutoReply",
        Access::Admin,
        Risk::Write,
        "Switch the assistant's own answers to customers on or off, and set their daily budget.",
    );
    const EXPOSURE: Exposure =
        Exposure::runs("Change whether the assistant answers by itself", Authors::Server).with_approval();
    type Output = AutoReply;

    async fn run(self, call: &mut Call) -> Result<AutoReply> {
        if self.daily_budget.is_some_and(|budget| !(1..=LARGEST_BUDGET).contains(&budget)) {
            return Err(Error::invalid("dailyBudget", format!("Enter a number from 1 to {LARGEST_BUDGET}.")));
        }
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let before = AutoReply::of(tx, account).await?;
        if self.enabled && !before.enabled && before.module.is_none() {
            return Err(Answerer::missing());
        }
        let (enabled, daily_budget) = (self.enabled, self.daily_budget.unwrap_or(before.daily_budget));
        let upsert = sql!(
            "INSERT INTO auto_replies (account_id, enabled, daily_budget) VALUES ($1, $2, $3)
             ON CONFLICT (account_id) DO UPDATE SET enabled = $2, daily_budget = $3",
            account.id,
            enabled,
            daily_budget
        );
        tx.execute(upsert).await?;
        call.audit(if enabled { format!("On, for {daily_budget} a day") } else { "Off".to_owned() });
        Ok(AutoReply { enabled, daily_budget, ..before })
    }
}
