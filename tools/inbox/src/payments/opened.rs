//! A link that the provider has made, and that is yet to be stored.

use fos_catalog::{Category, EventKind};
use fos_core::storage::Tx;
use fos_core::{AccountId, App, Io, Result, new_id};
use fos_setup::providers::Usable;

use super::checkout::{self, Checkout, Sale, Stage};
use super::{PaymentLink, PaymentStatus, reading, watch};
use crate::records::thread::announce_contact;
use crate::records::{Contact, Event};

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Deposit,
    /// With its event's source.
    Bill(&'static str),
}

pub(crate) struct OpenedLink {
    link: PaymentLink,
    checkout: Checkout,
    /// It lapses, and customers cannot reach the page of ours that would renew it.
    pub is_short_lived: bool,
}

/// The live payments module, if it can also say whether a link was paid.
pub(crate) async fn module_for_deposits<'a>(
    tx: &mut Tx,
    app: &'a App,
    account: &AccountId,
) -> Result<Option<Usable<'a>>> {
    let all = Usable::all_offering(tx, app, account, Category::Payments, checkout::CREATE).await?;
    Ok(all.into_iter().find(|module| module.is_live() && reading::can_ask(module)))
}

impl OpenedLink {
    /// The provider's refusal is a conflict.
    pub async fn open(
        io: &mut Io<'_>,
        module: &Usable<'_>,
        contact: &Contact,
        (amount, currency): (String, String),
        description: String,
        key: &str,
    ) -> Result<Self> {
        let (app, payee, secret) = (io.app(), &contact.account_id, checkout::new_secret());
        let sale = Sale { payee, secret: &secret, amount: &amount, currency: &currency, description: &description };
        let made = sale.open(io, module, key).await?;
        let (url, checkout_url) = match made.needs_renewing && checkout::is_reachable(app) {
            true => (checkout::url(io, payee, &checkout::pay_path(payee, &secret)).await?, Some(made.url)),
            false => (made.url, None),
        };
        let checkout = Checkout { secret: Some(secret), checkout_url, stage: Stage::Waiting, opened_at: None };
        let link = PaymentLink {
            id: new_id("pay"),
            contact_id: contact.id.clone(),
            account_id: payee.clone(),
            module: module.manifest().slug.clone(),
            provider_id: made.id,
            url,
            amount,
            currency,
            description,
            status: PaymentStatus::Open,
            created_at: app.now(),
        };
        Ok(Self { link, is_short_lived: made.needs_renewing && !checkout.is_renewable(), checkout })
    }

    /// Hold the account's lock.
    pub async fn store(self, tx: &mut Tx, purpose: Purpose) -> Result<PaymentLink> {
        let Self { link, checkout, .. } = self;
        // They may have been erased while the provider was asked.
        Contact::find(tx, &link.account_id, &link.contact_id).await?;
        link.insert(tx).await?;
        checkout.save(tx, &link).await?;
        watch::begin(tx, &link).await?;
        // A deposit is paid within minutes or not at all, so nobody is reminded of one.
        if let Purpose::Bill(source) = purpose {
            Event { source, ..link.event(EventKind::PaymentRequested) }.record(tx).await?;
        }
        announce_contact(tx, &link.account_id, &link.contact_id).await.map(|()| link)
    }
}
