//! One long job for each mailbox, so that one node keeps its connection.

use std::time::Duration;

use anyhow::Context;
use fos_catalog::{BuiltIn, Fault, MailSession};
use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, JobLimits, Next, Worker};
use fos_core::quota::Resource;
use fos_core::signals::{Subscription, Topic};
use fos_core::storage::Tx;
use fos_core::{App, Error, Io, MINUTE, Result, Time, sql};
use fos_setup::changes::mailbox::JOB;
use fos_setup::providers::Usable;
use jiff::Timestamp;
use tokio_util::sync::CancellationToken;

use super::cursor::{Age, Cursor};
use super::parse::Parsed;
use super::take::Arrival;
use crate::records::files::Stored;

/// Well within the 29 minutes that a server keeps an idle connection, and what a router may.
const LONGEST_WAIT: Duration = Duration::from_secs(4 * 60);
const AFTER_A_BREAK: Duration = Duration::from_secs(5);
const AFTER_A_REFUSAL: Duration = Duration::from_secs(30);
const LARGEST_MAIL: usize = 36 << 20;

pub struct Reader {
    stopping: CancellationToken,
}

impl Reader {
    /// Once `stopping` is cancelled, it leaves each mailbox to the next node.
    pub fn new(stopping: CancellationToken) -> Self {
        Self { stopping }
    }
}

#[async_trait::async_trait]
impl Worker for Reader {
    const KIND: &'static str = JOB;
    /// Each lasts as long as its mailbox is live.
    const LIMITS: JobLimits = JobLimits::new(16_384, 1).with_attempts(i64::MAX);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        Ok(match self.stopping.run_until_cancelled(serve(io, job)).await {
            Some(Ok(next)) => next,
            // The queue counts each crash in this job's long life as an attempt, and would wait up to an hour.
            Some(Err(error)) => {
                tracing::warn!(account = %job.account_id, error = error.for_log(), "could not read a mailbox");
                Next::Again(AFTER_A_BREAK)
            }
            None => Next::Again(Duration::ZERO),
        })
    }
}

struct Mailbox<'a> {
    module: Usable<'a>,
    lineage: Vec<Account>,
    /// Changes with the credential and the settings.
    version: String,
}

impl<'a> Mailbox<'a> {
    async fn find(tx: &mut Tx, app: &'a App, job: &Job) -> Result<Option<Self>> {
        let found = Usable::all(tx, app, &job.account_id, |it| it.built_in() == Some(BuiltIn::Mailbox)).await?.pop();
        let Some(module) = found.filter(|module| module.state().can_be_tried()) else { return Ok(None) };
        let lineage = Account::lineage(tx, &job.account_id).await?;
        let statuses: Vec<_> = lineage.iter().map(|account| account.status).collect();
        let version = serde_json::to_string(&(module.state().revision, module.settings(), statuses))?;
        Ok(Some(Self { module, lineage, version }))
    }
}

async fn serve(io: &mut Io<'_>, job: &Job) -> Result<Next> {
    let app = io.app();
    let mut tx = io.write_for(job).await?;
    tx.lock(&job.account_id).await?;
    let Some(mailbox) = Mailbox::find(&mut tx, app, job).await? else {
        // One that is failing or locked goes on from where it was. Nothing starts it when it is unlocked, so it waits.
        let installed = sql!(
            "SELECT 1 FROM installations WHERE account_id = $1 AND slug = $2 AND revision <> ''",
            job.account_id,
            BuiltIn::Mailbox.slug()
        );
        if tx.exists(installed).await? {
            return Ok(Next::Again(10 * MINUTE));
        }
        tx.execute(sql!("DELETE FROM mail_cursors WHERE account_id = $1", job.account_id)).await?;
        job.finish(&mut tx).await?;
        return tx.commit().await.map(|()| Next::AlreadyDeleted);
    };
    let changes =
        app.signals().subscribe(mailbox.lineage.iter().map(|account| Topic::Account(account.id.clone())).collect());
    drop(tx);
    if mailbox.lineage.iter().any(|account| account.status == AccountStatus::Suspended) {
        return Ok(Next::Again(MINUTE));
    }
    let Ok(mut session) = mailbox.module.open_mailbox(io).await? else { return Ok(Next::Again(AFTER_A_REFUSAL)) };
    match follow(io, job, &mailbox, &mut session, changes).await {
        Ok(()) => {
            session.close().await;
            Ok(Next::Again(Duration::ZERO))
        }
        Err(Error::Conflict(why)) => {
            tracing::debug!(account = %job.account_id, why, "stopped reading a mailbox for a moment");
            Ok(Next::Again(AFTER_A_BREAK))
        }
        Err(error) => Err(error),
    }
}

fn broken(fault: Fault) -> Error {
    Error::conflict(fault.message)
}

/// Reads until the module changes.
async fn follow(
    io: &mut Io<'_>,
    job: &Job,
    mailbox: &Mailbox<'_>,
    session: &mut MailSession,
    mut changes: Subscription,
) -> Result<()> {
    let (app, module) = (io.app(), &mailbox.module);
    let earlier_days =
        module.settings()["earlierDays"].as_u64().and_then(|days| days.try_into().ok()).unwrap_or_default();
    let (connected_at, name) = (module.state().proved_at.unwrap_or(app.now()), module.mailbox()?.1);
    let mut cursor =
        Cursor::resume(&mut *io.read_for(job).await?, &job.account_id, &name, connected_at, earlier_days, session)
            .await?;
    loop {
        let since = cursor.scan_from.and_then(|from| Timestamp::from_millisecond(from.millis()).ok());
        let uids = session.uids_after(cursor.last_uid, since).await.map_err(broken)?;
        // Asked after the search, so that a mail which came after a change is never read by the old settings.
        let now = Mailbox::find(&mut *io.read_for(job).await?, app, job).await?;
        if now.is_none_or(|now| now.version != mailbox.version) {
            return Ok(());
        }
        for uid in uids {
            take(io, job, mailbox, session, &mut cursor, uid).await?;
        }
        cursor.catch_up(session.last_uid, app.now());
        let mut tx = io.write_for(job).await?;
        cursor.save(&mut tx).await?;
        job.save(&mut tx, &()).await?;
        tx.commit().await?;

        session.wait(async { drop(tokio::time::timeout(LONGEST_WAIT, changes.next()).await) }).await.map_err(broken)?;
        changes.discard_waiting();
    }
}

/// The mail, the note that it was seen and the cursor are stored together, so a crash neither loses nor repeats it.
async fn take(
    io: &mut Io<'_>,
    job: &Job,
    mailbox: &Mailbox<'_>,
    session: &mut MailSession,
    cursor: &mut Cursor,
    uid: u32,
) -> Result<()> {
    let (app, account) = (io.app(), &job.account_id);
    let Some(summary) = session.summary(uid).await.map_err(broken)? else { return Ok(()) };
    let head = Parsed::read(&summary.header);
    // A copy has other `Received` headers, and some programs give all their mails one id.
    let identity = match &head.id {
        Some(id) => serde_json::to_string(&(id, &head.from, head.date, &head.subject))?,
        None => format!("{} {}", summary.size, String::from_utf8_lossy(&summary.header)),
    };
    let digest = app.vault().digest("mail", &format!("{account} {identity}"));
    let received_at = summary.received_at.map_or(app.now(), |at| Time::from_millis(at.as_millisecond()));
    let age = cursor.age(received_at, head.date, cursor.scan_from.is_some());

    let mut tx = io.read_for(job).await?;
    let seen = cursor.seen(&mut tx, &digest).await?;
    let has_room = match mailbox.lineage.last() {
        Some(owner) => Resource::Storage.spent(&mut tx, owner).await?.is_none(),
        None => false,
    };
    drop(tx);
    let is_wanted = matches!((age, seen), (Age::New, None) | (Age::Earlier, None | Some(false)));
    let mut arrival = None;
    if is_wanted {
        let is_too_large = summary.size > LARGEST_MAIL;
        let content = if is_too_large { Some(summary.header) } else { session.content(uid).await.map_err(broken)? };
        let Some(content) = content else { return Ok(()) };
        let mut mail =
            tokio::task::spawn_blocking(move || Parsed::read(&content)).await.context("a mail could not be read")?;
        mail.files.retain(|_| !is_too_large);
        let mut files = Vec::new();
        for (name, content) in mail.files.iter().filter(|_| has_room) {
            files.push(Stored::put(io, name, content).await?);
        }
        // The server's clock is not ours, and a new mail must come after what the thread has.
        let is_backlog = age == Age::Earlier || app.now().since(received_at) > 5 * MINUTE;
        let at = if is_backlog { received_at.min(app.now()) } else { app.now() };
        arrival = Some(Arrival { mail, files, at, is_earlier: age == Age::Earlier, is_too_large });
    }

    let mut tx = io.write_for(job).await?;
    tx.lock(account).await?;
    if let Some(arrival) = arrival {
        arrival.store(&mut tx, account, &mailbox.module).await?;
    }
    cursor.last_uid = uid;
    cursor.note(&mut tx, &digest, is_wanted).await?;
    cursor.save(&mut tx).await?;
    job.save(&mut tx, &()).await?;
    tx.commit().await
}
