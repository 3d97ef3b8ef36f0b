//! The job that runs a turn, and ends one that cannot go on.

use std::time::Duration;

use fos_core::conversation::Writer;
use fos_core::jobs::{Handler, Job, JobLimits, Next};
use fos_core::{App, Error, Result, say};

use super::offer::Offers;
use super::pace::Pace;
use super::{Phase, Turn};
use crate::Chat;
use crate::protocol::{Event, Message, Speaker};
use crate::state::{Input, Queued, State};

pub const KIND: &str = "turn";
const MOST_ATTEMPTS: i64 = 6;

/// Runs queued turns.
pub struct Turns {
    offers: Offers,
    card_wait: Duration,
}

impl Turns {
    /// It leaves time to draw the card within five seconds of the person's answer.
    pub const CARD_WAIT: Duration = Duration::from_secs(3);

    /// `card_wait` is how long after an input the next card may wait for the model.
    pub fn with_card_wait(card_wait: Duration) -> Self {
        Self { offers: Offers::default(), card_wait }
    }
}

impl Default for Turns {
    fn default() -> Self {
        Self::with_card_wait(Self::CARD_WAIT)
    }
}

#[async_trait::async_trait]
impl Handler for Turns {
    fn kind(&self) -> &'static str {
        KIND
    }

    fn limits(&self) -> JobLimits {
        JobLimits::new(4096, 512)
    }

    async fn run(&self, app: &App, job: &Job) -> Result<Next> {
        let Queued { conversation, caller, frame_id, input, taken_at, pasted, view } = job.payload(app)?;
        let chat = Chat { app: app.clone(), caller, conversation };
        let end = || frame_id.clone().map_or(Event::Idle, |id| Event::TurnEnd { id });
        let outcome = async {
            if job.attempt > MOST_ATTEMPTS {
                return Err(Error::conflict(say!("something-went-wrong-on-our")));
            }
            // The time that a stopped node lost is not the model's.
            let taken_at = taken_at.filter(|_| job.attempt == 1).unwrap_or_else(|| app.now());
            let pace = Pace::new(&input, taken_at, self.card_wait);
            let is_typed = matches!(input, Input::Said { .. });
            Turn::begin(&chat, job, &self.offers, pace, pasted, view, is_typed).await?.run(input, end()).await
        };
        let outcome = outcome.await;
        app.metrics().turn(chat.conversation.id(), &outcome);
        match outcome {
            Ok(()) => {}
            Err(Error::Internal(cause)) => return Err(cause.into()),
            Err(refusal) => {
                let mut writer: Writer<State> = chat.conversation.write(app).await?;
                writer.advance_turn(job, None::<&Phase>).await?;
                writer.append(&Event::Message(Message::new(Speaker::Notice, refusal.to_string()))).await?;
                writer.append(&end()).await?;
                writer.commit().await?;
            }
        }
        Ok(Next::LaneSignalled)
    }
}
