use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::{Access, Error, Result, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Plan;
use crate::state::subscription::Subscription;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeletePlan {
    id: String,
}

impl DeletePlan {
    /// The plan, and how many accounts are on it, in words.
    async fn find(&self, call: &mut Call) -> Result<(Plan, usize)> {
        let (owner, tx) = (super::owner(&call.scope)?, call.store.write().await?);
        let plan = Plan::find(tx, &owner.id, &self.id).await?;
        if Subscription::any_for(tx, &plan.id).await? {
            return Err(Error::conflict(say!("someone-pays-for-this-plan")));
        }
        let accounts = plan.count_accounts(tx).await?;
        Ok((plan, accounts))
    }
}

impl Action for DeletePlan {
    const SPEC: Spec = Spec::new(
        "deletePlan",
        Access::Manager,
        Risk::Confirm,
        "Delete a plan that nobody pays for. Its accounts are left with their direct grants.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Delete a plan", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (plan, accounts) = self.find(call).await?;
        Ok(Preview::new(say!("delete-this-plan"))
            .with(say!("plan"), plan.describe(&call.app))
            .with(say!("reaches"), say!("count-account", count = accounts))
            .with(say!("effect"), say!("modules-that-they-have-through")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (plan, accounts) = self.find(call).await?;
        let tx = call.store.write().await?;
        plan.withdraw(tx, &plan.modules).await?;
        tx.execute(sql!("DELETE FROM plans WHERE id = $1", plan.id)).await?;
        tx.signal(Signal::Account(call.scope.account_id().clone()));
        call.audit(english!(
            "plan-which-had-accounts",
            plan = plan.name,
            accounts = say!("count-account", count = accounts)
        ));
        Ok(Done {})
    }
}
