//! The record of one event on its way to one account's webhook.

use fos_core::jobs::NewJob;
use fos_core::storage::Tx;
use fos_core::{AccountId, DAY, Result, Time, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Event;

pub(crate) const KIND: &str = "alert";
const DAYS_KEPT: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DeliveryStatus {
    Pending,
    Delivered,
    Failed,
}

stored_as_text!(DeliveryStatus);

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Delivery {
    /// The event's, as sent in `webhook-id`.
    pub id: String,
    pub event: String,
    pub summary: String,
    pub status: DeliveryStatus,
    pub attempts: usize,
    /// How the last attempt ended.
    pub outcome: Option<String>,
    pub created_at: Time,
}

impl Delivery {
    pub(crate) fn of(event: &Event) -> Self {
        Self {
            id: event.id.clone(),
            event: event.kind.clone(),
            summary: event.text.clone(),
            status: DeliveryStatus::Pending,
            attempts: 0,
            outcome: None,
            created_at: event.timestamp,
        }
    }

    pub(crate) async fn save(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let old = sql!("DELETE FROM alert_deliveries WHERE account_id = $1 AND created_at < $2", account, oldest(tx));
        tx.execute(old).await?;
        let upsert = sql!(
            "INSERT INTO alert_deliveries (account_id, id, event, summary, status, attempts, outcome, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
             ON CONFLICT (account_id, id) DO UPDATE SET status = $5, attempts = $6, outcome = $7",
            account,
            self.id,
            self.event,
            self.summary,
            self.status,
            self.attempts,
            self.outcome,
            self.created_at
        );
        tx.execute(upsert).await.map(drop)
    }
}

fn oldest(tx: &Tx) -> Time {
    tx.now() - DAYS_KEPT * DAY
}

/// An alert. It does nothing for an account with no webhook, or one that has chosen other kinds.
pub(crate) async fn queue(tx: &mut Tx, account: &AccountId, event: &Event) -> Result<()> {
    let listens = sql!(
        "SELECT 1 FROM alert_webhooks WHERE account_id = $1 AND (events IS NULL OR events LIKE $2)",
        account,
        format!("%\"{}\"%", event.kind)
    );
    if tx.exists(listens).await? { queue_about(tx, account, event, "").await } else { Ok(()) }
}

/// The lane names the contact, so that their erasure finds it.
pub(super) async fn queue_about(tx: &mut Tx, account: &AccountId, event: &Event, contact: &str) -> Result<()> {
    Delivery::of(event).save(tx, account).await?;
    let lane = format!("{KIND} {account} {} {contact}", event.id).trim_end().to_owned();
    NewJob { kind: KIND, account, lane: &lane, position: 0, payload: event, run_at: tx.now() }.enqueue(tx).await
}
