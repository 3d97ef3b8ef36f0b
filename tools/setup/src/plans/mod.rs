//! Named sets of entitlements, owned by the platform or an agency.

mod delete;
mod list;
mod place;
mod save;

use std::collections::{BTreeSet, HashMap};

use fos_core::account::{Account, Tier};
use fos_core::action::Registry;
use fos_core::language::Locale;
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, App, Error, Result, Scope, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::finish;
use crate::state::names;

pub use delete::DeletePlan;
pub(crate) use list::sign_up_obstacle;
pub use list::{ListPlans, PlanRow, Plans};
pub use place::{SetAccountPlan, SetAccountPlans};
pub use save::SavePlan;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListPlans>().add::<SavePlan>().add::<DeletePlan>().add::<SetAccountPlan>().add::<SetAccountPlans>();
}

/// The active account, if it can own plans.
pub(crate) fn owner(scope: &Scope) -> Result<Account> {
    match scope.account().tier {
        Tier::Subaccount => Err(Error::forbidden(say!("a-client-has-no-plans"))),
        _ => Ok(scope.account().clone()),
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    pub id: String,
    pub name: String,
    pub modules: BTreeSet<String>,
    pub is_default: bool,
    /// Set if it is on sale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<Price>,
    /// Whether strangers can sign up for it.
    #[serde(default)]
    pub sign_up: bool,
    /// What those get.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blueprint_id: Option<String>,
}

impl Plan {
    /// By name.
    pub(crate) async fn owned_by(tx: &mut Tx, owner: &AccountId) -> Result<Vec<Self>> {
        tx.all(sql!("SELECT * FROM plans WHERE account_id = $1 ORDER BY name_key", owner)).await.map(Self::by_name)
    }

    /// `name_key` keeps its accents, since it is unique and Básico is not Basico.
    pub(crate) fn by_name(mut plans: Vec<Self>) -> Vec<Self> {
        plans.sort_by_cached_key(|plan| fos_core::text::fold(&plan.name));
        plans
    }

    pub(crate) async fn find(tx: &mut Tx, owner: &AccountId, id: &str) -> Result<Self> {
        let query = sql!("SELECT * FROM plans WHERE account_id = $1 AND id = $2", owner, id);
        tx.optional(query).await?.ok_or_else(|| Error::no_such("plan"))
    }

    /// The plan that an account is on, which is its parent's.
    pub(crate) async fn of(tx: &mut Tx, account: &AccountId) -> Result<Option<Self>> {
        let query =
            sql!("SELECT p.* FROM plans p JOIN account_plans o ON o.plan_id = p.id WHERE o.account_id = $1", account);
        tx.bypass(BypassReason::Ancestors).optional(query).await
    }

    /// "Pro (Stripe and WhatsApp)".
    pub(crate) fn describe(&self, app: &App) -> String {
        let modules = if self.modules.is_empty() { say!("no-modules").to_owned() } else { names(app, &self.modules) };
        format!("{} ({modules})", self.name)
    }

    async fn count_accounts(&self, tx: &mut Tx) -> Result<usize> {
        tx.one(sql!("SELECT COUNT(*) FROM account_plans WHERE plan_id = $1", self.id)).await
    }

    /// Takes modules from all its accounts. Their direct grants stay.
    async fn withdraw(&self, tx: &mut Tx, modules: &BTreeSet<String>) -> Result<()> {
        let delete = sql!(
            "DELETE FROM entitlements WHERE source = 'plan'
             AND account_id IN (SELECT account_id FROM account_plans WHERE plan_id = $1) AND slug IN",
            self.id
        );
        tx.execute(delete.then(Sql::list(modules))).await.map(drop)
    }
}

/// The id and name of each account's plan.
pub(crate) async fn of_accounts(
    tx: &mut Tx,
    accounts: Vec<&AccountId>,
) -> Result<HashMap<AccountId, (String, String)>> {
    let query = sql!("SELECT o.account_id, p.id, p.name FROM plans p JOIN account_plans o ON o.plan_id = p.id");
    let query = query.then(sql!("WHERE o.account_id IN")).then(Sql::list(accounts));
    let rows = tx.bypass(BypassReason::Ancestors).all(query).await?;
    Ok(rows.into_iter().map(|(account, id, name)| (account, (id, name))).collect())
}

/// For a preview: what a seller's clients would go on paying for, if it lost these modules.
pub(crate) async fn paid_for_by_clients(tx: &mut Tx, seller: &AccountId, lost: &BTreeSet<String>) -> Result<String> {
    let mut lines = Vec::new();
    for plan in Plan::owned_by(tx, seller).await?.iter().filter(|plan| !plan.modules.is_disjoint(lost)) {
        let (payers, missing) = (
            crate::state::payers::count(tx, seller, Some(&plan.id)).await?,
            names(tx.app(), plan.modules.intersection(lost)),
        );
        lines.extend((payers > 0).then(|| {
            say!("on-will-pay-the-same", clients = say!("count-client", count = payers), plan = plan.name, missing)
        }));
    }
    Ok(lines.join("\n"))
}

/// Puts an account on a plan of its parent's, or on none. Hold the parent first, so that the plan cannot change.
pub(crate) async fn assign(tx: &mut Tx, account: &AccountId, plan: Option<&Plan>) -> Result<()> {
    tx.execute(sql!("DELETE FROM given_plans WHERE account_id = $1", account)).await?;
    tx.execute(sql!("DELETE FROM account_plans WHERE account_id = $1", account)).await?;
    tx.execute(sql!("DELETE FROM entitlements WHERE account_id = $1 AND source = 'plan'", account)).await?;
    tx.signal(Signal::Account(account.clone()));
    finish::may_have_finished(tx, account).await?;
    let Some(plan) = plan else { return Ok(()) };
    tx.execute(sql!("INSERT INTO account_plans (account_id, plan_id) VALUES ($1, $2)", account, plan.id)).await?;
    for slug in &plan.modules {
        tx.execute(sql!("INSERT INTO entitlements (account_id, slug, source) VALUES ($1, $2, 'plan')", account, slug))
            .await?;
    }
    Ok(())
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Price {
    /// Stripe's.
    pub id: String,
    /// As in "49.00 USD a month".
    pub label: String,
    /// Free days for a first subscription.
    #[serde(default, rename = "trialDays", skip_serializing_if = "Option::is_none")]
    pub trial_days: Option<u32>,
    /// Set where it was typed here: the amount, the currency and the interval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typed: Option<[String; 3]>,
}

impl Price {
    /// Its label, for the current reader.
    pub fn shown(&self) -> String {
        let language = Locale::current();
        match self.label.splitn(3, ' ').collect::<Vec<_>>()[..] {
            [amount, currency, period] => {
                format!("{} {}", language.money(amount, currency), language.translate(period))
            }
            _ => self.label.clone(),
        }
    }
}
