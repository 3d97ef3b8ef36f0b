//! One module, from its card to its verdict. A card's values go straight to the action; the model hears the outcome.

use std::collections::BTreeMap;

use fos_core::action::Action;
use fos_core::storage::variant_name;
use fos_core::{Result, say};
use fos_setup::modules::{DescribeModule, InstallModule, ModuleDescription, SkipModule};
use fos_setup::state::{ModuleState, Status};
use serde_json::{Map, Value, json};

use super::{Phase, Turn};
use crate::protocol::{CardOutcome, Choice, Event, Message, Speaker, ToolOutcome};
use crate::state::{OpenCard, Purpose};
use crate::{cards, walk, words};

impl Turn<'_> {
    pub(super) async fn describe(&self, slug: &str) -> Result<Result<ModuleDescription>> {
        self.perform::<DescribeModule>(json!({ "slug": slug }), "describe").await
    }

    /// For someone who types the fields, where they could also sign in.
    pub(super) async fn describe_fields(&self, slug: &str) -> Result<ModuleDescription> {
        let mut module = self.describe(slug).await??;
        module.sign_in.take_if(|sign_in| sign_in.otherwise.is_some());
        Ok(module)
    }

    pub(super) fn credentials_card(
        &mut self,
        module: &ModuleDescription,
        references: BTreeMap<String, String>,
    ) -> OpenCard {
        // Going straight to a module from the opening offer is a way of taking it.
        let is_offered = self.card.as_ref().is_some_and(|open| matches!(open.purpose, Purpose::Welcome));
        self.walk.walking |= is_offered && self.client.is_none();
        cards::credentials(module, self.here().account().tier, references)
    }

    /// The person picked a module from the checklist.
    pub(super) async fn open_by_hand(&mut self, slug: &str) -> Result<Phase> {
        let module = self.describe(slug).await??;
        if module.state.status == Status::Locked {
            let (name, summary) = (words::plain(&module.state.name), words::plain(&module.state.summary));
            let text = say!("it-is-not-part-of-this-accounts", name, summary);
            let page = self.path(&format!("modules/{}", module.state.slug));
            let message = Message { upgrade: Some(module.state.slug), ..Message::new(Speaker::Assistant, text) };
            self.emit(Event::Message(message.linking(say!("ask-for-it"), page)));
        } else if self.has_only_settings(&module) && module.state.own_todo().next().is_none() {
            self.remember(format!("The person opened the settings of {}.", module.state.name));
            self.show_public_page(&module.state);
            self.open(cards::settings(&module));
        } else if walk::is_managed(&module.state) {
            self.say(words::provided(&[module.state]).unwrap_or_default());
        } else if let Some(todo) = module.state.own_todo().next() {
            self.remember(format!("The person opened what is left to do for {}.", module.state.name));
            self.queue_todos(&module.state);
            self.open_todo(&module, todo);
        } else {
            self.remember(format!("The person opened the card of {}.", module.state.name));
            let card = self.credentials_card(&module, BTreeMap::new());
            self.open(card);
        }
        Ok(Phase::End)
    }

    fn has_only_settings(&self, ModuleDescription { state, .. }: &ModuleDescription) -> bool {
        state.status == Status::Connected && self.app.catalog().get(&state.slug).is_some_and(|it| it.is_keyless())
    }

    pub(super) async fn install(
        &mut self,
        open: OpenCard,
        slug: &str,
        was_live: bool,
        sent: Map<String, Value>,
    ) -> Result<Phase> {
        let values = open.with_references(&sent);
        match self.perform::<InstallModule>(json!({ "slug": slug, "values": values }), "install").await? {
            Ok(state) => Ok(if self.after_install(&state, was_live, &sent).await? { Phase::End } else { Phase::GO_ON }),
            Err(refusal) => Ok(self.ask_again(open, &sent, &refusal)),
        }
    }

    /// Shows the verdict. True if that opened a card: the same one after a failure, the settings, or a todo.
    pub(super) async fn after_install(
        &mut self,
        state: &ModuleState,
        was_live: bool,
        sent: &Map<String, Value>,
    ) -> Result<bool> {
        let state = &self.register(state.clone()).await?;
        self.report(InstallModule::SPEC.name, state);
        self.reread_checklist().await?;
        if state.status != Status::Connected {
            let module = if sent.is_empty() {
                self.describe(&state.slug).await??
            } else {
                self.describe_fields(&state.slug).await?
            };
            let card = self.credentials_card(&module, BTreeMap::new());
            self.open(card.refilled(self.app, sent).with_fault(state));
            return Ok(true);
        }
        self.close_card_of(&state.slug, CardOutcome::Submitted);
        self.ask_for_message(state);
        self.show_public_page(state);
        self.queue_todos(state);
        // A repair is no first connection, so its settings and deployment stay as they are.
        let was_live = was_live || self.was_alerted(&state.slug);
        self.walk.to_repair.remove(&state.slug);
        if was_live {
            self.walk.to_offer.remove(&state.slug);
        }
        Ok(!was_live && self.open_settings(&state.slug).await? || self.offer_todo().await?)
    }

    /// Says where visitors meet a module that needs no key.
    pub(super) fn show_public_page(&mut self, state: &ModuleState) {
        let Some(url) = &state.public_url else { return };
        let (text, label) = match state.category {
            fos_catalog::Category::Channels => {
                let tag = format!("<script src=\"{url}/chat.js\" async></script>");
                (say!("your-chat-has-a-page", url, tag), say!("get-the-qr-code-and-a-contact"))
            }
            _ => (say!("customers-can-book-at", url), say!("get-its-qr-code")),
        };
        let page = self.path(&format!("modules/{}", state.slug));
        self.remember(format!("The person was given the link {url}."));
        self.emit(Event::Message(Message::new(Speaker::Assistant, text).linking(label, page)));
    }

    /// True if the module has any to ask for.
    pub(super) async fn open_settings(&mut self, slug: &str) -> Result<bool> {
        let Ok(mut module) = self.describe(slug).await? else { return Ok(false) };
        // The agency has chosen the settings, but for those that say who is acting.
        if let Some(manifest) = self.app.catalog().get(slug).filter(|_| module.state.inherited.is_some()) {
            module.settings.retain(|field| manifest.setting(&field.name).is_some_and(|setting| setting.identity));
        }
        // A follow-up's other settings have good defaults, and are on its page.
        if let Some(manifest) = self.app.catalog().get(slug).filter(|it| it.follow_up.is_some()) {
            let is_own = |name: &str| manifest.setting(name).is_some_and(|setting| setting.identity);
            module.settings.retain(|field| is_own(&field.name) || ["text", "delay"].contains(&field.name.as_str()));
        }
        let has_any = module.state.status == Status::Connected && !module.settings.is_empty();
        if has_any {
            self.open(cards::settings(&module));
        }
        Ok(has_any)
    }

    pub(super) async fn put_off(&mut self, slug: &str, choice: Choice) -> Result<Phase> {
        self.walk.passed.insert(slug.to_owned());
        let status = if choice == Choice::NotNeeded { Status::NotNeeded } else { Status::Skipped };
        if !self.is_live(slug) {
            match self.perform::<SkipModule>(json!({ "slug": slug, "status": status }), "skip").await? {
                Ok(state) => self.remember(format!("{}, as the person chose.", words::verdict(&state))),
                Err(refusal) => self.notice(refusal.to_string()),
            }
            self.reread_checklist().await?;
        }
        Ok(if self.walk.walking { Phase::GO_ON } else { self.offer_repair().await.map(|_| Phase::End)? })
    }

    /// Tells the person, and in due course the model, how a module stands.
    pub(super) fn report(&mut self, action: &str, state: &ModuleState) {
        let verdict = words::verdict(state);
        let fault =
            state.cause.zip(state.message.as_ref()).map(|(cause, fix)| format!(" ({}) {fix}", variant_name(&cause)));
        let notes: Vec<_> = state.warnings.iter().chain(state.todo.iter().map(|todo| &todo.message)).cloned().collect();
        self.remember(format!("{verdict}.{} {}", fault.unwrap_or_default(), notes.join(" ")).trim_end().to_owned());
        let outcome = if state.cause.is_some() { ToolOutcome::Failed } else { ToolOutcome::Ok };
        self.emit(Event::Tool {
            name: action.to_owned(),
            slug: Some(state.slug.clone()),
            outcome,
            text: Some(verdict),
            trial: self.trial_offer(state),
            unfinished: state.status == Status::Connected && !state.is_working(),
        });
        for warning in state.warnings.iter().filter(|_| state.status == Status::Connected) {
            self.notice(warning);
        }
        // The others get a card.
        for todo in state.todo.iter().filter(|todo| todo.waiting) {
            self.notice(&todo.message);
        }
        if state.status == Status::Connected && (action == InstallModule::SPEC.name || !self.is_live(&state.slug)) {
            self.walk.to_offer.insert(state.slug.clone());
        }
        // Whatever goes live last earns the finish, also outside a walk.
        let others_are_live =
            self.checklist.modules.iter().all(|other| other.slug == state.slug || !walk::needs_work(other));
        self.walk.walking |= state.status == Status::Connected
            && others_are_live
            && !self.is_live(&state.slug)
            && !self.was_alerted(&state.slug);
    }

    pub(super) fn close_card_of(&mut self, slug: &str, outcome: CardOutcome) {
        if self.is_asking_for(slug) {
            self.close(outcome);
        }
    }

    /// The open card asks for this module's credentials, for the account in hand.
    pub(super) fn is_asking_for(&self, slug: &str) -> bool {
        self.card.as_ref().is_some_and(|open| {
            open.purpose.connects() == Some(slug) && open.client(self.scope.account_id()) == self.client_id().as_ref()
        })
    }

    fn was_alerted(&self, slug: &str) -> bool {
        self.client.is_none() && self.alerted.contains_key(slug)
    }

    pub(super) fn is_live(&self, slug: &str) -> bool {
        self.checklist.modules.iter().any(|module| module.slug == slug && module.status == Status::Connected)
    }
}
