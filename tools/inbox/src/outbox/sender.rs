//! Sends one message, at most once. `sending` is committed before the provider is asked, so a job that finds that
//! state knows that an earlier run died with the outcome unknown.

use std::time::Duration;

use fos_catalog::{Cause, Extras, Fate, Fault, FileRules};
use fos_core::jobs::{Job, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{Error, Io, OpenTx, Result, english};
use serde_json::{Value, json};

use super::progress::{self, Trouble, mark};
use super::{email, queue, receipt, rules, template, uploads, visitor};
use crate::customers::{addresses, consent, strangers};
use crate::records::{Delivery, Message, Thread, follow_up};

pub(super) const KIND: &str = "send";
/// The seconds before each further try.
const WAITS: [u64; 7] = [2, 10, 30, 120, 300, 900, 1800];

pub(super) struct Sender;

/// How one try ended.
enum Outcome {
    /// With the provider's output.
    Sent(Value),
    Retry(Duration, Trouble),
    Unknown(Trouble),
    OptedOut,
    Failed(Trouble),
}

impl Outcome {
    fn of(answer: Result<Value, Fault>, channel: &str, earlier_tries: usize) -> Self {
        let fault = match answer {
            Ok(output) => return Self::Sent(output),
            Err(fault) => fault,
        };
        let may_pass = fault.cause == Cause::RateLimited || fault.fate == Fate::Unsent;
        match WAITS.get(earlier_tries).filter(|_| may_pass) {
            _ if fault.leaves_doubt() => Self::Unknown(Trouble::unknown(channel)),
            _ if fault.fate == Fate::OptedOut => Self::OptedOut,
            Some(wait) => {
                let problem = english!("cannot-take-this-just-now", channel);
                Self::Retry(Duration::from_secs(*wait), Trouble { problem, ..Trouble::of_fault(fault) })
            }
            None => Self::Failed(Trouble::of_fault(fault)),
        }
    }
}

#[async_trait::async_trait]
impl Worker for Sender {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let Some((mut tx, thread, mut message)) = open(io, job).await? else { return Ok(Next::Delete) };
        let channel = app.catalog().get(&thread.channel).map_or(&thread.channel, |manifest| &manifest.name).clone();
        match message.delivery {
            Some(Delivery::Queued) => {}
            Some(Delivery::Sending) => {
                return settle(tx, job, &thread, message, Outcome::Unknown(Trouble::unknown(&channel))).await;
            }
            _ => return Ok(Next::Delete),
        }
        if message.author_id.is_none() && follow_up::is_stale(&mut tx, &message.id).await? {
            let trouble = Trouble::new("too_late", english!("this-follow-up-could-not-be-sent"));
            return settle(tx, job, &thread, message, Outcome::Failed(trouble)).await;
        }
        let template = queue::template_of(&mut tx, &message).await?;
        let module = match rules::check_sendable(&mut tx, app, &thread, template.is_some()).await? {
            Ok(module) => module,
            Err(trouble) => return settle(tx, job, &thread, message, Outcome::Failed(trouble)).await,
        };
        if strangers::is_chat(&tx, &thread) {
            return settle(tx, job, &thread, message, Outcome::Sent(Value::Null)).await;
        }
        let (operation, (mut input, mut extras)) = match template {
            Some(input) => (template::OPERATION, (input, Extras::default())),
            None if email::is_email(module.manifest()) => {
                (email::OPERATION, email::compose(&mut tx, &thread, &message).await?)
            }
            None if message.attachments.is_empty() => {
                ("sendMessage", (json!({ "text": message.text }), Extras::default()))
            }
            None => (FileRules::SEND, (json!({}), Extras::default())),
        };
        mark(&mut tx, &thread, &mut message, Delivery::Sending, None).await?;
        // Saving proves that this node still holds the job.
        job.save(&mut tx, &earlier_tries(job)?).await?;
        tx.commit().await?;

        input["to"] = thread.address.as_str().into();
        let sending = async {
            // Storage that cannot be read is no doubt about the provider, which has not been asked.
            let unread = |_| Error::conflict(english!("a-file-could-not-be-read"));
            extras.files = uploads::load(app, &thread.account_id, &message.attachments).await.map_err(unread)?;
            module.send(io, operation, (&input, &extras), &message.id).await
        };
        let outcome = match sending.await {
            Ok(answer) => Outcome::of(answer, &module.manifest().name, earlier_tries(job)?),
            Err(error) => Outcome::Failed(Trouble::of_refusal(error)?),
        };
        let Some((tx, thread, message)) = open(io, job).await? else { return Ok(Next::Delete) };
        settle(tx, job, &thread, message, outcome).await
    }
}

fn earlier_tries(job: &Job) -> Result<usize> {
    Ok(job.checkpoint()?.unwrap_or_default())
}

/// Nothing, if the message has been erased.
async fn open<'io>(io: &'io mut Io<'_>, job: &Job) -> Result<Option<(OpenTx<'io>, Thread, Message)>> {
    let id: String = job.payload(io.app())?;
    let mut tx = io.write_for(job).await?;
    tx.lock(&job.account_id).await?;
    let found = progress::find(&mut tx, &job.account_id, &id).await?;
    Ok(found.map(|(thread, message)| (tx, thread, message)))
}

/// Commits nothing if another node has taken the job over: that node has marked the message `unknown`.
async fn settle(mut tx: OpenTx<'_>, job: &Job, thread: &Thread, message: Message, outcome: Outcome) -> Result<Next> {
    let next = record(&mut tx, thread, message, outcome).await?;
    match next {
        Next::Again(_) => job.save(&mut tx, &(earlier_tries(job)? + 1)).await?,
        _ => job.finish(&mut tx).await?,
    }
    tx.commit().await.map(|()| next)
}

/// For a send that its caller made once, and that is not tried again.
pub(super) async fn record_only_try(
    tx: &mut Tx,
    thread: &Thread,
    message: Message,
    channel: &str,
    answer: Result<Value, Fault>,
) -> Result<()> {
    record(tx, thread, message, Outcome::of(answer, channel, WAITS.len())).await.map(drop)
}

async fn record(tx: &mut Tx, thread: &Thread, mut message: Message, outcome: Outcome) -> Result<Next> {
    let mut next = Next::AlreadyDeleted;
    let (delivery, trouble) = match outcome {
        Outcome::Sent(output) => {
            message.provider_id = output["id"].as_str().map(str::to_owned);
            if let Some(address) = output["address"].as_str() {
                addresses::note_address(tx, thread, address).await?;
            }
            (Delivery::Sent, None)
        }
        Outcome::Retry(wait, trouble) => {
            next = Next::Again(wait);
            (Delivery::Queued, Some(trouble))
        }
        Outcome::OptedOut => {
            let now = tx.now();
            consent::record(tx, thread, true, now).await?;
            (Delivery::Failed, Some(Trouble::opted_out()))
        }
        Outcome::Unknown(trouble) => (Delivery::Unknown, Some(trouble)),
        Outcome::Failed(trouble) => (Delivery::Failed, Some(trouble)),
    };
    mark(tx, thread, &mut message, delivery, trouble).await?;
    if delivery == Delivery::Sent && strangers::is_chat(tx, thread) {
        visitor::note_reply(tx, thread).await?;
    }
    receipt::apply_early(tx, thread).await.map(|()| next)
}
