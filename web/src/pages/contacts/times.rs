//! Choosing a free time: to book a contact, or to move an appointment.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_catalog::{Choice, FieldKind};
use fos_core::action::form::FormField;
use fos_core::{Error, Result, Time, new_id, say};
use fos_inbox::appointments::{Appointment, AppointmentStatus, BookAppointment, ListFreeSlots, MoveAppointment};
use fos_inbox::contacts::GetContact;
use jiff::ToSpan;
use serde::Deserialize;
use serde_json::{Value, json};

use super::clock::Clock;
use super::telling::{self, latest_thread};
use super::{appointment, week};
use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

type Named = Path<(String, String)>;

pub fn routes() -> Routes {
    let (new, moved) = ("/a/{account}/contacts/{contact}/book", "/a/{account}/appointments/{appointment}/move");
    Routes::default().get(new, offer).post(new, book).get(moved, offer_move).post(moved, move_to)
}

#[derive(Template)]
#[template(path = "contacts/book.html")]
struct TimesPage {
    frame: Frame,
    shell: Shell,
    title: String,
    about: Option<String>,
    query: Filters,
    /// Offered only where there is a choice.
    services: Vec<String>,
    staff: Vec<String>,
    /// Or why there is no time to offer.
    form: Result<Form, String>,
    back: String,
}

impl TimesPage {
    /// The form has the free times of the week from the chosen day, and then `fields`.
    async fn of(
        page: &Page,
        query: Filters,
        moving: Option<&Appointment>,
        path: &str,
        fields: Vec<FormField>,
    ) -> Result<Self> {
        let clock = Clock::of(page).await?;
        let offers = week::services(page).await?.map(|found| found.services).unwrap_or_default();
        let wanted = moving.map_or(query.get("service"), |moving| moving.service.as_deref().unwrap_or_default());
        let staff = offers
            .iter()
            .find(|offer| offer.name == wanted)
            .or(offers.first())
            .map(|offer| offer.staff.clone())
            .unwrap_or_default();
        let person = Some(query.get("staff")).filter(|name| staff.iter().any(|own| own == name));
        let (day, zone) = (clock.day(query.get("from")), clock.zone_name.as_deref().unwrap_or("UTC"));
        let mut input = query.input(&["service"]);
        (input["start"], input["end"], input["timeZone"]) =
            (json!(day), json!(day.saturating_add(7.days())), json!(zone));
        (input["staff"], input["appointmentId"]) = (json!(person), json!(moving.map(|moving| &moving.id)));

        let form = match page.call::<ListFreeSlots>(input).await {
            Ok(free) if free.slots.is_empty() => Err(say!("no-time-is-free-in-these").to_owned()),
            Ok(free) => {
                let mut form = Form::new(
                    &page.browser,
                    page.path(&format!("{path}{}", query.at(""))),
                    if moving.is_some() { say!("move-appointment") } else { say!("book") },
                    fields,
                );
                form.fields.insert(0, start_field(&clock, free.slots, &format!("{day}T{}", query.get("at"))));
                Ok(form.hidden("once", &new_id("frm")).hidden("staff", person.unwrap_or_default()))
            }
            Err(error @ Error::Internal(_)) => return Err(error),
            Err(error) => Err(error.to_string()),
        };
        let services =
            offers.iter().filter(|_| moving.is_none() && offers.len() > 1).map(|offer| offer.name.clone()).collect();
        let (frame, shell) = page.surround("appointments").await?;
        let back = page.path(&format!("appointments?from={day}"));
        Ok(Self { frame, shell, title: String::new(), about: None, query, services, staff, form, back })
    }

    fn refused(self, posted: &Posted, error: Error) -> Reply {
        let Ok(form) = self.form else { return Err(error.into()) };
        let form = form.refused(posted, error)?;
        render(form.status, &Self { form: Ok(form), ..self })
    }
}

/// `wished` is the day and time that was pressed in the calendar, if any. The first free time from then is chosen.
fn start_field(clock: &Clock, slots: Vec<String>, wished: &str) -> FormField {
    let next = slots.iter().find(|slot| slot.as_str() >= wished).cloned();
    let is_other = !wished.ends_with('T') && next.as_ref().is_none_or(|slot| !slot.starts_with(wished));
    let hint = is_other.then(|| say!("the-time-that-you-picked").to_owned());
    let choice = |slot: String| {
        Some(Choice { label: clock.show(&Time::deserialize(Value::from(slot.as_str())).ok()?), value: slot })
    };
    let options = slots.into_iter().filter_map(choice).collect();
    FormField { options, value: next.map(Into::into), hint, ..field("start", say!("time"), FieldKind::Choice) }
}

async fn booking(page: &Page, id: &str, query: Filters) -> Result<TimesPage> {
    let contact = page.call::<GetContact>(json!({ "contactId": id })).await?.contact;
    let zone = contact.time_zone.or(Clock::of(page).await?.zone_name);
    let mut fields = vec![
        FormField {
            value: contact.email.map(Into::into),
            ..FormField::new("email", say!("their-email"), FieldKind::Email)
        },
        FormField { value: zone.map(Into::into), ..field("timeZone", say!("their-time-zone"), FieldKind::Text) },
    ];
    fields.extend(
        latest_thread(page, id)
            .await?
            .map(|_| FormField::new("tellCustomer", say!("send-them-a-confirmation"), FieldKind::Boolean)),
    );
    let times = TimesPage::of(page, query, None, &format!("contacts/{id}/book"), fields).await?;
    Ok(TimesPage { title: say!("book-a-time-for", contact = contact.name), ..times })
}

async fn offer(page: Page, Path((_, id)): Named, query: Filters) -> Reply {
    render(StatusCode::OK, &booking(&page, &id, query).await?)
}

async fn book(page: Page, Path((_, id)): Named, query: Filters, posted: Posted) -> Reply {
    let thread = if telling::is_wanted(&posted) { latest_thread(&page, &id).await? } else { None };
    let input = json!({
        "contactId": id, "start": posted.get("start"), "email": posted.get("email"), "timeZone": posted.get("timeZone"),
        "service": query.get("service"), "staff": posted.get("staff"), "threadId": thread,
    });
    match page.call_once::<BookAppointment>(posted.get("once"), input).await {
        Ok(made) => {
            let notice = match made.status {
                AppointmentStatus::Pending => say!("requested-for-it-is-not-confirmed", when = made.when()),
                _ => say!("booked-for-when", when = made.when()),
            };
            let day = Clock::of(&page).await?.day_of(&made.start);
            let back = if query.is("from", "") { format!("contacts/{id}") } else { format!("appointments?from={day}") };
            Ok(page.browser.redirect(&page.path(&back), &telling::notice(&page, &posted, &id, &notice).await?))
        }
        Err(error) => booking(&page, &id, query).await?.refused(&posted, error),
    }
}

async fn moving(page: &Page, id: &str, query: Filters) -> Result<TimesPage> {
    let old = appointment::find(page, id).await?;
    let tell = FormField {
        value: Some(true.into()),
        ..FormField::new("tellCustomer", say!("tell-them-the-new-time"), FieldKind::Boolean)
    };
    let fields = Vec::from_iter(latest_thread(page, &old.contact_id).await?.map(|_| tell));
    let times = TimesPage::of(page, query, Some(&old), &format!("appointments/{id}/move"), fields).await?;
    let about = say!("what-now-on-start", what = old.what(), start = Clock::of(page).await?.show(&old.start));
    Ok(TimesPage {
        title: say!("move-the-appointment-of", contact_name = old.contact_name),
        about: Some(about),
        ..times
    })
}

async fn offer_move(page: Page, Path((_, id)): Named, query: Filters) -> Reply {
    render(StatusCode::OK, &moving(&page, &id, query).await?)
}

async fn move_to(page: Page, Path((_, id)): Named, query: Filters, posted: Posted) -> Reply {
    let (staff, tells) = (Some(posted.get("staff")).filter(|name| !name.is_empty()), telling::is_wanted(&posted));
    let input = json!({ "id": id, "start": posted.get("start"), "staff": staff, "tellCustomer": tells });
    match page.call_once::<MoveAppointment>(posted.get("once"), input).await {
        Ok(moved) => {
            let clock = Clock::of(&page).await?;
            let back = page.path(&format!("appointments?from={}", clock.day_of(&moved.start)));
            let done = say!("moved-to-start", start = clock.show(&moved.start));
            Ok(page.browser.redirect(&back, &telling::notice(&page, &posted, &moved.contact_id, &done).await?))
        }
        Err(error) => moving(&page, &id, query).await?.refused(&posted, error),
    }
}
