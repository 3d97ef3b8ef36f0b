//! Finding a free time and booking it, by the rules that hold for a visitor.

use fos_catalog::EventKind;
use fos_core::storage::Tx;
use fos_core::{DAY, Error, Io, MINUTE, Result, Time, english, sql, wording};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Stage, Tools, refusal};
use crate::appointments::diary::Wish;
use crate::appointments::provider::{self, Booking};
use crate::appointments::source::{Calendar, Own};
use crate::appointments::{self, Appointment, deposit, guest, zone};
use crate::customers::strangers;
use crate::outbox::letter;
use crate::payments::{self, PaymentLink};
use crate::records::event::ASSISTANT;
use crate::records::{Contact, Thread};

const DAYS_SEARCHED: u32 = 28;
const DAYS_GIVEN: usize = 7;
const MOST_TIMES_A_DAY: usize = 24;
/// Appointments to come, with which a customer is booked no more.
const MOST_OPEN: usize = 2;
/// In 24 hours: for anyone, and for website visitors, who can each be a new person at will.
const MOST_IN_A_DAY: [usize; 2] = [60, 15];
pub(super) const TAKEN: &str = "That time is not free. List the free times and offer another.";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Search {
    from: Option<String>,
    service: Option<String>,
    staff: Option<String>,
    appointment: Option<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    start: String,
    service: Option<String>,
    staff: Option<String>,
}

/// A provider's calendar has no services or staff to choose from.
fn wish<'w>(calendar: &Calendar<'_>, service: &'w Option<String>, staff: &'w Option<String>) -> Wish<'w> {
    let own = |name: &'w Option<String>| name.as_deref().filter(|_| calendar.diary().is_some());
    Wish { service: own(service), staff: own(staff), moving: None, is_visitors: true }
}

impl<'a> Tools<'a> {
    /// With the zone in which its times are read and said.
    pub(super) async fn calendar(
        &self,
        io: &mut Io<'_>,
        holding: Option<&Appointment>,
    ) -> Result<(Calendar<'a>, String)> {
        let mut tx = self.read(io).await?;
        let calendar = match holding {
            Some(appointment) => Calendar::holding(&mut tx, self.app, &self.account.id, appointment).await?,
            None => Calendar::of(&mut tx, self.app, &self.account.id, "book").await?,
        };
        let zone =
            calendar.diary().map_or_else(|| self.background.business.zone_name().to_owned(), |diary| diary.zone_name());
        Ok((calendar, zone))
    }

    pub(super) async fn check_free(
        &self,
        io: &mut Io<'_>,
        calendar: &Calendar<'_>,
        wish: Wish<'_>,
        start: Time,
        zone: &str,
    ) -> Result<()> {
        let is_ahead = start > self.app.now();
        let period = if calendar.diary().is_some() { (start, start + MINUTE) } else { (start, start + DAY) };
        let is_free = is_ahead && calendar.free(io, &self.account.id, wish, period, zone).await?.contains(&start);
        if is_free { Ok(()) } else { Err(refusal(TAKEN)) }
    }

    pub(super) async fn free_times(&mut self, io: &mut Io<'_>, search: Search) -> Result<Value> {
        let moving = search.appointment.map(|number| self.appointment(number)).transpose()?.flatten();
        let ((calendar, zone), now) = (self.calendar(io, moving.as_ref()).await?, self.app.now());
        let from =
            search.from.as_ref().map(|day| zone::instant("from", day, &zone)).transpose()?.unwrap_or(now).max(now);
        let wish = Wish { moving: moving.as_ref(), ..wish(&calendar, &search.service, &search.staff) };
        let starts = calendar.free(io, &self.account.id, wish, (from, from + DAYS_SEARCHED * DAY), &zone).await?;
        let (written, mut days) = (zone::written(&starts, &zone), Vec::new());
        for day in written.chunk_by(|one, other| one.get(..10) == other.get(..10)).take(DAYS_GIVEN) {
            let date = day[0].get(..10).and_then(|date| date.parse::<jiff::civil::Date>().ok());
            let spread: Vec<_> = day.iter().step_by(day.len().div_ceil(MOST_TIMES_A_DAY)).collect();
            days.push(json!({ "day": date.map(|date| date.strftime("%A %-d %B").to_string()), "starts": spread }));
        }
        self.used.insert(english!("free-times"));
        Ok(json!({ "timeZone": zone, "days": days }))
    }

    pub(super) async fn book(&mut self, io: &mut Io<'_>, request: Request) -> Result<Value> {
        let (calendar, zone) = self.calendar(io, None).await?;
        let (start, wish) =
            (zone::instant("start", &request.start, &zone)?, wish(&calendar, &request.service, &request.staff));
        // After a crash, or a second "yes".
        let when = appointments::when(start, &zone);
        if self.appointments.iter().any(|own| own.start == start)
            || self.rehearsed.iter().any(|told| told.contains(&when))
        {
            return Ok(json!({ "done": true, "next": "They have this appointment already. Say so." }));
        } else if self.lacks_details {
            return Err(refusal(
                "Ask for their name and an email address or phone number first, and call noteDetails.",
            ));
        } else if self.appointments.len() >= MOST_OPEN {
            return Err(refusal("They have appointments to come already. For another, hand over to a colleague."));
        }
        self.check_free(io, &calendar, wish, start, &zone).await?;
        let service = calendar
            .diary()
            .map(|diary| Ok::<_, Error>((diary.service(wish.service)?, diary.currency.as_deref())))
            .transpose()?;
        let price = service.and_then(|(service, currency)| service.deposit.as_ref()?.in_money(currency));
        let deposit =
            price.zip(payments::module_for_deposits(&mut *self.read(io).await?, self.app, &self.account.id).await?);
        if matches!(self.stage, Stage::Rehearsal) {
            let wording = match &deposit {
                Some(((amount, currency), _)) => deposit_wording(&when, &self.locale.money(amount, currency), "…"),
                None => wording!("guest-booked", when = when.as_str()),
            };
            let what = service.map(|(service, _)| format!("{}: ", service.name)).unwrap_or_default();
            return Ok(self.told(format!("{what}{}", self.locale.say(&wording))));
        }
        let Calendar::Own(own) = &calendar else { return self.book_at_provider(io, &calendar, start, &zone).await };
        let (thread, contact, appointment) = self.book_here(io, own, (wish, start), &zone, deposit.is_some()).await?;
        self.appointments.push(appointment.clone());
        let Some((price, module)) = deposit else { return Ok(self.told(self.confirmation(&appointment, false))) };

        deposit::ask_for(io, &module, &contact, &appointment, price).await?;
        let (mut tx, thread) = self.write_after(io, &thread).await?;
        let appointment = Appointment::find(&mut tx, &self.account.id, &appointment.id).await?;
        let text = match &appointment.deposit_link_id {
            Some(id) => {
                let PaymentLink { amount, currency, url, .. } =
                    PaymentLink::find(&mut tx, &self.account.id, id).await?;
                let words = self.locale.say(&deposit_wording(
                    &self.locale.during(|| appointment.when()),
                    &self.locale.money(&amount, &currency),
                    &url,
                ));
                format!("{}: {words}", self.locale.during(|| appointment.what()))
            }
            None => self.confirmation(&appointment, false),
        };
        let done = self.tell(&mut tx, &thread, text).await?;
        tx.commit().await.map(|()| done)
    }

    async fn book_here(
        &self,
        io: &mut Io<'_>,
        own: &Own<'_>,
        (wish, start): (Wish<'_>, Time),
        zone: &str,
        needs_deposit: bool,
    ) -> Result<(Thread, Contact, Appointment)> {
        let events = own.events(io, &self.account.id, (start, start), false).await?;
        let (mut tx, thread) = self.write(io).await?;
        self.check_caps(&mut tx, &thread).await?;
        let place = own.place(&mut tx, &self.account.id, wish, start, &events).await.map_err(taken)?;
        let contact = Contact::find(&mut tx, &self.account.id, &thread.contact_id).await?;
        let mut appointment = own.book(&mut tx, &contact, start, place, zone).await?;
        if needs_deposit {
            deposit::hold(&mut tx, &self.account.id, &mut appointment).await?;
        }
        self.record(&mut tx, &thread, &contact, &appointment).await?;
        tx.commit().await.map(|()| (thread, contact, appointment))
    }

    async fn book_at_provider(
        &mut self,
        io: &mut Io<'_>,
        calendar: &Calendar<'_>,
        start: Time,
        zone: &str,
    ) -> Result<Value> {
        let (module, account) = (calendar.module(), self.account.id.clone());
        let (mut tx, thread) = self.write(io).await?;
        self.check_caps(&mut tx, &thread).await?;
        let contact = Contact::find(&mut tx, &account, &thread.contact_id).await?;
        let (email, time) = (contact.email.as_deref(), format!("time {account} {start}"));
        if email.is_none() && provider::needs_email(module.manifest()) {
            return Err(refusal("Ask for their email address first, and call noteDetails."));
        }
        // The provider mails the address, which may be anyone's. Most providers look and then write, so one asks at a time.
        if !letter::count_recipient(&mut tx, email.unwrap_or(&contact.id)).await?
            || !strangers::reserve(&mut tx, &time).await?
        {
            return Err(refusal(TAKEN));
        }
        tx.commit().await?;
        let key = self.app.vault().digest("assistant booking", &format!("{} {start}", thread.id));
        let outcome =
            Booking { start, name: &contact.name, email, time_zone: zone }.make(io, module, &account, &key).await;

        let (mut tx, thread) = self.write_after(io, &thread).await?;
        strangers::release(&mut tx, &time).await?;
        let done = match outcome {
            Ok(Ok(made)) => {
                let contact = Contact::find(&mut tx, &account, &thread.contact_id).await?;
                let (appointment, _) = made.store(&mut tx, &contact, None).await?;
                self.record(&mut tx, &thread, &contact, &appointment).await?;
                self.appointments.push(appointment.clone());
                Ok(self.told(self.confirmation(&appointment, false)))
            }
            Ok(Err(fault)) if fault.leaves_doubt() => {
                thread
                    .raise(
                        &mut tx,
                        wording!("booking-in-doubt", when = start, calendar = module.manifest().name.as_str()),
                    )
                    .await?;
                Err(refusal("It is not known whether that was booked. Do not try again. Hand over to a colleague."))
            }
            Ok(Err(fault)) => Err(provider::not_booked(fault)),
            Err(error) => Err(error),
        };
        tx.commit().await.and(done)
    }

    /// These count what is stored, so they hold through retries and on every node.
    async fn check_caps(&self, tx: &mut Tx, thread: &Thread) -> Result<()> {
        let is_visitor = strangers::is_public_channel(tx, &thread.channel);
        let open = Appointment::to_come(tx, thread, is_visitor).await?.len();
        let by_visitors = sql!(
            "SELECT COUNT(*) FROM appointments p JOIN threads t ON t.id = p.thread_id
             WHERE p.account_id = $1 AND p.starts_at > $2 AND p.booked_by = $3 AND p.status <> 'cancelled' AND t.channel = $4
             AND NOT EXISTS (SELECT 1 FROM events e WHERE e.subject = p.id AND e.kind = $5 AND e.at <= $6)",
            self.account.id,
            tx.now(),
            ASSISTANT,
            thread.channel,
            EventKind::Booked,
            tx.now() - DAY
        );
        let is_full = self.count_today(tx, EventKind::Booked, None).await? >= MOST_IN_A_DAY[0]
            || is_visitor && tx.one::<usize>(by_visitors).await? >= MOST_IN_A_DAY[1];
        if open >= MOST_OPEN || is_full {
            Err(refusal("You may book no more today. Hand over to a colleague."))
        } else {
            Ok(())
        }
    }

    async fn record(&self, tx: &mut Tx, thread: &Thread, contact: &Contact, appointment: &Appointment) -> Result<()> {
        let guest_email = contact.email.as_ref().filter(|_| strangers::is_chat(tx, thread));
        let update = sql!(
            "UPDATE appointments SET thread_id = $1, guest_email = $2, booked_by = $3 WHERE id = $4",
            thread.id,
            guest_email,
            ASSISTANT,
            appointment.id
        );
        tx.execute(update).await?;
        appointment.save(tx, &self.account.id).await?;
        if appointment.held_until.is_none() {
            super::voice::say(tx, thread, self.confirmation(appointment, false), Vec::new()).await?.ok();
            guest::mail(tx, &self.account.id, appointment, false).await?;
        }
        Ok(())
    }

    pub(super) fn confirmation(&self, appointment: &Appointment, has_moved: bool) -> String {
        let standing = format!(
            "{}: {}",
            self.locale.during(|| appointment.what()),
            guest::standing(appointment, has_moved, &self.locale)
        );
        let link = self.background.business.origin.clone() + &guest::path(self.app, &self.account.id, &appointment.id);
        let manage = self.locale.say(&wording!("guest-manage", link = link.as_str()));
        if self.background.business.has_booking_page { format!("{standing}\n{manage}") } else { standing }
    }
}

fn deposit_wording(when: &str, amount: &str, link: &str) -> fos_core::language::Wording {
    wording!("assistant-deposit", when = when, amount = amount, link = link)
}

pub(super) fn taken(error: Error) -> Error {
    if matches!(error, Error::Conflict(_)) { refusal(TAKEN) } else { error }
}
