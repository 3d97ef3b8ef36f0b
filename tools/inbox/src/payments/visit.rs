//! A customer at a link. They have no scope: the link's secret admits them to that one payment.

use fos_core::language::Locale;
use fos_core::storage::BypassReason;
use fos_core::{AccountId, App, Error, Io, OpenTx, Result, is_id, new_id, sql};
use fos_setup::providers::Usable;

use super::checkout::{Checkout, Sale, Stage, pay_path};
use super::{PaymentLink, PaymentStatus, reading, watch};
use crate::outbox::email;

#[derive(Debug)]
#[non_exhaustive]
pub enum Standing {
    /// Not paid yet. It can be, at this page of the provider's.
    Payable(String),
    Declined,
    /// The money is on its way.
    Clearing,
    Paid,
    Void,
    /// The provider could not be asked.
    Unknown,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Visit {
    /// The amount, and what it is for.
    pub label: String,
    /// The name that the customer knows.
    pub business: String,
    /// Of the page that leads to the provider.
    pub pay_path: String,
    pub standing: Standing,
}

impl Visit {
    /// The customer wants to pay. A checkout that is spent is replaced.
    pub async fn to_pay(app: &App, payee: &AccountId, secret: &str) -> Result<Self> {
        Self::make(app, payee, secret, true).await
    }

    /// The provider has sent the customer back, whether or not they paid.
    pub async fn on_return(app: &App, payee: &AccountId, secret: &str) -> Result<Self> {
        Self::make(app, payee, secret, false).await
    }

    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    async fn make(app: &App, payee: &AccountId, secret: &str, wants_to_pay: bool) -> Result<Self> {
        let unknown = || Error::no_such("payment link");
        if !is_id(payee.as_str()) || !secret.chars().all(|c| c.is_ascii_alphanumeric()) {
            return Err(unknown());
        }
        let query = sql!("SELECT * FROM payment_links WHERE account_id = $1 AND secret = $2", payee, secret);
        let io = &mut Io::new(app);
        let link: PaymentLink =
            io.read_as(BypassReason::SignIn, payee).await?.optional(query).await?.ok_or_else(unknown)?;
        // Its link stays open and watched, since a checkout that was begun before can still be paid.
        let called_off = sql!(
            "SELECT 1 FROM appointments WHERE contact_id = $1 AND payment_id = $2 AND status = 'cancelled' AND held_until IS NULL",
            link.contact_id,
            link.id
        );
        let is_called_off = wants_to_pay && io.read_as(BypassReason::SignIn, payee).await?.exists(called_off).await?;
        let standing = match link.status {
            PaymentStatus::Paid => Standing::Paid,
            PaymentStatus::Void => Standing::Void,
            PaymentStatus::Open if is_called_off => Standing::Void,
            PaymentStatus::Open => match settle(io, &link, secret, wants_to_pay).await {
                Ok(standing) => standing,
                Err(error @ Error::Internal(_)) => return Err(error),
                // The provider's words are not for a customer. It may have taken the money, so it is asked again.
                Err(_) => {
                    let mut tx = locked(io, payee).await?;
                    watch::begin(&mut tx, &link).await?;
                    tx.commit().await.map(|()| Standing::Unknown)?
                }
            },
        };
        let mut tx = io.read_as(BypassReason::SignIn, payee).await?;
        let (business, locale) = (email::business_name(&mut tx, payee).await?, Locale::current());
        let label = format!("{} ({})", locale.money(&link.amount, &link.currency), link.description);
        Ok(Self { label, business, pay_path: pay_path(payee, secret), standing })
    }
}

async fn settle(io: &mut Io<'_>, link: &PaymentLink, secret: &str, wants_to_pay: bool) -> Result<Standing> {
    let (app, payee) = (io.app(), &link.account_id);
    let mut tx = io.read_as(BypassReason::SignIn, payee).await?;
    let module = Usable::find(&mut tx, app, payee, &link.module).await?;
    drop(tx);
    let said = reading::ask(io, &module, link).await?;

    let mut tx = locked(io, payee).await?;
    let (mut link, mut checkout) = said.store(&mut tx, link).await?;
    if checkout.is_spent() {
        watch::end(&mut tx, &link).await?;
    }
    if wants_to_pay && link.status == PaymentStatus::Open && checkout.is_spent() {
        tx.commit().await?;
        let PaymentLink { amount, currency, description, provider_id: spent, .. } = link.clone();
        let sale = Sale { payee, secret, amount: &amount, currency: &currency, description: &description };
        let made = sale.open(io, &module, &new_id("req")).await?;

        tx = locked(io, payee).await?;
        link = PaymentLink::find(&mut tx, payee, &link.id).await?;
        checkout = Checkout::of(&mut tx, &link).await?;
        // Of two visits at once, the second is sent to the first's checkout. Nobody learns the address of its own.
        if link.status == PaymentStatus::Open && link.provider_id == spent && checkout.is_spent() {
            (link.provider_id, checkout.checkout_url, checkout.stage) = (made.id, Some(made.url), Stage::Waiting);
        }
    }
    let standing = match (link.status, checkout.stage) {
        (PaymentStatus::Paid, _) => Standing::Paid,
        (PaymentStatus::Void, _) => Standing::Void,
        (_, Stage::Clearing) => Standing::Clearing,
        (_, Stage::Declined) if !wants_to_pay => Standing::Declined,
        _ => Standing::Payable(checkout.checkout_url.as_ref().unwrap_or(&link.url).clone()),
    };
    if link.status == PaymentStatus::Open && !checkout.is_spent() {
        checkout.opened_at = Some(tx.now());
        checkout.save(&mut tx, &link).await?;
        watch::begin(&mut tx, &link).await?;
    }
    tx.commit().await.map(|()| standing)
}

async fn locked<'io>(io: &'io mut Io<'_>, payee: &AccountId) -> Result<OpenTx<'io>> {
    let mut tx = io.write_as(BypassReason::SignIn, payee).await?;
    tx.lock(payee).await?;
    Ok(tx)
}
