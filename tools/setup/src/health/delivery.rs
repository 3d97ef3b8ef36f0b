//! Getting one event to one account's webhook, with retries, and the record of it.

use fos_catalog::{Callback, Undelivered};
use fos_core::jobs::{Job, Next, Worker};
use fos_core::{Io, MINUTE, Result, english, sql};

use super::webhook;
use crate::notify::delivery::KIND;
use crate::notify::{Delivery, DeliveryStatus, Event};

const MINUTES_BEFORE_RETRY: [u32; 6] = [1, 5, 30, 2 * 60, 6 * 60, 16 * 60];

/// The delivery stays pending if a retry might help and `may_retry`.
pub(super) async fn attempt(
    io: &mut Io<'_>,
    delivery: &mut Delivery,
    to: &Callback,
    event: &Event,
    may_retry: bool,
) -> Result<()> {
    let (body, now) = (serde_json::to_string(event)?, io.app().now());
    let (status, outcome) = match io.engine().post(to, &event.id, now.millis() / 1000, &body).await {
        Ok(status) => (DeliveryStatus::Delivered, english!("it-answered-http", status)),
        Err(Undelivered { reason, is_final: false }) if may_retry => (DeliveryStatus::Pending, reason),
        Err(Undelivered { reason, .. }) => (DeliveryStatus::Failed, reason),
    };
    (delivery.status, delivery.outcome, delivery.attempts) = (status, Some(outcome), delivery.attempts + 1);
    Ok(())
}

pub(super) struct Deliveries;

#[async_trait::async_trait]
impl Worker for Deliveries {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let (event, account): (Event, _) = (job.payload(app)?, &job.account_id);
        let mut tx = io.read_for(job).await?;
        let pending = sql!(
            "SELECT * FROM alert_deliveries WHERE account_id = $1 AND id = $2 AND status = $3",
            account,
            event.id,
            DeliveryStatus::Pending
        );
        let found = tx.optional::<Delivery>(pending).await?.zip(webhook::load(&mut tx, account).await?);
        drop(tx);
        let Some((mut delivery, callback)) = found else { return Ok(Next::Delete) };

        let retry = MINUTES_BEFORE_RETRY.get(delivery.attempts);
        attempt(io, &mut delivery, &callback, &event, retry.is_some()).await?;
        let mut tx = io.write_for(job).await?;
        delivery.save(&mut tx, account).await?;
        tx.commit().await?;
        let retry = retry.filter(|_| delivery.status == DeliveryStatus::Pending);
        Ok(retry.map_or(Next::Delete, |minutes| Next::Again((*minutes * MINUTE).mul_f64(rand::random_range(0.8..1.0)))))
    }
}
