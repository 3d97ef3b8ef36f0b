//! The events of an appointment. They follow from how it stands, so a correction takes the earlier one back.

use fos_catalog::EventKind::{self, Attended, Booked, Cancelled, Confirmed, Moved, NoShow};
use fos_core::storage::Tx;
use fos_core::{AccountId, Result, sql};
use serde_json::json;

use super::appointment::Details;
use super::{Appointment, AppointmentStatus};
use crate::records::event::{self, Event};
use crate::records::thread::announce_contact;

impl Appointment {
    /// It can be called any number of times. Hold the account's lock.
    pub(crate) async fn report(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        let (untrue, now_true): (&[EventKind], _) = match self.status {
            AppointmentStatus::Pending => return Ok(()),
            AppointmentStatus::Booked => (&[Attended, NoShow], Booked),
            AppointmentStatus::Attended => (&[NoShow], Attended),
            AppointmentStatus::NoShow => (&[Attended], NoShow),
            AppointmentStatus::Cancelled => (&[Booked, Confirmed, Attended, NoShow], Cancelled),
        };
        // A time that was only held for a deposit was never booked.
        let booked = sql!("SELECT 1 FROM events WHERE subject = $1 AND kind = $2", self.id, Booked);
        let is_unpaid = self.deposit_link_id.is_some() && !self.has_deposit;
        let was_only_held =
            self.held_until.is_some() || now_true == Cancelled && is_unpaid && !tx.exists(booked).await?;
        event::withdraw(tx, &self.id, untrue).await?;
        let is_bookable = now_true != Booked || self.start > tx.now();
        if !was_only_held && is_bookable {
            self.record(tx, account, now_true).await?;
        }
        Ok(())
    }

    pub(super) async fn report_move(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        event::withdraw(tx, &self.id, &[Confirmed]).await?;
        if self.status == AppointmentStatus::Booked { self.record(tx, account, Moved).await } else { Ok(()) }
    }

    pub(crate) async fn confirm(&self, tx: &mut Tx, account: &AccountId) -> Result<()> {
        tx.execute(sql!("UPDATE appointments SET is_confirmed = 1 WHERE id = $1", self.id)).await?;
        self.record(tx, account, Confirmed).await?;
        announce_contact(tx, account, &self.contact_id).await
    }

    async fn record(&self, tx: &mut Tx, account: &AccountId, kind: EventKind) -> Result<()> {
        let Details { thread_id, booked_by, .. } = Details::of(tx, self).await?;
        let Self { id, start, end, service, staff, .. } = self;
        let event = Event {
            thread: thread_id.as_deref(),
            source: booked_by.as_deref().filter(|_| kind == Booked).unwrap_or_default(),
            start: Some(*start),
            details: json!({ "appointment": { "id": id, "start": start, "end": end, "service": service, "staff": staff } }),
            ..Event::new(kind, account, &self.contact_id, id)
        };
        Box::pin(event.record(tx)).await.map(drop)
    }
}
