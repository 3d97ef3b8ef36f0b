use fos_catalog::{Category, currency, normalise_amount};
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::language::Locale;
use fos_core::{Access, Error, Result, english, say, text};
use fos_setup::providers::Usable;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{OpenedLink, checkout};
use super::{PaymentLink, typed};
use crate::outbox::errand;
use crate::records::{Contact, Thread};

const LONGEST_DESCRIPTION: usize = 250;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RequestPayment {
    contact_id: String,
    /// As people write it, such as "19.99" or "£45". The provider is given it in the currency's minor unit.
    amount: String,
    /// A three-letter code or a sign. If left out, that of the amount, or else the business profile's.
    currency: Option<String>,
    description: String,
    /// The link is sent in this thread.
    thread_id: Option<String>,
}

impl RequestPayment {
    /// The amount and its currency.
    async fn price(&self, call: &mut Call) -> Result<(String, String)> {
        let usual = typed::usual_currency(call.store.read().await?, call.scope.account()).await?;
        let price = currency::read_price(&self.amount, self.currency.as_deref().unwrap_or_default(), usual.as_deref());
        let (amount, currency) = price.map_err(|problem| Error::Invalid(vec![problem]))?;
        let currency = currency.ok_or_else(|| Error::invalid("currency", say!("enter-a-three-letter-code")))?;
        Ok((normalise_amount(amount, &currency).map_err(|why| Error::invalid("amount", why))?, currency))
    }
}

impl Action for RequestPayment {
    const SPEC: Spec = Spec::new(
        "requestPayment",
        Access::Member,
        Risk::Confirm,
        "Make a payment link for a contact with the account's payments module, and send it in a thread if one is named.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Ask for a payment", Authors::Others);
    type Output = PaymentLink;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (amount, currency) = self.price(call).await?;
        let mut preview = call.plain_preview().await?;
        preview.details.retain(|line| ![say!("amount"), say!("currency")].contains(&line.label.as_str()));
        let link = if self.thread_id.is_some() { say!("sent-to-them-at-once") } else { say!("made-and-not-sent") };
        Ok(preview.with(say!("amount"), Locale::current().money(&amount, &currency)).with(say!("link"), link))
    }

    async fn run(self, call: &mut Call) -> Result<PaymentLink> {
        let (app, account) = (call.app.clone(), call.scope.account().clone());
        let contact = Contact::find(call.store.read().await?, &account.id, &self.contact_id).await?;
        let (amount, currency) = self.price(call).await?;
        let tx = call.store.read().await?;
        let description = text::line("description", &self.description, LONGEST_DESCRIPTION)?;
        let module = Usable::offering(tx, &app, &account.id, Category::Payments, checkout::CREATE).await?;
        if let Some(id) = &self.thread_id {
            let thread = errand::thread_of(tx, &contact, id).await?;
            errand::check_writable(call, &thread).await?;
        }

        let key = call.begin_effect().await?;
        let opened =
            OpenedLink::open(&mut call.store.io(), &module, &contact, (amount, currency), description, &key).await?;

        let tx = call.store.write().await?;
        let is_short_lived = opened.is_short_lived;
        let link = opened.store(tx, super::Purpose::Bill("")).await?;
        if let Some(id) = &self.thread_id {
            let thread = Thread::find(tx, &link.account_id, id).await?;
            let locale = Locale::in_business(tx, &link.account_id, &[contact.language.as_deref()]).await?;
            let text = format!("{}: {}\n{}", link.description, locale.money(&link.amount, &link.currency), link.url);
            errand::queue_or_fail(tx, &thread, call.scope.actor(), text).await?;
        }
        if is_short_lived {
            errand::note_event(tx, &link.contact_id, english!("this-payment-link-works-for-a-day").to_owned()).await?;
        }
        call.audit(format!("{}: {} {}", module.manifest().name, link.amount, link.currency));
        Ok(link)
    }
}
