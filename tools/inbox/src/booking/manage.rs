//! A visitor's own appointment. Its link's signature admits them to that one, and shows nothing of its contact.

use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, Error, Io, Result, Time, new_id, sql, wording};
use serde::Serialize;

use super::BookingPage;
use crate::appointments::diary::Wish;
use crate::appointments::{Appointment, AppointmentStatus, calendar, deposit, guest, moving};
use crate::customers::strangers;
use crate::payments::{PaymentLink, PaymentStatus};
use crate::records::signed;

/// Of one appointment, in 24 hours.
const MOST_MOVES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    Booked,
    /// The business has yet to accept it.
    Requested,
    /// It waits for its deposit.
    Held,
    /// The deposit did not come in time.
    Lapsed,
    Cancelled,
    Past,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Standing {
    pub state: State,
    pub service: Option<String>,
    pub staff: Option<String>,
    pub start: Time,
    pub end: Option<Time>,
    /// The zone in which it was agreed.
    pub time_zone: String,
    pub held_until: Option<Time>,
    /// Where the deposit is paid.
    pub pay_url: Option<String>,
    pub has_deposit: bool,
    /// False once it is closer than the business's notice.
    pub can_change: bool,
}

impl BookingPage {
    pub(super) async fn appointment(&self, tx: &mut Tx, link: &str) -> Result<Appointment> {
        let site = &self.site;
        let gone = || Error::NotFound(site.locale.say(&wording!("book-no-such-link")));
        let id = signed::verify(&site.app, guest::LINK, site.id(), link).ok_or_else(gone)?;
        Appointment::find(tx, site.id(), id)
            .await
            .map_err(|error| if matches!(error, Error::NotFound(_)) { gone() } else { error })
    }

    pub async fn standing(&self, link: &str) -> Result<Standing> {
        self.standing_in(&mut self.site.io(), link).await.map(|(standing, _)| standing)
    }

    async fn standing_in(&self, io: &mut Io<'_>, link: &str) -> Result<(Standing, Appointment)> {
        let (site, now) = (&self.site, self.site.app.now());
        let mut tx = site.read(io).await?;
        let appointment = self.appointment(&mut tx, link).await?;
        let payment = match &appointment.deposit_link_id {
            Some(id) => Some(PaymentLink::find(&mut tx, site.id(), id).await?),
            None => None,
        };
        drop(tx);
        let state = match (appointment.status, appointment.held_until) {
            (AppointmentStatus::Pending, Some(until)) if now < until => State::Held,
            (_, Some(_)) => State::Lapsed,
            (AppointmentStatus::Cancelled, _) => State::Cancelled,
            _ if appointment.start <= now => State::Past,
            (AppointmentStatus::Pending, _) => State::Requested,
            (AppointmentStatus::Booked, _) => State::Booked,
            _ => State::Past,
        };
        let has_notice =
            self.calendar(io, Some(&appointment)).await.is_ok_and(|(_, rules)| now + rules.notice <= appointment.start);
        let standing = Standing {
            state,
            service: appointment.service.clone(),
            staff: appointment.staff.clone(),
            start: appointment.start,
            end: appointment.end,
            time_zone: appointment.time_zone.clone(),
            held_until: appointment.held_until.filter(|_| state == State::Held),
            pay_url: payment
                .filter(|link| state == State::Held && link.status == PaymentStatus::Open)
                .map(|link| link.url),
            has_deposit: appointment.has_deposit,
            can_change: state == State::Held || has_notice && matches!(state, State::Booked | State::Requested),
        };
        Ok((standing, appointment))
    }

    /// In iCalendar.
    pub async fn event(&self, link: &str) -> Result<String> {
        let io = &mut self.site.io();
        let mut tx = self.site.read(io).await?;
        let appointment = self.appointment(&mut tx, link).await?;
        Ok(guest::event(&mut tx, self.site.id(), &appointment).await?.to_ics())
    }

    /// With no `staff`, it stays with the same person.
    pub async fn move_to(&self, link: &str, start: Time, staff: Option<&str>) -> Result<()> {
        let (site, io) = (&self.site, &mut self.site.io());
        let (standing, old) = self.standing_in(io, link).await?;
        let is_there = |it: &Appointment| it.start == start && (staff.is_none() || staff == it.staff.as_deref());
        if is_there(&old) && matches!(standing.state, State::Booked | State::Requested) {
            return Ok(());
        }
        if !standing.can_change || standing.state == State::Held {
            return Err(site.refusal(wording!("book-too-late")));
        }
        let (calendar, rules) = self.calendar(io, Some(&old)).await?;
        if !rules.allows(start, site.app.now()) {
            return Err(site.invalid("start", wording!("book-taken")));
        }
        let is_providers = calendar.diary().is_none();
        let mut tx = site.write(io).await?;
        if !strangers::count(&mut tx, &format!("moves of {}", old.id), 1, MOST_MOVES).await? {
            return Err(site.refusal(wording!("book-too-many-moves")));
        }
        if is_providers {
            self.reserve(&mut tx, start).await?;
        }
        tx.commit().await?;
        let prepared = moving::prepare(io, &calendar, site.id(), &old, start, &new_id("req")).await;

        let mut tx = site.write(io).await?;
        self.release(&mut tx, start).await?;
        let prepared = match prepared {
            Ok(prepared) => prepared,
            Err(error) => {
                return tx.commit().await.and(Err(if is_providers {
                    self.taken(error)
                } else {
                    self.unavailable(error)
                }));
            }
        };
        // A second click that overtook the first.
        if is_there(&self.appointment(&mut tx, link).await?) {
            return tx.commit().await;
        }
        let wish = Wish { staff, moving: Some(&old), is_visitors: true, ..Wish::default() };
        let moved = moving::finish(&mut tx, &calendar, site.id(), wish, start, prepared)
            .await
            .map_err(|error| self.taken(error))?;
        guest::tell_team(&mut tx, site.id(), &moved, wording!("booking-moved", from = old.start, to = moved.start))
            .await?;
        guest::mail(&mut tx, site.id(), &moved, true).await?;
        tx.commit().await
    }

    pub async fn cancel(&self, link: &str) -> Result<()> {
        let (site, io) = (&self.site, &mut self.site.io());
        let (standing, before) = self.standing_in(io, link).await?;
        if matches!(standing.state, State::Cancelled | State::Lapsed) {
            return Ok(());
        }
        if !standing.can_change {
            return Err(site.refusal(wording!("book-too-late")));
        }
        let left = calendar::cancel(io, site.id(), &before).await.map_err(|error| self.unavailable(error))?;
        let mut tx = site.write(io).await?;
        guest::cancel(&mut tx, site.id(), &before.id, left).await?;
        tx.commit().await
    }
}

/// The path of the appointment whose deposit a customer has just paid, if that is what their link was for.
#[expect(clippy::disallowed_methods, reason = "an entry point")]
pub async fn after_payment(app: &App, payee: &AccountId, secret: &str) -> Result<Option<String>> {
    let io = &mut Io::new(app);
    let query = sql!(
        "SELECT p.id FROM payment_links l JOIN appointments p ON p.payment_id = l.id WHERE l.account_id = $1 AND l.secret = $2",
        payee,
        secret
    );
    let Some(id) = io.read_as(BypassReason::Visitor, payee).await?.optional::<String>(query).await? else {
        return Ok(None);
    };
    deposit::settle(io, payee, &id).await.map(|()| Some(guest::path(app, payee, &id)))
}
