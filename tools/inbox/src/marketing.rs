//! Gives a new contact to the marketing modules that take them.

use fos_catalog::NewContacts;
use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, JobLimits, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{Error, Io, Result, english, sql};
use fos_setup::providers::Usable;
use fos_setup::state::Source;
use serde_json::json;

use crate::customers::agreement::{self, Consent};
use crate::customers::consent;
use crate::outbox::errand;
use crate::records::{self, Contact, event};

const MOST_ATTEMPTS: i64 = 14;

pub(crate) struct NewContactsWork;

#[async_trait::async_trait]
impl Worker for NewContactsWork {
    const KIND: &'static str = event::MARKETING_JOB;
    const LIMITS: JobLimits = JobLimits::new(32, 2);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, account) = (io.app(), &job.account_id);
        let mut tx = io.read_for(job).await?;
        let find =
            sql!("SELECT * FROM contacts WHERE account_id = $1 AND id = $2", account, job.payload::<String>(app)?);
        let Some(contact) = tx.optional::<Contact>(find).await? else { return Ok(Next::Delete) };
        let Some(email) = &contact.email else { return Ok(Next::Delete) };
        if !may_share(&mut tx, &contact).await? {
            return Ok(Next::Delete);
        }
        let agrees = Consent::all_of(&mut tx, &contact.id).await?.iter().any(|consent| consent.covers(email));
        let takes =
            |module: &_| records::takes_contacts(module).is_some_and(|which| which == NewContacts::All || agrees);
        let modules = Usable::all(&mut tx, app, account, takes).await?;
        drop(tx);

        let name = Some(contact.name.as_str()).filter(|_| contact.is_named());
        let (first, last) =
            name.and_then(|name| name.split_once(' ')).map_or((name, None), |(first, last)| (Some(first), Some(last)));
        let (input, mut refusals) = (json!({ "email": email, "firstName": first, "lastName": last }), Vec::new());
        // A client's customers never go into its agency's lists. Saving twice changes nothing, so all are tried again.
        for module in modules.iter().filter(|module| module.is_live() && module.state().source == Source::Own) {
            let why = match module.call(io, "saveContact", &input, &job.id).await {
                Ok(Ok(_)) => continue,
                Ok(Err(fault)) if fault.cause.is_transient() && job.attempt < MOST_ATTEMPTS => {
                    return Err(Error::conflict(fault.message));
                }
                Ok(Err(fault)) => fault.message,
                Err(error @ Error::Internal(_)) => return Err(error),
                Err(refusal) => refusal.to_string(),
            };
            refusals.push(english!("they-were-not-added-to", module = module.manifest().name, why));
        }
        let mut tx = io.write_for(job).await?;
        tx.lock(account).await?;
        for line in refusals {
            errand::note_event(&mut tx, &contact.id, line).await?;
        }
        job.finish(&mut tx).await?;
        tx.commit().await.map(|()| Next::AlreadyDeleted)
    }
}

async fn may_share(tx: &mut Tx, contact: &Contact) -> Result<bool> {
    let is_active =
        Account::lineage(tx, &contact.account_id).await?.iter().all(|it| it.status == AccountStatus::Active);
    Ok(is_active
        && !contact.is_undisturbed(tx).await?
        && !consent::is_out_anywhere(tx, contact, &[]).await?
        && !agreement::has_unsubscribed(tx, contact).await?)
}
