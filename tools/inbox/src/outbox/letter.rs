//! An automatic email to an address that a visitor typed. Anyone could have typed it, so it holds none of their words,
//! and is capped.

use fos_catalog::{Cause, Extras, Fate, OutgoingFile};
use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::language::Wording;
use fos_core::storage::Tx;
use fos_core::{Error, Io, Result, sql, wording};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::progress::Trouble;
use super::{email, uploads};
use crate::customers::{consent, strangers};
use crate::records::{Attachment, Message, Thread};

const KIND: &str = "visitor_mail";
/// In 24 hours, from all accounts together.
const MOST_FOR_A_RECIPIENT: usize = 10;
const MOST_FOR_AN_ACCOUNT: usize = 300;
const MOST_ATTEMPTS: i64 = 8;

#[derive(Serialize, Deserialize)]
pub(crate) struct Letter {
    pub to: String,
    pub subject: String,
    pub text: String,
    /// An appointment, in iCalendar.
    pub event: Option<String>,
    pub files: Vec<Attachment>,
}

impl Letter {
    /// The thread is told whether it went. Hold the account's lock.
    pub async fn queue(self, tx: &mut Tx, thread: &Thread) -> Result<()> {
        let account = &thread.account_id;
        let app = tx.app().clone();
        if email::module_for_visitors(tx, &app, account).await?.is_none() {
            return self.tell(tx, thread, wording!("letter-no-module")).await;
        }
        if is_silenced(tx, thread, &self.to).await? {
            return self.tell(tx, thread, wording!("letter-silenced")).await;
        }
        let is_allowed = strangers::count(tx, &format!("mails of {account}"), 1, MOST_FOR_AN_ACCOUNT).await?
            && count_recipient(tx, &self.to).await?;
        if !is_allowed {
            return self.tell(tx, thread, wording!("letter-capped")).await;
        }
        let lane = format!("{KIND} {}", thread.id);
        NewJob { kind: KIND, account, lane: &lane, position: 0, payload: (&thread.id, self), run_at: tx.now() }
            .append(tx)
            .await
    }

    async fn tell(&self, tx: &mut Tx, thread: &Thread, wording: Wording) -> Result<()> {
        let wording = wording.with("to", self.to.as_str()).with("subject", self.subject.as_str());
        Message::event(tx, thread, wording).append(tx, thread).await.map(drop)
    }
}

/// False past the cap. `ana+1@gmail.com` and `a.na@gmail.com` fill the same mailbox.
pub(crate) async fn count_recipient(tx: &mut Tx, address: &str) -> Result<bool> {
    let (name, domain) = address.rsplit_once('@').unwrap_or((address, ""));
    let (name, domain) =
        (name.split('+').next().unwrap_or(name).replace('.', ""), domain.replace("googlemail.", "gmail."));
    strangers::count(tx, &format!("mails to {name}@{domain}"), 1, MOST_FOR_A_RECIPIENT).await
}

async fn is_silenced(tx: &mut Tx, thread: &Thread, to: &str) -> Result<bool> {
    let said = consent::latest(tx, &thread.account_id, &thread.channel, &[to.to_owned()]).await?;
    Ok(said.is_some_and(|(is_out, _)| is_out) || strangers::is_undisturbed_at(tx, &thread.account_id, to).await?)
}

pub(super) struct Letters;

#[async_trait::async_trait]
impl Worker for Letters {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(64, 2);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, account) = (io.app(), &job.account_id);
        let (thread, letter): (String, Letter) = job.payload(app)?;
        let find = Thread::select().then(sql!("WHERE t.account_id = $1 AND t.id = $2", account, thread));
        let mut tx = io.write_for(job).await?;
        let Some(thread) = tx.optional::<Thread>(find.clone()).await? else { return Ok(Next::Delete) };
        let is_suspended =
            Account::lineage(&mut tx, account).await?.iter().any(|it| it.status == AccountStatus::Suspended);
        let module = email::module_for_visitors(&mut tx, app, account).await?.filter(|_| !is_suspended);
        let (is_silenced, name) =
            (is_silenced(&mut tx, &thread, &letter.to).await?, email::business_name(&mut tx, account).await?);
        // As for any message, a run that finds this mark knows that an earlier one died with the outcome unknown.
        job.save(&mut tx, &true).await?;
        tx.commit().await?;

        let failed = |why: &str| wording!("letter-failed", why = why);
        let outcome = match module {
            _ if job.checkpoint()? == Some(true) => wording!("letter-unknown"),
            _ if is_silenced => wording!("letter-silenced"),
            None => wording!("letter-no-module"),
            Some(module) => {
                let sending = async {
                    let mut extras = Extras::default();
                    (extras.is_automatic, extras.sender_name) = (true, Some(name));
                    extras.files = uploads::load(app, account, &letter.files).await?;
                    let as_file = |event: String| {
                        OutgoingFile::new(
                            "appointment.ics".into(),
                            "text/calendar; charset=utf-8".into(),
                            event.into(),
                            String::new(),
                        )
                    };
                    extras
                        .files
                        .extend(letter.event.clone().filter(|_| module.manifest().files.is_some()).map(as_file));
                    let input = json!({ "to": letter.to, "subject": letter.subject, "text": letter.text });
                    module.send(io, email::OPERATION, (&input, &extras), &job.id).await
                };
                match sending.await {
                    Ok(Ok(_)) => wording!("letter-sent"),
                    Ok(Err(fault)) if fault.leaves_doubt() => wording!("letter-unknown"),
                    Ok(Err(fault))
                        if job.attempt < MOST_ATTEMPTS
                            && (fault.cause == Cause::RateLimited || fault.fate == Fate::Unsent) =>
                    {
                        let mut tx = io.write_for(job).await?;
                        job.save(&mut tx, &false).await?;
                        tx.commit().await?;
                        return Err(Error::conflict(fault.message));
                    }
                    Ok(Err(fault)) => failed(&fault.message),
                    Err(error) => failed(&Trouble::of_refusal(error)?.problem),
                }
            }
        };
        let mut tx = io.write_for(job).await?;
        tx.lock(account).await?;
        if let Some(thread) = tx.optional(find).await? {
            letter.tell(&mut tx, &thread, outcome).await?;
        }
        job.finish(&mut tx).await?;
        tx.commit().await.map(|()| Next::AlreadyDeleted)
    }
}
