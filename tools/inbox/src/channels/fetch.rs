//! Fetches attachments soon after their message, since providers keep them only for a while.

use anyhow::Context;
use fos_catalog::{Cause, Fault, Part};
use fos_core::account::Account;
use fos_core::files::{self, File};
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::quota::{Resource, Spent};
use fos_core::storage::{BypassReason, Json, Tx};
use fos_core::{AccountId, DAY, Error, Io, Result, english, new_id, sql, wording};
use fos_setup::hooks::Route;
use fos_setup::providers::Usable;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncReadExt, AsyncSeekExt, AsyncWriteExt};

use crate::records::thread::announce;
use crate::records::{Message, Thread};

const KIND: &str = "attachment";
/// With the queue's back-off, about two days.
const MOST_ATTEMPTS: i64 = 61;
/// Enough to tell a file's type by.
const HEAD: u64 = 8 << 10;

#[derive(Serialize, Deserialize)]
struct Wanted {
    /// Whose key fetches it.
    holder: AccountId,
    channel: String,
    message_id: String,
    index: usize,
    reference: String,
}

pub(super) async fn queue(
    tx: &mut Tx,
    route: &Route,
    channel: &str,
    message: &Message,
    parts: Vec<Part>,
) -> Result<()> {
    for (index, part) in parts.into_iter().enumerate() {
        let Some(reference) = part.media else { continue };
        let (holder, message_id) = (route.holder.clone(), message.id.clone());
        let payload = Wanted { holder, channel: channel.to_owned(), message_id, index, reference };
        let lane = format!("{KIND} {} {index}", message.id);
        NewJob { kind: KIND, account: &route.account, lane: &lane, position: 0, payload, run_at: tx.now() }
            .enqueue(tx)
            .await?;
    }
    Ok(())
}

pub(super) struct Fetches;

enum Outcome {
    /// With its first bytes.
    Stored(File, Vec<u8>),
    NoRoom(Spent),
    Failed(Fault),
}

#[async_trait::async_trait]
impl Worker for Fetches {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(64, 4).with_attempts(MOST_ATTEMPTS);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let wanted: Wanted = job.payload(io.app())?;
        let find = sql!("SELECT * FROM messages WHERE id = $1 AND account_id = $2", wanted.message_id, job.account_id);
        let mut tx = io.read_for(job).await?;
        // Its contact may have been erased, now or during the download.
        let account = Account::lineage(&mut tx, &job.account_id).await?.pop();
        let Some((account, _)) = account.zip(tx.optional::<Message>(find.clone()).await?) else {
            return Ok(Next::Delete);
        };
        let spent = Resource::Storage.spent(&mut tx, &account).await?;
        drop(tx);
        let outcome = match spent {
            Some(spent) => Outcome::NoRoom(spent),
            None => fetch(io, &wanted).await?,
        };
        let retry = match &outcome {
            Outcome::NoRoom(_) => Some(Error::conflict(english!("the-storage-quota-is-used"))),
            Outcome::Failed(fault) if fault.cause.is_transient() => match Error::conflict(&fault.message) {
                error if job.attempt < MOST_ATTEMPTS => return Err(error),
                error => Some(error),
            },
            _ => None,
        };

        let mut tx = io.write_for(job).await?;
        tx.lock(&job.account_id).await?;
        match tx.optional(find).await? {
            Some(message) => record(&mut tx, &job.account_id, message, wanted.index, outcome).await?,
            None => return Ok(Next::Delete),
        }
        if retry.is_none() {
            job.finish(&mut tx).await?;
        }
        tx.commit().await?;
        retry.map_or(Ok(Next::AlreadyDeleted), Err)
    }
}

async fn fetch(io: &mut Io<'_>, wanted: &Wanted) -> Result<Outcome> {
    let (app, holder) = (io.app(), &wanted.holder);
    let module =
        Usable::find(&mut *io.read_as(BypassReason::Deployment, holder).await?, app, holder, &wanted.channel).await;
    let module = match module {
        Ok(module) => module,
        Err(Error::Internal(cause)) => return Err(cause.into()),
        Err(refusal) => return Ok(Outcome::Failed(Fault::new(Cause::WrongKind, refusal.to_string()))),
    };
    let (mut content, mut head) = (tokio::fs::File::from(files::scratch()?), Vec::new());
    if let Err(fault) = module.download_to(io, &wanted.reference, &mut content).await? {
        return Ok(Outcome::Failed(fault));
    }
    content.flush().await.and(content.rewind().await).context("could not write a temporary file")?;
    (&mut content).take(HEAD).read_to_end(&mut head).await.context("could not read a temporary file")?;
    Ok(Outcome::Stored(File::put(io, content).await?, head))
}

async fn record(tx: &mut Tx, account: &AccountId, mut message: Message, index: usize, outcome: Outcome) -> Result<()> {
    let Some(shown) = message.attachments.get_mut(index) else { return Ok(()) };
    let (name, was_told) = (shown.label.clone(), shown.wording.take().is_some());
    match outcome {
        Outcome::Stored(file, head) => {
            let (id, media_type) = (new_id("att"), crate::records::files::media_type(&head, &shown.kind));
            let insert = sql!(
                "INSERT INTO attachments (id, account_id, message_id, name, media_type, content, file_id, size)
                 VALUES ($1, $2, $3, $4, $5, '', $6, $7)",
                id,
                account,
                message.id,
                name,
                media_type,
                file.id(),
                file.size()
            );
            tx.execute(insert).await?;
            shown.path = Some(crate::records::files::path(account, &id));
            // What only claims to be a picture or a recording is offered as a download.
            if !media_type.starts_with(&shown.kind) {
                "file".clone_into(&mut shown.kind);
            }
        }
        Outcome::NoRoom(spent) => {
            shown.wording = Some(wording!("attachment-waits-for-room", name = name.as_str()));
            if !was_told {
                tell_of_full_storage(tx, account, &message.thread_id, spent).await?;
            }
        }
        // Other faults may quote the agency's connection.
        Outcome::Failed(fault) if fault.cause == Cause::WrongKind => {
            shown.label = english!("could-not-be-fetched", name, reason = fault.message);
        }
        Outcome::Failed(_) => shown.wording = Some(wording!("attachment-failed", name = name.as_str())),
    }
    tx.execute(sql!("UPDATE messages SET attachments = $1 WHERE id = $2", Json(&message.attachments), message.id))
        .await?;
    announce(tx, account, &message.thread_id).await
}

/// Once a day in a thread, however many files wait.
async fn tell_of_full_storage(tx: &mut Tx, account: &AccountId, thread: &str, spent: Spent) -> Result<()> {
    let wording =
        if spent == Spent::Account { wording!("storage-quota-account") } else { wording!("storage-quota-agency") };
    let told = sql!(
        "SELECT 1 FROM messages WHERE thread_id = $1 AND at > $2 AND wording = $3",
        thread,
        tx.now() - DAY,
        Json(&wording)
    );
    if !tx.exists(told).await? {
        let thread = Thread::find(tx, account, thread).await?;
        Message::event(tx, &thread, wording).append(tx, &thread).await?;
    }
    Ok(())
}
