//! Guided mode, and keeping a walk moving whatever the model does.

use std::collections::BTreeMap;

use fos_core::account::Tier;
use fos_core::action::Action;
use fos_core::{Result, say, wording};
use fos_setup::accounts::{CreateAccount, ListAccounts};
use fos_setup::concierge_model;
use fos_setup::state::Source;
use serde_json::json;

use super::{Phase, Turn};
use crate::protocol::{CardOutcome, Event, Message, Speaker};
use crate::state::{NoModel, Purpose};
use crate::walk::{self, Step};
use crate::{cards, words};

impl Turn<'_> {
    /// Goes on with no model, and says so once for each reason.
    pub(super) async fn guide(&mut self, reason: NoModel, said: Option<&str>) -> Result<Phase> {
        if self.memory.guided_because.replace(reason) != Some(reason) {
            let of_agency = match reason {
                NoModel::BudgetSpent => concierge_model::agency_notice(&mut self.chat.store().await?).await?,
                _ => None,
            };
            match of_agency {
                Some(wording) => self.emit(Event::Message(Message::worded(Speaker::Notice, wording))),
                None => self.notice(words::guided(reason)),
            }
        }
        let Some(said) = said else {
            return Ok(Phase::Steer { introduce: true });
        };
        self.answer_alone(said).await
    }

    /// A walk is never left without a card. Unless the model has spoken, the step gets a line of introduction.
    pub(super) async fn steer(&mut self, introduce: bool) -> Result<Phase> {
        self.walk.walking |= self.is_finish_due();
        if self.offer_waiting().await? || !self.walk.walking || self.card.is_some() || !self.scope.role().is_admin() {
            return Ok(Phase::End);
        }
        let (checklist, tier) = (self.checklist.clone(), self.here().account().tier);
        match walk::next(&checklist, &self.walk.passed) {
            Step::Pick(category, modules) => self.open(cards::pick(self.app, category, &modules)),
            Step::Connect(module) => {
                if introduce {
                    self.say(words::introduction(module, tier));
                }
                let module = self.describe(&module.slug).await??;
                self.open(cards::credentials(&module, tier, BTreeMap::new()));
            }
            Step::CreateAccount => {
                if introduce {
                    self.say(say!("now-your-first-agency-give"));
                }
                self.open(cards::first_account(self.app, Tier::Agency, &checklist)?);
            }
            Step::Finish => self.finish().await?,
        }
        Ok(Phase::End)
    }

    fn is_finish_due(&self) -> bool {
        self.client.is_none()
            && self.scope.role().is_admin()
            && walk::is_finish_due(&self.checklist, self.memory.finished.as_ref())
    }

    /// The opening offer gives way to the finish. Any other card is answered first.
    pub(super) fn completed_elsewhere(&mut self) -> Phase {
        if !self.is_finish_due() {
            return Phase::End;
        }
        if self.card.as_ref().is_some_and(|open| matches!(open.purpose, Purpose::Welcome)) {
            self.close(CardOutcome::DoneElsewhere);
        }
        Phase::Steer { introduce: true }
    }

    async fn finish(&mut self) -> Result<()> {
        self.walk.walking = false;
        // These had no card, after which their addresses would have been given.
        let is_new = |slug| self.memory.finished.as_ref().is_none_or(|finished| !finished.contains(slug));
        let provided = self
            .checklist
            .modules
            .iter()
            .filter(|it| it.source == Source::Shared && it.is_working() && is_new(&it.slug));
        for module in provided.cloned().collect::<Vec<_>>() {
            self.show_public_page(&module);
        }
        let mut label = self.locale.say(&wording!("chat-open-client", name = self.here().account().name.as_str()));
        if self.client.is_none() {
            self.memory.finished.get_or_insert_default().extend(walk::completed(&self.checklist).unwrap_or_default());
            label = say!("go-to-your-workspace").to_owned();
        }
        self.remember("The walk is over, and the person was shown what is live.".to_owned());
        let finish = words::finish(self.here(), &self.checklist).linking(label, self.path("inbox"));
        self.emit(Event::Message(finish));
        let may_add = self.here().account().tier == Tier::Agency && !self.scope.is_kept_from(CreateAccount::SPEC.name);
        if may_add && !self.walk.passed.contains(walk::FIRST_ACCOUNT) {
            let clients =
                self.perform::<ListAccounts>(json!({ "tier": Tier::Subaccount, "limit": 1 }), "clients").await??;
            if clients.accounts.is_empty() {
                self.open(cards::first_account(self.app, Tier::Subaccount, &self.checklist)?);
            }
        }
        self.offer_rehearsal().await
    }
}
