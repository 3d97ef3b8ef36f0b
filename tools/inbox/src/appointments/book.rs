//! Finding a free time, and booking it.

use fos_catalog::{Category, Fault, Manifest};
use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, DrawRows, Exposure, Preview, Reader, Risk, Row, Rows, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, App, Error, Result, Time, new_id, text, wording};
use fos_setup::providers::Usable;
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::appointment::when;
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
            let times = day.iter().map(|start| start.strftime("%H:%M").to_string());
            times.fold(Row::new(day[0].strftime("%A %-d %B").to_string(), href), Row::with)
        });
        let title = reader.locale.say(&wording!("rows-free-times", zone = self.time_zone.replace('_', " ").as_str()));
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
        let time_zone = zone::choose(tx, &account, self.time_zone, None).await?;
        let start = zone::instant("start", &self.start, &time_zone)?.max(tx.now());
        let end = zone::instant("end", &self.end, &time_zone)?;
        if end <= start {
            return Err(Error::invalid("end", "The period must end after it starts, and in the future."));
        }
        let module = Usable::offering(tx, &app, &account.id, Category::Calendar, "listSlots").await?;
        let input = json!({ "start": start, "end": end, "timeZone": time_zone });
        let found = module
            .call(&mut call.store.io(), "listSlots", &input, "")
            .await?
            .map_err(|fault| Error::conflict(fault.message))?;
        let mut starts: Vec<_> = found["slots"].as_array().into_iter().flatten().filter_map(read_time).collect();
        starts.retain(|slot| (start..end).contains(slot));
        starts.sort();
        let written = |slot: Time| {
            let local = Timestamp::from_millisecond(slot.millis()).ok()?.in_tz(&time_zone).ok()?;
            Some(local.strftime("%FT%T%:z").to_string())
        };
        Ok(FreeSlots { slots: starts.into_iter().filter_map(written).collect(), time_zone })
    }
}

fn read_time(value: &Value) -> Option<Time> {
    Time::deserialize(value).ok()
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
}

struct Planned<'a> {
    contact: Contact,
    time_zone: String,
    start: Time,
    email: Option<String>,
    module: Usable<'a>,
}

impl BookAppointment {
    async fn plan<'a>(&self, tx: &mut Tx, app: &'a App, account: &Account) -> Result<Planned<'a>> {
        let contact = Contact::find(tx, &account.id, &self.contact_id).await?;
        let time_zone = zone::choose(tx, account, self.time_zone.clone(), contact.time_zone.clone()).await?;
        let start = zone::instant("start", &self.start, &time_zone)?;
        if start <= tx.now() {
            return Err(Error::invalid("start", "That time has passed."));
        }
        let email = self.email.clone().filter(|typed| !typed.trim().is_empty()).or(contact.email.clone());
        let email = email.map(|email| text::email("email", &email)).transpose()?;
        if let Some(id) = &self.thread_id {
            errand::thread_of(tx, &contact, id).await?;
        }
        let module = Usable::offering(tx, app, &account.id, Category::Calendar, "book").await?;
        if email.is_none() && needs_email(module.manifest()) {
            let message = format!("{} needs this person's email address.", module.manifest().name);
            return Err(Error::invalid("email", message));
        }
        Ok(Planned { contact, time_zone, start, email, module })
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
        let Planned { contact, time_zone, start, email, module } = self.plan(tx, &app, &account).await?;
        let told = if self.thread_id.is_some() { "A confirmation is sent in their conversation." } else { "" };
        Ok(Preview::new(Self::EXPOSURE.title)
            .with("For", contact.name)
            .with("When", when(start, &time_zone))
            .with("Calendar", &module.manifest().name)
            .with("Email", email.unwrap_or_default())
            .with("Message", told))
    }

    async fn run(self, call: &mut Call) -> Result<Appointment> {
        let (app, account, tx) = (call.app.clone(), call.scope.account().clone(), call.store.read().await?);
        let Planned { contact, time_zone, start, email, module } = self.plan(tx, &app, &account).await?;

        let input = json!({ "start": start, "name": contact.name, "email": email, "timeZone": time_zone });
        let key = call.begin_effect().await?;
        let booked = module.call(&mut call.store.io(), "book", &input, &key).await?.map_err(not_booked)?;

        let tx = call.store.write().await?;
        let mut contact = Contact::find(tx, &account.id, &contact.id).await?;
        if contact.email.is_none() && email.is_some() {
            contact.email = email;
            contact.save(tx).await?;
        }
        let record = |made: &Value| Appointment {
            id: new_id("apt"),
            contact_id: contact.id.clone(),
            contact_name: contact.name.clone(),
            module: module.manifest().slug.clone(),
            provider_id: made["id"].as_str().unwrap_or_default().to_owned(),
            start: read_time(&made["start"]).unwrap_or(start),
            end: read_time(&made["end"]),
            time_zone: time_zone.clone(),
            status: match made["status"].as_str() {
                Some("pending" | "awaiting_host") => AppointmentStatus::Pending,
                _ => AppointmentStatus::Booked,
            },
            note: String::new(),
        };
        let appointment = record(&booked);
        appointment.insert(tx, &account.id, booked["seat"].as_str()).await?;
        let mut repeats = Vec::new();
        for made in booked["repeats"].as_array().into_iter().flatten() {
            let repeat = record(made);
            repeat.insert(tx, &account.id, made["seat"].as_str()).await?;
            repeats.push(repeat);
        }
        if let Some(id) = &self.thread_id {
            let thread = Thread::find(tx, &account.id, id).await?;
            errand::queue_or_fail(tx, &thread, call.scope.actor(), confirmation(&appointment, &repeats)).await?;
        }
        call.audit(format!("{}: {}", module.manifest().name, appointment.id));
        Ok(appointment)
    }
}

fn needs_email(calendar: &Manifest) -> bool {
    let schema = calendar.operation("book").map(|book| book.input_schema()).unwrap_or_default();
    schema["required"].as_array().is_some_and(|names| names.contains(&json!("email")))
}

fn confirmation(first: &Appointment, repeats: &[Appointment]) -> String {
    let opening = match first.status {
        AppointmentStatus::Pending => {
            format!("Your appointment on {} is requested, and not confirmed yet.", first.when())
        }
        _ => format!("Your appointment is booked for {}.", first.when()),
    };
    match repeats.last() {
        Some(last) => {
            format!("{opening} It is the first of {}, and the last is on {}.", repeats.len() + 1, last.when())
        }
        None => opening,
    }
}

fn not_booked(fault: Fault) -> Error {
    let doubt = " It may have been booked all the same, so look in the calendar before you repeat it.";
    Error::conflict(format!("{fault}{}", if fault.leaves_doubt() { doubt } else { "" }))
}
