//! Moving and cancelling the customer's own appointment.

use fos_core::{Io, Result, new_id, wording};
use serde::Deserialize;
use serde_json::{Value, json};

use super::book::taken;
use super::{Stage, Tools, refusal};
use crate::appointments::diary::Wish;
use crate::appointments::source::Calendar;
use crate::appointments::{self, Appointment, calendar, guest, moving, zone};
use crate::customers::strangers;

/// Of one appointment, in 24 hours, together with those from its page.
const MOST_MOVES: usize = 6;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Move {
    appointment: usize,
    start: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Cancel {
    appointment: usize,
}

impl Tools<'_> {
    /// `None` in a rehearsal, where nothing was kept.
    pub(super) fn appointment(&self, number: usize) -> Result<Option<Appointment>> {
        match self.appointments.get(number.wrapping_sub(1)) {
            None if !matches!(self.stage, Stage::Rehearsal) => Err(refusal("This customer has no such appointment.")),
            found => Ok(found.cloned()),
        }
    }

    fn check_notice(&self, calendar: &Calendar<'_>, appointment: &Appointment) -> Result<()> {
        let notice = calendar.diary().map(|diary| diary.notice).unwrap_or_default();
        match self.app.now() + notice <= appointment.start || appointment.held_until.is_some() {
            true => Ok(()),
            false => Err(refusal("It is too close to its time for you to change it. Hand over to a colleague.")),
        }
    }

    pub(super) async fn move_appointment(&mut self, io: &mut Io<'_>, request: Move) -> Result<Value> {
        let (old, account) = (self.appointment(request.appointment)?, self.account.id.clone());
        let (calendar, zone) = self.calendar(io, old.as_ref()).await?;
        let start = zone::instant("start", &request.start, &zone)?;
        if old.as_ref().is_some_and(|old| old.start == start) {
            return Ok(json!({ "done": true, "next": "It is at that time already. Say so." }));
        }
        let wish = Wish { moving: old.as_ref(), is_visitors: true, ..Wish::default() };
        self.check_free(io, &calendar, wish, start, &zone).await?;
        let Some(old) = &old else {
            return Ok(self.told(
                self.locale
                    .say(&wording!("guest-moved", when = self.locale.during(|| appointments::when(start, &zone)))),
            ));
        };
        self.check_notice(&calendar, old)?;
        let (mut tx, thread) = self.write(io).await?;
        if old.held_until.is_some()
            || !strangers::count(&mut tx, &format!("moves of {}", old.id), 1, MOST_MOVES).await?
        {
            return Err(refusal("This appointment cannot be moved now. Hand over to a colleague."));
        }
        tx.commit().await?;
        let prepared = moving::prepare(io, &calendar, &account, old, start, &new_id("req")).await?;

        let (mut tx, thread) = self.write_after(io, &thread).await?;
        let moved = moving::finish(&mut tx, &calendar, &account, wish, start, prepared).await.map_err(taken)?;
        guest::mail(&mut tx, &account, &moved, true).await?;
        let done = self.tell(&mut tx, &thread, self.confirmation(&moved, true)).await?;
        tx.commit().await?;
        self.appointments[request.appointment - 1] = moved;
        Ok(done)
    }

    pub(super) async fn cancel(&mut self, io: &mut Io<'_>, request: Cancel) -> Result<Value> {
        let Some(before) = self.appointment(request.appointment)? else {
            return Ok(self.told(self.locale.say(&wording!("assistant-would-cancel"))));
        };
        if before.status == appointments::AppointmentStatus::Cancelled {
            return Ok(json!({ "done": true }));
        }
        self.check_notice(&self.calendar(io, Some(&before)).await?.0, &before)?;
        let (_, thread) = self.write(io).await?;
        let left = calendar::cancel(io, &self.account.id, &before).await?;
        let (mut tx, thread) = self.write_after(io, &thread).await?;
        let cancelled = guest::cancel(&mut tx, &self.account.id, &before.id, left).await?;
        let done = self.tell(&mut tx, &thread, guest::standing(&cancelled, false, &self.locale)).await?;
        tx.commit().await?;
        self.appointments[request.appointment - 1] = cancelled;
        Ok(done)
    }
}
