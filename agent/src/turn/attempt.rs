//! One call to the model: streamed, retried with back-off, and open to cancelling.

use std::pin::pin;
use std::time::{Duration, Instant};

use fos_catalog::model::{FaultKind, ModelFault, ModelRequest, Reply};
use fos_core::signals::{Notice, Signal};
use fos_core::{App, Result, Time};
use fos_setup::concierge_model::MeteredModel;

use super::{Phase, Turn};
use crate::Chat;
use crate::links::LinkGuard;

const RETRIES: u32 = 3;
const FIRST_WAIT: Duration = Duration::from_millis(400);
/// Beyond this, guided mode serves the person better than waiting does.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

pub(super) enum Attempt {
    Replied(Box<Reply>),
    Failed(ModelFault),
    /// With the text that had come.
    Cancelled(String),
    /// The next card was due.
    Late,
    /// The person has gone on with a card.
    Followed,
}

/// What has come of a call so far.
#[derive(Default)]
struct Heard {
    text: String,
    /// Of the try before this one.
    fault: Option<ModelFault>,
    guard: Option<LinkGuard>,
    /// How much of the text a guard has passed on.
    passed: usize,
}

impl Heard {
    /// Passes a piece on or, with `None`, takes all back. A guard has to see each word whole.
    fn take(&mut self, chat: &Chat, piece: Option<&str>) {
        let Some(piece) = piece else {
            (self.text, self.passed) = (String::new(), 0);
            return chat.stream(None);
        };
        self.text.push_str(piece);
        let Some(guard) = &self.guard else { return chat.stream(Some(piece)) };
        let words = self.text[self.passed..].trim_end_matches(|c: char| !c.is_whitespace());
        if !words.is_empty() {
            chat.stream(Some(&guard.apply(words)));
            self.passed += words.len();
        }
    }
}

impl Turn<'_> {
    /// `checkpoint` is the phase that asks again, for what is saved meanwhile.
    pub(super) async fn attempt(
        &mut self,
        model: &MeteredModel,
        request: ModelRequest,
        checkpoint: &Phase,
    ) -> Result<Attempt> {
        if self.cancelled {
            return Ok(Attempt::Cancelled(String::new()));
        }
        if self.pace.gives_way_at().is_some_and(|at| at <= self.app.now()) {
            return Ok(Attempt::Followed);
        }
        let (chat, mut heard) = (self.chat, Heard { guard: self.link_guard(), ..Heard::default() });
        let attempt = self.watch(with_retries(chat, model, &request, &mut heard), checkpoint).await?;
        // The provider bills a reply that was stopped or thrown away too.
        self.uncharged += match &attempt {
            Attempt::Replied(reply) => reply.tokens,
            Attempt::Failed(fault) if fault.kind == FaultKind::Truncated => {
                request.estimated_tokens() + request.max_tokens
            }
            Attempt::Failed(fault) if fault.kind != FaultKind::Refused => 0,
            _ => request.estimated_tokens(),
        };
        if matches!(attempt, Attempt::Late | Attempt::Followed) && !heard.text.is_empty() {
            chat.stream(None);
        }
        Ok(match (attempt, heard.fault) {
            (Attempt::Cancelled(_), _) => Attempt::Cancelled(heard.text),
            (Attempt::Late, Some(fault)) => Attempt::Failed(fault),
            (attempt, _) => attempt,
        })
    }

    async fn watch(
        &mut self,
        call: impl Future<Output = Result<Reply, ModelFault>>,
        checkpoint: &Phase,
    ) -> Result<Attempt> {
        let (app, mut call) = (self.app, pin!(call));
        while !self.cancelled {
            let (card_due, gives_way_at) = (self.owes_card().then_some(self.pace.card_due), self.pace.gives_way_at());
            tokio::select! {
                outcome = &mut call => {
                    return Ok(outcome.map_or_else(Attempt::Failed, |reply| Attempt::Replied(Box::new(reply))));
                }
                notice = self.cancels.next() => match notice {
                    Notice::Signal(signal) if stops(&signal, self.job.position) => self.cancelled = true,
                    _ => self.look_for_later_input().await?,
                },
                () = until(app, gives_way_at) => return Ok(Attempt::Followed),
                () = until(app, card_due) => {
                    if self.only_walks() {
                        return Ok(Attempt::Late);
                    }
                    // The person asked something, so the answer is still wanted.
                    self.steer(true).await?;
                    self.pace.has_drawn = true;
                    self.save(Some(checkpoint)).await?;
                }
            }
        }
        Ok(Attempt::Cancelled(String::new()))
    }
}

impl Chat {
    /// Sends part of a reply to whoever is watching or, with `None`, takes it back.
    pub(super) fn stream(&self, text: Option<&str>) {
        let delta = Signal::Delta { conversation: self.conversation.id().clone(), text: text.map(str::to_owned) };
        self.app.signals().publish(delta);
    }
}

fn stops(signal: &Signal, own: i64) -> bool {
    matches!(signal, Signal::Cancel { position, .. } if *position >= own)
}

async fn until(app: &App, time: Option<Time>) {
    match time {
        Some(time) => tokio::time::sleep(time.since(app.now())).await,
        None => std::future::pending().await,
    }
}

async fn with_retries(
    chat: &Chat,
    model: &MeteredModel,
    request: &ModelRequest,
    heard: &mut Heard,
) -> Result<Reply, ModelFault> {
    let mut retries = 0;
    loop {
        let mut on_text = |text: Option<&str>| heard.take(chat, text);
        let began = Instant::now();
        let fault = match model.reply_revising(request.clone(), &mut on_text).await {
            Ok(reply) => return Ok(reply),
            Err(fault) => fault,
        };
        if !heard.text.is_empty() {
            heard.take(chat, None);
        }
        let wait =
            fault.retry_after.unwrap_or_else(|| (FIRST_WAIT * (1 << retries)).mul_f64(rand::random_range(0.75..1.0)));
        // A model that was too slow would be as slow again.
        let was_slow = began.elapsed() >= model.limits().silence.min(model.limits().total);
        if fault.kind != FaultKind::Transient || retries == RETRIES || wait > LONGEST_WAIT || was_slow {
            return Err(fault);
        }
        (retries, heard.fault) = (retries + 1, Some(fault));
        tokio::time::sleep(wait).await;
    }
}
