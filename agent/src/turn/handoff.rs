//! Passing a card to someone else, and going on when they are done.

use std::collections::BTreeMap;

use fos_core::action::{Action, form};
use fos_core::{Result, say, wording};
use fos_setup::modules::{CreateHandoffLink, InstallModule};
use fos_setup::state::Status;
use serde_json::{Map, Value};

use super::{Phase, Turn};
use crate::protocol::{Event, Message, Speaker};
use crate::state::{HandedOff, OpenCard};
use crate::{walk, words};

impl Turn<'_> {
    pub(super) async fn hand_off(&mut self, open: OpenCard, slug: &str, sent: Map<String, Value>) -> Result<Phase> {
        let mut input = form::input_from(&open.card.fields, &sent);
        input.insert("slug".to_owned(), slug.into());
        // The URL is dropped here, so that neither the log nor the model gets it.
        let expires_at = match self.perform::<CreateHandoffLink>(input.into(), "handoff").await? {
            Ok(link) => link.expires_at,
            Err(refusal) => return Ok(self.ask_again(open, &sent, &refusal)),
        };
        self.reread_checklist().await?;
        let module = self.describe(slug).await??.state;
        let who = module.awaiting.as_ref().map_or(say!("them"), |awaiting| awaiting.name());
        let (who, until, name) = (words::plain(who), expires_at.local_date(), words::plain(&module.name));
        let text = match self.client {
            Some(_) => self.locale.say(&wording!("chat-client-handoff", who = &*who, until = &*until, module = &*name)),
            None => say!("send-the-link-to-it-works", who, until, name),
        };
        let page = self.path(&format!("modules/{slug}/handoff"));
        let message = Message {
            handoff: Some(page.clone()),
            handoff_expires_at: Some(expires_at),
            ..Message::new(Speaker::Assistant, text)
        };
        self.emit(Event::Message(message.linking(say!("see-or-revoke-the-link"), page)));
        self.remember(format!("Someone else was given a link to connect {}. Leave it to them.", module.name));
        Ok(if self.walk.walking { Phase::GO_ON } else { Phase::End })
    }

    pub(super) async fn handoffs_ended(
        &mut self,
        slugs: &[String],
        before: &BTreeMap<String, HandedOff>,
    ) -> Result<Phase> {
        let ended: Vec<_> =
            self.checklist.modules.iter().filter(|module| slugs.contains(&module.slug)).cloned().collect();
        let is_admin = self.scope.role().is_admin();
        for module in ended {
            let before = before.get(&module.slug);
            let was_live = before.is_some_and(|before| before.was_live);
            let is_unused = was_live && before.is_some_and(|before| before.revision == module.revision);
            if module.status == Status::Connected && !is_unused {
                let module = if is_admin { self.register(module).await? } else { module };
                self.report(InstallModule::SPEC.name, &module);
                self.reread_checklist().await?;
                self.ask_for_message(&module);
                self.queue_todos(&module);
                self.walk.to_configure.extend((!was_live).then_some(module.slug));
                self.walk.walking |= is_admin && !was_live && !self.checklist.modules.iter().any(walk::is_pending);
            } else if module.status.counts() {
                let rest = if module.status == Status::Connected {
                    say!("nothing-was-changed")
                } else {
                    say!("it-is-not-connected")
                };
                let text = say!("the-link-for-has-expired", module = module.name, rest);
                self.remember(text.clone());
                self.notice(text);
            }
        }
        // A card that the person is filling in is left alone.
        if self.walk.walking && self.card.is_none() {
            return Ok(Phase::GO_ON);
        }
        if !self.offer_settings().await? {
            self.offer_todo().await?;
        }
        Ok(Phase::End)
    }

    /// Opens the settings of a module that someone else connected. True if it did.
    pub(super) async fn offer_settings(&mut self) -> Result<bool> {
        while self.card.is_none()
            && let Some(slug) = self.walk.to_configure.pop_first()
        {
            if self.open_settings(&slug).await? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
