//! The actions that show and change the assistant's settings.

use std::collections::{BTreeMap, BTreeSet};

use fos_core::account::{Account, Tier};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, Error, PrincipalId, Result, english, say};
use fos_setup::agents::Answerer;
use fos_setup::state::is_carrier;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Usage;
use super::background::Business;
use super::settings::{Choices, Mode, Settings, Task};
use crate::records::teammate;

const LARGEST_BUDGET: i64 = 100_000;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AutoReply {
    pub enabled: bool,
    /// The most answers in a UTC day.
    pub daily_budget: i64,
    pub used_today: Usage,
    /// The slug of the AI module that the default agent context runs on, if one is live.
    pub module: Option<String>,
    #[serde(default)]
    pub mode: Mode,
    /// By slug, those that differ from `mode`.
    #[serde(default)]
    pub channels: BTreeMap<String, Mode>,
    #[serde(default)]
    pub may: BTreeSet<Task>,
    /// With nobody, it hands over to the team.
    #[serde(default)]
    pub hand_over_to: Option<PrincipalId>,
    /// What it has not chosen itself, the account takes from its agency.
    #[serde(default)]
    pub inherits: bool,
    /// Where it inherits: whose each setting is that somebody chose, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub sources: BTreeMap<String, Layer>,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Layer {
    Agency,
    Blueprint,
    Own,
}

impl AutoReply {
    async fn of(tx: &mut Tx, account: &Account, for_clients: bool) -> Result<Self> {
        let settings = match for_clients {
            true if account.tier != Tier::Agency => {
                return Err(Error::invalid("forClients", say!("only-an-agency-has-clients")));
            }
            true => Choices::for_clients(tx, &account.id).await?.unwrap_or_default().settings(),
            false => Settings::of(tx, account).await?,
        };
        let Settings { enabled, daily_budget, mode, channels, may, hand_over_to } = settings;
        let module = Answerer::find(tx, account, None).await?.map(|answerer| answerer.slug);
        let (used_today, inherited) = (Usage::today(tx, &account.id).await?, Choices::inherited(tx, account).await?);
        let (inherits, mut sources) = (inherited.is_some(), BTreeMap::new());
        if inherits {
            let (blueprint, own) =
                (Choices::of_blueprint(tx, &account.id).await?, Choices::own(tx, &account.id).await?);
            for (layer, choices) in [(Layer::Agency, inherited), (Layer::Blueprint, blueprint), (Layer::Own, Some(own))]
            {
                let choices: BTreeMap<String, serde_json::Value> =
                    serde_json::from_value(serde_json::to_value(choices.unwrap_or_default())?)?;
                sources
                    .extend(choices.into_iter().filter(|(_, value)| !value.is_null()).map(|(name, _)| (name, layer)));
            }
        }
        Ok(Self { enabled, daily_budget, used_today, module, mode, channels, may, hand_over_to, inherits, sources })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GetAutoReply {
    /// For an agency: what its clients inherit, in place of its own.
    #[serde(default)]
    for_clients: bool,
}

impl Action for GetAutoReply {
    const SPEC: Spec = Spec::new(
        "getAutoReply",
        Access::Member,
        Risk::Read,
        "Whether the assistant answers customers by itself, when, what it may do, its budget, and what it used today.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See whether the assistant answers by itself", Authors::Server);
    type Output = AutoReply;

    async fn run(self, call: &mut Call) -> Result<AutoReply> {
        AutoReply::of(call.store.read().await?, call.scope.account(), self.for_clients).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetAutoReply {
    /// Its answers are sent with nobody reading them first, unless it only drafts.
    #[schemars(title = "Answer customers by itself")]
    enabled: Option<bool>,
    #[schemars(title = "When")]
    mode: Option<Mode>,
    /// By a channel's slug, where that is to differ from `mode`. It replaces the list.
    channels: Option<BTreeMap<String, Mode>>,
    /// All that it may do besides answering.
    #[schemars(title = "It may")]
    may: Option<BTreeSet<Task>>,
    /// A colleague from listTeammates. Empty for the whole team.
    #[schemars(title = "It hands over to")]
    hand_over_to: Option<PrincipalId>,
    /// For all threads together. The count starts again at midnight UTC.
    #[schemars(title = "Most answers in a day")]
    daily_budget: Option<i64>,
    /// For an agency: sets what the clients who get its AI module inherit, in place of its own.
    #[serde(default)]
    for_clients: bool,
    /// Drops the account's own choices first, so that it follows its agency again.
    #[serde(default)]
    reset: bool,
}

impl SetAutoReply {
    async fn check(&self, tx: &mut Tx, account: &Account) -> Result<()> {
        if self.daily_budget.is_some_and(|budget| !(1..=LARGEST_BUDGET).contains(&budget)) {
            return Err(Error::invalid("dailyBudget", say!("enter-a-number-from-1", most = LARGEST_BUDGET)));
        }
        let is_channel = |slug: &String| {
            tx.app().catalog().get(slug).is_some_and(|it| is_carrier(it) || it.operation("sendMessage").is_some())
        };
        if !self.channels.iter().flat_map(BTreeMap::keys).all(is_channel) {
            return Err(Error::invalid("channels", say!("name-channels-by-their-slugs")));
        }
        if let Some(id) = self.hand_over_to.as_ref().filter(|id| !id.as_str().is_empty()) {
            if self.for_clients {
                return Err(Error::invalid("handOverTo", say!("each-client-names-its-own")));
            }
            teammate::name_of(tx, account, "handOverTo", id).await?;
        }
        let needs_hours = self
            .mode
            .iter()
            .chain(self.channels.iter().flat_map(BTreeMap::values))
            .any(|mode| *mode == Mode::WhenClosed);
        if needs_hours && !self.for_clients && Business::load(tx, account).await?.hours.is_none() {
            return Err(Error::invalid("mode", say!("save-your-opening-hours-and-time")));
        }
        Ok(())
    }
}

impl Action for SetAutoReply {
    const SPEC: Spec = Spec::new(
        "setAutoReply",
        Access::Admin,
        Risk::Write,
        "Switch the assistant's own answers to customers on or off, and set when it answers, what it may do, whom it hands over to and its daily budget. What is left out stays.",
    );
    const EXPOSURE: Exposure =
        Exposure::runs("Change whether the assistant answers by itself", Authors::Server).with_approval();
    type Output = AutoReply;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        self.check(call.store.read().await?, call.scope.account()).await?;
        let reach = if self.for_clients { say!("the-clients-who-get-your-ai") } else { "" };
        Ok(call.plain_preview().await?.with(say!("take-care"), reach))
    }

    async fn run(self, call: &mut Call) -> Result<AutoReply> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let before = AutoReply::of(tx, account, self.for_clients).await?;
        self.check(tx, account).await?;
        if self.enabled == Some(true) && !before.enabled && before.module.is_none() && !self.for_clients {
            return Err(Answerer::missing());
        }
        let Self { enabled, daily_budget, mode, channels, may, hand_over_to, for_clients, reset } = self;
        let earlier = match (reset, for_clients) {
            (true, _) => Choices::default(),
            (_, true) => Choices::for_clients(tx, &account.id).await?.unwrap_or_default(),
            _ => Choices::own(tx, &account.id).await?,
        };
        Choices { enabled, daily_budget, mode, channels, may, hand_over_to }
            .over(earlier)
            .store(tx, &account.id, for_clients)
            .await?;
        let after = AutoReply::of(tx, account, for_clients).await?;
        let state = if after.enabled {
            english!("on-for-a-day", daily_budget = after.daily_budget)
        } else {
            english!("off").to_owned()
        };
        call.audit(if for_clients { english!("for-clients-state", state) } else { state });
        Ok(after)
    }
}
