//! Who has agreed to news and offers, and who has unsubscribed from automatic mail.

use fos_catalog::EventKind;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, App, Result, Time, new_id, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::records::{Contact, Event, signed};

const LINK: &str = "unsubscribe";

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Consent {
    /// The words that they agreed to, or how a colleague heard of it.
    pub text: String,
    /// Set where a visitor typed a known contact's address. It holds only for that address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
    pub at: Time,
}

impl Consent {
    /// The latest first.
    pub(crate) async fn all_of(tx: &mut Tx, contact: &str) -> Result<Vec<Self>> {
        tx.all(sql!("SELECT * FROM consents WHERE contact_id = $1 ORDER BY id DESC", contact)).await
    }

    pub(crate) fn covers(&self, address: &str) -> bool {
        self.address.as_ref().is_none_or(|own| own == address)
    }

    pub(crate) async fn record(
        tx: &mut Tx,
        account: &AccountId,
        contact: &str,
        address: Option<&str>,
        text: &str,
    ) -> Result<()> {
        let insert = sql!(
            "INSERT INTO consents (id, account_id, contact_id, address, text, at) VALUES ($1, $2, $3, $4, $5, $6)",
            new_id("cst"),
            account,
            contact,
            address,
            text,
            tx.now()
        );
        tx.execute(insert).await?;
        let details = serde_json::json!({ "consent": { "text": text } });
        Event { details, ..Event::new(EventKind::Consent, account, contact, contact) }.record(tx).await.map(drop)
    }
}

/// It outlives the contact's erasure, and so does the link, so neither holds their address.
fn digest(app: &App, account: &AccountId, address: &str) -> String {
    app.vault().digest(LINK, &format!("{account} {address}"))
}

pub(crate) fn unsubscribe_path(app: &App, account: &AccountId, address: &str) -> String {
    format!("/unsubscribe/{account}/{}", signed::sign(app, LINK, account, &digest(app, account, address)))
}

/// What a link stands for, if it is one of ours.
pub(crate) fn read_link<'a>(app: &App, account: &AccountId, link: &'a str) -> Option<&'a str> {
    signed::verify(app, LINK, account, link)
}

pub(crate) async fn unsubscribe(tx: &mut Tx, account: &AccountId, digest: &str) -> Result<()> {
    let insert = sql!(
        "INSERT INTO opt_outs (account_id, address_digest, is_out, at) VALUES ($1, $2, 1, $3) ON CONFLICT DO NOTHING",
        account,
        digest,
        tx.now()
    );
    tx.execute(insert).await.map(drop)
}

pub(crate) async fn has_unsubscribed(tx: &mut Tx, contact: &Contact) -> Result<bool> {
    let digests: Vec<_> = contact.emails().map(|address| digest(tx.app(), &contact.account_id, address)).collect();
    is_any_out(tx, &contact.account_id, &digests).await
}

pub(crate) async fn is_any_out(tx: &mut Tx, account: &AccountId, digests: &[String]) -> Result<bool> {
    let query = sql!("SELECT 1 FROM opt_outs WHERE account_id = $1 AND address_digest IN", account);
    tx.exists(query.then(Sql::list(digests))).await
}
