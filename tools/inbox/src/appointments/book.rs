//! Finding a free time, and booking it.

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Preview, Reader, Risk, Row, Rows, Spec};
use fos_core::language::Locale;
use fos_core::storage::Tx;
use fos_core::{Access, App, Error, Result, Time, say, text, wording};
use fos_language::DateStyle;
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::appointment::when;
use super::diary::Wish;
use super::provider::{self, Booking};
use super::source::Calendar;
use super::{Appointment, AppointmentStatus, zone};
use crate::outbox::errand;
use crate::records::{Contact, Thread};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListFreeSlots {
    /// A date, or a date and a time. With no offset, it is read in the time zone.
    start: String,
    /// Not included: for one day, give the next day's date.
    end: String,
    /// If left out, the business profile's.
    time_zone: Option<String>,
    /// From listServices. Left out, the first.
    service: Option<String>,
    /// Left out, anyone.
    staff: Option<String>,
    /// The times that this appointment could be moved to.
    appointment_id: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FreeSlots {
    /// When each starts, the earliest first, written with the time zone's offset.
    pub slots: Vec<String>,
    pub time_zone: String,
}

impl FreeSlots {
    /// A row for each day. It leads to the booking form, where it is known whom to book.
    fn draw(self, reader: &Reader<'_>) -> Rows {
        let page = reader.contact.map_or_else(|| "appointments".to_owned(), |id| format!("contacts/{id}/book"));
        let starts = self.slots.iter().filter_map(|slot| slot.parse::<Timestamp>().ok()?.in_tz(&self.time_zone).ok());
        let starts: Vec<_> = starts.collect();
        let rows = starts.chunk_by(|a, b| a.date() == b.date()).map(|day| {
            let href = reader.path(&format!("{page}?from={}", day[0].date()));
            let times = day.iter().map(|start| reader.locale.time_of_day(start.time()));
            times.fold(Row::new(reader.locale.date(day[0].date(), DateStyle::Spoken), href), Row::with)
        });
        let title = reader.locale.say(&wording!("rows-free-times", zone = reader.locale.zone_name(&self.time_zone)));
        Rows::new(title, rows, false, reader.path(&page))
    }
}

impl Action for ListFreeSlots {
    const SPEC: Spec =
        Spec::new("listFreeSlots", Access::Member, Risk::Read, "The times that are free in the account's calendar.");
    const EXPOSURE: Exposure = Exposure::runs("Find free times", Authors::Server);
    const ROWS: Option<DrawRows<FreeSlots>> = Some(FreeSlots::draw);
    type Output = FreeSlots;

    async fn run(self, call: &mut Call) -> Result<FreeSlots> {
        let (app, account, tx) = (call.app.clone(), call.scope.account().clone(), call.store.read().await?);
        let moving = match &self.appointment_id {
            Some(id) => Some(Appointment::find(tx, &account.id, id).await?),
            None => None,
        };
        let calendar = match &moving {
            Some(appointment) => Calendar::holding(tx, &app, &account.id, appointment).await,
            None => Calendar::of(tx, &app, &account.id, "listSlots").await,
        };
        let time_zone =
            zone::choose(tx, &account, self.time_zone, None, calendar.as_ref().ok().and_then(Calendar::diary)).await?;
        let start = zone::instant("start", &self.start, &time_zone)?.max(tx.now());
        let end = zone::instant("end", &self.end, &time_zone)?;
        if end <= start {
            return Err(Error::invalid("end", say!("the-period-must-end-after")));
        }
        let calendar = calendar?;
        let wish = Wish { moving: moving.as_ref(), ..wish(&calendar, &self.service, &self.staff)? };
        let starts = calendar.free(&mut call.store.io(), &account.id, wish, (start, end), &time_zone).await?;
        Ok(FreeSlots { slots: zone::written(&starts, &time_zone), time_zone })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BookAppointment {
    contact_id: String,
    /// A date and a time. With no offset, it is read in the time zone.
    start: String,
    /// If left out, the contact's, or else the business profile's.
    time_zone: Option<String>,
    /// For the calendar's invitation, which some calendars insist on. It is saved if the contact has none.
    email: Option<String>,
    /// A confirmation is sent in this thread.
    thread_id: Option<String>,
    /// From listServices. Left out, the first.
    service: Option<String>,
    /// Left out, anyone.
    staff: Option<String>,
}

struct Planned<'a> {
    contact: Contact,
    time_zone: String,
    start: Time,
    email: Option<String>,
    calendar: Calendar<'a>,
}

impl BookAppointment {
    async fn plan<'a>(&self, tx: &mut Tx, app: &'a App, account: &Account) -> Result<Planned<'a>> {
        let contact = Contact::find(tx, &account.id, &self.contact_id).await?;
        let calendar = Calendar::of(tx, app, &account.id, "book").await;
        let diary = calendar.as_ref().ok().and_then(Calendar::diary);
        let time_zone = zone::choose(tx, account, self.time_zone.clone(), contact.time_zone.clone(), diary).await?;
        let start = zone::instant("start", &self.start, &time_zone)?;
        if start <= tx.now() {
            return Err(Error::invalid("start", say!("that-time-has-passed")));
        }
        let email = self.email.clone().filter(|typed| !typed.trim().is_empty()).or(contact.email.clone());
        let email = email.map(|email| text::email("email", &email)).transpose()?;
        if let Some(id) = &self.thread_id {
            errand::thread_of(tx, &contact, id).await?;
        }
        let calendar = calendar?;
        let module = calendar.module();
        wish(&calendar, &self.service, &self.staff)?;
        if email.is_none() && provider::needs_email(module.manifest()) {
            let message = say!("needs-this-persons-email-address", module = module.manifest().label());
            return Err(Error::invalid("email", message));
        }
        Ok(Planned { contact, time_zone, start, email, calendar })
    }
}

impl Action for BookAppointment {
    const SPEC: Spec = Spec::new(
        "bookAppointment",
        Access::Member,
        Risk::Confirm,
        "Book a free time for a contact in the account's calendar, and confirm it in a thread if one is named.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Book an appointment", Authors::Others);
    type Output = Appointment;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (app, account, tx) = (call.app.clone(), call.scope.account().clone(), call.store.read().await?);
        let Planned { contact, time_zone, start, email, calendar } = self.plan(tx, &app, &account).await?;
        let told = if self.thread_id.is_some() { say!("a-confirmation-is-sent-in-their") } else { "" };
        Ok(Preview::new(Self::EXPOSURE.title)
            .with(say!("for"), contact.name)
            .with(say!("when"), when(start, &time_zone))
            .with(
                say!("service"),
                calendar
                    .diary()
                    .and_then(|diary| diary.service(self.service.as_deref()).ok())
                    .map_or("", |it| &it.name),
            )
            .with(say!("with"), self.staff.clone().unwrap_or_default())
            .with(say!("calendar"), calendar.module().manifest().label())
            .with(say!("email"), email.unwrap_or_default())
            .with(say!("message"), told))
    }

    async fn run(self, call: &mut Call) -> Result<Appointment> {
        let (app, account, tx) = (call.app.clone(), call.scope.account().clone(), call.store.read().await?);
        let Planned { contact, time_zone, start, email, calendar } = self.plan(tx, &app, &account).await?;
        let (appointment, repeats) = match &calendar {
            Calendar::Own(own) => {
                let events = own.events(&mut call.store.io(), &account.id, (start, start), false).await?;
                let tx = call.store.write().await?;
                let place =
                    own.place(tx, &account.id, wish(&calendar, &self.service, &self.staff)?, start, &events).await?;
                let contact = with_email(tx, &contact, email).await?;
                (own.book(tx, &contact, start, place, &time_zone).await?, Vec::new())
            }
            Calendar::Provider(module) => {
                let key = call.begin_effect().await?;
                let booking = Booking { start, name: &contact.name, email: email.as_deref(), time_zone: &time_zone };
                let made = booking
                    .make(&mut call.store.io(), module, &account.id, &key)
                    .await?
                    .map_err(provider::not_booked)?;
                let tx = call.store.write().await?;
                let contact = with_email(tx, &contact, email).await?;
                made.store(tx, &contact, None).await?
            }
        };
        let (tx, module) = (call.store.write().await?, calendar.module());
        for made in [&appointment].into_iter().chain(&repeats) {
            made.report(tx, &account.id).await?;
        }
        if let Some(id) = &self.thread_id {
            let thread = Thread::find(tx, &account.id, id).await?;
            let text = Locale::of_contact(tx, &account.id, &thread.contact_id)
                .await?
                .during(|| confirmation(&appointment, &repeats));
            errand::queue_or_fail(tx, &thread, call.scope.actor(), text).await?;
        }
        call.audit(format!("{}: {}", module.manifest().name, appointment.id));
        Ok(appointment)
    }
}

fn confirmation(first: &Appointment, repeats: &[Appointment]) -> String {
    let opening = match first.status {
        AppointmentStatus::Pending => {
            say!("your-appointment-on-is-requested", when = first.when())
        }
        _ => say!("your-appointment-is-booked-for", when = first.when()),
    };
    match repeats.last() {
        Some(last) => {
            say!("it-is-the-first-of-and-the", opening, count = repeats.len() + 1, when = last.when())
        }
        None => opening,
    }
}

fn wish<'a>(calendar: &Calendar<'_>, service: &'a Option<String>, staff: &'a Option<String>) -> Result<Wish<'a>> {
    let given = |typed: &'a Option<String>| typed.as_deref().filter(|typed| !typed.trim().is_empty());
    let wish = Wish { service: given(service), staff: given(staff), ..Wish::default() };
    match calendar.diary() {
        Some(diary) => diary.service(wish.service).map(|_| wish),
        None if wish.service.is_none() && wish.staff.is_none() => Ok(wish),
        None => Err(Error::invalid(
            "service",
            say!("has-no-services-or-staff", module = calendar.module().manifest().label()),
        )),
    }
}

/// The contact as it is now, with the address if it had none.
async fn with_email(tx: &mut Tx, contact: &Contact, email: Option<String>) -> Result<Contact> {
    let mut contact = Contact::find(tx, &contact.account_id, &contact.id).await?;
    if contact.email.is_none() && email.is_some() {
        contact.email = email;
        contact.save(tx).await?;
    }
    Ok(contact)
}
