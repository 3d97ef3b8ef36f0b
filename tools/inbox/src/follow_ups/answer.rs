//! A yes or a no to a reminder. Anything longer is left for a person or the assistant.

use fos_catalog::FollowUp;
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::language::Locale;
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Error, Io, Result, english, say, sql, stored_as_text, wording};
use serde::{Deserialize, Serialize};

use crate::appointments::{Appointment, AppointmentStatus, calendar, guest};
use crate::customers::phrases::Phrase;
use crate::outbox::errand;
use crate::records::{Message, MessageKind, NoticeKind, Thread, notices};

const KIND: &str = "reminder_answer";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Answer {
    Confirmed,
    Cancelled,
}

stored_as_text!(Answer);

impl Answer {
    /// Of an email, the first line counts, since a signature may follow.
    fn read(app: &App, said: &str, is_mail: bool) -> Option<Self> {
        match Phrase::read(app, if is_mail { said.trim().lines().next()? } else { said })? {
            Phrase::Confirm => Some(Self::Confirmed),
            Phrase::Cancel => Some(Self::Cancelled),
            Phrase::OptOut | Phrase::OptIn => None,
        }
    }
}

/// True if the message answers a reminder, and wants nothing else. It does only if nobody has written to them since.
pub(crate) async fn take_answer(tx: &mut Tx, thread: &Thread, message: &Message) -> Result<bool> {
    let Some(answer) = Answer::read(tx.app(), &message.text, message.mail.is_some()) else {
        return Ok(false);
    };
    let asked = sql!(
        "SELECT f.id, f.slug, f.subject FROM messages m LEFT JOIN follow_ups f ON f.message_id = m.id
         WHERE m.thread_id = $1 AND m.kind = 'outbound' AND (f.id IS NOT NULL OR m.author_id IS NOT NULL OR m.sources IS NOT NULL)
         ORDER BY m.at DESC, m.id DESC LIMIT 1",
        thread.id
    );
    let asked: Option<(Option<String>, Option<String>, Option<String>)> = tx.optional(asked).await?;
    let Some((Some(id), Some(slug), Some(appointment))) = asked else { return Ok(false) };
    let has_question = tx.app().catalog().get(&slug).is_some_and(|module| module.setting(FollowUp::QUESTION).is_some());
    // Only while the appointment is as the reminder gave it, and only once for each answer.
    let note = sql!(
        "UPDATE follow_ups SET answer = $1 WHERE id = $2 AND COALESCE(answer, '') NOT IN ($1, 'cancelled') AND anchor > $3
         AND anchor = (SELECT starts_at FROM appointments WHERE id = $4 AND status = 'booked')",
        answer,
        id,
        tx.now(),
        appointment
    );
    if !has_question || tx.execute(note).await? == 0 {
        return Ok(false);
    }
    tx.execute(sql!("UPDATE assistant_threads SET draft = NULL WHERE thread_id = $1", thread.id)).await?;
    if answer == Answer::Confirmed {
        mark_read(tx, thread, message).await?;
    }
    let (account, lane, payload) =
        (&thread.account_id, format!("{KIND} {id}"), (&thread.id, appointment, slug, answer));
    NewJob { kind: KIND, account, lane: &lane, position: 0, payload, run_at: tx.now() }.append(tx).await.map(|()| true)
}

/// A yes needs no reader, unless something else in the thread is still unanswered.
async fn mark_read(tx: &mut Tx, thread: &Thread, yes: &Message) -> Result<()> {
    let update = sql!(
        "UPDATE threads SET unread_count = 0 WHERE id = $1 AND (unread_count = 1 OR EXISTS (
             SELECT 1 FROM messages m JOIN assistant_threads a ON a.thread_id = m.thread_id
             WHERE m.thread_id = $1 AND m.sources IS NOT NULL AND a.handed_over_at IS NULL AND NOT EXISTS (
                 SELECT 1 FROM messages i WHERE i.thread_id = $1 AND i.kind = 'inbound' AND i.at > m.at AND i.id <> $2)))",
        thread.id,
        yes.id
    );
    if tx.execute(update).await? > 0 { notices::withdraw(tx, thread, NoticeKind::Message).await } else { Ok(()) }
}

pub(super) struct Answers;

#[async_trait::async_trait]
impl Worker for Answers {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        match act(io, job, &job.account_id).await {
            Err(Error::NotFound(_)) => Ok(Next::Delete),
            outcome => outcome,
        }
    }
}

async fn act(io: &mut Io<'_>, job: &Job, account: &AccountId) -> Result<Next> {
    let (thread, id, slug, answer): (String, String, String, Answer) = job.payload(io.app())?;
    let before = Appointment::find(&mut *io.read_for(job).await?, account, &id).await?;
    if before.status != AppointmentStatus::Booked {
        return Ok(Next::Delete);
    }
    let left = match answer {
        Answer::Confirmed => None,
        // The customer has said that they will not come, whatever the calendar says.
        Answer::Cancelled => match calendar::cancel(io, account, &before).await {
            Err(error @ Error::Internal(_)) => return Err(error),
            outcome => {
                outcome.unwrap_or_else(|refusal| Some(english!("remove-it-from-the-calendar-with-refusal", refusal)))
            }
        },
    };
    let mut tx = io.write_for(job).await?;
    tx.lock(account).await?;
    let thread = Thread::find(&mut tx, account, &thread).await?;
    let locale = Locale::of_contact(&mut tx, account, &thread.contact_id).await?;
    let text = if answer == Answer::Cancelled {
        guest::standing(&guest::cancel(&mut tx, account, &id, left).await?, false, &locale)
    } else {
        before.confirm(&mut tx, account).await?;
        Message::event(&tx, &thread, wording!("reminder-confirmed", when = before.start))
            .append(&mut tx, &thread)
            .await?;
        locale.during(|| say!("reminder-thanks", when = before.when()))
    };
    let author_name = tx.app().catalog().get(&slug).map(|module| module.name.clone());
    let message = Message { author_name, ..Message::new(&tx, &thread, MessageKind::Outbound, text) };
    errand::queue_if_open(&mut tx, &thread, message).await?;
    job.finish(&mut tx).await?;
    tx.commit().await.map(|()| Next::AlreadyDeleted)
}
