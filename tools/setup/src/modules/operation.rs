use fos_catalog::{Manifest, Operation};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, App, Error, Result, say, text};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::providers::OperationResult;
use crate::providers::operation::{check_allowed, operate};
use crate::providers::outgoing::Outgoing;
use crate::state::{self, Module};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RunOperation {
    slug: String,
    operation: String,
    /// As the operation's input schema in describeModule says.
    #[serde(default)]
    input: Map<String, Value>,
}

impl RunOperation {
    fn find<'a>(&self, app: &'a App) -> Result<(&'a Manifest, &'a Operation)> {
        let manifest = state::manifest(app, &self.slug)?;
        let unknown = || match text::list(manifest.operations.keys()).as_str() {
            "" => Error::invalid("operation", say!("has-no-operations", module = manifest.label())),
            known => {
                Error::invalid("operation", say!("has-no-such-operation-it-has", module = manifest.label(), known))
            }
        };
        Ok((manifest, manifest.operations.get(&self.operation).ok_or_else(unknown)?))
    }

    async fn installed<'a>(&self, call: &mut Call, app: &'a App) -> Result<Module<'a>> {
        let manifest = state::manifest(app, &self.slug)?;
        let module = Module::entitled(call.store.read().await?, call.scope.account(), manifest).await?;
        self.find(app)?;
        check_allowed(&module, &self.operation)?;
        if module.connection().has_values() { Ok(module) } else { Err(module.not_installed()) }
    }
}

impl Action for RunOperation {
    const SPEC: Spec = Spec::new(
        "runOperation",
        Access::Admin,
        Risk::Confirm,
        "Do a module's real work, such as sending a message or making a payment link.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Use a module", Authors::Others);
    type Output = OperationResult;

    fn risk(&self, app: &App) -> Risk {
        match self.find(app) {
            Ok((_, operation)) if !operation.reaches_people => Risk::Write,
            _ => Risk::Confirm,
        }
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let app = call.app.clone();
        let (used, input) = (self.installed(call, &app).await?, Value::Object(self.input.clone()));
        let mut contact = None;
        if let Some((outbox, send)) = Outgoing::of(&app, &used, &self.operation, &input) {
            contact = outbox.check(call.store.read().await?, &call.scope, &send).await?;
        }
        let state = used.state();
        let through = state.proof.map_or(state.name.clone(), |proof| format!("{}: {proof}", state.name));
        let preview = Preview::new(self.find(&app)?.1.summary.trim_end_matches('.')).with(say!("through"), through);
        let preview = preview.with(say!("contact"), contact.unwrap_or_default());
        Ok(self.input.iter().fold(preview, |preview, (name, value)| {
            preview.with(
                &fos_core::translate(&text::label(name)),
                value.as_str().map_or_else(|| value.to_string(), str::to_owned),
            )
        }))
    }

    async fn run(self, call: &mut Call) -> Result<OperationResult> {
        let app = call.app.clone();
        let used = self.installed(call, &app).await?;
        operate(call, &used, &self.operation, &used.config(), &Value::Object(self.input)).await
    }
}
