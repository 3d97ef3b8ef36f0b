use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, Time, english, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::outbox::errand;
use crate::records::event::{self, Event};
use fos_catalog::EventKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PaymentStatus {
    Open,
    Paid,
    /// Withdrawn by the staff, or ended at the provider.
    Void,
}

stored_as_text!(PaymentStatus);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PaymentLink {
    pub id: String,
    pub account_id: AccountId,
    pub contact_id: String,
    /// The slug of the module that made it.
    pub module: String,
    /// Of its latest checkout.
    pub provider_id: String,
    /// What the customer is sent: the provider's own link if that lasts, or else a page of this server's.
    pub url: String,
    /// With exactly the decimals of the currency's minor unit: 19.90 dollars, 500 yen.
    pub amount: String,
    pub currency: String,
    pub description: String,
    pub status: PaymentStatus,
    pub created_at: Time,
}

impl PaymentLink {
    pub(crate) async fn find(tx: &mut Tx, account: &AccountId, id: &str) -> Result<Self> {
        let query = sql!("SELECT * FROM payment_links WHERE account_id = $1 AND id = $2", account, id);
        tx.optional(query).await?.ok_or_else(|| Error::no_such("payment link"))
    }

    pub(super) async fn insert(&self, tx: &mut Tx) -> Result<()> {
        let insert = sql!(
            "INSERT INTO payment_links (id, account_id, contact_id, module, provider_id, url, amount, currency,
                                        description, status, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
            self.id,
            self.account_id,
            self.contact_id,
            self.module,
            self.provider_id,
            self.url,
            self.amount,
            self.currency,
            self.description,
            self.status,
            self.created_at
        );
        tx.execute(insert).await.map(drop)
    }

    pub(super) fn event(&self, kind: EventKind) -> Event<'_> {
        Event {
            money: Some((&self.amount, &self.currency)),
            details: serde_json::json!({ "payment": { "id": self.id, "description": self.description } }),
            ..Event::new(kind, &self.account_id, &self.contact_id, &self.id)
        }
    }

    /// As in "20.00 USD (Check-up)".
    pub(super) fn label(&self) -> String {
        format!("{} {} ({})", self.amount, self.currency, self.description)
    }

    /// Tells of the change in the contact's latest thread.
    pub(super) async fn set_status(&mut self, tx: &mut Tx, status: PaymentStatus, why: Option<&str>) -> Result<()> {
        if std::mem::replace(&mut self.status, status) == status {
            return Ok(());
        }
        tx.execute(sql!("UPDATE payment_links SET status = $1 WHERE id = $2", status, self.id)).await?;
        if status == PaymentStatus::Paid {
            crate::records::deposit::note_payment(tx, &self.account_id, &self.id).await?;
            self.event(EventKind::Paid).record(tx).await?;
        } else {
            event::withdraw(tx, &self.id, &[EventKind::Paid]).await?;
        }
        if status == PaymentStatus::Void {
            self.event(EventKind::PaymentVoided).record(tx).await?;
        }
        let payment = self.label();
        let change = match status {
            PaymentStatus::Open => english!("the-link-for-is-open", payment),
            PaymentStatus::Paid => english!("the-link-for-was-paid", payment),
            PaymentStatus::Void => english!("the-link-for-is-void", payment),
        };
        let text = format!("{change} {}", why.unwrap_or_default());
        errand::note_event(tx, &self.contact_id, text.trim_end().to_owned()).await
    }
}
