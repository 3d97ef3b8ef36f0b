//! What comes of a model's call: its words for the model, and what the person sees.

use fos_core::account::Tier;
use fos_core::action::{Action, Authors, Origin, Reader, Store};
use fos_core::language::Locale;
use fos_core::{AccountId, Error, Result, say, wording};
use fos_setup::accounts::holds_name_by_others;
use fos_setup::help::FindActions;
use fos_setup::modules::{CheckModuleStatus, InstallModule, SkipModule};
use fos_setup::people::InviteUser;
use fos_setup::state::{ModuleState, Status};
use serde_json::{Map, Value};

use super::{Turn, unless_fatal};
use crate::links;
use crate::protocol::{CardOutcome, Event, Message, Named, Speaker, ToolOutcome};
use crate::toolbox::{self, ToolCall};

/// The actions that are steps of a walk.
pub(super) const STEPS: [&str; 3] = [InstallModule::SPEC.name, CheckModuleStatus::SPEC.name, SkipModule::SPEC.name];

pub(super) struct Ran {
    pub outcome: Result<Value>,
    /// The output or the refusal, for the model.
    pub text: String,
    /// That may hold other people's words.
    pub untrusted: bool,
}

pub(super) struct Listed {
    call: ToolCall,
    output: Value,
}

/// How an action ended that is no step in connecting a module.
pub(super) fn done(action: &str, title: &str, output: &Value) -> Event {
    let (outcome, text) = match output["message"].as_str().filter(|_| output["ok"] == false) {
        Some(fault) => (ToolOutcome::Failed, fault.to_owned()),
        None => (ToolOutcome::Ok, say!("done-title", title)),
    };
    Event::tool(action, outcome, Some(text))
}

impl Turn<'_> {
    /// `key` tells the call from the others of this turn.
    pub(super) async fn run_call(&mut self, call: &ToolCall, origin: Origin, key: &str) -> Result<Ran> {
        if STEPS.contains(&call.action.as_str()) {
            // A refusal comes again from the dispatcher, which audits it.
            self.enter(call.for_account.as_ref()).await?.ok();
        }
        let key = format!("{} {key}", self.job.id);
        let outcome = unless_fatal(call.run(self.app, &self.chat.caller, &self.scope, origin, Some(&key)).await)?;
        let text = match &outcome {
            Ok(output) => toolbox::for_model(output, self.locale_of(call).await?.as_ref().unwrap_or(&self.locale)),
            Err(refusal) => refusal.to_string(),
        };
        // These refusals are the dispatcher's own words. Any other may tell of the records that stand in the way.
        let may_quote = !matches!(outcome, Err(Error::NeedsApproval(_) | Error::NotFound(_) | Error::Forbidden(_)));
        let by_others = match call.registered(self.app).map_or(Authors::Server, |action| action.exposure.authors) {
            Authors::Server => false,
            Authors::Admins => call.for_account.is_some(),
            _ => true,
        };
        let may_name = call.action != FindActions::SPEC.name;
        let untrusted = may_quote && (by_others || may_name && self.holds_name_by_others(&text).await?);
        Ok(Ran { outcome, text, untrusted })
    }

    pub(super) async fn holds_name_by_others(&self, text: &str) -> Result<bool> {
        // Most people have nobody below them, and are spared the query.
        let is_above_any = self.scope.role().tier() != Tier::Subaccount;
        Ok(is_above_any && holds_name_by_others(&mut self.chat.store().await?, text).await?)
    }

    /// A client's times are in its own zone.
    async fn locale_of(&self, call: &ToolCall) -> Result<Option<Locale>> {
        let Some(client) = &call.for_account else { return Ok(None) };
        let caller = self.chat.caller.for_account(&self.scope, Some(client));
        let Ok(store) = unless_fatal(Store::open(self.app, &caller).await)? else { return Ok(None) };
        Ok(Some(Locale::of_person(self.app, store.scope())))
    }

    /// One that has gone meanwhile is named by its id.
    pub(super) async fn account_of(&self, client: Option<&AccountId>) -> Result<Named> {
        let Some(id) = client else { return Ok(self.scope.account().into()) };
        let scope = unless_fatal(self.app.authenticate(&self.chat.caller.for_account(&self.scope, client)).await)?;
        Ok(scope.map_or_else(|_| Named { id: id.clone(), name: id.to_string() }, |scope| scope.account().into()))
    }

    /// Shows that a write was done. True if that opened a card, which only a call that `is_alone` does.
    pub(super) async fn show_done(
        &mut self,
        call: &ToolCall,
        title: &str,
        output: &Value,
        is_alone: bool,
    ) -> Result<bool> {
        if STEPS.contains(&call.action.as_str()) {
            let state: ModuleState = serde_json::from_value(output.clone())?;
            if call.action == InstallModule::SPEC.name && is_alone {
                return self.after_install(&state, self.is_live(&state.slug), &Map::new()).await;
            }
            return self.follow(&call.action, &state).await.map(|()| false);
        }
        // A payment link that was just made is the provider's, and the person has to be able to open it.
        links::note(&mut self.memory.known_links, output["url"].as_str().unwrap_or_default());
        let account = self.account_of(call.for_account.as_ref()).await?;
        let people = format!("/a/{}/people", account.id);
        self.emit_for(done(&call.action, title, output), account, false);
        if call.action == InviteUser::SPEC.name && output["emailed"] == false {
            let message = Message::worded(Speaker::Assistant, wording!("chat-invitation-not-sent"));
            self.emit(Event::Message(message.linking(say!("open-people"), people)));
        }
        self.reread_checklist().await?;
        if is_alone && call.for_account.is_none() {
            self.offer_to_enter(&call.action, &call.input, output)?;
        }
        Ok(false)
    }

    /// Keeps the walk and the open card in step with a status that the model's call changed.
    async fn follow(&mut self, action: &str, state: &ModuleState) -> Result<()> {
        self.report(action, state);
        let outcome = match state.status {
            Status::Skipped => Some(CardOutcome::Skipped),
            Status::NotNeeded => Some(CardOutcome::NotNeeded),
            Status::Connected if !self.is_live(&state.slug) => Some(CardOutcome::DoneElsewhere),
            _ => None,
        };
        if let Some(outcome) = outcome {
            self.walk.passed.insert(state.slug.clone());
            self.close_card_of(&state.slug, outcome);
        }
        self.reread_checklist().await
    }

    pub(super) fn keep_list(&mut self, call: &ToolCall, output: Value) {
        if call.registered(self.app).is_some_and(|action| action.has_rows()) {
            self.listed.push(Listed { call: call.clone(), output });
        }
    }

    pub(super) async fn draw_lists(&mut self) -> Result<()> {
        for Listed { call, output } in std::mem::take(&mut self.listed) {
            let (locale, account) = (self.locale_of(&call).await?, self.account_of(call.for_account.as_ref()).await?);
            let contact = self.view.contact_id.as_deref().filter(|_| self.view.for_account == call.for_account);
            let reader = Reader::new(locale.as_ref().unwrap_or(&self.locale), &account.id, contact);
            let rows = call.registered(self.app).and_then(|action| action.rows(&output, &reader));
            if let Some(mut rows) = rows.filter(|rows| !rows.rows.is_empty()) {
                if call.for_account.is_some() {
                    rows.title = format!("{}: {}", account.name, rows.title);
                }
                self.emit_for(Event::Rows(rows), account, false);
            }
        }
        Ok(())
    }
}
