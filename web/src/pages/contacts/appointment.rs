//! Changing an appointment's status or note, on its own page or from its row in the list.

use axum::extract::Path;
use fos_catalog::{Choice, FieldKind};
use fos_core::action::form::FormField;
use fos_core::storage::variant_name;
use fos_core::{Error, say};
use fos_inbox::appointments::{Appointment, ListAppointments, UpdateAppointment};
use serde_json::json;

use super::clock::Clock;
use super::editor::Editor;
use super::telling;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::{Reply, edit};
use fos_inbox::appointments::AppointmentStatus;

fn all_statuses() -> [(&'static str, &'static str); 5] {
    [
        ("pending", say!("not-confirmed-yet")),
        ("booked", say!("booked")),
        ("attended", say!("attended")),
        ("no_show", say!("did-not-come")),
        ("cancelled", say!("status-cancelled")),
    ]
}

pub fn label(appointment: &Appointment) -> &'static str {
    let now = variant_name(&appointment.status);
    if now == "booked" && appointment.is_confirmed {
        return say!("they-have-confirmed");
    }
    all_statuses().into_iter().find(|(value, _)| *value == now).map_or("", |(_, label)| label)
}

/// Its present status, and those that it can be given. Only the calendar makes one pending.
pub fn statuses(appointment: &Appointment) -> Vec<Choice> {
    let now = variant_name(&appointment.status);
    let offered =
        all_statuses().into_iter().filter(|(value, _)| *value == now || *value != "pending" && now != "cancelled");
    offered.map(|(value, label)| Choice { value: value.to_owned(), label: label.to_owned() }).collect()
}

/// What a row's form sends back as [`edit::SHOWN`].
pub fn shown(appointment: &Appointment) -> String {
    edit::encode(&json!({ "status": appointment.status, "note": appointment.note }))
}

pub async fn find(page: &Page, id: &str) -> Result<Appointment, Error> {
    page.call::<ListAppointments>(json!({ "id": id }))
        .await?
        .appointments
        .pop()
        .ok_or_else(|| Error::no_such("appointment"))
}

pub fn can_move(appointment: &Appointment) -> bool {
    matches!(appointment.status, AppointmentStatus::Booked | AppointmentStatus::Pending)
}

async fn editor(page: &Page, appointment: &Appointment, query: &Filters) -> Result<Editor, Error> {
    let (id, clock, place) = (&appointment.id, Clock::of(page).await?, query.at(query.get("cursor")));
    let fields = vec![
        FormField { options: statuses(appointment), ..field("status", say!("status"), FieldKind::Choice) },
        FormField::new("tellCustomer", say!("tell-them-in-their-conversation"), FieldKind::Boolean),
        FormField::new("note", say!("note"), FieldKind::LongText),
    ];
    let mut links = vec![(say!("their-contact"), format!("contacts/{}", appointment.contact_id))];
    links.extend(
        can_move(appointment)
            .then(|| (say!("move-it"), format!("appointments/{id}/move?from={}", clock.day_of(&appointment.start)))),
    );
    let form = Form::new(&page.browser, page.path(&format!("appointments/{id}{place}")), say!("save"), fields);
    let deposit = match (appointment.has_deposit, appointment.held_until) {
        (true, _) => format!(" {}", say!("the-deposit-is-paid")),
        (false, Some(until)) => format!(" {}", say!("held-for-its-deposit-until", until = clock.time_of_day(&until))),
        (false, None) => String::new(),
    };
    let title = format!("{}, {}", appointment.contact_name, clock.show(&appointment.start));
    let editor = Editor::new(title, form.filled(&json!(appointment)).editing(), format!("appointments{place}"));
    Ok(Editor { about: Some(format!("{}.{deposit}", appointment.what())), links, ..editor })
}

pub async fn show(page: Page, Path((_, id)): Path<(String, String)>, query: Filters) -> Reply {
    editor(&page, &find(&page, &id).await?, &query).await?.show(&page).await
}

/// A refusal gives a row's form the appointment's own page, with what was typed.
pub async fn update(page: Page, Path((_, id)): Path<(String, String)>, query: Filters, posted: Posted) -> Reply {
    let appointment = find(&page, &id).await?;
    let editor = editor(&page, &appointment, &query).await?;
    let has_thread = telling::latest_thread(&page, &appointment.contact_id).await?.is_some();
    let tells = json!({ "tellCustomer": has_thread && telling::is_wanted(&posted) });
    let saved = editor.save::<UpdateAppointment>(&page, &posted, &id, tells).await;
    // A cancellation that the calendar could not carry out leaves a reminder as the note's last line.
    let changed = saved.as_ref().ok().filter(|saved| saved.status != appointment.status);
    let reminder =
        changed.and_then(|saved| saved.note.lines().last()).filter(|line| line.starts_with("Cancelled here only"));
    let mut message = reminder.map_or_else(|| say!("the-appointment-is-saved").to_owned(), fos_core::translate);
    if changed.is_some() {
        message = telling::notice(&page, &posted, &appointment.contact_id, &message).await?;
    }
    editor.finish(&page, &posted, saved, &message).await
}
