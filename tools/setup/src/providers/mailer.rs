//! Sends the product's own mail. It goes only through an email module of the recipient's home account or of
//! that account's ancestors, since whoever runs the mail server can read a sign-in link.

use fos_catalog::{Fault, OperationError};
use fos_core::account::Account;
use fos_core::jobs::{Job, JobLimits, Next, Worker};
use fos_core::storage::Tx;
use fos_core::{AccountId, Io, Result, english};
use serde_json::json;

use super::connection;
use crate::changes::work;
use crate::notify::Letter;
use crate::notify::invitation::{Cause, Failure};
use crate::notify::mail::{Envelope, KIND};
use crate::state::{AccountModules, Status, look};

const OPERATION: &str = "sendEmail";

pub(crate) struct Mailer {
    pub brand: String,
    /// The live email modules, nearest first.
    routes: Vec<(Account, String)>,
}

impl Mailer {
    /// `None` if neither `home` nor an account above it has a live email module.
    pub async fn find(tx: &mut Tx, home: &AccountId) -> Result<Option<Self>> {
        let (app, lineage) = (tx.app().clone(), Account::lineage(tx, home).await?);
        let mut routes = Vec::new();
        for account in lineage.iter().rev() {
            let account_modules = AccountModules::of_ancestor(tx, account).await?;
            for manifest in app.catalog().modules().filter(|manifest| manifest.operations.contains_key(OPERATION)) {
                let module = account_modules.module(account, manifest);
                if module.status == Status::Connected {
                    routes.push((account.clone(), manifest.slug.clone()));
                }
            }
        }
        match lineage.last().filter(|_| !routes.is_empty()) {
            Some(home) => Ok(Some(Self { brand: look::name_for(tx, home).await?, routes })),
            None => Ok(None),
        }
    }

    /// A module that refuses outright gives way to the next one up.
    /// A fault comes with the account whose module gave it.
    async fn send(
        &self,
        io: &mut Io<'_>,
        letter: &Letter,
        key: &str,
    ) -> Result<Result<(), (Fault, Option<AccountId>)>> {
        let (subject, text) = (letter.subject.replace("{brand}", &self.brand), &letter.text);
        let input = json!({ "to": letter.to, "subject": subject, "text": format!("{text}\n\n{}", self.brand) });
        let mut refusal = (Fault::new(fos_catalog::Cause::WrongId, english!("no-email-can-be-written-to")), None);
        for (account, slug) in &self.routes {
            let (owner, Some(manifest)) = (&account.id, io.app().catalog().get(slug)) else { continue };
            let module =
                AccountModules::of_ancestor(&mut *io.read_unscoped().await?, account).await?.module(account, manifest);
            match connection::run(io, &module, OPERATION, &module.config(), &input, key).await? {
                Ok(_) => return Ok(Ok(())),
                Err(OperationError::Failed { fault, blames_connection: false }) => {
                    return Ok(Err((fault, Some(owner.clone()))));
                }
                Err(OperationError::Failed { fault, .. }) => {
                    refusal = (fault, Some(owner.clone()));
                    if let Err(error) = work::doubt(io, owner, slug).await {
                        tracing::warn!(error = error.for_log(), "could not schedule a recheck");
                    }
                }
                Err(OperationError::Invalid(_)) => {}
            }
        }
        Ok(Err(refusal))
    }
}

pub(crate) struct MailDeliveries;

#[async_trait::async_trait]
impl Worker for MailDeliveries {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(64, 4);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let Envelope { letter, invitation } = job.payload(app)?;
        let mailer = Mailer::find(&mut *io.read_for(job).await?, &job.account_id).await?;
        let (failure, next) = match mailer {
            None => (Some(Failure { problem: english!("no-email-module-is-live-any"), cause: None }), Ok(Next::Delete)),
            Some(mailer) => match mailer.send(io, &letter, &job.id).await? {
                Ok(()) => (None, Ok(Next::Delete)),
                Err((fault, owner)) => {
                    let cause = owner.map(|owner| Cause { owner, message: fault.message.clone() });
                    if fault.cause.is_transient() {
                        let problem = english!("the-email-service-has-not-taken");
                        (Some(Failure { problem, cause }), Err(anyhow::Error::from(fault).into()))
                    } else {
                        tracing::warn!(job.id, cause = ?fault.cause, "a mail was refused");
                        (Some(Failure { problem: english!("the-email-service-refused-it"), cause }), Ok(Next::Delete))
                    }
                }
            },
        };
        if let Some(invitation) = invitation.filter(|_| failure.is_some() || job.attempt > 1) {
            let mut tx = io.write_for(job).await?;
            invitation.record(&mut tx, failure).await?;
            tx.commit().await?;
        }
        next
    }
}
