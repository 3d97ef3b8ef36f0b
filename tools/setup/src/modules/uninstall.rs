use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, App, Error, Result, say};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::changes::{self, verdict};
use crate::deployment::{self, DeployTo, Rule};
use crate::providers::built_in;
use crate::state::{self, Module, ModuleState};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UninstallModule {
    slug: String,
}

impl UninstallModule {
    /// A locked module passes too: an account can always take its keys back.
    async fn installed<'a>(&self, call: &mut Call, app: &'a App) -> Result<Module<'a>> {
        let manifest = state::manifest(app, &self.slug)?;
        let module = Module::load(call.store.write().await?, call.scope.account(), manifest).await?;
        if module.may_customize() && module.inheritance.as_ref().is_some_and(|from| from.is_switched_on) {
            return Ok(module);
        } else if module.is_shared() {
            return Err(Error::forbidden(say!("your-agency-provides-so-only", module = manifest.label())));
        }
        if !module.own.has_values() {
            return Err(Error::conflict(say!("is-not-installed", module = manifest.label())));
        }
        Ok(module)
    }
}

impl Action for UninstallModule {
    const SPEC: Spec = Spec::new(
        "uninstallModule",
        Access::Admin,
        Risk::Confirm,
        "Disconnect a module, and delete its saved credentials and settings.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Disconnect a module", Authors::Server);
    type Output = ModuleState;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let app = call.app.clone();
        let module = self.installed(call, &app).await?;
        let rule = Rule::load(call.store.read().await?, call.scope.account_id(), module.manifest).await?;
        let ends = (rule.deploy_to != DeployTo::Account).then(|| rule.describe_for(module.manifest.is_keyless()));
        let left =
            built_in::left_behind(call.store.read().await?, call.scope.account_id(), module.manifest, None).await?;
        let effect = match module.manifest.is_keyless() {
            true if module.manifest.follow_up.is_some() => say!("it-sends-no-more-messages"),
            true => say!("its-public-pages-stop-working"),
            false => {
                say!("it-stops-working-here-and-its-saved")
            }
        };
        Ok(Preview::new(say!("disconnect-module", module = module.manifest.label()))
            .with(say!("account"), &call.scope.account().name)
            .with(say!("ends-its-deployment-to"), ends.unwrap_or_default())
            .with(say!("connected-to"), module.own.proof.as_deref().map(fos_core::translate).unwrap_or_default())
            .with(say!("effect"), effect)
            .with(say!("take-care"), left.unwrap_or_default()))
    }

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let module = self.installed(call, &app).await?;
        let tx = call.store.write().await?;
        changes::delete(tx, &module.own).await?;
        deployment::end(tx, &account.id, module.manifest).await?;
        verdict::withdraw_handoff(tx, &account, module.manifest).await?;
        let mut after = Module::load(tx, &account, module.manifest).await?;
        // Or its blueprint would switch it on again.
        let state = match after.inheritance.as_ref().is_some_and(|from| from.is_switched_on) {
            true => {
                after.own.status = crate::state::Status::NotNeeded;
                changes::save(tx, &account, after).await?
            }
            false => after.state(),
        };
        call.audit(&state.name);
        Ok(state)
    }
}
