//! Booking in a provider's calendar.

use fos_catalog::{Fault, Manifest};
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Io, Result, Time, new_id, say};
use fos_setup::providers::Usable;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Appointment, AppointmentStatus, remote};
use crate::records::Contact;

pub(crate) struct Booking<'a> {
    pub start: Time,
    pub name: &'a str,
    pub email: Option<&'a str>,
    pub time_zone: &'a str,
}

/// What the provider made of a booking.
pub(crate) struct Made {
    output: Value,
    module: String,
    start: Time,
    time_zone: String,
}

pub(crate) fn needs_email(calendar: &Manifest) -> bool {
    let schema = calendar.operation("book").map(|book| book.input_schema()).unwrap_or_default();
    schema["required"].as_array().is_some_and(|names| names.contains(&json!("email")))
}

pub(crate) fn not_booked(fault: Fault) -> Error {
    let doubt = say!("it-may-have-been-booked");
    Error::conflict(format!("{fault}{}", if fault.leaves_doubt() { doubt } else { "" }))
}

impl Booking<'_> {
    pub async fn make(
        &self,
        io: &mut Io<'_>,
        module: &Usable<'_>,
        account: &AccountId,
        key: &str,
    ) -> Result<Result<Made, Fault>> {
        let input = json!({ "start": self.start, "name": self.name, "email": self.email, "timeZone": self.time_zone });
        let outcome = module.call(io, "book", &input, key).await?;
        remote::forget(io.app(), account);
        let (module, time_zone) = (module.manifest().slug.clone(), self.time_zone.to_owned());
        Ok(outcome.map(|output| Made { output, module, start: self.start, time_zone }))
    }
}

impl Made {
    fn record(&self, made: &Value, contact: &Contact) -> Appointment {
        Appointment {
            id: new_id("apt"),
            contact_id: contact.id.clone(),
            contact_name: contact.name.clone(),
            module: self.module.clone(),
            provider_id: made["id"].as_str().unwrap_or_default().to_owned(),
            start: Time::deserialize(&made["start"]).unwrap_or(self.start),
            end: Time::deserialize(&made["end"]).ok(),
            time_zone: self.time_zone.clone(),
            status: match made["status"].as_str() {
                Some("pending" | "awaiting_host") => AppointmentStatus::Pending,
                _ => AppointmentStatus::Booked,
            },
            note: String::new(),
            service: None,
            staff: None,
            deposit_link_id: None,
            has_deposit: false,
            held_until: None,
            is_confirmed: false,
        }
    }

    /// The appointment, and those that repeat it. With `replacing`, it takes that one's place.
    pub async fn store(
        &self,
        tx: &mut Tx,
        contact: &Contact,
        replacing: Option<&Appointment>,
    ) -> Result<(Appointment, Vec<Appointment>)> {
        let (mut first, seat) = (self.record(&self.output, contact), self.output["seat"].as_str());
        match replacing {
            None => first.insert(tx, &contact.account_id, seat).await?,
            Some(old) => {
                (first.id, first.note) = (old.id.clone(), old.note.clone());
                first.save_time(tx, &contact.account_id).await?;
                tx.execute(fos_core::sql!(
                    "UPDATE appointments SET seat = $1 WHERE id = $2",
                    seat.map(str::to_owned),
                    first.id
                ))
                .await?;
            }
        }
        let mut repeats = Vec::new();
        for made in self.output["repeats"].as_array().into_iter().flatten() {
            let repeat = self.record(made, contact);
            repeat.insert(tx, &contact.account_id, made["seat"].as_str()).await?;
            repeats.push(repeat);
        }
        Ok((first, repeats))
    }
}
