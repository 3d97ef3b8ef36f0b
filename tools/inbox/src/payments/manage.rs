//! Listing payment links, and keeping their status.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::variant_name;
use fos_core::{Access, Result, sql};
use fos_setup::providers::Usable;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{PaymentLink, PaymentStatus, reading, watch};
use crate::records::Contact;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListPaymentLinks {
    contact_id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PaymentLinks {
    /// The newest first.
    pub payment_links: Vec<PaymentLink>,
}

impl Action for ListPaymentLinks {
    const SPEC: Spec = Spec::new(
        "listPaymentLinks",
        Access::Member,
        Risk::Read,
        "A contact's payment links, and whether each was paid.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List a contact's payment links", Authors::Others);
    type Output = PaymentLinks;

    async fn run(self, call: &mut Call) -> Result<PaymentLinks> {
        let tx = call.store.read().await?;
        let contact = Contact::find(tx, call.scope.account_id(), &self.contact_id).await?;
        let query = sql!("SELECT * FROM payment_links WHERE contact_id = $1 ORDER BY created_at DESC, id", contact.id);
        Ok(PaymentLinks { payment_links: tx.all(query).await? })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UpdatePaymentLink {
    id: String,
    status: PaymentStatus,
}

impl Action for UpdatePaymentLink {
    const SPEC: Spec = Spec::new(
        "updatePaymentLink",
        Access::Member,
        Risk::Write,
        "Mark a payment link as open, paid or void. Nothing changes at the provider, and only an open link is watched.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change a payment link's status", Authors::Others);
    type Output = PaymentLink;

    async fn run(self, call: &mut Call) -> Result<PaymentLink> {
        let tx = call.store.write().await?;
        let mut link = PaymentLink::find(tx, call.scope.account_id(), &self.id).await?;
        link.set_status(tx, self.status, None).await?;
        if self.status == PaymentStatus::Open {
            watch::begin(tx, &link).await?;
        }
        call.audit(format!("{}: {}", link.id, variant_name(&link.status)));
        Ok(link)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CollectPayment {
    id: String,
}

impl Action for CollectPayment {
    const SPEC: Spec = Spec::new(
        "collectPayment",
        Access::Member,
        Risk::Confirm,
        "Ask the provider now whether a link was paid. With PayPal, this takes the money that the customer approved.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Check and collect a payment", Authors::Others);
    type Output = PaymentLink;

    async fn run(self, call: &mut Call) -> Result<PaymentLink> {
        let (app, tx) = (call.app.clone(), call.store.read().await?);
        let link = PaymentLink::find(tx, call.scope.account_id(), &self.id).await?;
        let module = Usable::find(tx, &app, &link.account_id, &link.module).await?;
        let said = reading::ask(&mut call.store.io(), &module, &link).await?;
        let tx = call.store.write().await?;
        let (link, checkout) = said.store(tx, &link).await?;
        if checkout.is_spent() {
            watch::end(tx, &link).await?;
        }
        call.audit(format!("{}: {}", link.id, variant_name(&link.status)));
        Ok(link)
    }
}
