//! A checkout that we started, and what Stripe last said of its subscription.

use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, Time, sql, stored_as_text};
use serde::{Deserialize, Serialize};

/// Stripe's statuses, and one of ours.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Active,
    Trialing,
    PastDue,
    Unpaid,
    Paused,
    #[serde(alias = "incomplete_expired")]
    Canceled,
    /// Active at Stripe, though its first payment failed. That invoice is void, so it cannot be paid late.
    FirstPaymentFailed,
    /// Never paid for.
    #[serde(other)]
    Incomplete,
}

stored_as_text!(Status);

impl Status {
    pub(super) const RUNNING: [Self; 6] =
        [Self::Active, Self::Trialing, Self::PastDue, Self::Unpaid, Self::Paused, Self::FirstPaymentFailed];

    pub fn is_running(self) -> bool {
        Self::RUNNING.contains(&self)
    }

    pub fn is_paid(self) -> bool {
        matches!(self, Self::Active | Self::Trialing)
    }

    pub fn is_overdue(self) -> bool {
        matches!(self, Self::PastDue | Self::Unpaid)
    }
}

/// The output of `readSubscription`. Times are Unix seconds.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Reading {
    status: Status,
    pub customer: String,
    pub created: i64,
    pub cancel_at: Option<i64>,
    pub trial_end: Option<i64>,
    amount_paid: Option<i64>,
    pub price: Option<String>,
    /// Of the latest invoice, if the subscription is active.
    invoice_status: Option<String>,
    invoice_reason: Option<String>,
    /// The key may not read invoices.
    #[serde(default)]
    pub is_invoice_hidden: bool,
}

impl Reading {
    /// A later invoice is void only if the seller let the buyer off.
    fn is_of_first_invoice(&self) -> bool {
        self.invoice_reason.as_deref().is_none_or(|reason| reason == "subscription_create")
    }

    pub fn status(&self) -> Status {
        match self.invoice_status.as_deref() {
            Some("void") if self.is_of_first_invoice() => Status::FirstPaymentFailed,
            Some("uncollectible") => Status::Unpaid,
            _ => self.status,
        }
    }

    /// Whether money has come, as far as the key can tell.
    pub fn is_paid_for(&self) -> bool {
        let is_settled =
            self.is_invoice_hidden || self.invoice_status.as_deref() == Some("paid") && self.amount_paid != Some(0);
        self.status == Status::Active && is_settled
    }

    pub fn has_open_invoice(&self) -> bool {
        matches!(self.invoice_status.as_deref(), Some("draft" | "open"))
    }

    /// Whether the first payment may still succeed or fail.
    pub fn is_undecided(&self) -> bool {
        self.status == Status::Incomplete || self.is_of_first_invoice() && self.has_open_invoice()
    }
}

#[derive(Deserialize)]
pub(crate) struct Subscription {
    pub(crate) id: String,
    pub(crate) account_id: AccountId,
    pub(crate) plan_id: String,
    pub(crate) price_id: String,
    pub(crate) session_id: String,
    pub(crate) provider_id: Option<String>,
    pub(crate) customer_id: Option<String>,
    pub(crate) status: Status,
    pub(crate) cancels_at: Option<Time>,
    pub(crate) trial_ends_at: Option<Time>,
    pub(crate) grace_ends_at: Option<Time>,
    pub(crate) granted_plan_id: Option<String>,
    pub(crate) is_replaced: bool,
    pub(crate) is_polled: bool,
}

impl Subscription {
    /// Among those of the seller's children, the one that fits a condition on the row `s`.
    pub(crate) async fn sold_by(tx: &mut Tx, seller: &AccountId, which: Sql) -> Result<Option<Self>> {
        let query = sql!(
            "SELECT s.* FROM subscriptions s JOIN accounts a ON a.id = s.account_id WHERE a.parent_id = $1",
            seller
        );
        tx.optional(query.and(Some(which))).await
    }

    /// Newest first, without unfinished checkouts.
    pub(crate) async fn of(tx: &mut Tx, buyer: &AccountId) -> Result<Vec<Self>> {
        let query = sql!("SELECT * FROM subscriptions WHERE account_id = $1 AND provider_id IS NOT NULL", buyer);
        tx.all(query.then(sql!("ORDER BY started_at DESC, id DESC"))).await
    }

    /// The checkouts that may yet be paid, or have been with no word from Stripe so far. Newest first.
    pub(crate) async fn unfinished(tx: &mut Tx, buyer: &AccountId) -> Result<Vec<Self>> {
        tx.all(sql!("SELECT * FROM subscriptions WHERE account_id = $1 AND provider_id IS NULL AND is_polled = 1 ORDER BY id DESC", buyer)).await
    }

    pub async fn current(tx: &mut Tx, buyer: &AccountId) -> Result<Option<Self>> {
        Ok(Self::of(tx, buyer).await?.into_iter().find(Self::counts))
    }

    pub async fn any_for(tx: &mut Tx, plan: &str) -> Result<bool> {
        let query = sql!("SELECT 1 FROM subscriptions WHERE plan_id = $1 AND is_replaced = 0 AND status IN", plan);
        tx.exists(query.then(Sql::list(Status::RUNNING))).await
    }

    pub(crate) fn counts(&self) -> bool {
        self.status.is_running() && !self.is_replaced
    }

    /// The plan that there is no use in buying again.
    pub(crate) fn bought_plan(&self) -> Option<&String> {
        (self.status != Status::FirstPaymentFailed).then_some(&self.plan_id)
    }

    pub(crate) fn earns_plan(&self, now: Time) -> bool {
        self.status.is_paid() || self.status.is_overdue() && self.grace_ends_at.is_some_and(|end| now < end)
    }
}
