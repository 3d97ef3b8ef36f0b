use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, say};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::changes::{self, verdict};
use crate::state::{self, Module, ModuleState, Status};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SkipModule {
    slug: String,
    /// `skipped` puts it off, `not_needed` takes it off the checklist, and `needs_setup` undoes either.
    status: Intent,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Intent {
    Skipped,
    NotNeeded,
    NeedsSetup,
}

impl Action for SkipModule {
    const SPEC: Spec = Spec::new(
        "skipModule",
        Access::Admin,
        Risk::Write,
        "Put off a module that is not live, or mark it as not needed in this account.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Put off a module", Authors::Server);
    type Output = ModuleState;

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let tx = call.store.write().await?;
        let mut module = Module::entitled(tx, &account, state::manifest(&app, &self.slug)?).await?;
        module.own.status = match (self.status, module.status) {
            (_, Status::Connected) if module.is_shared() => {
                return Err(Error::conflict(say!("is-live-your-agency-provides-it", module = module.manifest.label())));
            }
            (intent @ (Intent::Skipped | Intent::NeedsSetup), Status::Connected) if !module.is_working() => {
                module.own.todo.put_off = matches!(intent, Intent::Skipped);
                Status::Connected
            }
            (_, Status::Connected) => {
                let name = module.manifest.label();
                return Err(Error::conflict(match module.is_working() {
                    true => say!("is-live-disconnect-it-to-stop", name),
                    false => say!("is-connected-disconnect-it-to-stop", name),
                }));
            }
            (Intent::Skipped, _) => Status::Skipped,
            (Intent::NotNeeded, _) => Status::NotNeeded,
            (Intent::NeedsSetup, _) => module.own.verdict(),
        };
        if module.own.status == Status::NotNeeded {
            verdict::withdraw_handoff(tx, &account, module.manifest).await?;
        }
        let state = changes::save(tx, &account, module).await?;
        call.audit(state.outcome(call.app.catalog()));
        Ok(state)
    }
}
