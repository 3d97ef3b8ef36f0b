use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::changes::verdict::conclude;
use crate::providers::connection;
use crate::providers::recheck::unless_work_fails;
use crate::state::{self, Module, ModuleState};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CheckModuleStatus {
    pub(super) slug: String,
}

impl Action for CheckModuleStatus {
    const SPEC: Spec = Spec::new(
        "checkModuleStatus",
        Access::Admin,
        Risk::Write,
        "Ask the provider now whether a module's saved credentials work.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Check a module", Authors::Server);
    type Output = ModuleState;

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let manifest = state::manifest(&app, &self.slug)?;
        let tried = Module::entitled(call.store.read().await?, &account, manifest).await?;
        let mut state = tried.state();
        if tried.connection().has_values() {
            let io = &mut call.store.io();
            let verdict = connection::check(io, &tried).await?;
            let verdict = unless_work_fails(io, &tried, verdict).await?;
            state = conclude(call.store.write().await?, &account, &tried, verdict).await?;
        }
        call.audit(state.outcome(call.app.catalog()));
        Ok(state)
    }
}
