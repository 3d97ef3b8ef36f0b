//! Does a module's real work.

use fos_language::english;
use serde_json::Value as Json;

use super::Extras;
use super::{Call, Engine, step::Verdict};
use crate::{
    Cause, Choices, Config, Fault, FieldProblem, Manifest, Operation, OperationError, Values, manifest::Driver,
    outcome::Failure,
};

impl Engine {
    /// Runs an operation, once: nothing here retries. A provider that honours `idempotency_key` is given it.
    pub async fn run(
        &self,
        manifest: &Manifest,
        operation: &str,
        values: &Values,
        config: &Config,
        input: &Json,
        idempotency_key: &str,
    ) -> Result<Json, OperationError> {
        self.run_with(manifest, operation, values, config, (input, &Extras::default()), idempotency_key).await
    }

    /// As [`Engine::run`], for a message that has more to it than its input.
    pub async fn run_with(
        &self,
        manifest: &Manifest,
        name: &str,
        values: &Values,
        config: &Config,
        (input, extras): (&Json, &Extras),
        idempotency_key: &str,
    ) -> Result<Json, OperationError> {
        let Some(operation) = manifest.operation(name) else {
            let known: Vec<_> = manifest.operations.keys().map(String::as_str).collect();
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            let message = english!("s-operations-are", module = manifest.name, known);
            return Err(OperationError::Invalid(vec![FieldProblem::new("operation", message)]));
        };
        let input = operation.clean_input(input).map_err(OperationError::Invalid)?;
        let mut settings = manifest.default_config(&Choices::new());
        settings.extend(config.clone().into_iter().filter(|(_, value)| !value.is_null()));

        let values = &*super::completed(manifest, values)?;
        let mut call = Call::new(self, manifest, values)?;
        let is_in_json = name == "sendEmail" && operation.steps.iter().any(|step| step.json.is_some());
        call.scope.set("outgoing", extras.in_scope(is_in_json));
        call.extras = extras.clone();
        call.scope.set("input", &input);
        call.scope.set("config", &settings);
        call.scope.set("idempotencyKey", idempotency_key);
        let problems = call.objections(operation, &settings);
        if !problems.is_empty() {
            return Err(OperationError::Invalid(problems));
        }

        let output = match &manifest.driver {
            Some(Driver::Smtp | Driver::Mailbox) => call.send_email(&input, idempotency_key).await,
            Some(Driver::Caldav) => call.run_caldav(name, &input, &settings, idempotency_key).await,
            Some(Driver::Model { .. }) if operation.steps.is_empty() => call.complete(&input, &settings).await,
            _ => call.run_steps(operation).await,
        }?;
        Ok(call.redactor.data(output))
    }
}

impl Call<'_> {
    fn objections(&self, operation: &Operation, settings: &Config) -> Vec<FieldProblem> {
        let unset = operation.needs.iter().filter(|name| !settings.contains_key(*name));
        let unset = unset.filter_map(|name| self.manifest.setting(name)).map(|setting| {
            let message = english!("set-in-s-settings-first", label = setting.label, module = self.manifest.name);
            FieldProblem::new(&setting.name, message)
        });
        let refused = operation.refuse.iter().filter(|refusal| refusal.when.holds(&self.scope));
        unset.chain(refused.map(|refusal| FieldProblem::new(&refusal.input, &refusal.message))).collect()
    }

    async fn run_steps(&mut self, operation: &Operation) -> Result<Json, Failure> {
        let mut done = false;
        for step in &operation.steps {
            match self.step(step).await {
                Verdict::Passed => done = true,
                Verdict::Skipped => {}
                Verdict::Refused(failure) | Verdict::Failed(failure) => return Err(failure),
            }
        }
        if !done {
            let message = english!("did-not-confirm-that-it-did", module = self.manifest.name);
            return Err(Fault::new(Cause::UnexpectedReply, message).into());
        }
        let output = operation.output.iter().map(|(key, value)| (key.clone(), value.render(&self.scope)));
        Ok(output.filter(|(_, value)| !value.is_null()).collect())
    }
}
