//! The calendar that an account's times come from: the booking module's own, or a provider's.

use fos_catalog::Category;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, DAY, Io, Result, Time, new_id, sql};
use fos_setup::providers::Usable;

use super::diary::{Diary, Period, Place, Taken, Wish};
use super::remote::{self, Event};
use super::{Appointment, AppointmentStatus, copy};
use crate::records::Contact;

pub(crate) enum Calendar<'a> {
    Own(Box<Own<'a>>),
    Provider(Box<Usable<'a>>),
}

pub(crate) struct Own<'a> {
    pub diary: Diary,
    pub module: Usable<'a>,
    /// Its events take up time, and it gets a copy of each appointment.
    pub synced: Option<Usable<'a>>,
}

impl<'a> Calendar<'a> {
    /// `operation` is what a provider's calendar would be asked for.
    pub async fn of(tx: &mut Tx, app: &'a App, account: &AccountId, operation: &str) -> Result<Self> {
        let mut all = Usable::all_offering(tx, app, account, Category::Calendar, operation).await?;
        let own = all.iter().position(|module| module.manifest().is_keyless()).map(|place| all.remove(place));
        match own.filter(|own| own.settings()["otherCalendar"] != "serve" || all.is_empty()) {
            Some(module) => Own::new(module, all).map(Self::Own),
            None => all
                .into_iter()
                .next()
                .map(|module| Self::Provider(module.into()))
                .ok_or_else(|| Usable::none_of(Category::Calendar)),
        }
    }

    /// The one that an appointment was booked in.
    pub async fn holding(tx: &mut Tx, app: &'a App, account: &AccountId, appointment: &Appointment) -> Result<Self> {
        let module = Usable::find(tx, app, account, &appointment.module).await?;
        if !module.manifest().is_keyless() {
            return Ok(Self::Provider(module.into()));
        }
        Own::new(module, Usable::all_offering(tx, app, account, Category::Calendar, remote::LIST_BUSY).await?)
            .map(Self::Own)
    }

    pub fn module(&self) -> &Usable<'a> {
        match self {
            Self::Own(own) => &own.module,
            Self::Provider(module) => module,
        }
    }

    pub fn diary(&self) -> Option<&Diary> {
        if let Self::Own(own) = self { Some(&own.diary) } else { None }
    }

    /// The starts within `period`, the earliest first. A visitor may be given what a provider said a minute ago.
    pub async fn free(
        &self,
        io: &mut Io<'_>,
        account: &AccountId,
        wish: Wish<'_>,
        period: Period,
        zone: &str,
    ) -> Result<Vec<Time>> {
        let own = match self {
            Self::Own(own) => own,
            Self::Provider(module) => return remote::slots(io, module, account, period, zone, wish.is_visitors).await,
        };
        let period = own.diary.allowed(wish, period, io.app().now());
        if period.1 <= period.0 {
            return Ok(Vec::new());
        }
        let events = own.events(io, account, period, wish.is_visitors).await?;
        let mut tx = io.read_as(BypassReason::Visitor, account).await?;
        let taken = own.taken(&mut tx, account, period, &events, wish.moving).await?;
        own.diary.free(wish, period, &taken, tx.now())
    }
}

impl<'a> Own<'a> {
    fn new(module: Usable<'a>, others: Vec<Usable<'a>>) -> Result<Box<Self>> {
        let settings = module.settings();
        let synced = others.into_iter().find(|other| other.manifest().operation(remote::LIST_BUSY).is_some());
        Ok(Box::new(Self {
            diary: Diary::of(&settings)?,
            module,
            synced: synced.filter(|_| settings["otherCalendar"] != "ignore"),
        }))
    }

    /// All that could meet an appointment which starts in `period`.
    fn around(&self, (from, until): Period) -> Period {
        (from - self.diary.buffer, until + DAY + self.diary.buffer)
    }

    /// The connected calendar's events. If it cannot be asked, no time is known to be free.
    pub async fn events(
        &self,
        io: &mut Io<'_>,
        account: &AccountId,
        period: Period,
        may_be_old: bool,
    ) -> Result<Vec<Event>> {
        match &self.synced {
            Some(module) => {
                remote::events(io, module, account, self.around(period), &self.diary.zone, may_be_old).await
            }
            None => Ok(Vec::new()),
        }
    }

    async fn taken(
        &self,
        tx: &mut Tx,
        account: &AccountId,
        period: Period,
        events: &[Event],
        moving: Option<&Appointment>,
    ) -> Result<Vec<Taken>> {
        let (from, until) = self.around(period);
        let query = sql!(
            "SELECT starts_at, COALESCE(ends_at, starts_at + 1800000), staff, copy_id,
                    status <> 'cancelled' AND COALESCE(held_until, $4 + 1) > $4 AND id <> $5
             FROM appointments WHERE account_id = $1 AND starts_at > $2 AND starts_at < $3",
            account,
            from - DAY,
            until,
            tx.now(),
            moving.map_or("", |moving| moving.id.as_str())
        );
        type Row = (Time, Time, Option<String>, Option<String>, bool);
        let rows: Vec<Row> = tx.all(query).await?;
        // A copy of our own would keep all the staff from a time that only one of them has.
        let copies: std::collections::HashSet<&String> = rows.iter().filter_map(|row| row.3.as_ref()).collect();
        let foreign = events
            .iter()
            .filter(|event| !copies.contains(&event.id))
            .map(|event| Taken { period: event.period, staff: None });
        let spelt = |name: &String| {
            self.diary
                .staff
                .iter()
                .map(|person| &person.name)
                .find(|own| fos_catalog::schedule::is_same_name(own, name))
                .cloned()
        };
        let own = rows
            .iter()
            .filter(|row| row.4)
            .map(|row| Taken { period: (row.0, row.1), staff: row.2.as_ref().and_then(spelt) });
        Ok(foreign.chain(own).collect())
    }

    /// Refuses a time that is not free. Hold the account's lock from here until the appointment is stored: it is what
    /// keeps two people from one time, on any number of nodes.
    pub async fn place(
        &self,
        tx: &mut Tx,
        account: &AccountId,
        wish: Wish<'_>,
        start: Time,
        events: &[Event],
    ) -> Result<Place> {
        let taken = self.taken(tx, account, (start, start), events, wish.moving).await?;
        self.diary.place(wish, start, &taken, tx.now())
    }

    /// Stores an appointment for a place that was just found.
    pub async fn book(
        &self,
        tx: &mut Tx,
        contact: &Contact,
        start: Time,
        place: Place,
        zone: &str,
    ) -> Result<Appointment> {
        let id = new_id("apt");
        let appointment = Appointment {
            provider_id: id.clone(),
            id,
            contact_id: contact.id.clone(),
            contact_name: contact.name.clone(),
            module: self.module.manifest().slug.clone(),
            start,
            end: Some(place.end),
            time_zone: zone.to_owned(),
            status: AppointmentStatus::Booked,
            note: String::new(),
            service: place.service,
            staff: place.staff,
            deposit_link_id: None,
            has_deposit: false,
            held_until: None,
            is_confirmed: false,
        };
        appointment.insert(tx, &contact.account_id, None).await?;
        if self.synced.is_some() {
            copy::queue(tx, &contact.account_id, &appointment.id).await?;
        }
        Ok(appointment)
    }
}
