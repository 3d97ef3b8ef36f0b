//! The provider's page behind a link. Most lapse within hours, so a link may have several in turn, but never two
//! that can take money.

use fos_catalog::Engine;
use fos_core::identity::credential::random_secret;
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Error, Io, Result, Time, sql, stored_as_text};
use fos_setup::providers::Usable;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{PaymentLink, reading};

pub(super) const CREATE: &str = "createPaymentLink";
/// Some 140 random bits.
const SECRET_LENGTH: usize = 24;

/// How far an open link's checkout has come.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Stage {
    Waiting,
    /// The customer has done their part, and the money is on its way.
    Clearing,
    Declined,
    Expired,
}

stored_as_text!(Stage);

#[derive(Deserialize)]
pub(super) struct Checkout {
    /// In the addresses of our pages for the customer.
    pub secret: Option<String>,
    /// Set if the link is a page of ours that leads here. Otherwise the link is the provider's own.
    pub checkout_url: Option<String>,
    pub stage: Stage,
    /// When the customer was last sent to it.
    pub opened_at: Option<Time>,
}

impl Checkout {
    pub async fn of(tx: &mut Tx, link: &PaymentLink) -> Result<Self> {
        tx.one(sql!("SELECT secret, checkout_url, stage, opened_at FROM payment_links WHERE id = $1", link.id)).await
    }

    pub async fn save(&self, tx: &mut Tx, link: &PaymentLink) -> Result<()> {
        let update = sql!(
            "UPDATE payment_links SET provider_id = $1, secret = $2, checkout_url = $3, stage = $4, opened_at = $5
             WHERE id = $6",
            link.provider_id,
            self.secret,
            self.checkout_url,
            self.stage,
            self.opened_at,
            link.id
        );
        tx.execute(update).await.map(drop)
    }

    pub fn is_renewable(&self) -> bool {
        self.checkout_url.is_some()
    }

    /// Nothing more will come of it, and the customer's next visit opens another.
    pub fn is_spent(&self) -> bool {
        self.is_renewable() && matches!(self.stage, Stage::Declined | Stage::Expired)
    }
}

/// With no dash or underscore, which messaging apps cut off a link or take for formatting.
pub(super) fn new_secret() -> String {
    random_secret().chars().filter(char::is_ascii_alphanumeric).take(SECRET_LENGTH).collect()
}

pub(super) fn pay_path(payee: &AccountId, secret: &str) -> String {
    format!("/pay/{payee}/{secret}")
}

/// Whether customers can open this server's pages. What stands behind a gateway may reach a private address.
pub(super) fn is_reachable(app: &App) -> bool {
    Engine::is_public(&app.options().public_url) || app.has_gateway()
}

pub(super) struct Sale<'a> {
    pub payee: &'a AccountId,
    pub secret: &'a str,
    pub amount: &'a str,
    pub currency: &'a str,
    pub description: &'a str,
}

/// What the provider made for a sale.
pub(super) struct Made {
    pub id: String,
    pub url: String,
    /// It lapses, and the provider can say when it has.
    pub needs_renewing: bool,
}

/// A page of ours, as the payee's customers reach it.
pub(super) async fn url(io: &mut Io<'_>, payee: &AccountId, path: &str) -> Result<String> {
    fos_core::origin::url(&mut *io.read_unscoped().await?, payee, path).await
}

impl Sale<'_> {
    /// The provider's refusal is a conflict.
    pub async fn open(&self, io: &mut Io<'_>, module: &Usable<'_>, key: &str) -> Result<Made> {
        let Self { payee, secret, amount, currency, description } = self;
        let can_ask = reading::can_ask(module);
        let back =
            url(io, payee, &if can_ask { format!("/thanks/{payee}/{secret}") } else { format!("/thanks/{payee}") })
                .await?;
        let input = json!({ "amount": amount, "currency": currency, "description": description, "successUrl": back });
        let made = module.call(io, CREATE, &input, key).await?.map_err(|fault| Error::conflict(fault.message))?;
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        Ok(Made { id: text(&made["id"]), url: text(&made["url"]), needs_renewing: can_ask && made["lasts"] != true })
    }
}
