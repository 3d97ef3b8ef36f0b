//! Asking the model, and going on without it where it fails or is late.

use fos_catalog::model::{FaultKind, ModelFault, Reply};
use fos_core::{MINUTE, Result, Role, say, translate};
use fos_setup::concierge_model::{ConciergeModel, MeteredModel, Trouble};

use super::attempt::Attempt;
use super::note::News;
use super::pace::Asked;
use super::tools::Calls;
use super::{Phase, Turn};
use crate::links::LinkGuard;
use crate::state::NoModel;
use crate::walk::{self, Step};

/// Model calls in one turn.
const MOST_STEPS: u32 = 8;
/// A model that leaves out this many cards in a row is taken to have no tools.
const MOST_CARDS_LEFT_OUT: u32 = 2;

impl Turn<'_> {
    pub(super) async fn ask(&mut self, said: Option<String>, step: u32) -> Result<Phase> {
        let from_card = said.is_none() && step == 0;
        if self.cancelled {
            return Ok(self.stop(""));
        }
        if from_card && self.offer_waiting().await? {
            return Ok(Phase::End);
        }
        if step >= MOST_STEPS {
            self.notice(say!("the-concierge-stopped-after-steps", most = MOST_STEPS));
            return Ok(Phase::Steer { introduce: true });
        }
        // What is settled shows before the wait, and what was spent counts against the budget.
        let checkpoint = Phase::Ask { said: said.clone(), step };
        if !self.changes.is_empty() || self.uncharged > 0 {
            self.save(Some(&checkpoint)).await?;
        }
        let found = match self.model.take() {
            Some(found) => found,
            None => ConciergeModel::find(self.app, &self.scope).await?,
        };
        let model = match found {
            ConciergeModel::Ready(model) => model,
            ConciergeModel::NotConfigured => return self.go_on_alone(NoModel::NotConfigured, said.as_deref()).await,
            ConciergeModel::BudgetSpent => return self.go_on_alone(NoModel::BudgetSpent, said.as_deref()).await,
        };
        if from_card && self.memory.model_rests_until.is_some_and(|until| self.app.now() < until) {
            return self.guide(NoModel::Down, None).await;
        }
        let next = walk::next(&self.checklist, &self.walk.passed);
        let is_to_open = self.only_walks() && step == 0 && matches!(next, Step::Connect(_));
        if from_card && self.walk.walking && !matches!(next, Step::Connect(_) | Step::CreateAccount | Step::Finish) {
            return Ok(Phase::Steer { introduce: true });
        }
        let (now, is_slow) = (self.app.now(), self.memory.model_slow_until > Some(self.app.now()));
        let time_left = self.pace.card_due.since(now);
        if self.only_walks() && (is_slow || time_left.is_zero()) {
            return Ok(Phase::Steer { introduce: true });
        }
        self.bind_context(&model.id()).await?;
        loop {
            let fresh = self.context().await?.is_fresh();
            let news = if step == 0 || fresh { self.news(said.as_deref()).await? } else { News::default() };
            self.memory.exposed = news.untrusted || self.memory.exposed && !fresh;
            let request = self.context().await?.request(&news.messages);
            match self.attempt(&model, request, &checkpoint).await? {
                Attempt::Replied(reply) => {
                    self.context().await?.extend(news.messages);
                    self.memory.told = news.told.unwrap_or(std::mem::take(&mut self.memory.told));
                    self.judge(&model, &reply, is_to_open).await?;
                    self.model = model.is_untroubled().then_some(ConciergeModel::Ready(model));
                    return self.take_reply(*reply, step).await;
                }
                Attempt::Cancelled(partial) => return Ok(self.stop(&partial)),
                Attempt::Late => {
                    // A provider's check may have used up the time.
                    if time_left > self.pace.card_wait / 2 {
                        self.memory.model_slow_until = Some(self.app.now() + MINUTE);
                        if let Some(trouble) = model.note_slow(&self.scope).await? {
                            self.explain(&trouble);
                        }
                    }
                    return Ok(Phase::Steer { introduce: true });
                }
                Attempt::Followed => {
                    if self.pace.asked == Asked::Something {
                        self.notice(say!("the-concierge-broke-off-its-reply"));
                        self.remember("The person went on with a card before you had replied to them.".to_owned());
                    }
                    return Ok(Phase::End);
                }
                Attempt::Failed(fault) => {
                    tracing::warn!(kind = ?fault.kind, error = fault.message, "a model call failed");
                    match fault.kind {
                        FaultKind::BadHistory if !fresh => self.context().await?.clear(),
                        FaultKind::Refused | FaultKind::Truncated => {
                            self.say(say!("sorry-i-couldnt-answer-that-one"));
                            return Ok(Phase::Steer { introduce: true });
                        }
                        _ => {
                            self.memory.model_rests_until = Some(self.app.now() + MINUTE);
                            let trouble = model.note_fault(&self.scope, &fault).await?;
                            self.explain(&trouble);
                            return self.go_on_alone(NoModel::Down, said.as_deref()).await;
                        }
                    }
                }
            }
        }
    }

    /// A server whose template drops the tools reports no fault, so it is known by the cards that it leaves out.
    async fn judge(&mut self, model: &MeteredModel, reply: &Reply, was_to_open: bool) -> Result<()> {
        let has_called = !reply.calls.is_empty();
        self.memory.cards_left_out = if has_called { 0 } else { self.memory.cards_left_out + u32::from(was_to_open) };
        if was_to_open && self.memory.cards_left_out == MOST_CARDS_LEFT_OUT {
            let trouble = model.note_fault(&self.scope, &ModelFault::no_tools()).await?;
            self.explain(&trouble);
            return Ok(());
        }
        model.note_reply(&self.scope, has_called).await
    }

    async fn take_reply(&mut self, reply: Reply, step: u32) -> Result<Phase> {
        (self.memory.guided_because, self.memory.model_rests_until) = (None, None);
        (self.memory.happened, self.memory.outcomes) = (Vec::new(), Vec::new());
        self.memory.replied_at = Some(self.app.now());
        self.say_for_model(&reply.text);
        if reply.cut_off {
            self.notice(say!("that-reply-was-cut-short"));
        }
        if reply.calls.is_empty() {
            self.context().await?.extend([reply.message]);
            self.draw_lists().await?;
            return Ok(Phase::Steer { introduce: false });
        }
        // Calls that change anything are stored before they run, so that after a crash the same ones replay.
        let calls = Calls::of(reply);
        let (only_read, next) = (calls.only_read(self.app, &self.scope), Phase::Act { calls, step });
        if !only_read {
            self.save(Some(&next)).await?;
        }
        Ok(next)
    }

    pub(super) fn link_guard(&self) -> Option<LinkGuard> {
        self.memory.exposed.then(|| LinkGuard::new(self.app, &self.memory.known_links))
    }

    fn say_for_model(&mut self, text: &str) {
        let text = text.trim();
        if !text.is_empty() {
            self.say(self.link_guard().map_or_else(|| text.to_owned(), |guard| guard.apply(text)));
        }
    }

    pub(super) fn stop(&mut self, partial: &str) -> Phase {
        self.say_for_model(partial);
        self.notice(say!("stopped"));
        self.remember("The person stopped your last reply.".to_owned());
        Phase::End
    }

    /// The cause is the operator's to mend, so only a platform admin hears it.
    fn explain(&mut self, trouble: &Trouble) {
        if self.scope.actor().role == Role::PlatformAdmin {
            self.notice(say!("for-platform-admins", reason = translate(&trouble.message), fix = trouble.fix));
        }
    }
}
