//! Giving an appointment another time.

use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Error, Io, Result, Time, english, say, wording};
use schemars::JsonSchema;
use serde::Deserialize;

use super::appointment::{Details, when};
use super::diary::Wish;
use super::provider::{self, Booking, Made};
use super::remote::Event;
use super::source::Calendar;
use super::{Appointment, AppointmentStatus, calendar, guest, zone};
use crate::records::{Contact, Message};

/// A move, as far as it can be made outside a transaction.
pub(crate) enum Prepared {
    /// With the connected calendar's events.
    Own(Vec<Event>),
    /// The new time is booked and the old one cancelled, or else this is left to do.
    Provider(Made, Option<String>),
}

pub(crate) fn check_movable(appointment: &Appointment) -> Result<()> {
    match appointment.status {
        AppointmentStatus::Booked | AppointmentStatus::Pending => Ok(()),
        _ => Err(Error::conflict(say!("this-appointment-is-cancelled-or-over"))),
    }
}

pub(crate) async fn prepare(
    io: &mut Io<'_>,
    calendar: &Calendar<'_>,
    account: &AccountId,
    old: &Appointment,
    start: Time,
    key: &str,
) -> Result<Prepared> {
    let module = match calendar {
        Calendar::Own(own) => return own.events(io, account, (start, start), false).await.map(Prepared::Own),
        Calendar::Provider(module) => module,
    };
    let mut tx = io.read_as(fos_core::storage::BypassReason::Visitor, account).await?;
    let email =
        Details::of(&mut tx, old).await?.guest_email.or(Contact::find(&mut tx, account, &old.contact_id).await?.email);
    drop(tx);
    let booking = Booking { start, name: &old.contact_name, email: email.as_deref(), time_zone: &old.time_zone };
    let made = booking.make(io, module, account, key).await?.map_err(provider::not_booked)?;
    let left = match calendar::cancel(io, account, old).await {
        Err(error @ Error::Internal(_)) => return Err(error),
        outcome => {
            outcome.unwrap_or_else(|refusal| Some(english!("remove-it-from-the-calendar-with-refusal", refusal)))
        }
    };
    Ok(Prepared::Provider(made, left))
}

/// Hold the account's lock.
pub(crate) async fn finish(
    tx: &mut Tx,
    calendar: &Calendar<'_>,
    account: &AccountId,
    wish: Wish<'_>,
    start: Time,
    prepared: Prepared,
) -> Result<Appointment> {
    let id = wish.moving.map_or("", |moving| moving.id.as_str());
    let mut old = Appointment::find(tx, account, id).await?;
    match (calendar, prepared) {
        (Calendar::Own(own), Prepared::Own(events)) => {
            check_movable(&old)?;
            let place = own.place(tx, account, Wish { moving: Some(&old), ..wish }, start, &events).await?;
            let moved = Appointment { start, end: Some(place.end), staff: place.staff, is_confirmed: false, ..old };
            moved.save_time(tx, account).await.map(|()| moved)
        }
        (_, Prepared::Provider(made, left)) => {
            if let Some(left) = left {
                old.note =
                    say!("note-moved-from-when-left", note = old.note, when = old.when(), left).trim().to_owned();
            }
            let contact = Contact::find(tx, account, &old.contact_id).await?;
            Ok(made.store(tx, &contact, Some(&old)).await?.0)
        }
        _ => Err(anyhow::anyhow!("a move was prepared for another calendar").into()),
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct MoveAppointment {
    id: String,
    /// A date and a time. With no offset, it is read in the business's time zone.
    start: String,
    /// Left out, it stays with the same person.
    staff: Option<String>,
    /// Sends the new time in their conversation.
    #[serde(default)]
    tell_customer: bool,
}

impl MoveAppointment {
    async fn plan<'a>(&self, call: &mut Call, app: &'a fos_core::App) -> Result<(Appointment, Calendar<'a>, Time)> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let old = Appointment::find(tx, &account.id, &self.id).await?;
        check_movable(&old)?;
        let calendar = Calendar::holding(tx, app, &account.id, &old).await?;
        let zone =
            zone::choose(tx, account, None, None, calendar.diary()).await.unwrap_or_else(|_| old.time_zone.clone());
        let start = zone::instant("start", &self.start, &zone)?;
        if start <= tx.now() {
            return Err(Error::invalid("start", say!("that-time-has-passed")));
        }
        if self.tell_customer {
            guest::thread_to_tell(tx, &account.id, &old).await?;
        }
        Ok((old, calendar, start))
    }
}

impl Action for MoveAppointment {
    const SPEC: Spec = Spec::new(
        "moveAppointment",
        Access::Member,
        Risk::Confirm,
        "Move an appointment to another free time, and tell the customer if asked to.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Move an appointment", Authors::Others);
    type Output = Appointment;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let app = call.app.clone();
        let (old, calendar, start) = self.plan(call, &app).await?;
        let zone = calendar.diary().map_or(old.time_zone.clone(), |diary| diary.zone_name());
        Ok(Preview::new(Self::EXPOSURE.title)
            .with(say!("for"), &old.contact_name)
            .with(say!("from"), when(old.start, &zone))
            .with(say!("to"), when(start, &zone))
            .with(say!("with"), self.staff.clone().unwrap_or_default())
            .with(
                say!("message"),
                if self.tell_customer { say!("the-new-time-is-sent") } else { say!("they-are-not-told") },
            ))
    }

    async fn run(self, call: &mut Call) -> Result<Appointment> {
        let (app, account) = (call.app.clone(), call.scope.account_id().clone());
        let (old, calendar, start) = self.plan(call, &app).await?;
        if start == old.start && (self.staff.is_none() || self.staff == old.staff) {
            return Ok(old);
        }
        let key = if calendar.diary().is_some() { String::new() } else { call.begin_effect().await? };
        let prepared = prepare(&mut call.store.io(), &calendar, &account, &old, start, &key).await?;
        let (tx, actor) = (call.store.write().await?, call.scope.actor());
        let wish = Wish { staff: self.staff.as_deref(), moving: Some(&old), ..Wish::default() };
        let moved = finish(tx, &calendar, &account, wish, start, prepared).await?;
        if let Some(thread) = guest::thread_of(tx, &account, &moved).await? {
            let line = wording!("booking-moved-here", name = actor.name.as_str(), from = old.start, to = moved.start);
            Message::event(tx, &thread, line).append(tx, &thread).await?;
        }
        if self.tell_customer {
            guest::tell_customer(tx, &account, &moved, true, actor).await?;
        }
        call.audit(&moved.id);
        Ok(moved)
    }
}
