//! A visitor books.

use fos_core::language::Locale;
use fos_core::storage::Tx;
use fos_core::{Io, Result, Time, new_id, sql, wording};
use fos_setup::providers::Usable;
use serde::Deserialize;

use super::BookingPage;
use crate::appointments::diary::Wish;
use crate::appointments::provider::Booking;
use crate::appointments::source::{Calendar, Own};
use crate::appointments::{Appointment, deposit, guest};
use crate::customers::strangers;
use crate::customers::typed::{self, Stranger};
use crate::outbox::letter;
use crate::payments;
use crate::records::{Contact, Lead, LeadSource, Thread};
use crate::website::{Site, Typed, visitor};

/// Appointments to come, for one email address from one network address, and for that network address in all. The
/// email address alone is not counted: anyone could use up a customer's, and learn that they have some.
const MOST_OPEN: [usize; 2] = [3, 10];
/// In 24 hours: for one account, and at one account from one network address.
const MOST_IN_A_DAY: [usize; 2] = [300, 30];
const LONGEST_NOTE: usize = 1000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Request {
    start: Time,
    service: Option<String>,
    staff: Option<String>,
    #[serde(flatten)]
    typed: Typed,
    #[serde(default)]
    note: String,
    time_zone: Option<String>,
    #[serde(default)]
    consent: bool,
    #[serde(default)]
    page: String,
    /// Chosen by the browser, so that a request which is sent again books once.
    #[serde(default)]
    key: String,
    /// The token of their chat, if they have one.
    visitor: Option<String>,
}

/// A request that has been read.
struct Guest<'a> {
    request: &'a Request,
    stranger: Stranger,
    note: String,
    zone: String,
    request_key: String,
    visitor_key: String,
}

impl BookingPage {
    /// Gives the path of the appointment's own page. `from` stands for the address that the request came from.
    pub async fn book(&self, request: &Request, from: &str) -> Result<String> {
        let (site, io) = (&self.site, &mut self.site.io());
        let (calendar, rules) = self.calendar(io, None).await?;
        let mut tx = site.read(io).await?;
        let guest = Guest::read(&mut tx, site, request, from, rules.zone.clone()).await?;
        if let Some(id) = guest.repeated(&mut tx, site).await? {
            return Ok(guest::path(&site.app, site.id(), &id));
        }
        drop(tx);
        if !rules.allows(request.start, site.app.now()) {
            return Err(site.invalid("start", wording!("book-taken")));
        }
        let id = match &calendar {
            Calendar::Own(own) => self.book_here(io, own, &guest).await?,
            Calendar::Provider(module) => self.book_at_provider(io, module, &guest).await?,
        };
        Ok(guest::path(&site.app, site.id(), &id))
    }

    async fn book_here(&self, io: &mut Io<'_>, own: &Own<'_>, guest: &Guest<'_>) -> Result<String> {
        let (site, Request { start, service, staff, .. }) = (&self.site, guest.request);
        let wish = Wish { service: service.as_deref(), staff: staff.as_deref(), moving: None, is_visitors: true };
        let mut tx = site.read(io).await?;
        // Before the provider is asked and the account is held, so that a rush on one time costs little.
        let is_free = own.place(&mut tx, site.id(), wish, *start, &[]).await;
        let price = own
            .diary
            .service(wish.service)
            .ok()
            .and_then(|service| service.deposit.as_ref()?.in_money(own.diary.currency.as_deref()));
        let payments = payments::module_for_deposits(&mut tx, &site.app, site.id()).await?;
        if let Err(error) = is_free {
            return guest.repeated(&mut tx, site).await?.ok_or_else(|| self.taken(error));
        }
        drop(tx);
        let events =
            own.events(io, site.id(), (*start, *start), false).await.map_err(|error| self.unavailable(error))?;

        let mut tx = site.write(io).await?;
        if let Some(id) = guest.repeated(&mut tx, site).await? {
            return Ok(id);
        }
        let place = own.place(&mut tx, site.id(), wish, *start, &events).await.map_err(|error| self.taken(error))?;
        guest.count(&mut tx, site).await?;
        let (thread, contact) = guest.thread(&mut tx, site).await?;
        let mut appointment = own.book(&mut tx, &contact, *start, place, &guest.zone).await?;
        let deposit = price.zip(payments);
        if deposit.is_some() {
            deposit::hold(&mut tx, site.id(), &mut appointment).await?;
        }
        guest.record(&mut tx, site, &thread, &mut appointment).await?;
        tx.commit().await?;
        if let Some((price, module)) = deposit {
            deposit::ask_for(io, &module, &contact, &appointment, price).await?;
        }
        Ok(appointment.id)
    }

    async fn book_at_provider(&self, io: &mut Io<'_>, module: &Usable<'_>, guest: &Guest<'_>) -> Result<String> {
        let (site, start) = (&self.site, guest.request.start);
        let mut tx = site.write(io).await?;
        guest.count(&mut tx, site).await?;
        // The provider mails an invitation to the address, which counts as one of our own mails to it.
        if !letter::count_recipient(&mut tx, guest.stranger.email.as_deref().unwrap_or_default()).await? {
            return Err(site.refusal(wording!("book-too-many")));
        }
        self.reserve(&mut tx, start).await?;
        tx.commit().await?;
        let (name, email) = (guest.stranger.name.as_deref().unwrap_or_default(), guest.stranger.email.as_deref());
        let booking = Booking { start, name, email, time_zone: &guest.zone };
        let outcome = booking.make(io, module, site.id(), &guest.request_key).await;

        let mut tx = site.write(io).await?;
        self.release(&mut tx, start).await?;
        let refusal = match outcome {
            Ok(Ok(made)) => {
                let (thread, contact) = guest.thread(&mut tx, site).await?;
                let (mut appointment, _) = made.store(&mut tx, &contact, None).await?;
                guest.record(&mut tx, site, &thread, &mut appointment).await?;
                return tx.commit().await.map(|()| appointment.id);
            }
            Ok(Err(fault)) if fault.leaves_doubt() => {
                let (thread, _) = guest.thread(&mut tx, site).await?;
                thread
                    .raise(
                        &mut tx,
                        wording!("booking-in-doubt", when = start, calendar = module.manifest().name.as_str()),
                    )
                    .await?;
                site.refusal(wording!("book-in-doubt"))
            }
            Ok(Err(fault)) if fault.cause == fos_catalog::Cause::WrongId => {
                site.invalid("start", wording!("book-taken"))
            }
            Ok(Err(_)) => site.refusal(wording!("book-unavailable")),
            Err(error) => self.unavailable(error),
        };
        tx.commit().await.and(Err(refusal))
    }

    /// Most providers look and then write, so only one visitor at a time may ask them for a time.
    pub(super) async fn reserve(&self, tx: &mut Tx, start: Time) -> Result<()> {
        match strangers::reserve(tx, &format!("time {} {start}", self.site.id())).await? {
            true => Ok(()),
            false => Err(self.site.invalid("start", wording!("book-taken"))),
        }
    }

    pub(super) async fn release(&self, tx: &mut Tx, start: Time) -> Result<()> {
        strangers::release(tx, &format!("time {} {start}", self.site.id())).await
    }
}

impl<'a> Guest<'a> {
    async fn read(tx: &mut Tx, site: &Site, request: &'a Request, from: &str, usual_zone: String) -> Result<Self> {
        if typed::line(&request.typed.name).is_none() {
            return Err(site.invalid("name", wording!("site-no-name")));
        }
        if typed::line(&request.typed.email).is_none() {
            return Err(site.invalid("email", wording!("site-bad-email")));
        }
        let stranger = Stranger::read(tx, site.id(), &site.locale, &request.typed).await?;
        // They are here to correct it, and no reminder would reach it.
        if stranger.phone.is_some()
            && stranger.number.is_none()
            && crate::records::typed::home(tx, site.id()).await?.is_some()
        {
            return Err(site.invalid("phone", wording!("site-bad-phone")));
        }
        let note = request.note.trim().replace("\r\n", "\n").replace('\0', "");
        if note.chars().count() > LONGEST_NOTE {
            return Err(site.invalid("note", wording!("site-too-long", most = LONGEST_NOTE as i64)));
        }
        let zone = request
            .time_zone
            .as_ref()
            .and_then(|name| Some(jiff::tz::TimeZone::get(name).ok()?.iana_name()?.to_owned()));
        // A short key could be guessed, and would give the appointment's page away.
        let key = if request.key.len() < 16 { new_id("req") } else { request.key.clone() };
        let digest = |purpose, text: &str| site.app.vault().digest(purpose, &format!("{} {text}", site.id()));
        let request_key = digest("booking request", &format!("{key} {} {}", request.start, stranger.describe()));
        Ok(Self {
            request,
            stranger,
            note,
            zone: zone.unwrap_or(usual_zone),
            request_key,
            visitor_key: digest("visitor address", from),
        })
    }

    async fn repeated(&self, tx: &mut Tx, site: &Site) -> Result<Option<String>> {
        let same = sql!(
            "SELECT id FROM appointments WHERE account_id = $1 AND request_key = $2 AND status <> 'cancelled'",
            site.id(),
            self.request_key
        );
        tx.optional(same).await
    }

    /// Refuses a visitor, or a day, with too many bookings.
    async fn count(&self, tx: &mut Tx, site: &Site) -> Result<()> {
        let open = sql!(
            "SELECT guest_email FROM appointments WHERE account_id = $1 AND visitor_key = $2 AND starts_at > $3
             AND status IN ('booked', 'pending')",
            site.id(),
            self.visitor_key,
            tx.now()
        );
        let open: Vec<Option<String>> = tx.all(open).await?;
        let own = open.iter().filter(|email| **email == self.stranger.email).count();
        let is_allowed = own < MOST_OPEN[0]
            && (open.len() < MOST_OPEN[1] || !site.app.options().rate_limits)
            && strangers::count(tx, &format!("bookings from {}", self.visitor_key), 1, MOST_IN_A_DAY[1]).await?;
        if !is_allowed {
            return Err(site.refusal(wording!("book-too-many")));
        }
        match strangers::count(tx, &format!("bookings at {}", site.id()), 1, MOST_IN_A_DAY[0]).await? {
            true => Ok(()),
            false => Err(site.refusal(wording!("site-too-busy"))),
        }
    }

    /// That of their chat, if they have written in one.
    async fn thread(&self, tx: &mut Tx, site: &Site) -> Result<(Thread, Contact)> {
        let visitor = self.request.visitor.as_deref().and_then(|token| Site::visitor(&site.app, site.id(), token).ok());
        let chat = match visitor {
            Some(visitor) => site.chat_thread(tx, visitor).await?,
            None => None,
        };
        let thread = match &chat {
            Some(thread) => self.stranger.introduce(tx, thread).await.map(|()| thread.id.clone())?,
            None => {
                visitor::thread_for(&self.stranger, tx, site, LeadSource::Booking, |contact| {
                    contact.time_zone = Some(self.zone.clone())
                })
                .await?
                .id
            }
        };
        let thread = Thread::find(tx, site.id(), &thread).await?;
        let mut lead = Lead::new(LeadSource::Booking, if chat.is_some() { "" } else { &self.request.page }, tx.now());
        lead.consent_text = self.request.consent.then(|| site.consent.clone());
        visitor::record(tx, &thread, &lead).await?;
        let contact = Contact::find(tx, site.id(), &thread.contact_id).await?;
        Ok((thread, contact))
    }

    async fn record(&self, tx: &mut Tx, site: &Site, thread: &Thread, appointment: &mut Appointment) -> Result<()> {
        let business = Locale::in_business(tx, site.id(), &[]).await?;
        // Someone may book for their child with their own address.
        let name = self
            .stranger
            .name
            .as_ref()
            .filter(|name| **name != appointment.contact_name)
            .map(|name| business.say(&wording!("booked-as", name)));
        appointment.note = name.into_iter().chain([self.note.clone()]).collect::<Vec<_>>().join("\n").trim().to_owned();
        let update = sql!(
            "UPDATE appointments SET thread_id = $1, guest_email = $2, request_key = $3, visitor_key = $4,
                 booked_by = 'booking' WHERE id = $5",
            thread.id,
            self.stranger.email,
            self.request_key,
            self.visitor_key,
            appointment.id
        );
        tx.execute(update).await?;
        appointment.save(tx, site.id()).await?;
        let line = if appointment.held_until.is_some() { wording!("booking-held") } else { wording!("booking-made") };
        thread
            .raise(tx, line.with("what", business.during(|| appointment.what())).with("when", appointment.start))
            .await?;
        let typed = [self.stranger.describe(), self.note.clone()].join("\n");
        // In a chat, their details have a line already.
        if !strangers::is_chat(tx, thread) || !self.note.is_empty() {
            visitor::note(tx, thread, wording!("visitor-details", details = typed.trim_end())).await?;
        }
        if appointment.held_until.is_none() {
            guest::mail(tx, site.id(), appointment, false).await?;
        }
        Ok(())
    }
}
