//! When the assistant answers, and what it may do. A client takes from its agency whatever it has not chosen itself.

use std::collections::{BTreeMap, BTreeSet};

use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Json, Tx};
use fos_core::{AccountId, PrincipalId, Result, sql};
use fos_setup::agents::Answerer;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const DEFAULT_BUDGET: i64 = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    #[default]
    Always,
    /// Only outside opening hours.
    WhenClosed,
    /// It writes, and a person sends.
    Drafts,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Task {
    /// Offer free times, and book one.
    Book,
    /// Move and cancel the customer's own appointment.
    ChangeAppointments,
    /// For a listed price.
    SendPaymentLinks,
    TakeDetails,
}

impl Task {
    const ALL: [Self; 4] = [Self::Book, Self::ChangeAppointments, Self::SendPaymentLinks, Self::TakeDetails];
}

/// One layer: only what was chosen there.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Choices {
    pub enabled: Option<bool>,
    pub daily_budget: Option<i64>,
    pub mode: Option<Mode>,
    pub channels: Option<BTreeMap<String, Mode>>,
    pub may: Option<BTreeSet<Task>>,
    pub hand_over_to: Option<PrincipalId>,
}

#[derive(Clone)]
pub(super) struct Settings {
    pub enabled: bool,
    pub daily_budget: i64,
    pub mode: Mode,
    pub channels: BTreeMap<String, Mode>,
    pub may: BTreeSet<Task>,
    pub hand_over_to: Option<PrincipalId>,
}

impl Choices {
    /// An account's own switch and budget are also in `auto_replies`, which is all that an earlier release stored.
    pub async fn own(tx: &mut Tx, account: &AccountId) -> Result<Self> {
        let query = sql!(
            "SELECT s.choices, r.enabled, r.daily_budget FROM accounts a LEFT JOIN auto_replies r ON r.account_id = a.id
             LEFT JOIN assistant_settings s ON s.account_id = a.id AND s.for_clients = 0 WHERE a.id = $1",
            account
        );
        let (chosen, enabled, daily_budget): (Option<Self>, _, _) = tx.optional(query).await?.unwrap_or_default();
        let chosen = chosen.unwrap_or_default();
        Ok(Self { enabled: chosen.enabled.or(enabled), daily_budget: chosen.daily_budget.or(daily_budget), ..chosen })
    }

    pub async fn for_clients(tx: &mut Tx, agency: &AccountId) -> Result<Option<Self>> {
        let query = sql!("SELECT choices FROM assistant_settings WHERE account_id = $1 AND for_clients = 1", agency);
        Ok(tx.bypass(BypassReason::Deployment).optional::<(Self,)>(query).await?.map(|(choices,)| choices))
    }

    /// The agency's reach the clients to whom it deploys an AI module. The blueprint's are laid over them.
    pub async fn inherited(tx: &mut Tx, account: &Account) -> Result<Option<Self>> {
        let Some(agency) = account.parent_id.as_ref().filter(|_| account.tier == Tier::Subaccount) else {
            return Ok(None);
        };
        let mut given = Self::for_clients(tx, agency).await?;
        if given.is_some() && !Answerer::is_deployed_to(tx, account).await? {
            given = None;
        }
        Ok(match Self::of_blueprint(tx, &account.id).await? {
            Some(layer) => Some(layer.over(given.unwrap_or_default())),
            None => given,
        })
    }

    pub async fn of_blueprint(tx: &mut Tx, client: &AccountId) -> Result<Option<Self>> {
        let query = sql!(
            "SELECT b.assistant FROM blueprints b JOIN account_blueprints o ON o.blueprint_id = b.id WHERE o.account_id = $1",
            client
        );
        Ok(tx.bypass(BypassReason::Deployment).optional::<(Self,)>(query).await?.map(|(choices,)| choices))
    }

    pub async fn store(&self, tx: &mut Tx, account: &AccountId, for_clients: bool) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO assistant_settings (account_id, for_clients, choices) VALUES ($1, $2, $3)
             ON CONFLICT (account_id, for_clients) DO UPDATE SET choices = $3",
            account,
            for_clients,
            Json(self)
        );
        tx.execute(upsert).await?;
        if for_clients {
            return Ok(());
        }
        tx.execute(sql!("DELETE FROM auto_replies WHERE account_id = $1", account)).await?;
        let Some(enabled) = self.enabled else { return Ok(()) };
        let budget = self.daily_budget.unwrap_or(DEFAULT_BUDGET);
        let insert = sql!(
            "INSERT INTO auto_replies (account_id, enabled, daily_budget) VALUES ($1, $2, $3)",
            account,
            enabled,
            budget
        );
        tx.execute(insert).await.map(drop)
    }

    #[must_use]
    pub fn over(self, beneath: Self) -> Self {
        Self {
            enabled: self.enabled.or(beneath.enabled),
            daily_budget: self.daily_budget.or(beneath.daily_budget),
            mode: self.mode.or(beneath.mode),
            channels: self.channels.or(beneath.channels),
            may: self.may.or(beneath.may),
            hand_over_to: self.hand_over_to.or(beneath.hand_over_to),
        }
    }

    pub(super) fn settings(self) -> Settings {
        Settings {
            enabled: self.enabled.unwrap_or(false),
            daily_budget: self.daily_budget.unwrap_or(DEFAULT_BUDGET),
            mode: self.mode.unwrap_or_default(),
            channels: self.channels.unwrap_or_default(),
            may: self.may.unwrap_or_else(|| Task::ALL.into()),
            hand_over_to: self.hand_over_to.filter(|id| !id.as_str().is_empty()),
        }
    }
}

impl Settings {
    pub async fn of(tx: &mut Tx, account: &Account) -> Result<Self> {
        let inherited = Choices::inherited(tx, account).await?.unwrap_or_default();
        Ok(Choices::own(tx, &account.id).await?.over(inherited).settings())
    }

    /// One query, for each message that comes in. True may turn out to be false.
    pub async fn may_be_on(tx: &mut Tx, account: &AccountId) -> Result<bool> {
        let query = sql!(
            r#"SELECT COALESCE((SELECT enabled FROM auto_replies WHERE account_id = $1),
                   (SELECT 1 FROM account_blueprints o JOIN blueprints b ON b.id = o.blueprint_id
                 WHERE o.account_id = $1 AND b.assistant LIKE '%"enabled":true%'),
                (SELECT 1 FROM assistant_settings s JOIN accounts a ON a.parent_id = s.account_id
                    WHERE a.id = $1 AND s.for_clients = 1 AND s.choices LIKE '%"enabled":true%'), 0)"#,
            account
        );
        tx.bypass(BypassReason::Deployment).one(query).await
    }

    pub fn mode_on(&self, channel: &str) -> Mode {
        if self.enabled { self.channels.get(channel).copied().unwrap_or(self.mode) } else { Mode::Off }
    }
}
