//! Answering by itself. Each message queues a job, and only the job of the latest one answers.

use std::time::Duration;

use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Io, OpenTx, Result, Time, sql};
use fos_setup::agents::Answerer;
use fos_setup::agents::briefing::HAND_OVER;

use super::Usage;
use super::request::Request;
use super::settings::Settings;
use super::stop::{Standing, Stop};
use crate::outbox;
use crate::records::{Message, MessageKind, Thread};

const KIND: &str = "assistant_answer";
const AUTHOR: &str = "Assistant";
const CUT_OFF: &str = "Its answer was cut off, and was not sent.";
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
         ON CONFLICT (thread_id) DO UPDATE SET heard = assistant_threads.heard + 1 RETURNING heard",
        thread.id,
        thread.account_id
    );
    tx.one(count).await
}

pub(crate) async fn is_on(tx: &mut Tx, account: &AccountId) -> Result<bool> {
    Ok(Settings::of(tx, account).await?.enabled)
}

/// An answer would go to whomever the mail claims to be from, and draw on their history. One that is due is dropped.
pub(crate) async fn note_unproved_mail(tx: &mut Tx, thread: &Thread) -> Result<()> {
    if !is_on(tx, &thread.account_id).await? {
        return Ok(());
    }
    hear(tx, thread).await?;
    Stop::Unable("Nothing shows who sent this email, so a person should answer.".to_owned()).tell(tx, thread).await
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
        let Some((answerer, request)) = prepare(&mut tx, job).await? else { return finish(tx, job).await };
        // Counted first, so that several threads at once cannot pass the budget together.
        let day = tx.now().day();
        Usage { answers: 1, ..Usage::default() }.add(&mut tx, &job.account_id, day).await?;
        tx.commit().await?;

        let outcome = answerer.write(io, &request.system, &request.prompt).await;

        let mut tx = begin(io, job).await?;
        let used = match &outcome {
            Ok(Ok(completion)) => {
                Standing::count_answer(&mut tx, &job.payload::<String>(app)?).await?;
                Usage { tokens: completion.tokens.into(), ..Usage::default() }
            }
            _ => Usage { answers: -1, ..Usage::default() },
        };
        used.add(&mut tx, &job.account_id, day).await?;
        let (written, may_pass) = match outcome {
            Ok(Ok(completion)) if completion.cut_off => (Err(CUT_OFF.to_owned()), false),
            Ok(Ok(completion)) => (Ok(completion.text), false),
            Ok(Err(fault)) => (Err(fault.message), fault.cause.is_transient()),
            Err(refusal) => (Err(refusal.to_string()), matches!(refusal, Error::Internal(_))),
        };
        if may_pass && job.attempt < MOST_ATTEMPTS {
            tx.commit().await?;
            return Err(Error::conflict(written.err().unwrap_or_default()));
        }
        if let Some(wait) = time_to_wait(&mut tx, job).await? {
            return tx.commit().await.map(|()| Next::Again(wait));
        }
        // While the model wrote, the customer may have gone on, or a person joined.
        if let Some((thread, ..)) = still_wanted(&mut tx, job).await? {
            match written {
                Ok(text) => send(&mut tx, &thread, &text).await?,
                Err(cause) => Stop::Unable(cause).tell(&mut tx, &thread).await?,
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

async fn still_wanted(tx: &mut Tx, job: &Job) -> Result<Option<(Thread, Standing, Settings)>> {
    let id: String = job.payload(tx.app())?;
    let settings = Settings::of(tx, &job.account_id).await?;
    let standing = Standing::of(tx, &id).await?.filter(|standing| standing.heard == job.position);
    let Some(standing) = standing.filter(|_| settings.enabled) else { return Ok(None) };
    let thread = Thread::find(tx, &job.account_id, &id).await?;
    match Stop::for_a_person(tx, &thread).await? {
        Some(stop) => stop.tell(tx, &thread).await.map(|()| None),
        None => Ok(Some((thread, standing, settings))),
    }
}

async fn prepare(tx: &mut Tx, job: &Job) -> Result<Option<(Answerer, Request)>> {
    let Some((thread, standing, settings)) = still_wanted(tx, job).await? else { return Ok(None) };
    let lineage = Account::lineage(tx, &job.account_id).await?;
    let account = lineage.last().ok_or_else(|| Error::no_such("account"))?;
    let stop = if lineage.iter().any(|account| account.status == AccountStatus::Suspended) {
        Stop::Unable("This account is suspended.".to_owned())
    } else if standing.has_handed_over(tx.now()) {
        Stop::HandedOver
    } else if standing.has_said_enough(tx.now()) {
        Stop::SaidEnough
    } else if Usage::today(tx, &account.id).await?.answers >= settings.daily_budget {
        Stop::BudgetSpent
    } else if let Some(answerer) = Answerer::find(tx, account, Some(&thread.channel)).await? {
        let request = Request::answer(tx, &answerer, &thread).await?;
        return Ok(Some((answerer, request)));
    } else {
        Stop::Unable(Answerer::missing().to_string())
    };
    stop.tell(tx, &thread).await.map(|()| None)
}

async fn send(tx: &mut Tx, thread: &Thread, written: &str) -> Result<()> {
    let text = written.replace(HAND_OVER, "").trim().to_owned();
    let hands_over = written.contains(HAND_OVER) || text.is_empty();
    if !text.is_empty() {
        let message = Message::new(tx, thread, MessageKind::Outbound, text);
        match outbox::queue(tx, thread, Message { author_name: Some(AUTHOR.to_owned()), ..message }).await {
            Ok(_) => {}
            Err(error @ Error::Internal(_)) => return Err(error),
            Err(refusal) => return Stop::Unable(refusal.to_string()).tell(tx, thread).await,
        }
    }
    let update = sql!(
        "UPDATE assistant_threads SET handed_over_at = $2, stopped_because = NULL WHERE thread_id = $1",
        thread.id,
        hands_over.then_some(tx.now())
    );
    tx.execute(update).await?;
    if hands_over { Stop::HandedOver.tell(tx, thread).await } else { Ok(()) }
}
