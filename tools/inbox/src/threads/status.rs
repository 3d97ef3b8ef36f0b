//! Closing, reopening, snoozing and waking a thread.

use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, DAY, Error, Io, Result, Time, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::read::clear_unread;
use crate::records::{NoticeKind, Thread, ThreadStatus, notices};

const KIND: &str = "wake_threads";
const LONGEST_SNOOZE_DAYS: u32 = 366;

#[derive(Clone, Copy, serde::Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum NewStatus {
    Open,
    Done,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetThreadStatus {
    thread_id: String,
    status: NewStatus,
}

impl Action for SetThreadStatus {
    const SPEC: Spec = Spec::new(
        "setThreadStatus",
        Access::Member,
        Risk::Write,
        "Mark a thread as done, or open it again. A message from the contact opens it too.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Close or reopen a conversation", Authors::Others);
    type Output = Thread;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let title = if matches!(self.status, NewStatus::Done) {
            say!("close-a-conversation")
        } else {
            say!("reopen-a-conversation")
        };
        Ok(Preview { title: title.to_owned(), ..call.plain_preview().await? })
    }

    async fn run(self, call: &mut Call) -> Result<Thread> {
        let tx = call.store.write().await?;
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let name = &call.scope.actor().name;
        let (status, line) = match self.status {
            NewStatus::Open => (ThreadStatus::Open, english!("opened-this-again", name)),
            NewStatus::Done => (ThreadStatus::Done, english!("marked-this-as-done", name)),
        };
        if thread.status == status {
            return Ok(thread);
        }
        set(tx, &thread, status, None).await?;
        thread.record(tx, line).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SnoozeThread {
    thread_id: String,
    until: Time,
}

impl Action for SnoozeThread {
    const SPEC: Spec = Spec::new(
        "snoozeThread",
        Access::Member,
        Risk::Write,
        "Put a thread away until a time, or until its contact writes.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Snooze a conversation", Authors::Others);
    type Output = Thread;

    async fn run(self, call: &mut Call) -> Result<Thread> {
        let (tx, account) = (call.store.write().await?, call.scope.account_id());
        let thread = Thread::find(tx, account, &self.thread_id).await?;
        if self.until <= tx.now() || self.until > tx.now() + DAY * LONGEST_SNOOZE_DAYS {
            return Err(Error::invalid("until", say!("choose-a-time-in-the-future")));
        }
        set(tx, &thread, ThreadStatus::Snoozed, Some(self.until)).await?;
        let lane = format!("{KIND}:{}:{}", thread.id, self.until.millis());
        NewJob { kind: KIND, account, lane: &lane, position: 0, payload: &thread.id, run_at: self.until }
            .enqueue(tx)
            .await?;
        let line = fos_core::wording!("thread-snoozed", name = call.scope.actor().name.as_str(), until = self.until);
        crate::records::Message::event(tx, &thread, line).append(tx, &thread).await?;
        Thread::find(tx, account, &thread.id).await
    }
}

/// Putting a thread away counts as having seen its messages.
async fn set(tx: &mut Tx, thread: &Thread, status: ThreadStatus, until: Option<Time>) -> Result<()> {
    tx.execute(sql!("UPDATE threads SET status = $1, snoozed_until = $2 WHERE id = $3", status, until, thread.id))
        .await?;
    if status != ThreadStatus::Open {
        clear_unread(tx, thread).await?;
        notices::withdraw(tx, thread, NoticeKind::Message).await?;
    }
    Ok(())
}

/// A thread that was woken or snoozed again meanwhile is left alone.
pub(super) struct Wakes;

#[async_trait::async_trait]
impl Worker for Wakes {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let id: String = job.payload(app)?;
        let mut tx = io.write_for(job).await?;
        tx.lock(&job.account_id).await?;
        // It comes back unread and at the top, or it would be lost among the old ones.
        let wake = sql!(
            "UPDATE threads SET status = 'open', snoozed_until = NULL, last_at = $1, unread_count = 1
             WHERE id = $2 AND account_id = $3 AND status = 'snoozed' AND snoozed_until <= $1 RETURNING account_id",
            tx.now(),
            id,
            job.account_id
        );
        if let Some(account) = tx.optional::<AccountId>(wake).await? {
            let thread = Thread::find(&mut tx, &account, &id).await?;
            notices::tell_responsible(
                &mut tx,
                &thread,
                &english!("is-back-from-snooze", contact_name = thread.contact_name),
            )
            .await?;
            thread.record(&mut tx, english!("the-snooze-ended").to_owned()).await?;
        }
        tx.commit().await.map(|()| Next::Delete)
    }
}
