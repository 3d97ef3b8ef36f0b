//! What a buyer sees: its plan, how its payments stand, and what is on sale.

use std::collections::BTreeSet;

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, Result, Time, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::plans::Plan;
use crate::providers::SellerStripe;
use crate::state;
use crate::state::subscription::Status;
use crate::state::subscription::Subscription;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListOffers {
    /// Only the plans that hold this module.
    slug: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Offers {
    pub offers: Vec<Offer>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Offer {
    pub plan_id: String,
    pub name: String,
    pub modules: BTreeSet<String>,
    /// As in "49.00 USD a month".
    pub price: String,
    /// Free days, for an account that has had no subscription.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trial_days: Option<u32>,
}

/// The parent's stripe, and its plans on sale, each with only the modules that the parent can provide.
pub(super) async fn on_sale(tx: &mut Tx, buyer: &Account) -> Result<Option<(SellerStripe, Vec<Plan>)>> {
    let Some(seller) = &buyer.parent_id else { return Ok(None) };
    let query = sql!("SELECT * FROM plans WHERE account_id = $1 AND price IS NOT NULL ORDER BY name_key", seller);
    let mut plans = Plan::by_name(tx.bypass(BypassReason::Ancestors).all(query).await?);
    if plans.is_empty() {
        return Ok(None);
    }
    let stripe = SellerStripe::of(tx, seller).await?;
    plans.iter_mut().for_each(|plan| plan.modules.retain(|slug| stripe.can_provide(slug)));
    Ok(stripe.obstacle.is_none().then_some((stripe, plans)))
}

impl Action for ListOffers {
    const SPEC: Spec = Spec::new(
        "listOffers",
        Access::Member,
        Risk::Read,
        "List the plans that the active account can buy from the account above it, with their prices.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See the plans on sale", Authors::Server);
    type Output = Offers;

    async fn run(self, call: &mut Call) -> Result<Offers> {
        let (tx, buyer) = (call.store.read().await?, call.scope.account());
        if let Some(slug) = &self.slug {
            state::manifest(&call.app, slug)?;
        }
        let current = Subscription::current(tx, &buyer.id).await?;
        let bought = current.as_ref().and_then(Subscription::bought_plan);
        let gets_trial = super::sign_up::gets_trial(tx, buyer).await?;
        let plans = on_sale(tx, buyer).await?.into_iter().flat_map(|(_, plans)| plans);
        let offers = plans
            .filter(|plan| bought != Some(&plan.id))
            .filter(|plan| self.slug.as_ref().is_none_or(|slug| plan.modules.contains(slug)))
            .filter_map(|plan| {
                let price = plan.price?;
                Some(Offer {
                    trial_days: price.trial_days.filter(|_| gets_trial),
                    price: price.shown(),
                    plan_id: plan.id,
                    name: plan.name,
                    modules: plan.modules,
                })
            });
        Ok(Offers { offers: offers.collect() })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GetBilling {}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Payment {
    /// There is no subscription.
    None,
    Paid,
    /// A payment failed, and the plan stays until `endsAt`.
    Grace,
    /// The plan is withdrawn until a payment is made.
    Lapsed,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Billing {
    pub plan_name: Option<String>,
    pub modules: BTreeSet<String>,
    pub payment: Payment,
    /// The end of the grace period, or of a subscription that is set to cancel.
    pub ends_at: Option<Time>,
    /// An earlier subscription has not been cancelled yet.
    pub is_cancelling_another: bool,
    /// What it pays, as in "49.00 USD a month". Left out once the plan is sold at another price.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price: Option<String>,
    /// Set during a trial.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trial_ends_at: Option<Time>,
    /// The plan of its subscription, where the account has been put on another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pays_for: Option<String>,
    /// Those of `modules` that the seller no longer has.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub unavailable: BTreeSet<String>,
    /// It signed up by itself, and has small caps until its first payment.
    #[serde(default)]
    pub is_limited: bool,
    /// A checkout was begun, and Stripe has not said that it was paid.
    #[serde(default)]
    pub has_open_checkout: bool,
}

impl Action for GetBilling {
    const SPEC: Spec =
        Spec::new("getBilling", Access::Admin, Risk::Read, "The active account's plan, and how its payments stand.");
    const EXPOSURE: Exposure = Exposure::runs("See your plan and payments", Authors::Server);
    type Output = Billing;

    async fn run(self, call: &mut Call) -> Result<Billing> {
        let (tx, buyer) = (call.store.read().await?, call.scope.account_id());
        let (plan, all) = (Plan::of(tx, buyer).await?, Subscription::of(tx, buyer).await?);
        let (payment, ends_at) = match all.iter().find(|subscription| subscription.counts()) {
            None => (Payment::None, None),
            Some(paid) if paid.status.is_paid() => (Payment::Paid, paid.cancels_at),
            Some(late) if late.earns_plan(tx.now()) => (Payment::Grace, late.grace_ends_at),
            Some(_) => (Payment::Lapsed, None),
        };
        let is_cancelling_another = all.iter().any(|old| old.is_replaced && old.status.is_running());
        let current = all.iter().find(|subscription| subscription.counts());
        let other = current
            .map(|it| &it.plan_id)
            .filter(|id| payment != Payment::Lapsed && plan.as_ref().is_none_or(|plan| plan.id != **id));
        let pays_for =
            tx.bypass(BypassReason::Ancestors).optional(sql!("SELECT name FROM plans WHERE id = $1", other)).await?;
        let price = plan
            .as_ref()
            .and_then(|plan| plan.price.clone())
            .filter(|price| current.is_some_and(|it| it.price_id == price.id));
        let (plan_name, modules) = plan.map(|plan| (Some(plan.name), plan.modules)).unwrap_or_default();
        let held = state::AccountModules::load(tx, std::slice::from_ref(call.scope.account())).await?;
        Ok(Billing {
            unavailable: modules.iter().filter(|slug| !held.is_entitled(call.scope.account(), slug)).cloned().collect(),
            trial_ends_at: current.filter(|it| it.status == Status::Trialing).and_then(|it| it.trial_ends_at),
            is_limited: fos_core::quota::is_unpaid(tx, buyer).await?,
            has_open_checkout: Subscription::unfinished(tx, buyer)
                .await?
                .iter()
                .any(|open| current.is_none_or(|it| it.id < open.id)),
            plan_name,
            modules,
            payment,
            ends_at,
            is_cancelling_another,
            pays_for,
            price: price.map(|price| price.shown()),
        })
    }
}
