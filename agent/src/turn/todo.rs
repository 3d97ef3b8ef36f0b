//! What is left to do on a module that its provider has accepted. It takes no model call.

use std::collections::BTreeMap;

use fos_catalog::Todo;
use fos_core::action::{Action, form};
use fos_core::{Error, Result, say};
use fos_setup::modules::{ConfigureModule, InstallModule, ModuleDescription, ResolveTodo, SkipModule, WaiveTodo};
use fos_setup::state::receiving::WEBHOOK_REFUSED;
use fos_setup::state::{ModuleState, Status};
use serde_json::{Map, Value, json};

use super::{Phase, Turn, listen};
use crate::protocol::{CardKind, Choice};
use crate::state::{Answer, OpenCard};
use crate::{cards, walk};

impl Turn<'_> {
    /// Has the module's todos asked about, also those that were passed over before.
    pub(super) fn queue_todos(&mut self, module: &ModuleState) {
        for todo in module.own_todo() {
            self.walk.passed.remove(&walk::todo_key(&module.slug, &todo.code));
            self.walk.to_finish.insert(module.slug.clone());
        }
    }

    /// True if it opened a card.
    pub(super) async fn offer_todo(&mut self) -> Result<bool> {
        while self.card.is_none()
            && let Some(slug) = self.walk.to_finish.iter().find(|slug| !self.waits_for_a_channel(slug)).cloned()
        {
            let is_new = |todo: &&Todo| !self.walk.passed.contains(&walk::todo_key(&slug, &todo.code));
            if let Ok(module) = self.describe(&slug).await?
                && let Some(todo) = module.state.own_todo().find(is_new)
            {
                self.open_todo(&module, todo);
                return Ok(true);
            }
            self.walk.to_finish.remove(&slug);
        }
        Ok(false)
    }

    /// What a follow-up lacks may be the very module that the walk comes to next.
    fn waits_for_a_channel(&self, slug: &str) -> bool {
        let is_follow_up = |slug: &str| self.app.catalog().get(slug).is_some_and(|it| it.follow_up.is_some());
        let is_ahead = |module: &ModuleState| walk::is_ahead(module, &self.walk.passed) && !is_follow_up(&module.slug);
        self.walk.walking && is_follow_up(slug) && self.checklist.modules.iter().any(is_ahead)
    }

    pub(super) fn open_todo(&mut self, module: &ModuleDescription, todo: &Todo) {
        if todo.code == WEBHOOK_REFUSED {
            listen::request(&module.state).into_iter().for_each(|steps| self.say(steps));
        }
        self.open(cards::todo(self.app, module, todo));
    }

    pub(super) async fn answer_todo(
        &mut self,
        open: OpenCard,
        slug: &str,
        code: &str,
        answer: Answer,
    ) -> Result<Phase> {
        // Each is asked about once, so that one which is not mended does not hold the walk up.
        self.walk.passed.insert(walk::todo_key(slug, code));
        match answer {
            Answer::Values(values) => return self.mend(open, slug, code, values).await,
            Answer::Chose(Choice::Manual) => {
                let module = self.describe(slug).await??;
                let card = self.credentials_card(&module, BTreeMap::new());
                self.open(card);
                return Ok(Phase::End);
            }
            Answer::Chose(Choice::NotNeeded) => {
                match self.perform::<WaiveTodo>(json!({ "slug": slug, "code": code }), "waive").await? {
                    Ok(state) => self.report(WaiveTodo::SPEC.name, &state),
                    Err(refusal) => self.notice(refusal.to_string()),
                }
            }
            Answer::Chose(_) | Answer::TooLate => {
                // One that was mended meanwhile is refused, and needs no skipping.
                self.perform::<SkipModule>(json!({ "slug": slug, "status": Status::Skipped }), "skip").await?.ok();
                self.remember(format!("The person put off \"{}\".", open.subject()));
            }
        }
        self.reread_checklist().await.map(|()| Phase::GO_ON)
    }

    async fn mend(&mut self, open: OpenCard, slug: &str, code: &str, sent: Map<String, Value>) -> Result<Phase> {
        let (action, input) = match open.card.kind {
            CardKind::Credentials => {
                (InstallModule::SPEC.name, json!({ "slug": slug, "values": open.with_references(&sent) }))
            }
            CardKind::Settings => {
                let config = form::input_from(&open.card.fields, &sent);
                (ConfigureModule::SPEC.name, json!({ "slug": slug, "config": config }))
            }
            _ => (ResolveTodo::SPEC.name, json!({ "slug": slug, "code": code, "values": sent })),
        };
        // An operation's input may be a PIN, which the log must not keep.
        let shown = if open.card.kind == CardKind::Form { Map::new() } else { sent };
        let state: ModuleState = match self.dispatch(action, &input, self.as_person(), "todo").await? {
            Ok(output) => serde_json::from_value(output)?,
            Err(refusal) => return Ok(self.ask_again(open, &shown, &refusal)),
        };
        if let Some(message) = state.message.clone() {
            self.reread_checklist().await?;
            if self.is_live(slug) {
                self.open(open.refilled(self.app, &shown).again(&Error::conflict(message)).with_fault(&state));
                return Ok(Phase::End);
            }
        }
        let state = self.register(state).await?;
        self.report(action, &state);
        self.reread_checklist().await?;
        match state.own_todo().find(|todo| todo.code == code) {
            Some(left) => self.notice(say!("pick-from-the-checklist-once", reason = left.message, name = state.name)),
            None => self.ask_for_message(&state),
        }
        Ok(Phase::GO_ON)
    }
}
