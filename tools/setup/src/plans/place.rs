use std::collections::BTreeSet;

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::{Access, AccountId, Error, Result};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Plan;
use crate::state::subscription::Subscription;
use crate::state::{self, AccountModules, names};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetAccountPlan {
    account_id: AccountId,
    /// From listPlans, or "none".
    plan_id: String,
}

impl SetAccountPlan {
    async fn find(&self, call: &mut Call) -> Result<(Account, Option<Plan>)> {
        let tx = call.store.write().await?;
        let account = state::managed_account(tx, &call.scope, &self.account_id).await?;
        let parent = account.parent_id.as_ref().filter(|_| account.id != *call.scope.account_id());
        let parent =
            parent.ok_or_else(|| Error::forbidden("A plan is set from the account above. Enter that first."))?;
        tx.lock(parent).await?;
        let plan = match self.plan_id.as_str() {
            "none" => None,
            id => Some(Plan::find(tx, parent, id).await?),
        };
        Ok((account, plan))
    }
}

fn name(plan: Option<&Plan>) -> &str {
    plan.map_or("No plan", |plan| &plan.name)
}

impl Action for SetAccountPlan {
    const SPEC: Spec = Spec::new(
        "setAccountPlan",
        Access::Manager,
        Risk::Confirm,
        "Put an agency or a client on a plan, or on none. Its direct grants stay, and nobody is charged.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change an account's plan", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (account, after) = self.find(call).await?;
        let tx = call.store.read().await?;
        let (before, direct) =
            (Plan::of(tx, &account.id).await?, AccountModules::of(tx, &account).await?.granted(&account));
        let held = |plan: &Option<Plan>| -> BTreeSet<String> {
            plan.iter().flat_map(|plan| &plan.modules).chain(&direct).cloned().collect()
        };
        let paying = Subscription::current(tx, &account.id).await?;
        Ok(Preview::new(format!("Change the plan of this {}", account.tier.noun()))
            .with("Account", &account.name)
            .with("From", name(before.as_ref()))
            .with("To", name(after.as_ref()))
            .with("Gains", names(&call.app, &(&held(&after) - &held(&before))))
            .with("Loses", names(&call.app, &(&held(&before) - &held(&after))))
            .with(
                "Take care",
                paying.map_or("", |_| "It has a subscription, which goes on until it is cancelled in Stripe."),
            ))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (account, plan) = self.find(call).await?;
        super::assign(call.store.write().await?, &account.id, plan.as_ref()).await?;
        call.audit_in(&account, name(plan.as_ref()));
        Ok(Done {})
    }
}
