//! What the page offers.

use std::time::Duration;

use fos_catalog::BuiltIn;
use fos_core::{AccountId, App, DAY, Error, Io, Result, Time, say, wording};
use fos_setup::providers::Usable;
use serde::{Deserialize, Serialize};

use crate::appointments::diary::{Diary, Wish};
use crate::appointments::source::Calendar;
use crate::appointments::{Appointment, ServiceOffer, describe};
use crate::payments;
use crate::website::Site;

/// A month as a calendar shows it.
const LONGEST_SEARCH: Duration = Duration::from_secs(42 * 24 * 60 * 60);

#[non_exhaustive]
pub struct BookingPage {
    pub site: Site,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Offer {
    /// Empty where a provider's calendar gives the times. A deposit is named only if it will be asked for.
    pub services: Vec<ServiceOffer>,
    pub time_zone: String,
    /// No appointment starts later.
    pub until: Time,
}

#[derive(Deserialize)]
#[non_exhaustive]
pub struct Search {
    pub from: Time,
    pub until: Time,
    pub service: Option<String>,
    pub staff: Option<String>,
}

impl BookingPage {
    pub async fn find(app: &App, account: &AccountId, languages: Option<&str>) -> Result<Self> {
        Ok(Self { site: Site::find(app, account, BuiltIn::Booking, languages).await? })
    }

    pub async fn offer(&self) -> Result<Offer> {
        let (site, io) = (&self.site, &mut self.site.io());
        let (calendar, rules) = self.calendar(io, None).await?;
        let takes_deposits =
            payments::module_for_deposits(&mut *site.read(io).await?, &site.app, site.id()).await?.is_some();
        let mut services = calendar.diary().map(describe::offers).unwrap_or_default();
        services
            .iter_mut()
            .for_each(|service| drop(service.deposit.take_if(|it| !takes_deposits || it.currency.is_none())));
        Ok(Offer { services, time_zone: rules.zone, until: site.app.now() + rules.ahead })
    }

    /// The free starts, for a new appointment or for the one behind `link`.
    pub async fn times(&self, search: &Search, link: Option<&str>) -> Result<Vec<Time>> {
        let (site, io) = (&self.site, &mut self.site.io());
        if search.until.since(search.from) > LONGEST_SEARCH + DAY {
            return Err(Error::invalid("until", say!("ask-for-up-to-six")));
        }
        let moving = match link {
            Some(link) => Some(self.appointment(&mut *site.read(io).await?, link).await?),
            None => None,
        };
        let (calendar, rules) = self.calendar(io, moving.as_ref()).await?;
        let now = site.app.now();
        let period = (search.from.max(now + rules.notice), search.until.min(now + rules.ahead));
        if period.1 <= period.0 {
            return Ok(Vec::new());
        }
        let wish = Wish {
            service: search.service.as_deref(),
            staff: search.staff.as_deref(),
            moving: moving.as_ref(),
            is_visitors: true,
        };
        calendar.free(io, site.id(), wish, period, "UTC").await.map_err(|error| self.unavailable(error))
    }

    /// The calendar for a new appointment or an existing one, and the limits that hold with any calendar.
    pub(super) async fn calendar(
        &self,
        io: &mut Io<'_>,
        holding: Option<&Appointment>,
    ) -> Result<(Calendar<'_>, Rules)> {
        let (site, app) = (&self.site, &self.site.app);
        let mut tx = site.read(io).await?;
        let found = async {
            let calendar = match holding {
                Some(appointment) => Calendar::holding(&mut tx, app, site.id(), appointment).await?,
                None => Calendar::of(&mut tx, app, site.id(), "listSlots").await?,
            };
            let rules = match calendar.diary() {
                Some(diary) => Rules::of(diary),
                None => Rules::of(&Diary::of(
                    &Usable::find(&mut tx, app, site.id(), BuiltIn::Booking.slug()).await?.settings(),
                )?),
            };
            Ok((calendar, rules))
        };
        found.await.map_err(|error| self.unavailable(error))
    }

    /// A provider's words, and advice for the business, are not for a visitor.
    pub(super) fn unavailable(&self, error: Error) -> Error {
        match error {
            Error::Internal(_) => error,
            Error::Invalid(problems) if problems.iter().all(|it| ["service", "staff"].contains(&&*it.field)) => {
                self.site.invalid("service", wording!("book-changed"))
            }
            _ => self.site.refusal(wording!("book-unavailable")),
        }
    }

    pub(super) fn taken(&self, error: Error) -> Error {
        if matches!(error, Error::Conflict(_)) {
            self.site.invalid("start", wording!("book-taken"))
        } else {
            self.unavailable(error)
        }
    }
}

pub(super) struct Rules {
    pub zone: String,
    pub notice: Duration,
    pub ahead: Duration,
}

impl Rules {
    fn of(diary: &Diary) -> Self {
        Self { zone: diary.zone_name(), notice: diary.notice, ahead: diary.ahead }
    }

    pub fn allows(&self, start: Time, now: Time) -> bool {
        (now + self.notice..now + self.ahead).contains(&start)
    }
}
