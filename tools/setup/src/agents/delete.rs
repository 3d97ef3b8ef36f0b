use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::{Access, Error, Result, say, sql};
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
            return Err(Error::forbidden(say!("these-instructions-come-from-your-agency")));
        }
        if agent.is_default {
            return Err(Error::conflict(say!("the-usual-instructions-cannot-be-deleted")));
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
        Ok(Preview::new(say!("delete-these-ai-instructions"))
            .with(say!("name"), self.find(call).await?.name)
            .with(say!("effect"), say!("they-are-deleted-and-the-usual")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let agent = self.find(call).await?;
        call.store.write().await?.execute(sql!("DELETE FROM agents WHERE id = $1", agent.id)).await?;
        call.audit(agent.name);
        Ok(Done {})
    }
}
