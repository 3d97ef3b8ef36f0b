//! A real try of a live module. It is offered as a button, so the walk goes on meanwhile, and takes no model call.

use fos_core::action::{Action, form};
use fos_core::{Error, Result, new_id, say, translatable, translate};
use fos_setup::business::GetBusinessProfile;
use fos_setup::modules::RunOperation;
use fos_setup::state::{ModuleState, Source};
use serde_json::{Map, Value, json};

use super::{Phase, Turn};
use crate::protocol::{Event, ToolOutcome};
use crate::state::{Answer, OpenCard, Purpose};
use crate::{cards, words};

struct Trial {
    /// One of the operations that every module of a category shares.
    operation: &'static str,
    offer: &'static str,
    submit_label: &'static str,
    done: &'static str,
}

const SENT: &str = translatable!("It was accepted. See that it has arrived.");
const TRIALS: [Trial; 3] = [
    Trial {
        operation: "sendEmail",
        offer: translatable!("Send a test email"),
        submit_label: translatable!("Send"),
        done: SENT,
    },
    Trial {
        operation: "sendMessage",
        offer: translatable!("Send a test message"),
        submit_label: translatable!("Send"),
        done: SENT,
    },
    Trial {
        operation: "createPaymentLink",
        offer: translatable!("Make a test payment link"),
        submit_label: translatable!("Make the link"),
        done: translatable!("The link is made. No money moves unless someone pays."),
    },
];

impl Turn<'_> {
    fn trial_of(&self, module: &ModuleState) -> Option<&'static Trial> {
        // A todo that nobody can do without would fail the try.
        if self.scope.is_kept_from(RunOperation::SPEC.name) || module.todo.iter().any(|todo| todo.waiver.is_none()) {
            return None;
        }
        // One that needs no key is tried on its own page.
        let operations =
            &self.app.catalog().get(&module.slug).filter(|it| module.can_be_tried() && !it.is_keyless())?.operations;
        let may_run = |name| operations.get(name).is_some_and(|found| found.shareable || module.source == Source::Own);
        TRIALS.iter().find(|trial| may_run(trial.operation))
    }

    /// The words on the button, if the module can be tried.
    pub(super) fn trial_offer(&self, module: &ModuleState) -> Option<String> {
        self.trial_of(module).map(|trial| translate(trial.offer))
    }

    pub(super) async fn open_trial(&mut self, slug: &str) -> Result<Phase> {
        let module = self.describe(slug).await??;
        let untriable = || Error::conflict(say!("has-nothing-to-try-at-present", name = module.state.name));
        let trial = self.trial_of(&module.state).ok_or_else(untriable)?;
        let operation = module.operations.iter().find(|found| found.name == trial.operation).ok_or_else(untriable)?;
        let mut fields = form::fields_of(&operation.input_schema, self.app.catalog());
        fields.retain(|field| field.required);
        let mut profile = self.perform::<GetBusinessProfile>(json!({}), "profile").await??.values;
        let account = &self.scope.account().name;
        let samples = json!({
            "subject": say!("a-test-from", account),
            "text": say!("this-is-a-test-from", account, name = module.state.name),
            "description": say!("a-test-payment-to", account),
            "amount": "1.00",
            "currency": profile.remove("currency").unwrap_or_else(|| "USD".to_owned()),
            "successUrl": self.app.url("/"),
        });
        form::refill(&mut fields, samples.as_object().unwrap_or(&Map::new()));

        let set_aside = self.card.clone().and_then(|open| match open.purpose {
            Purpose::Trial { set_aside, .. } => set_aside,
            _ => Some(Box::new(open)),
        });
        let card = cards::trial(&module.state, &translate(trial.offer), &translate(trial.submit_label), fields);
        let purpose = Purpose::Trial { slug: slug.to_owned(), operation: trial.operation.to_owned(), set_aside };
        self.open(OpenCard { card, purpose });
        Ok(Phase::End)
    }

    pub(super) async fn answer_trial(&mut self, open: OpenCard, answer: Answer) -> Result<Phase> {
        let Purpose::Trial { slug, operation, set_aside } = open.purpose.clone() else { return Ok(Phase::End) };
        if let Answer::Values(values) = answer {
            let sent = open.answered(values);
            let input = json!({ "slug": slug, "operation": operation, "input": sent });
            let refusal = match self.perform::<RunOperation>(input, "trial").await? {
                Ok(result) if result.ok => {
                    self.tell_tried(&slug, &operation, result.rest.get("url").and_then(Value::as_str));
                    None
                }
                Ok(result) => {
                    Some(Error::conflict(result.rest.get("message").and_then(Value::as_str).unwrap_or_default()))
                }
                Err(refusal) => Some(refusal),
            };
            self.reread_checklist().await?;
            match refusal {
                Some(refusal) if self.is_live(&slug) => {
                    self.open(open.refilled(self.app, &sent).again(&refusal));
                    return Ok(Phase::End);
                }
                Some(refusal) => {
                    self.emit(Event::tool(RunOperation::SPEC.name, ToolOutcome::Failed, Some(refusal.to_string())))
                }
                None => {}
            }
        }
        match set_aside {
            Some(mut back) => {
                back.card.card_id = new_id("card");
                self.open(*back);
                Ok(Phase::End)
            }
            None => Ok(Phase::Steer { introduce: true }),
        }
    }

    fn tell_tried(&mut self, slug: &str, operation: &str, url: Option<&str>) {
        let name = self.app.catalog().label_of(slug);
        let done = TRIALS
            .iter()
            .find(|trial| trial.operation == operation)
            .map_or(say!("done").to_owned(), |trial| translate(trial.done));
        let text = format!("{name}: {done}");
        self.remember(format!("The person tried it out: {text}"));
        self.emit(Event::tool(RunOperation::SPEC.name, ToolOutcome::Ok, Some(text)));
        if let Some(url) = url {
            self.say(words::link(say!("open-the-payment-page"), url));
        }
    }
}
