use fos_core::AccountId;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::say;
use fos_core::storage::Tx;
use fos_core::{Access, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Plan;
use crate::providers::Mailer;
use crate::providers::SellerStripe;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListPlans {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Plans {
    pub plans: Vec<PlanRow>,
    /// What has to be done before plans can be sold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before_selling: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PlanRow {
    #[serde(flatten)]
    pub plan: Plan,
    /// How many accounts are on it.
    pub accounts: usize,
    /// Where strangers sign up, while that is on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sign_up_url: Option<String>,
    /// Why that link does not work at present.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sign_up_problem: Option<String>,
}

impl PlanRow {
    pub(crate) async fn of(tx: &mut Tx, owner: &AccountId, plan: Plan) -> Result<Self> {
        let sign_up_url = match plan.sign_up {
            true => Some(fos_core::origin::url(tx, owner, &format!("/join/{}", plan.id)).await?),
            false => None,
        };
        let mut sign_up_problem = None;
        if plan.sign_up {
            let stripe = SellerStripe::of(tx, owner).await?;
            sign_up_problem = sign_up_obstacle(tx, &stripe, &plan).await?.map(Into::into);
        }
        Ok(Self { accounts: plan.count_accounts(tx).await?, sign_up_url, sign_up_problem, plan })
    }
}

impl Action for ListPlans {
    const SPEC: Spec = Spec::new(
        "listPlans",
        Access::Manager,
        Risk::Read,
        "List the plans that the active account offers to those below it, with their modules and prices.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List your plans", Authors::Server);
    type Output = Plans;

    async fn run(self, call: &mut Call) -> Result<Plans> {
        let (owner, tx) = (super::owner(&call.scope)?, call.store.read().await?);
        let mut plans = Vec::new();
        for plan in Plan::owned_by(tx, &owner.id).await? {
            plans.push(PlanRow::of(tx, &owner.id, plan).await?);
        }
        // A missing webhook is made with the first price.
        let stripe = SellerStripe::of(tx, &owner.id).await?;
        let is_in_the_way = !stripe.is_connected || plans.iter().any(|row| row.plan.price.is_some());
        Ok(Plans { plans, before_selling: stripe.obstacle.filter(|_| is_in_the_way).map(str::to_owned) })
    }
}

/// Why nobody can sign up for this plan, for its seller.
pub(crate) async fn sign_up_obstacle(tx: &mut Tx, stripe: &SellerStripe, plan: &Plan) -> Result<Option<&'static str>> {
    Ok(match &plan.price {
        None => Some(say!("give-the-plan-a-price")),
        Some(_) if Mailer::find(tx, &stripe.seller.id).await?.is_none() => Some(say!("connect-an-email-module-first")),
        Some(_) => stripe.obstacle,
    })
}
