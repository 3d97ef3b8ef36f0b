//! An appointment that waits for its deposit. Its time is held for a while, and a payment may come after that.

use std::time::Duration;

use fos_core::jobs::{Job, Next, Worker};
use fos_core::language::Locale;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, Error, Io, Result, wording};
use fos_setup::providers::Usable;

use super::diary::Wish;
use super::source::Calendar;
use super::{Appointment, AppointmentStatus, guest};
use crate::outbox::email;
use crate::payments::{OpenedLink, PaymentLink, PaymentStatus, Purpose};
use crate::records::{Contact, Message, deposit};

const HOLD: Duration = Duration::from_secs(15 * 60);

/// For an appointment that was just made. Save it afterwards.
pub(crate) async fn hold(tx: &mut Tx, account: &AccountId, appointment: &mut Appointment) -> Result<()> {
    let until = tx.now() + HOLD;
    (appointment.status, appointment.held_until) = (AppointmentStatus::Pending, Some(until));
    deposit::look_at(tx, account, &appointment.id, until).await
}

/// Makes its payment link. If the provider refuses, the booking stands without a deposit, and the team is told.
pub(crate) async fn ask_for(
    io: &mut Io<'_>,
    module: &Usable<'_>,
    contact: &Contact,
    held: &Appointment,
    price: (String, String),
) -> Result<()> {
    let account = &contact.account_id;
    let mut tx = io.read_as(BypassReason::Visitor, account).await?;
    let (service, business) =
        (held.service.as_deref().unwrap_or_default(), email::business_name(&mut tx, account).await?);
    let wording = wording!("book-deposit-for", service = service, business = business.as_str());
    let description = Locale::in_business(&mut tx, account, &[contact.language.as_deref()]).await?.say(&wording);
    drop(tx);
    let opened = OpenedLink::open(io, module, contact, price, description, &held.id).await;
    let mut tx = io.write_as(BypassReason::Visitor, account).await?;
    tx.lock(account).await?;
    let mut appointment = Appointment::find(&mut tx, account, &held.id).await?;
    match opened {
        Ok(opened) => {
            appointment.deposit_link_id = Some(opened.store(&mut tx, Purpose::Deposit).await?.id);
            appointment.save(&mut tx, account).await?;
        }
        Err(error @ Error::Internal(_)) => return Err(error),
        Err(_) if appointment.status != AppointmentStatus::Pending => {}
        Err(refusal) => {
            (appointment.status, appointment.held_until) = (AppointmentStatus::Booked, None);
            appointment.save(&mut tx, account).await?;
            let line = wording!("booking-no-deposit", when = appointment.start, why = refusal.to_string().as_str());
            guest::tell_team(&mut tx, account, &appointment, line).await?;
            guest::mail(&mut tx, account, &appointment, false).await?;
        }
    }
    tx.commit().await
}

pub(super) struct Deposits;

#[async_trait::async_trait]
impl Worker for Deposits {
    const KIND: &'static str = deposit::JOB;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        match settle(io, &job.account_id, &job.payload::<String>(io.app())?).await {
            Ok(()) | Err(Error::NotFound(_)) => Ok(Next::Delete),
            Err(error) => Err(error),
        }
    }
}

/// Whether its link has been paid, and nothing has been made of that yet.
async fn has_news(tx: &mut Tx, account: &AccountId, appointment: &Appointment) -> Result<bool> {
    let Some(id) = appointment.deposit_link_id.as_ref().filter(|_| !appointment.has_deposit) else { return Ok(false) };
    Ok(PaymentLink::find(tx, account, id).await?.status == PaymentStatus::Paid)
}

/// Acts on a payment, or on the end of the hold. It can run any number of times.
pub(crate) async fn settle(io: &mut Io<'_>, account: &AccountId, id: &str) -> Result<()> {
    let app = io.app();
    let mut tx = io.read_as(BypassReason::Visitor, account).await?;
    let before = Appointment::find(&mut tx, account, id).await?;
    let is_paid = has_news(&mut tx, account, &before).await?;
    let calendar = Calendar::holding(&mut tx, app, account, &before).await;
    drop(tx);
    let mut room = None;
    if let Some(Calendar::Own(own)) = calendar.ok().filter(|_| is_paid) {
        room = own.events(io, account, (before.start, before.start), false).await.ok().map(|events| (own, events));
    }

    let mut tx = io.write_as(BypassReason::Visitor, account).await?;
    tx.lock(account).await?;
    let mut appointment = Appointment::find(&mut tx, account, id).await?;
    let has_lapsed = appointment.held_until.is_some_and(|until| until <= app.now());
    if !has_news(&mut tx, account, &appointment).await? {
        if has_lapsed && appointment.status == AppointmentStatus::Pending {
            appointment.status = AppointmentStatus::Cancelled;
            appointment.save(&mut tx, account).await?;
            if let Some(thread) = guest::thread_of(&mut tx, account, &appointment).await? {
                Message::event(&tx, &thread, wording!("booking-hold-ended", when = appointment.start))
                    .append(&mut tx, &thread)
                    .await?;
            }
        }
        return tx.commit().await;
    }
    if !is_paid {
        // Paid in between, which has queued another look.
        return Ok(());
    }

    let was_held = appointment.held_until.take().is_some();
    let wish = Wish { moving: Some(&appointment), ..Wish::default() };
    let line = match room {
        _ if !was_held && appointment.status == AppointmentStatus::Cancelled => {
            Some(wording!("booking-paid-when-cancelled"))
        }
        _ if !has_lapsed => None,
        Some((own, events)) if own.place(&mut tx, account, wish, appointment.start, &events).await.is_ok() => None,
        _ => Some(wording!("booking-paid-too-late")),
    };
    appointment.has_deposit = true;
    if was_held {
        appointment.status = if line.is_none() { AppointmentStatus::Booked } else { AppointmentStatus::Cancelled };
    }
    appointment.save(&mut tx, account).await?;
    if was_held && line.is_none() {
        guest::mail(&mut tx, account, &appointment, false).await?;
        guest::tell_in_chat(&mut tx, account, &appointment).await?;
    }
    let line = line.unwrap_or(wording!("booking-deposit-paid")).with("when", appointment.start);
    guest::tell_team(&mut tx, account, &appointment, line).await?;
    tx.commit().await
}
