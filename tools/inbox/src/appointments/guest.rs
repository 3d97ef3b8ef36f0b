//! Telling a customer, or the team, what became of an appointment.

use fos_catalog::CalendarEvent;
use fos_core::language::{Locale, Wording};
use fos_core::storage::Tx;
use fos_core::{AccountId, Actor, App, Error, HOUR, Result, say, sql, wording};

use super::appointment::Details;
use super::zone::timestamp;
use super::{Appointment, AppointmentStatus};
use crate::outbox::letter::Letter;
use crate::outbox::{email, errand};
use crate::records::{Message, Thread, event, signed};

pub(crate) const LINK: &str = "appointment link";

/// The page on which whoever has it can move or cancel the appointment.
pub(crate) fn path(app: &App, account: &AccountId, appointment: &str) -> String {
    format!("/book/{account}/appointments/{}", signed::sign(app, LINK, account, appointment))
}

/// The one that it was booked in, or else the contact's latest.
pub(crate) async fn thread_of(tx: &mut Tx, account: &AccountId, appointment: &Appointment) -> Result<Option<Thread>> {
    let own = sql!(
        "WHERE t.account_id = $1 AND t.id = (SELECT thread_id FROM appointments WHERE id = $2)",
        account,
        appointment.id
    );
    match tx.optional(Thread::select().then(own)).await? {
        None => Thread::latest_of(tx, &appointment.contact_id).await,
        found => Ok(found),
    }
}

pub(crate) async fn tell_team(
    tx: &mut Tx,
    account: &AccountId,
    appointment: &Appointment,
    line: Wording,
) -> Result<()> {
    match thread_of(tx, account, appointment).await? {
        Some(thread) => thread.raise(tx, line).await,
        None => Ok(()),
    }
}

/// The customer has cancelled. `left` is what the calendar could not do. Hold the account's lock.
pub(crate) async fn cancel(tx: &mut Tx, account: &AccountId, id: &str, left: Option<String>) -> Result<Appointment> {
    let mut appointment = Appointment::find(tx, account, id).await?;
    if appointment.status == AppointmentStatus::Cancelled {
        return Ok(appointment);
    }
    let was_held = appointment.held_until.take().is_some();
    appointment.status = AppointmentStatus::Cancelled;
    appointment.save(tx, account).await?;
    let line = match (left, appointment.has_deposit) {
        (Some(left), _) => wording!("booking-cancelled-here-only", left = left.as_str()),
        (None, true) => wording!("booking-cancelled-with-deposit"),
        (None, false) => wording!("booking-cancelled"),
    };
    tell_team(tx, account, &appointment, line.with("when", appointment.start)).await?;
    if !was_held {
        mail(tx, account, &appointment, false).await?;
    }
    Ok(appointment)
}

/// Where the assistant booked it, says in that conversation that it now stands.
pub(super) async fn tell_in_chat(tx: &mut Tx, account: &AccountId, appointment: &Appointment) -> Result<()> {
    let is_assistants = Details::of(tx, appointment).await?.booked_by.as_deref() == Some(event::ASSISTANT);
    let Some(thread) = thread_of(tx, account, appointment).await?.filter(|_| is_assistants) else { return Ok(()) };
    let text = standing(appointment, false, &locale_of(tx, account, appointment).await?);
    errand::queue_if_open(tx, &thread, Message::of_assistant(tx, &thread, text)).await
}

/// Refuses a customer whom there is no way to tell.
pub(super) async fn thread_to_tell(tx: &mut Tx, account: &AccountId, appointment: &Appointment) -> Result<Thread> {
    let none = || Error::invalid("tellCustomer", say!("there-is-no-conversation-with-them"));
    thread_of(tx, account, appointment).await?.ok_or_else(none)
}

/// Says in a colleague's name how the appointment now stands.
pub(super) async fn tell_customer(
    tx: &mut Tx,
    account: &AccountId,
    appointment: &Appointment,
    has_moved: bool,
    author: &Actor,
) -> Result<()> {
    let thread = thread_to_tell(tx, account, appointment).await?;
    let text = standing(appointment, has_moved, &locale_of(tx, account, appointment).await?);
    errand::queue_or_fail(tx, &thread, author, text).await
}

async fn locale_of(tx: &mut Tx, account: &AccountId, appointment: &Appointment) -> Result<Locale> {
    Locale::of_contact(tx, account, &appointment.contact_id).await
}

pub(crate) fn standing(appointment: &Appointment, has_moved: bool, locale: &Locale) -> String {
    let wording = match appointment.status {
        AppointmentStatus::Cancelled => wording!("guest-cancelled"),
        AppointmentStatus::Pending => wording!("guest-requested"),
        _ if has_moved => wording!("guest-moved"),
        _ => wording!("guest-booked"),
    };
    locale.say(&wording.with("when", locale.during(|| appointment.when())))
}

/// Holds nothing that a visitor typed.
pub(crate) async fn event(tx: &mut Tx, account: &AccountId, appointment: &Appointment) -> Result<CalendarEvent> {
    let (business, app) = (email::business_name(tx, account).await?, tx.app().clone());
    let title = appointment.service.as_ref().map_or(business.clone(), |service| format!("{service}: {business}"));
    let period = (timestamp(appointment.start), timestamp(appointment.end.unwrap_or(appointment.start + HOUR / 2)));
    let mut event = CalendarEvent::new(&appointment.id, period, &title);
    event.details = fos_core::origin::url(tx, account, &path(&app, account, &appointment.id)).await?;
    event.sequence = Details::of(tx, appointment).await?.revision;
    event.is_cancelled = appointment.status == AppointmentStatus::Cancelled;
    Ok(event)
}

/// Mails a visitor how their appointment now stands. Hold the account's lock.
pub(crate) async fn mail(tx: &mut Tx, account: &AccountId, appointment: &Appointment, has_moved: bool) -> Result<()> {
    let to = Details::of(tx, appointment).await?.guest_email;
    let Some((to, thread)) = to.zip(thread_of(tx, account, appointment).await?) else { return Ok(()) };
    let (locale, event) = (locale_of(tx, account, appointment).await?, event(tx, account, appointment).await?);
    let (subject, ending) = match appointment.status {
        AppointmentStatus::Cancelled => (
            wording!("guest-cancelled-subject"),
            wording!(
                "guest-book-again",
                link = fos_core::origin::url(tx, account, &format!("/book/{account}")).await?.as_str()
            ),
        ),
        _ if has_moved => (wording!("guest-moved-subject"), wording!("guest-manage", link = event.details.as_str())),
        _ => (wording!("guest-booked-subject"), wording!("guest-manage", link = event.details.as_str())),
    };
    let business = email::business_name(tx, account).await?;
    let what = [&appointment.service, &appointment.staff].into_iter().flatten().cloned().collect::<Vec<_>>().join(", ");
    let parts = [standing(appointment, has_moved, &locale), what, locale.say(&ending), business.clone()];
    let text = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n");
    let subject = locale.say(&subject.with("business", business.as_str()));
    Letter { to, subject, text, event: Some(event.to_ics()), files: Vec::new() }.queue(tx, &thread).await
}
