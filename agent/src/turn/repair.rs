//! Telling of a module that has stopped working or soon will, with the card that repairs it. It takes no model call.

use std::collections::BTreeMap;

use fos_core::{Result, say};
use fos_setup::health::Alert;
use fos_setup::state::Status;

use super::{Phase, Turn};
use crate::protocol::{CardOutcome, Event, Message, Speaker};
use crate::state::Purpose;
use crate::{cards, words};

impl Turn<'_> {
    pub(super) async fn tell_health(&mut self, raised: Vec<Alert>, recovered: Vec<String>) -> Result<Phase> {
        for name in recovered {
            self.remember(say!("is-working-again-with-name", name));
            self.say(say!("is-working-again", name = words::plain(&name)));
        }
        for Alert { slug, headline, advice, .. } in raised {
            self.remember(format!("The person was told: {headline}. {advice}"));
            let text = format!("**{}.** {}", words::plain(&headline), words::plain(&advice));
            let message = Message::new(Speaker::Assistant, text);
            self.emit(Event::Message(message.linking(say!("open-the-module"), self.path(&format!("modules/{slug}")))));
            // The opening offer gives way. A card that the person may be filling in does not.
            match self.card.as_ref().map(|open| &open.purpose) {
                Some(Purpose::Welcome) => self.close(CardOutcome::Replaced),
                Some(_) if self.is_asking_for(&slug) => continue,
                _ => {}
            }
            self.walk.to_repair.insert(slug);
        }
        self.offer_repair().await.map(|_| Phase::End)
    }

    /// True if it opened a card.
    pub(super) async fn offer_repair(&mut self) -> Result<bool> {
        while self.card.is_none()
            && let Some(slug) = self.walk.to_repair.pop_first()
        {
            if self.alerted.contains_key(&slug)
                && let Ok(module) = self.describe(&slug).await?
                && module.state.status.counts()
                && (module.state.status != Status::Connected || module.state.expires_at.is_some())
            {
                self.open(cards::credentials(&module, self.scope.account().tier, BTreeMap::new()));
                return Ok(true);
            }
        }
        Ok(false)
    }
}
