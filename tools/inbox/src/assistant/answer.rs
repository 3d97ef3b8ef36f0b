//! Answering by itself. Each message queues a job, and only the job of the latest one answers.

use std::time::Duration;

use fos_catalog::EventKind;
use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Error, Io, OpenTx, Result, Time, english, sql};
use fos_setup::agents::Answerer;

use super::background::Business;
use super::exchange::{Answer, Exchange};
use super::request::History;
use super::settings::{Mode, Settings};
use super::stop::{Standing, Stop};
use super::tools::{Stage, Tools};
use super::{Usage, voice};
use crate::knowledge::Question;
use crate::records::thread::announce;
use crate::records::{Event, Thread};

const KIND: &str = "assistant_answer";
/// People write in bursts, so it waits for a pause.
const PAUSE: Duration = Duration::from_secs(4);
/// Long enough for a person to stop and think.
const AFTER_TYPING: Duration = Duration::from_secs(60);
const MOST_ATTEMPTS: i64 = 4;

/// Call it once for each new inbound message, in the transaction that stores it.
pub(crate) async fn note_inbound(tx: &mut Tx, thread: &Thread) -> Result<()> {
    if !is_on(tx, &thread.account_id).await? {
        return Ok(());
    }
    let (position, lane) = (hear(tx, thread).await?, format!("{KIND}:{}", thread.id));
    let (account, run_at) = (&thread.account_id, tx.now() + PAUSE);
    NewJob { kind: KIND, account, lane: &lane, position, payload: &thread.id, run_at }.enqueue(tx).await
}

/// Counts a message, and gives its number.
async fn hear(tx: &mut Tx, thread: &Thread) -> Result<i64> {
    let count = sql!(
        "INSERT INTO assistant_threads (thread_id, account_id, heard) VALUES ($1, $2, 1)
         ON CONFLICT (thread_id) DO UPDATE SET heard = assistant_threads.heard + 1, draft = NULL RETURNING heard",
        thread.id,
        thread.account_id
    );
    tx.one(count).await
}

pub(crate) async fn is_on(tx: &mut Tx, account: &AccountId) -> Result<bool> {
    Settings::may_be_on(tx, account).await
}

/// An answer would go to whomever the mail claims to be from, and draw on their history. One that is due is dropped.
pub(crate) async fn note_unproved_mail(tx: &mut Tx, thread: &Thread) -> Result<()> {
    if !is_on(tx, &thread.account_id).await? {
        return Ok(());
    }
    hear(tx, thread).await?;
    Stop::Unable(english!("nothing-shows-who-sent-this-email").to_owned()).tell(tx, thread).await
}

/// A colleague is typing a reply.
pub(crate) async fn wait_for_person(tx: &mut Tx, thread: &Thread) -> Result<()> {
    let upsert = sql!(
        "INSERT INTO assistant_threads (thread_id, account_id, heard, waits_until) VALUES ($1, $2, 0, $3)
         ON CONFLICT (thread_id) DO UPDATE SET waits_until = $3",
        thread.id,
        thread.account_id,
        tx.now() + AFTER_TYPING
    );
    tx.execute(upsert).await.map(drop)
}

async fn time_to_wait(tx: &mut Tx, job: &Job) -> Result<Option<Duration>> {
    let (thread, now) = (job.payload::<String>(tx.app())?, tx.now());
    let until =
        sql!("SELECT waits_until FROM assistant_threads WHERE thread_id = $1 AND waits_until > $2", thread, now);
    Ok(tx.optional::<Time>(until).await?.map(|until| until.since(now)))
}

pub(super) struct Answers;

#[async_trait::async_trait]
impl Worker for Answers {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let mut tx = begin(io, job).await?;
        if let Some(wait) = time_to_wait(&mut tx, job).await? {
            return Ok(Next::Again(wait));
        }
        let Some(turn) = Turn::wanted(&mut tx, job).await? else { return finish(tx, job).await };
        let Some(mut exchange) = turn.prepare(&mut tx, app, job).await? else { return finish(tx, job).await };
        // Counted first, so that several threads at once cannot pass the budget together.
        let day = tx.now().day();
        Usage { answers: 1, ..Usage::default() }.add(&mut tx, &job.account_id, day).await?;
        tx.commit().await?;

        let outcome = Box::pin(exchange.run(io)).await;

        let mut tx = begin(io, job).await?;
        let has_written = outcome.is_ok() || exchange.tokens > 0;
        if has_written {
            Standing::count_answer(&mut tx, &turn.thread.id).await?;
        }
        Usage { answers: if has_written { 0 } else { -1 }, tokens: exchange.tokens, assists: 0 }
            .add(&mut tx, &job.account_id, day)
            .await?;
        if let Some(failure) = outcome.as_ref().err().filter(|failure| failure.may_pass && job.attempt < MOST_ATTEMPTS)
        {
            tx.commit().await?;
            return Err(Error::conflict(&failure.cause));
        }
        if let Some(wait) = time_to_wait(&mut tx, job).await?.filter(|_| !turn.is_draft) {
            return tx.commit().await.map(|()| Next::Again(wait));
        }
        // While the model wrote, the customer may have gone on, or a person joined.
        if let Some(now) = Turn::wanted(&mut tx, job).await? {
            match outcome {
                Ok(answer) if turn.is_draft || now.is_draft => now.keep_draft(&mut tx, answer).await?,
                Ok(answer) => now.send(&mut tx, answer).await?,
                Err(failure) => Stop::Unable(failure.cause).tell(&mut tx, &now.thread).await?,
            }
        }
        finish(tx, job).await
    }
}

async fn begin<'io>(io: &'io mut Io<'_>, job: &Job) -> Result<OpenTx<'io>> {
    let mut tx = io.write_for(job).await?;
    tx.lock(&job.account_id).await?;
    Ok(tx)
}

/// The answer is queued and the job ended together, so a crash cannot make it answer twice.
async fn finish(mut tx: OpenTx<'_>, job: &Job) -> Result<Next> {
    job.finish(&mut tx).await?;
    tx.commit().await.map(|()| Next::AlreadyDeleted)
}

/// The answer that a job is to give.
struct Turn {
    account: Account,
    is_suspended: bool,
    thread: Thread,
    standing: Standing,
    settings: Settings,
    is_draft: bool,
}

impl Turn {
    async fn wanted(tx: &mut Tx, job: &Job) -> Result<Option<Self>> {
        let id: String = job.payload(tx.app())?;
        let Some(standing) = Standing::of(tx, &id).await?.filter(|standing| standing.heard == job.position) else {
            return Ok(None);
        };
        let mut lineage = Account::lineage(tx, &job.account_id).await?;
        let is_suspended = lineage.iter().any(|account| account.status == AccountStatus::Suspended);
        let account = lineage.pop().ok_or_else(|| Error::no_such("account"))?;
        let (settings, thread) = (Settings::of(tx, &account).await?, Thread::find(tx, &account.id, &id).await?);
        let is_draft = match settings.mode_on(&thread.channel) {
            Mode::Off => return Ok(None),
            Mode::WhenClosed if !Business::load(tx, &account).await?.is_closed(tx.now()) => return Ok(None),
            mode => mode == Mode::Drafts,
        };
        match Stop::for_a_person(tx, &thread).await?.filter(|_| !is_draft) {
            Some(stop) => stop.tell(tx, &thread).await.map(|()| None),
            None => Ok(Some(Self { account, is_suspended, thread, standing, settings, is_draft })),
        }
    }

    async fn prepare<'a>(&'a self, tx: &mut Tx, app: &'a App, job: &'a Job) -> Result<Option<Exchange<'a>>> {
        let (Self { account, thread, standing, settings, .. }, now) = (self, tx.now());
        let history = History::of(tx, thread, false).await?;
        let stop = if self.is_suspended {
            Stop::Unable(english!("this-account-is-suspended").to_owned())
        } else if standing.has_handed_over(now) && !self.is_draft {
            Stop::HandedOver
        } else if standing.has_said_enough(now) {
            Stop::SaidEnough
        } else if history.is_repeating {
            Stop::Unable(english!("the-same-message-keeps-coming").to_owned())
        } else if Standing::has_gone_on_too_long(tx, thread).await? {
            Stop::Unable(english!("it-has-written-very-often").to_owned())
        } else if Usage::today(tx, &account.id).await?.answers >= settings.daily_budget {
            Stop::BudgetSpent
        } else if let Some(answerer) = Answerer::find(tx, account, Some(&thread.channel)).await? {
            let stage = if self.is_draft { Stage::Draft(thread) } else { Stage::Live(thread, job) };
            let tools = Tools::load(tx, app, account, stage, &settings.may, &history.question).await?;
            return Ok(Some(Exchange { answerer, history, tools, tokens: 0 }));
        } else {
            Stop::Unable(Answerer::missing().to_string())
        };
        stop.tell(tx, thread).await.map(|()| None)
    }

    async fn note_question(&self, tx: &mut Tx, answer: &Answer) -> Result<()> {
        match &answer.unanswered {
            Some(question) => Question::note(tx, &self.thread, question).await,
            None => Ok(()),
        }
    }

    /// Unless a person has answered meanwhile.
    async fn keep_draft(&self, tx: &mut Tx, answer: Answer) -> Result<()> {
        self.note_question(tx, &answer).await?;
        let update = sql!(
            "UPDATE assistant_threads SET draft = $1 WHERE thread_id = $2 AND NOT EXISTS (
                 SELECT 1 FROM messages WHERE thread_id = $2 AND at > $3 AND kind = 'outbound' AND author_id IS NOT NULL)",
            Some(answer.text).filter(|text| !text.is_empty()),
            self.thread.id,
            self.thread.last_inbound_at
        );
        tx.execute(update).await?;
        announce(tx, &self.account.id, &self.thread.id).await
    }

    async fn send(&self, tx: &mut Tx, answer: Answer) -> Result<()> {
        self.note_question(tx, &answer).await?;
        let (thread, Answer { text, sources, hand_over, .. }) = (&self.thread, answer);
        if !text.is_empty() {
            match voice::say(tx, thread, text, sources).await? {
                Ok(message) => {
                    Event::in_thread(EventKind::AssistantAnswered, thread, &message.id).record(tx).await.map(drop)?
                }
                Err(refusal) => return Stop::Unable(refusal.to_string()).tell(tx, thread).await,
            }
        }
        let update = sql!(
            "UPDATE assistant_threads SET handed_over_at = $2, stopped_because = NULL WHERE thread_id = $1",
            thread.id,
            hand_over.is_some().then_some(tx.now())
        );
        tx.execute(update).await?;
        let Some(summary) = hand_over else { return Ok(()) };
        voice::hand_over(tx, thread, &summary, self.settings.hand_over_to.as_ref()).await?;
        Stop::HandedOver.tell(tx, thread).await
    }
}
