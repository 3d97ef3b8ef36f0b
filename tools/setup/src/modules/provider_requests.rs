//! Asks providers for what follow-ups need of them, and asks again while a template is in review.

use std::collections::HashSet;
use std::time::Duration;

use fos_catalog::{Extras, OperationError};
use fos_core::account::Account;
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::signals::Signal;
use fos_core::storage::BypassReason;
use fos_core::{AccountId, Error, Io, Result, english, new_id, sql, text};

use crate::changes::finish;
use crate::changes::provider_requests::KIND;
use crate::providers::operation;
use crate::state::carriers::NOT_ASKED;
use crate::state::{self, AccountModules, Module, ProviderRequest, RequestStatus};

const PAGE: i64 = 200;
const BETWEEN_LOOKS: Duration = Duration::from_mins(15);

pub(crate) struct ProviderRequests;

#[async_trait::async_trait]
impl Worker for ProviderRequests {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(8, 1);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, mut after) = (io.app(), AccountId::from(""));
        let (mut asked, mut is_pending) = (HashSet::new(), false);
        loop {
            let page = sql!(
                "SELECT * FROM accounts WHERE (id = $1 OR parent_id = $1 AND tier = 'subaccount') AND id > $2 ORDER BY id LIMIT $3",
                job.account_id,
                after,
                PAGE
            );
            let mut tx = io.read_as(BypassReason::Jobs, &job.account_id).await?;
            let accounts: Vec<Account> = tx.all(page).await?;
            let Some(last) = accounts.last() else { break };
            let modules = AccountModules::load(&mut tx, &accounts).await?;
            drop(tx);
            for account in &accounts {
                for manifest in app.catalog().modules().filter(|it| it.follow_up.is_some()) {
                    let Some(request) = modules.module(account, manifest).request else { continue };
                    let is_open = request.status != Some(RequestStatus::Accepted);
                    if is_open && asked.insert((request.holder.clone(), request.name.clone())) {
                        let channel = modules.module(account, state::manifest(app, &request.channel)?);
                        let answer = ask(io, account, &channel, &request).await?;
                        is_pending |= answer.0 == RequestStatus::Pending || answer.1.starts_with(NOT_ASKED);
                        store(io, &request, answer).await?;
                    }
                }
            }
            after = last.id.clone();
        }
        // The next look is a job of its own, placed by its time, so that nothing asked for meanwhile waits behind it.
        let (account, lane, run_at) =
            (&job.account_id, format!("{KIND} {}", job.account_id), app.now() + BETWEEN_LOOKS);
        let mut tx = io.write_for(job).await?;
        job.finish(&mut tx).await?;
        if is_pending && !tx.exists(sql!("SELECT 1 FROM jobs WHERE lane = $1", lane)).await? {
            NewJob { kind: KIND, account, lane: &lane, position: run_at.millis(), payload: (), run_at }
                .enqueue(&mut tx)
                .await?;
        }
        tx.commit().await.map(|()| Next::AlreadyDeleted)
    }
}

async fn ask(
    io: &mut Io<'_>,
    account: &Account,
    channel: &Module<'_>,
    request: &ProviderRequest,
) -> Result<(RequestStatus, String)> {
    let input = (&request.input, &Extras::default());
    Ok(match operation::work(io, account, channel, request.operation, &channel.config(), input, &new_id("req")).await {
        Ok(Ok(output)) => match output["status"].as_str() {
            None | Some("APPROVED") => (RequestStatus::Accepted, String::new()),
            Some("PENDING" | "IN_APPEAL") => (RequestStatus::Pending, String::new()),
            Some(status) => {
                let reason = output["reason"].as_str().unwrap_or(status).to_lowercase();
                (RequestStatus::Refused, english!("its-reason-reason", reason = text::label(&reason)))
            }
        },
        Ok(Err(OperationError::Failed { fault, .. })) if fault.cause.is_transient() => {
            (RequestStatus::Pending, String::new())
        }
        Ok(Err(OperationError::Failed { fault, blames_connection: true })) => {
            (RequestStatus::Refused, format!("{NOT_ASKED} {}", channel.hide_provider_details(fault).message))
        }
        Ok(Err(OperationError::Failed { fault, .. })) => (RequestStatus::Refused, fault.message),
        Ok(Err(OperationError::Invalid(problems))) => {
            (RequestStatus::Refused, problems.into_iter().map(|problem| problem.message).collect())
        }
        Err(error @ Error::Internal(_)) => return Err(error),
        Err(refusal) => (RequestStatus::Refused, refusal.to_string()),
    })
}

async fn store(io: &mut Io<'_>, request: &ProviderRequest, (status, reason): (RequestStatus, String)) -> Result<()> {
    if request.status == Some(status) && request.reason == reason {
        return Ok(());
    }
    let mut tx = io.write_as(BypassReason::Jobs, &request.holder).await?;
    let upsert = sql!(
        "INSERT INTO provider_requests (account_id, name, status, reason) VALUES ($1, $2, $3, $4)
         ON CONFLICT (account_id, name) DO UPDATE SET status = $3, reason = $4",
        request.holder,
        request.name,
        status,
        reason
    );
    tx.execute(upsert).await?;
    tx.signal(Signal::Account(request.holder.clone()));
    finish::look_later(&mut tx, &request.holder).await?;
    tx.commit().await
}
