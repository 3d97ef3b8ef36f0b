//! Cancelling a subscription that nobody should go on paying.

use fos_catalog::{Cause, Fault};
use fos_core::account::Account;
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, DAY, Io, Result, english, sql};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::tell;
use crate::notify::mail;
use crate::providers::SellerStripe;
use crate::state::subscription::{Reading, Status, Subscription};

const KIND: &str = "billing.cancel";
/// Through an outage: about two minutes of them, before the seller is told.
pub(super) const QUICK_TRIES: i64 = 9;

/// It stands alone, since the buyer may be deleted.
#[derive(Serialize, Deserialize)]
struct Order {
    id: String,
    provider_id: Option<String>,
    /// For a checkout that had no subscription yet.
    #[serde(default)]
    session_id: String,
    buyer_name: String,
}

pub(super) async fn queue(tx: &mut Tx, seller: &AccountId, buyer: &Account, subscription: &Subscription) -> Result<()> {
    let Subscription { id, provider_id, session_id, .. } = subscription;
    let payload = Order {
        id: id.clone(),
        provider_id: provider_id.clone(),
        session_id: session_id.clone(),
        buyer_name: buyer.name.clone(),
    };
    NewJob { kind: KIND, account: seller, lane: id, position: 0, payload, run_at: tx.now() }.enqueue(tx).await
}

/// For an account that is about to be deleted.
pub(crate) async fn cancel_all(tx: &mut Tx, buyer: &Account) -> Result<()> {
    let Some(seller) = &buyer.parent_id else { return Ok(()) };
    for subscription in
        Subscription::of(tx, &buyer.id).await?.into_iter().chain(Subscription::unfinished(tx, &buyer.id).await?)
    {
        if subscription.status != Status::Canceled {
            queue(tx, seller, buyer, &subscription).await?;
        }
    }
    Ok(())
}

pub(crate) struct Cancellations;

#[async_trait::async_trait]
impl Worker for Cancellations {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let order: Order = job.payload(app)?;
        let stripe = SellerStripe::of(&mut *io.read_for(job).await?, &job.account_id).await?;
        let outcome = cancel(io, &stripe, &order).await;
        let mut tx = io.write_as(BypassReason::Jobs, &job.account_id).await?;
        let next = match outcome {
            Ok(()) => Next::Delete,
            Err(fault) if fault.cause.is_transient() && job.attempt < QUICK_TRIES => {
                return Err(anyhow::Error::from(fault).into());
            }
            Err(fault) => {
                let (id, name) = (order.provider_id.unwrap_or(order.session_id), order.buyer_name);
                let news = english!("could-not-cancel-a-subscription", id, name, reason = fault.message);
                tell::log_fault(&mut tx, &stripe.seller, &news).await?;
                mail::to_admins(&mut tx, &stripe.seller, english!("a-subscription-needs-cancelling"), &news).await?;
                if fault.cause == Cause::WrongId { Next::Delete } else { Next::Again(DAY) }
            }
        };
        if let Next::Delete = next {
            tx.execute(sql!("UPDATE subscriptions SET status = $1 WHERE id = $2", Status::Canceled, order.id)).await?;
        }
        tx.commit().await.map(|()| next)
    }
}

/// Safe to repeat. Unused time is credited only if it was paid for.
async fn cancel(io: &mut Io<'_>, stripe: &SellerStripe, order: &Order) -> Result<(), Fault> {
    let id = match &order.provider_id {
        Some(id) => json!(id),
        None => {
            // Closed first, so that it cannot be paid after it was read. One that is no longer open is refused.
            let session = json!({ "id": order.session_id });
            let closing = stripe.ask::<Value>(io, "expireCheckout", session.clone()).await;
            let mut read: Value = stripe.ask(io, "readCheckout", session).await?;
            if read["subscription"].is_null() {
                return if read["expired"] == true { Ok(()) } else { closing.map(drop) };
            }
            read["subscription"].take()
        }
    };
    let status = stripe.ask::<Reading>(io, "readSubscription", json!({ "id": id })).await?.status();
    if status.is_running() {
        stripe.ask::<Value>(io, "cancelSubscription", json!({ "id": id, "credit": status == Status::Active })).await?;
    }
    Ok(())
}
