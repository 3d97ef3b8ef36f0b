//! Asks for the name of a customer whose message came without one.

use fos_catalog::Manifest;
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{Error, Io, Result, text};
use fos_setup::providers::Usable;
use serde_json::json;

use crate::records::{self, Contact, Thread};

const KIND: &str = "look up name";
const OPERATION: &str = "lookUpPerson";

/// For a contact that still goes by the provider's id.
pub(super) async fn ask_later(tx: &mut Tx, manifest: &Manifest, thread: &Thread) -> Result<()> {
    if thread.contact_name != thread.address || manifest.operation(OPERATION).is_none() {
        return Ok(());
    }
    let (lane, payload) = (format!("{KIND} {}", thread.contact_id), (&manifest.slug, &thread.id));
    NewJob { kind: KIND, account: &thread.account_id, lane: &lane, position: 0, payload, run_at: tx.now() }
        .enqueue(tx)
        .await
}

pub(super) struct Names;

#[async_trait::async_trait]
impl Worker for Names {
    const KIND: &'static str = KIND;

    /// A refusal is left at that: the app may not have passed the provider's review, and the next message asks again.
    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        match look_up(io, job).await {
            Err(error @ Error::Internal(_)) => Err(error),
            _ => Ok(Next::Delete),
        }
    }
}

async fn look_up(io: &mut Io<'_>, job: &Job) -> Result<()> {
    let (app, account) = (io.app(), &job.account_id);
    let (slug, thread): (String, String) = job.payload(app)?;
    let mut tx = io.read_for(job).await?;
    let thread: Option<Thread> = tx.optional(Thread::select().then(fos_core::sql!("WHERE t.id = $1", thread))).await?;
    let (thread, channel) =
        (thread.ok_or_else(|| Error::no_such("thread"))?, Usable::find(&mut tx, app, account, &slug).await?);
    drop(tx);
    let found = channel.call(io, OPERATION, &json!({ "id": thread.address }), &job.id).await?.unwrap_or_default();
    let name = text::name("name", &super::arrival::line(found["name"].as_str().unwrap_or_default(), text::NAME_LIMIT))?;

    let mut tx = io.write_for(job).await?;
    tx.lock(account).await?;
    let contact = Contact::find(&mut tx, account, &thread.contact_id).await?;
    if contact.name == thread.address {
        Contact { name, ..contact }.save(&mut tx).await?;
        records::thread::announce_contact(&mut tx, account, &thread.contact_id).await?;
    }
    tx.commit().await
}
