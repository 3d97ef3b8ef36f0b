//! AI instructions: how an account's AI answers, and on which channels.

mod answerer;
pub mod briefing;
mod delete;
mod reset;
mod save;
mod trial;

use fos_core::action::{Action, Authors, Call, Exposure, Registry, Risk, Spec};
use fos_core::{Access, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state::Contexts;

pub use crate::state::agent::STARTER_PROMPT;
pub use answerer::{Answerer, Completion, Step};
pub use delete::DeleteAgent;
pub use reset::ResetAgent;
pub use save::SaveAgent;
pub use trial::TryAgent;

// Former paths, kept for other programs.
pub use crate::state::{Agent, InheritedAgent};

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<ListAgents>().add::<SaveAgent>().add::<DeleteAgent>().add::<ResetAgent>().add::<TryAgent>();
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListAgents {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Agents {
    pub agents: Vec<crate::state::Agent>,
    /// False where the agency's deployment does not allow it.
    pub may_customize: bool,
}

impl Action for ListAgents {
    const SPEC: Spec = Spec::new(
        "listAgents",
        Access::Member,
        Risk::Read,
        "List the agent contexts: the instructions with which the assistant answers customers.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List the AI instructions", Authors::Admins);
    type Output = Agents;

    async fn run(self, call: &mut Call) -> Result<Agents> {
        let contexts = Contexts::of(call.store.read().await?, call.scope.account()).await?;
        Ok(Agents { agents: contexts.agents(), may_customize: contexts.check_may_customize().is_ok() })
    }
}
