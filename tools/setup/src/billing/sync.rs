//! Reading a subscription from Stripe when an event, a poll or the end of a grace period calls for it.

use fos_catalog::{Cause, Fault};
use fos_core::account::Account;
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, Io, OpenTx, Result, Time, english, new_id, sql};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{poll, settle, tell};
use crate::hooks::Consumer;
use crate::providers::SellerStripe;
use crate::state::subscription::{Reading, Subscription};

pub(super) const KIND: &str = "billing.sync";

/// Takes Stripe's deliveries.
pub struct Events;

#[async_trait::async_trait]
impl Consumer for Events {
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    async fn consume(&self, app: &App, seller: &AccountId, event: &Value) -> Result<()> {
        // A thin event holds only the id of its object.
        let object = event.pointer("/data/object").unwrap_or(&event["related_object"]);
        let text = |path: &str| object.pointer(path).and_then(Value::as_str).filter(|id| !id.contains('\0'));
        // An invoice names its subscription under `parent` since the API version "basil".
        let named = text("/parent/subscription_details/subscription").or(text("/subscription")).or(text("/id"));
        let which = sql!(
            "(s.session_id = $1 OR s.provider_id = $2 OR s.id = $3)",
            text("/id"),
            named,
            text("/metadata/checkout")
        );
        let io = &mut Io::new(app);
        let mut tx = io.write_as(BypassReason::Webhook, seller).await?;
        if let Some(subscription) = Subscription::sold_by(&mut tx, seller, which).await? {
            queue(&mut tx, seller, &subscription, Task::Read(subscription.id.clone())).await?;
        }
        poll::resume(&mut tx, seller).await?;
        tx.commit().await
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    Read(String),
    /// As `Read`, but a poll asked for it, and will ask again.
    Look(String),
    /// Queues a `Look` now and then. `since` is in Unix milliseconds.
    Poll {
        id: String,
        since: i64,
    },
    /// Waits in a lane of its own, so that it holds nothing up.
    ReadLater(String),
}

pub(super) fn lane(buyer: &AccountId) -> String {
    format!("{KIND}.{buyer}")
}

/// A buyer's readings share a lane, so an older one never overwrites a newer.
pub(super) async fn queue(tx: &mut Tx, seller: &AccountId, subscription: &Subscription, payload: Task) -> Result<()> {
    tx.lock(seller).await?;
    let lane = lane(&subscription.account_id);
    let position = tx.one(sql!("SELECT COALESCE(MAX(position), 0) + 1 FROM jobs WHERE lane = $1", lane)).await?;
    NewJob { kind: KIND, account: seller, lane: &lane, position, payload, run_at: tx.now() }.enqueue(tx).await
}

pub(super) async fn queue_at(tx: &mut Tx, seller: &AccountId, id: &str, run_at: Time) -> Result<()> {
    let (lane, payload) = (new_id(KIND), Task::ReadLater(id.to_owned()));
    NewJob { kind: KIND, account: seller, lane: &lane, position: 0, payload, run_at }.enqueue(tx).await
}

pub(crate) struct Syncs;

#[async_trait::async_trait]
impl Worker for Syncs {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let (seller, task) = (&job.account_id, job.payload::<Task>(app)?);
        let (Task::Read(id) | Task::Look(id) | Task::ReadLater(id) | Task::Poll { id, .. }) = &task;
        let mut tx = io.write_as(BypassReason::Jobs, seller).await?;
        let Some(subscription) = Subscription::sold_by(&mut tx, seller, sql!("s.id = $1", id)).await? else {
            return Ok(Next::Delete);
        };
        match task {
            Task::Poll { since, .. } => return poll::run(tx, job, &subscription, since).await,
            Task::ReadLater(_) => {
                queue(&mut tx, seller, &subscription, Task::Read(id.clone())).await?;
                return finish(tx, job).await;
            }
            Task::Read(_) | Task::Look(_) => {}
        }
        let stripe = SellerStripe::of(&mut tx, seller).await?;
        drop(tx);
        let reading = read(io, &stripe, &subscription).await;

        let mut tx = io.write_as(BypassReason::Jobs, seller).await?;
        tx.lock(seller).await?;
        let Some(buyer) = Account::lineage(&mut tx, &subscription.account_id).await?.pop() else {
            return Ok(Next::Delete);
        };
        match reading {
            Ok(Found::Open) => {}
            Ok(Found::Expired) => poll::end(&mut tx, id).await?,
            Ok(Found::Subscription(provider_id, reading)) => {
                if reading.is_invoice_hidden && subscription.is_polled {
                    tell::log_fault(&mut tx, &stripe.seller, english!("your-restricted-stripe-key-may")).await?;
                }
                settle::record(&mut tx, seller, &buyer, &subscription, &provider_id, reading).await?
            }
            Err(fault) if fault.cause.is_transient() && matches!(task, Task::Look(_)) => {}
            Err(fault) if fault.cause.is_transient() && job.attempt < super::cancel::QUICK_TRIES => {
                return Err(anyhow::Error::from(fault).into());
            }
            Err(fault) => {
                let detail = english!("could-not-read-the-subscription", buyer = buyer.name, reason = fault.message);
                tell::log_fault(&mut tx, &stripe.seller, &detail).await?;
                // The later reading takes the poll's place, so that the fault is not logged at every look.
                if !fault.cause.is_transient() {
                    poll::end(&mut tx, id).await?;
                }
                if fault.cause != Cause::WrongId {
                    let later = tx.now() + 6 * fos_core::HOUR;
                    queue_at(&mut tx, seller, id, later).await?;
                }
            }
        }
        settle::apply(&mut tx, seller, &buyer).await?;
        finish(tx, job).await
    }
}

async fn finish(mut tx: OpenTx<'_>, job: &Job) -> Result<Next> {
    job.finish(&mut tx).await?;
    tx.commit().await.map(|()| Next::AlreadyDeleted)
}

/// What came of a checkout.
enum Found {
    Open,
    Expired,
    Subscription(String, Reading),
}

/// Only our own Checkout Session can say which subscription is ours.
async fn read(io: &mut Io<'_>, stripe: &SellerStripe, subscription: &Subscription) -> Result<Found, Fault> {
    let id = match &subscription.provider_id {
        Some(id) => id.clone(),
        None => {
            let session: Value = stripe.ask(io, "readCheckout", json!({ "id": subscription.session_id })).await?;
            let Some(id) = session["subscription"].as_str() else {
                return Ok(if session["expired"] == true { Found::Expired } else { Found::Open });
            };
            id.to_owned()
        }
    };
    let reading = stripe.ask(io, "readSubscription", json!({ "id": id })).await?;
    Ok(Found::Subscription(id, reading))
}
