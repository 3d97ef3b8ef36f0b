//! The job that runs a turn, and ends one that cannot go on.

use fos_core::conversation::Writer;
use fos_core::jobs::{Handler, Job, Next};
use fos_core::{App, Error, Result};

use super::offer::Offers;
use super::{Phase, Turn};
use crate::Chat;
use crate::protocol::{Event, Message, Speaker};
use crate::state::{Queued, State};

pub const KIND: &str = "turn";
const MOST_ATTEMPTS: i64 = 6;

/// Runs queued turns.
#[derive(Default)]
pub struct Turns(Offers);

#[async_trait::async_trait]
impl Handler for Turns {
    fn kind(&self) -> &'static str {
        KIND
    }

    async fn run(&self, app: &App, job: &Job) -> Result<Next> {
        let Queued { conversation, caller, frame_id, input } = job.payload(app)?;
        let chat = Chat { app: app.clone(), caller, conversation };
        let end = || frame_id.clone().map_or(Event::Idle, |id| Event::TurnEnd { id });
        let outcome = async {
            if job.attempt > MOST_ATTEMPTS {
                return Err(Error::conflict("Something went wrong on our side. Please try that again."));
            }
            Turn::begin(&chat, job, &self.0).await?.run(input, end()).await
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
        Ok(Next::HandedOn)
    }
}
