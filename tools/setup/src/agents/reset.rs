use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, say};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::state::{Agent, Contexts};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ResetAgent {
    id: String,
    /// All four if left out.
    #[serde(default)]
    fields: Vec<Field>,
}

#[derive(PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Field {
    Name,
    SystemPrompt,
    Model,
    Scope,
}

impl Action for ResetAgent {
    const SPEC: Spec = Spec::new(
        "resetAgent",
        Access::Admin,
        Risk::Write,
        "Go back to the agency's values for an agent context that comes from the agency.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Go back to the agency's AI instructions", Authors::Admins);
    type Output = Agent;

    async fn run(self, call: &mut Call) -> Result<Agent> {
        let (tx, account) = (call.store.write().await?, call.scope.account());
        let contexts = Contexts::of(tx, account).await?;
        let mut agent = contexts.find(&self.id)?;
        contexts.check_may_customize()?;
        let agency =
            agent.inherited.take().ok_or_else(|| Error::conflict(say!("these-instructions-are-the-accounts")))?;
        let wanted = |field| self.fields.is_empty() || self.fields.contains(&field);
        let agent = Agent {
            name: if wanted(Field::Name) { agency.name } else { agent.name },
            system_prompt: if wanted(Field::SystemPrompt) { agency.system_prompt } else { agent.system_prompt },
            model: if wanted(Field::Model) { agency.model } else { agent.model },
            scope: if wanted(Field::Scope) { agency.scope } else { agent.scope },
            ..agent
        };
        contexts.save(tx, account, &agent).await?;
        let agent = Contexts::of(tx, account).await?.find(&agent.id)?;
        call.audit(agent.name.clone());
        Ok(agent)
    }
}
