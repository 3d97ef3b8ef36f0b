//! One call to the model: streamed, retried with back-off, and open to cancelling.

use std::time::Duration;

use fos_catalog::model::{FaultKind, ModelFault, ModelRequest, Reply};
use fos_core::signals::{Notice, Signal, Subscription};
use fos_core::{MINUTE, Result};
use fos_setup::concierge_model::{ConciergeModel, MeteredModel};

use super::tools::Calls;
use super::{Phase, Turn};
use crate::Chat;
use crate::state::NoModel;
use crate::walk::{self, Step};

/// Model calls in one turn.
const MOST_STEPS: u32 = 8;
const RETRIES: u32 = 3;
const FIRST_WAIT: Duration = Duration::from_millis(400);
/// Beyond this, guided mode serves the person better than waiting does.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

enum Attempt {
    Replied(Box<Reply>),
    Failed(ModelFault),
    /// With the text that had come.
    Cancelled(String),
}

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
            self.notice(format!("The concierge stopped after {MOST_STEPS} steps. Tell it how to go on."));
            return Ok(Phase::Steer { introduce: true });
        }
        // What is settled shows before the wait, and what was spent counts against the budget.
        if !self.changes.is_empty() || self.uncharged > 0 {
            self.save(Some(&Phase::Ask { said: said.clone(), step })).await?;
        }
        let model = match ConciergeModel::find(self.app, &self.scope).await? {
            ConciergeModel::Ready(model) => model,
            ConciergeModel::NotConfigured => return self.guide(NoModel::NotConfigured, said.as_deref()).await,
            ConciergeModel::BudgetSpent => return self.guide(NoModel::BudgetSpent, said.as_deref()).await,
        };
        if from_card && self.memory.model_rests_until.is_some_and(|until| self.app.now() < until) {
            return self.guide(NoModel::Down, None).await;
        }
        if from_card
            && self.memory.walking
            && matches!(walk::next(&self.checklist, &self.memory.passed), Step::Pick(..))
        {
            return Ok(Phase::Steer { introduce: true });
        }
        self.bind_context(&model.id()).await?;
        loop {
            let fresh = self.context().await?.is_fresh();
            let news = if step == 0 || fresh { self.news(said.as_deref()).await? } else { Vec::new() };
            let request = self.context().await?.request(&news);
            match self.attempt(&model, request).await {
                Attempt::Replied(reply) => {
                    self.context().await?.extend(news);
                    return self.take_reply(*reply, step).await;
                }
                Attempt::Cancelled(partial) => return Ok(self.stop(&partial)),
                Attempt::Failed(fault) => {
                    tracing::warn!(kind = ?fault.kind, error = fault.message, "a model call failed");
                    match fault.kind {
                        FaultKind::BadHistory if !fresh => self.context().await?.clear(),
                        FaultKind::Refused | FaultKind::Truncated => {
                            self.say("Sorry, I couldn't answer that one. Try putting it another way, or go on with the checklist.");
                            return Ok(Phase::Steer { introduce: true });
                        }
                        _ => {
                            self.memory.model_rests_until = Some(self.app.now() + MINUTE);
                            return self.guide(NoModel::Down, said.as_deref()).await;
                        }
                    }
                }
            }
        }
    }

    async fn take_reply(&mut self, reply: Reply, step: u32) -> Result<Phase> {
        (self.memory.guided_because, self.memory.model_rests_until) = (None, None);
        self.memory.happened.clear();
        if !reply.text.trim().is_empty() {
            self.say(reply.text.trim());
        }
        if reply.calls.is_empty() {
            self.context().await?.extend([reply.message]);
            return Ok(Phase::Steer { introduce: false });
        }
        // Calls that change anything are stored before they run, so that after a crash the same ones replay.
        let calls = Calls::of(reply);
        let (only_read, next) = (calls.only_read(self.app), Phase::Act { calls, step });
        if !only_read {
            self.save(Some(&next)).await?;
        }
        Ok(next)
    }

    pub(super) fn stop(&mut self, partial: &str) -> Phase {
        if !partial.trim().is_empty() {
            self.say(partial.trim());
        }
        self.notice("Stopped.");
        self.remember("The person stopped your last reply.".to_owned());
        Phase::End
    }

    async fn attempt(&mut self, model: &MeteredModel, request: ModelRequest) -> Attempt {
        if self.cancelled {
            return Attempt::Cancelled(String::new());
        }
        let mut partial = String::new();
        let outcome = tokio::select! {
            outcome = with_retries(self.chat, model, &request, &mut partial) => Some(outcome),
            () = cancellation(&mut self.cancels, self.job.position) => None,
        };
        // The provider bills a reply that was stopped or thrown away too.
        self.uncharged += match &outcome {
            Some(Ok(reply)) => reply.tokens,
            Some(Err(fault)) if fault.kind == FaultKind::Truncated => request.estimated_tokens() + request.max_tokens,
            Some(Err(fault)) if fault.kind != FaultKind::Refused => 0,
            _ => request.estimated_tokens(),
        };
        match outcome {
            Some(Ok(reply)) => Attempt::Replied(Box::new(reply)),
            Some(Err(fault)) => Attempt::Failed(fault),
            None => Attempt::Cancelled(partial),
        }
    }
}

impl Chat {
    /// Sends part of a reply to whoever is watching or, with `None`, takes it back.
    pub(super) fn stream(&self, text: Option<&str>) {
        let delta = Signal::Delta { conversation: self.conversation.id().clone(), text: text.map(str::to_owned) };
        self.app.signals().publish(delta);
    }
}

async fn with_retries(
    chat: &Chat,
    model: &MeteredModel,
    request: &ModelRequest,
    partial: &mut String,
) -> Result<Reply, ModelFault> {
    let mut retries = 0;
    loop {
        let mut on_text = |text: &str| {
            partial.push_str(text);
            chat.stream(Some(text));
        };
        let fault = match model.reply(request.clone(), &mut on_text).await {
            Ok(reply) => return Ok(reply),
            Err(fault) => fault,
        };
        if !std::mem::take(partial).is_empty() {
            chat.stream(None);
        }
        let wait =
            fault.retry_after.unwrap_or_else(|| (FIRST_WAIT * (1 << retries)).mul_f64(rand::random_range(0.75..1.0)));
        if fault.kind != FaultKind::Transient || retries == RETRIES || wait > LONGEST_WAIT {
            return Err(fault);
        }
        retries += 1;
        tokio::time::sleep(wait).await;
    }
}

async fn cancellation(cancels: &mut Subscription, own: i64) {
    loop {
        if let Notice::Signal(signal) = cancels.next().await
            && matches!(*signal, Signal::Cancel { position, .. } if position >= own)
        {
            return;
        }
    }
}
