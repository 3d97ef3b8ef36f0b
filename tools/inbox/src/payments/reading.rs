//! What the provider says of a link's checkout, and what that makes of the link.

use fos_core::storage::Tx;
use fos_core::{Error, Io, Result, english, new_id};
use fos_setup::providers::Usable;
use serde_json::{Value, json};

use super::checkout::{Checkout, Stage};
use super::{PaymentLink, PaymentStatus};
use crate::outbox::errand;

const OPERATION: &str = "settlePayment";

/// The output of `settlePayment`.
pub(super) struct Reading(Value);

pub(super) fn can_ask(module: &Usable<'_>) -> bool {
    module.manifest().operation(OPERATION).is_some()
}

/// With PayPal, this takes the money. The provider's refusal is a conflict.
pub(super) async fn ask(io: &mut Io<'_>, module: &Usable<'_>, link: &PaymentLink) -> Result<Reading> {
    if !can_ask(module) {
        return Err(Error::conflict(english!("cannot-be-asked-about-a-link", module = module.manifest().name)));
    }
    // A key that was used before would bring back that try's refusal. An order can be captured only once anyway.
    let answer = module.call(io, OPERATION, &json!({ "id": link.provider_id }), &new_id("req")).await?;
    answer.map(Reading).map_err(|fault| Error::conflict(fault.message))
}

impl Reading {
    fn is(&self, word: &str) -> bool {
        self.0[word] == true
    }

    /// Where an unpaid checkout stands now, or `None` if that is the end of its link.
    fn stage_after(&self, before: &Checkout) -> Option<Stage> {
        // A payment that the provider can no longer find may still arrive, so no second one is asked for.
        if self.is("pending") || self.is("gone") && before.stage == Stage::Clearing {
            Some(Stage::Clearing)
        } else if self.is("declined") && (before.is_renewable() || !self.is("lapsed")) {
            Some(Stage::Declined)
        } else if self.is("expired") && before.is_renewable() {
            Some(Stage::Expired)
        } else if self.is("lapsed") {
            None
        } else {
            Some(if before.stage == Stage::Declined { Stage::Declined } else { Stage::Waiting })
        }
    }

    /// Money that has come counts, whatever the staff said meanwhile. Hold the account's lock.
    pub async fn store(&self, tx: &mut Tx, asked: &PaymentLink) -> Result<(PaymentLink, Checkout)> {
        let mut link = PaymentLink::find(tx, &asked.account_id, &asked.id).await?;
        let mut checkout = Checkout::of(tx, &link).await?;
        if self.is("paid") {
            link.provider_id.clone_from(&asked.provider_id);
            checkout.save(tx, &link).await?;
            link.set_status(tx, PaymentStatus::Paid, None).await?;
        } else if link.status == PaymentStatus::Open && link.provider_id == asked.provider_id {
            match self.stage_after(&checkout) {
                None => link.set_status(tx, PaymentStatus::Void, self.0["reason"].as_str()).await?,
                Some(stage) if stage == checkout.stage => {}
                Some(stage) => {
                    checkout.stage = stage;
                    checkout.save(tx, &link).await?;
                    if stage == Stage::Declined {
                        let text = english!("a-payment-of-was-declined", label = link.label());
                        errand::note_event(tx, &link.contact_id, text).await?;
                    }
                }
            }
        }
        Ok((link, checkout))
    }
}
