//! Mending a todo, and choosing to live with one.

use std::collections::BTreeMap;

use fos_catalog::{OperationError, Todo};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Reason, Risk, Secret, Spec};
use fos_core::{Access, Error, Result, english, say};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::CheckModuleStatus;
use crate::changes;
use crate::hooks::RegisterWebhook;
use crate::providers::connection;
use crate::state::{self, Module, ModuleState, receiving};

fn own(module: &Module<'_>) -> Result<()> {
    if module.is_shared() {
        return Err(Error::forbidden(say!("your-agency-provides-so-this-is-up", module = module.manifest.label())));
    }
    if module.own.has_values() { Ok(()) } else { Err(module.not_installed()) }
}

fn find<'a>(module: &'a Module<'_>, code: &str) -> Option<&'a Todo> {
    module.todo.iter().chain(&module.waived).find(|todo| todo.code == code)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ResolveTodo {
    slug: String,
    /// Of one of the state's `todo`.
    code: String,
    /// The inputs of the todo's `operation`, if it has one.
    #[serde(default)]
    values: BTreeMap<String, Secret>,
}

impl Action for ResolveTodo {
    const SPEC: Spec = Spec::new(
        "resolveTodo",
        Access::Admin,
        Risk::Write,
        "Do the step that mends a module's todo, if the server can, and check the module again.",
    );
    const EXPOSURE: Exposure = Exposure::page("Finish setting up a module", Reason::Credential, "modules/{slug}");
    type Output = ModuleState;

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let module = Module::entitled(call.store.read().await?, &account, state::manifest(&app, &self.slug)?).await?;
        if module.is_shared() && module.manifest.is_keyless() {
            return CheckModuleStatus { slug: self.slug }.run(call).await;
        }
        own(&module)?;
        if self.code == receiving::WEBHOOK_REFUSED {
            return RegisterWebhook { slug: self.slug }.run(call).await;
        }
        // One that is gone, as after a second click, needs only the check.
        if let Some(operation) = find(&module, &self.code).and_then(|todo| todo.operation.as_ref()) {
            let input: Value = self.values.iter().map(|(name, value)| (name.clone(), value.expose())).collect();
            let key = call.begin_effect().await?;
            match connection::run(&mut call.store.io(), &module, operation, &module.config(), &input, &key).await? {
                Ok(_) => {}
                Err(OperationError::Invalid(problems)) => return Err(problems.into()),
                Err(OperationError::Failed { fault, .. }) => {
                    let state = module.state().with_fault(fault);
                    call.audit(english!("name-operation-not-done", name = module.manifest.name, operation));
                    return Ok(state);
                }
            }
        }
        CheckModuleStatus { slug: self.slug }.run(call).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WaiveTodo {
    slug: String,
    /// Of one of the state's `todo`.
    code: String,
    /// True makes a waived todo count again.
    #[serde(default)]
    undo: bool,
}

impl WaiveTodo {
    fn todo<'a>(&self, module: &'a Module<'_>) -> Result<&'a Todo> {
        own(module)?;
        let unknown = || Error::invalid("code", say!("has-no-such-step-left", module = module.manifest.label()));
        find(module, &self.code).ok_or_else(unknown)
    }
}

impl Action for WaiveTodo {
    const SPEC: Spec = Spec::new(
        "waiveTodo",
        Access::Admin,
        Risk::Confirm,
        "Count a module as working despite a todo, because the person does without that part.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Do without a step", Authors::Server);
    type Output = ModuleState;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let module = Module::entitled(call.store.read().await?, &account, state::manifest(&app, &self.slug)?).await?;
        let (name, todo) = (module.manifest.label(), self.todo(&module)?);
        let title = if self.undo { say!("finish-setting-up", name) } else { say!("use-as-it-is", name) };
        Ok(Preview::new(title).with(say!("not-done"), &todo.message))
    }

    async fn run(self, call: &mut Call) -> Result<ModuleState> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let tx = call.store.write().await?;
        let mut module = Module::entitled(tx, &account, state::manifest(&app, &self.slug)?).await?;
        let chosen = self.todo(&module)?.clone();
        // "I only send" answers everything that stops messages from coming in.
        let alike = |todo: &&Todo| todo.code == chosen.code || todo.waiver.is_some() && todo.waiver == chosen.waiver;
        for todo in module.todo.iter().chain(&module.waived).filter(alike) {
            if self.undo {
                module.own.todo.waived.remove(&todo.code);
            } else {
                module.own.todo.waived.insert(todo.code.clone());
            }
        }
        let manifest = module.manifest;
        let state = changes::save(tx, &account, module).await?;
        call.audit(format!(
            "{}: {} {}",
            manifest.name,
            if self.undo { english!("no-longer-waived") } else { "waived" },
            chosen.code
        ));
        Ok(state)
    }
}
