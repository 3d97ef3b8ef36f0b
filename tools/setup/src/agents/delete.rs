use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::{Access, Error, Result, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::state::{Agent, Contexts};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeleteAgent {
    id: String,
}

impl DeleteAgent {
    async fn find(&self, call: &mut Call) -> Result<Agent> {
        let agent = Contexts::of(call.store.write().await?, call.scope.account()).await?.find(&self.id)?;
        if agent.inherited.is_some() {
            return Err(Error::forbidden("This context comes from your agency, so only they can delete it."));
        }
        if agent.is_default {
            return Err(Error::conflict("The default context cannot be deleted. Make another one the default first."));
        }
        Ok(agent)
    }
}

impl Action for DeleteAgent {
    const SPEC: Spec =
        Spec::new("deleteAgent", Access::Admin, Risk::Confirm, "Delete an agent context that is not the default.");
    const EXPOSURE: Exposure = Exposure::runs("Delete AI instructions", Authors::Admins);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        Ok(Preview::new("Delete this agent context")
            .with("Name", self.find(call).await?.name)
            .with("Effect", "Its prompt is deleted, and the default context answers on its channels."))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let agent = self.find(call).await?;
        call.store.write().await?.execute(sql!("DELETE FROM agents WHERE id = $1", agent.id)).await?;
        call.audit(agent.name);
        Ok(Done {})
    }
}
