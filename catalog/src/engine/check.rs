//! Proves a connection without changing anything at the provider.

use fos_language::english;

use super::{Call, Engine, step::Verdict};
use crate::{
    Cause, Choice, Choices, Config, Fault, Manifest, Proof, Setting, Todo, Values,
    manifest::{Check, Driver},
};

const MAX_CHOICES: usize = 1000;

impl Engine {
    /// Asks the provider whether `values` work. A known wrong kind is named without a call.
    pub async fn check(&self, manifest: &Manifest, values: &Values) -> Result<Proof, Fault> {
        if manifest.is_keyless() {
            return Ok(Proof { summary: english!("switched-on-no-key").to_owned(), ..Proof::default() });
        }
        let values = &*super::completed(manifest, values)?;
        let mut call = Call::new(self, manifest, values)?;
        let unfamiliar = manifest.fields.iter().filter(|field| {
            field.shape.as_ref().zip(field.value(values)).is_some_and(|(shape, value)| !shape.fits(value))
        });
        // After a sign-in, the values are the provider's own, and nobody has seen them.
        let unfamiliar: Vec<_> = unfamiliar
            .filter(|_| call.access_token.is_none() && !values.contains_key(crate::Connect::SIGNED_IN_AS))
            .collect();

        let outcome = match &manifest.check {
            Some(check) => call.check(check).await,
            None if matches!(manifest.driver, Some(Driver::Caldav)) => call.check_caldav().await,
            None if matches!(manifest.driver, Some(Driver::Mailbox)) => call.check_mailbox().await,
            None => call.check_smtp().await,
        };
        match outcome {
            Ok(mut proof) => {
                proof.warnings.extend(unfamiliar.iter().map(|field| {
                    english!("does-not-have-its-usual-form", label = field.label, module = manifest.name)
                }));
                Ok(proof)
            }
            Err(mut fault) => {
                if unfamiliar.iter().any(|field| fault.field.as_ref() == Some(&field.name)) {
                    fault.message.push_str(english!("what-you-entered-does-not-have"));
                } else if let Some(field) = unfamiliar.first().filter(|_| fault.cause == Cause::Unreachable) {
                    // A key can hold part of the host's name.
                    fault.message.push_str(&format!(" {}", english!("does-not-have-its-usual", label = field.label)));
                }
                Err(fault)
            }
        }
    }
}

impl Call<'_> {
    pub(super) async fn check(&mut self, check: &Check) -> Result<Proof, Fault> {
        if let Some(failure) = self.first_match(&check.refuse, &self.scope) {
            return Err(failure.fault);
        }
        let mut proved = false;
        for step in &check.steps {
            match self.step(step).await {
                Verdict::Passed => proved |= !step.auxiliary,
                Verdict::Skipped => {}
                Verdict::Failed(_) if step.auxiliary => {}
                Verdict::Refused(failure) | Verdict::Failed(failure) => return Err(failure.fault),
            }
        }
        if !proved {
            let message = english!("nothing-in-s-replies-proved", module = self.manifest.name);
            return Err(Fault::new(Cause::UnexpectedReply, message));
        }

        let warnings = check.warnings.iter().filter(|warning| warning.when.holds(&self.scope));
        let expiry = check.expires_at.as_ref().and_then(|expr| expr.value(&self.scope).as_i64());
        Ok(Proof {
            summary: self.say(&check.proof, &self.scope),
            warnings: warnings.map(|warning| self.say(&warning.message, &self.scope)).collect(),
            choices: self.choices(),
            todo: self.todo(check),
            defaults: self.defaults(),
            test_mode: check.test_mode.as_ref().is_some_and(|rule| rule.holds(&self.scope)),
            expires_at: expiry.filter(|seconds| *seconds > 0).and_then(|seconds| seconds.checked_mul(1000)),
        })
    }

    fn todo(&self, check: &Check) -> Vec<Todo> {
        let raised = check.todo.iter().filter(|rule| rule.when.holds(&self.scope));
        let todo = raised.map(|rule| Todo {
            field: rule.field.clone(),
            setting: rule.setting.clone(),
            operation: rule.operation.clone(),
            waiting: rule.waiting,
            waiver: rule.waiver.clone(),
            ..Todo::new(&rule.code, self.say(&rule.message, &self.scope))
        });
        todo.collect()
    }

    fn defaults(&self) -> Config {
        let default = |setting: &Setting| {
            let given = self.redactor.without_whole_secrets(&setting.default_from.as_ref()?.text(&self.scope));
            let value = setting.read(&given.into(), &[]).ok().filter(|value| !value.is_null())?;
            Some((setting.name.clone(), value))
        };
        self.manifest.settings.iter().filter_map(default).collect()
    }

    fn choices(&self) -> Choices {
        let mut choices = Choices::new();
        for setting in &self.manifest.settings {
            let Some(from) = &setting.choices_from else { continue };
            let list = from.list.value(&self.scope);
            let choice = |item| {
                let scope = self.scope.with("item", item);
                let value = self.redactor.without_whole_secrets(&from.value.text(&scope));
                let label = Some(self.redactor.quote(&from.label.text(&scope))).filter(|label| !label.is_empty());
                (1..=300).contains(&value.len()).then(|| Choice { label: label.unwrap_or(value.clone()), value })
            };
            let listed: Vec<_> = list.as_array().into_iter().flatten().take(MAX_CHOICES).filter_map(choice).collect();
            if !listed.is_empty() {
                choices.insert(setting.name.clone(), listed);
            }
        }
        choices
    }
}
