//! The category's operations, as `runOperation` asks them of the modules that need no key.

use fos_catalog::{BuiltIn, Config};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, Error, Io, Result, Time, say, sql, text};
use fos_setup::providers::built_in::{KeylessCall, KeylessWork};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::appointments::diary::{Diary, Wish};
use crate::appointments::provider::{self, Booking};
use crate::appointments::source::Calendar;
use crate::appointments::zone;
use crate::customers::strangers;
use crate::records::{Contact, Thread};

pub(super) struct Operations;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Input {
    start: Time,
    end: Option<Time>,
    time_zone: String,
    #[serde(default)]
    name: String,
    email: Option<String>,
}

#[async_trait::async_trait]
impl KeylessWork for Operations {
    async fn appointments(&self, tx: &mut Tx, account: &AccountId, settings: Option<&Config>) -> Result<Vec<Time>> {
        let query = sql!(
            "SELECT starts_at, staff FROM appointments
             WHERE account_id = $1 AND starts_at > $2 AND module = $3 AND status IN ('booked', 'pending') ORDER BY starts_at",
            account, tx.now(), BuiltIn::Booking.slug()
        );
        let (booked, diary): (Vec<(Time, Option<String>)>, _) = (tx.all(query).await?, settings.map(Diary::of));
        let is_left_out = |(start, staff): &(Time, Option<String>)| match &diary {
            Some(Ok(diary)) => {
                let person = diary.staff.iter().find(|person| Some(&person.name) == staff.as_ref());
                !diary.openings(person, (*start, *start)).iter().any(|(opens, closes)| (opens..closes).contains(&start))
            }
            unread => unread.is_none(),
        };
        Ok(booked.into_iter().filter(is_left_out).map(|(start, _)| start).collect())
    }

    async fn run(&self, io: &mut Io<'_>, call: KeylessCall<'_>) -> Result<Value> {
        let (app, account) = (io.app(), call.account);
        let mut tx = io.read_as(BypassReason::Visitor, account).await?;
        if call.operation == "sendMessage" {
            // The outbox has put it in the thread, which is all that there is to sending it.
            let thread =
                Thread::at(&mut tx, account, BuiltIn::Website.slug(), call.input["to"].as_str().unwrap_or_default())
                    .await?;
            return match thread.filter(|thread| strangers::is_chat(&tx, thread)) {
                Some(_) => Ok(json!({ "id": call.key })),
                None => Err(Error::invalid("to", say!("name-a-visitor-who-has-written"))),
            };
        }
        let calendar = Calendar::of(&mut tx, app, account, call.operation).await?;
        drop(tx);
        let Input { start, end, time_zone, name, email } = serde_json::from_value(call.input)?;
        if let Some(end) = end {
            if end <= start {
                return Err(Error::invalid("end", say!("the-period-must-end-after-it")));
            }
            let free = calendar.free(io, account, Wish::default(), (start, end), &time_zone).await?;
            return Ok(json!({ "slots": zone::written(&free, &time_zone) }));
        }

        let (name, email) = (text::name("name", &name)?, email.map(|email| text::email("email", &email)).transpose()?);
        let (events, made) = match &calendar {
            Calendar::Own(own) => (own.events(io, account, (start, start), false).await?, None),
            Calendar::Provider(module) => {
                let booking = Booking { start, name: &name, email: email.as_deref(), time_zone: &time_zone };
                (
                    Vec::new(),
                    Some(Box::pin(booking.make(io, module, account, call.key)).await?.map_err(provider::not_booked)?),
                )
            }
        };
        let mut tx = io.write_as(BypassReason::Visitor, account).await?;
        tx.lock(account).await?;
        let known = match &email {
            Some(email) => Contact::by_email(&mut tx, account, email).await?,
            None => None,
        };
        let contact = known.unwrap_or_else(|| Contact { email, ..Contact::new(&tx, account, &name) });
        contact.save(&mut tx).await?;
        let appointment = match (&calendar, made) {
            (_, Some(made)) => made.store(&mut tx, &contact, None).await?.0,
            (Calendar::Own(own), None) => {
                let place = own.place(&mut tx, account, Wish::default(), start, &events).await?;
                own.book(&mut tx, &contact, start, place, &time_zone).await?
            }
            (Calendar::Provider(_), None) => return Err(Error::no_such("calendar")),
        };
        appointment.report(&mut tx, account).await?;
        tx.commit().await?;
        let written = |time: Time| zone::timestamp(time).to_string();
        Ok(json!({ "id": appointment.id, "start": written(appointment.start), "end": appointment.end.map(written) }))
    }
}
