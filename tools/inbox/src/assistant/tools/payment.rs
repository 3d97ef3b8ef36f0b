//! A payment link for a listed price. The model names the service, and the amount comes from the list.

use fos_catalog::EventKind;
use fos_catalog::schedule::is_same_name;
use fos_core::{Io, Result, new_id, sql};
use serde::Deserialize;
use serde_json::Value;

use super::{Stage, Tools, refusal};
use crate::payments::{self, OpenedLink, PaymentLink, Purpose};
use crate::records::Contact;
use crate::records::event::ASSISTANT;

/// In 24 hours: for one contact, and for the account.
const MOST_IN_A_DAY: [usize; 2] = [3, 100];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    service: String,
}

impl Tools<'_> {
    pub(super) async fn send_payment_link(&mut self, io: &mut Io<'_>, request: Request) -> Result<Value> {
        let business = &self.background.business;
        let service = business.services.iter().find(|service| is_same_name(&service.name, &request.service));
        let service = service.ok_or_else(|| refusal("Name one of `services`."))?;
        let price = service
            .price
            .as_ref()
            .filter(|price| !price.is_lowest())
            .and_then(|price| price.in_money(business.currency.as_deref()));
        let (amount, currency) =
            price.ok_or_else(|| refusal("This service has no fixed price. Hand over to a colleague."))?;
        let (name, account) = (service.name.clone(), self.account.id.clone());
        let words = format!("{name}: {amount} {currency}");
        if matches!(self.stage, Stage::Rehearsal) {
            return Ok(self.told(format!("{words}\n…")));
        }

        let (mut tx, thread) = self.write(io).await?;
        let earlier = sql!(
            "SELECT l.* FROM payment_links l JOIN events e ON e.subject = l.id AND e.kind = $1 AND e.source = $2
             WHERE l.contact_id = $3 AND l.status = 'open' AND l.description = $4 AND l.amount = $5 AND l.currency = $6",
            EventKind::PaymentRequested,
            ASSISTANT,
            thread.contact_id,
            name,
            amount,
            currency
        );
        if let Some(link) = tx.optional::<PaymentLink>(earlier).await? {
            let text = format!("{words}\n{}", link.url);
            let done =
                if self.said.contains(&text) { self.told(text) } else { self.tell(&mut tx, &thread, text).await? };
            return tx.commit().await.map(|()| done);
        }
        // The full price on top of a deposit would be too much.
        if self.appointments.iter().any(|own| own.deposit_link_id.is_some() && own.service.as_ref() == Some(&name)) {
            return Err(refusal("They have a deposit for this. For the rest, hand over to a colleague."));
        }
        let is_capped = self.count_today(&mut tx, EventKind::PaymentRequested, Some(&thread.contact_id)).await?
            >= MOST_IN_A_DAY[0]
            || self.count_today(&mut tx, EventKind::PaymentRequested, None).await? >= MOST_IN_A_DAY[1];
        let module = payments::module_for_deposits(&mut tx, self.app, &account).await?.filter(|_| !is_capped);
        let module = module.ok_or_else(|| refusal("You may send no more links today. Hand over to a colleague."))?;
        let contact = Contact::find(&mut tx, &account, &thread.contact_id).await?;
        drop(tx);
        let opened = OpenedLink::open(io, &module, &contact, (amount, currency), name, &new_id("req")).await?;

        let (mut tx, thread) = self.write_after(io, &thread).await?;
        let link = opened.store(&mut tx, Purpose::Bill(ASSISTANT)).await?;
        let done = self.tell(&mut tx, &thread, format!("{words}\n{}", link.url)).await?;
        tx.commit().await.map(|()| done)
    }
}
