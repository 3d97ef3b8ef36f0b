//! What a follow-up's text is filled in with.

use std::collections::BTreeMap;

use fos_catalog::schedule::WeeklyHours;
use fos_catalog::{BuiltIn, Config, FollowUp, Subject};
use fos_core::language::Locale;
use fos_core::storage::Tx;
use fos_core::{AccountId, App, DAY, Error, Result, Time, sql};
use fos_language::{DateStyle, Language};
use fos_setup::providers::Usable;
use fos_setup::state::is_carrier;
use jiff::tz::TimeZone;

use crate::appointments::zone::{time_of, timestamp};
use crate::appointments::{Appointment, AppointmentStatus, guest};
use crate::outbox::email;
use crate::payments::{PaymentLink, PaymentStatus};
use crate::records::follow_up::Due;

pub(super) type Values = BTreeMap<String, String>;

/// What all of an account's follow-ups share.
pub(super) struct Business<'a> {
    pub app: &'a App,
    pub id: &'a AccountId,
    pub name: String,
    pub locale: Locale,
    origin: String,
    phone: Option<String>,
    /// The live follow-ups, channels and booking page.
    modules: Vec<Usable<'a>>,
}

impl<'a> Business<'a> {
    pub async fn load(tx: &mut Tx, app: &'a App, id: &'a AccountId) -> Result<Self> {
        let mut modules = Usable::all(tx, app, id, |it| it.is_keyless() || is_carrier(it)).await?;
        modules.retain(Usable::is_live);
        let (name, locale) = (email::business_name(tx, id).await?, Locale::in_business(tx, id, &[]).await?);
        let phone =
            tx.optional(sql!("SELECT value FROM business_values WHERE account_id = $1 AND name = 'phone'", id)).await?;
        Ok(Self { app, id, name, locale, origin: fos_core::origin::of(tx, id).await?, phone, modules })
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.origin)
    }

    pub fn module(&self, slug: &str) -> Option<&Usable<'a>> {
        self.modules.iter().find(|module| module.manifest().slug == slug)
    }

    pub fn carriers(&self) -> impl Iterator<Item = &Usable<'a>> {
        self.modules.iter().filter(|module| is_carrier(module.manifest()) && module.can_send())
    }

    pub fn has(&self, driver: BuiltIn) -> bool {
        self.modules.iter().any(|module| module.manifest().built_in() == Some(driver))
    }

    /// Those that are the same for every customer.
    pub fn values(&self, settings: &Config) -> Values {
        let own =
            settings.iter().filter_map(|(name, value)| Some((format!("setting.{name}"), value.as_str()?.to_owned())));
        let booking = self.has(BuiltIn::Booking).then(|| self.url(&format!("/book/{}", self.id)));
        let name = ("business.name".to_owned(), self.name.clone());
        let phone = self.phone.clone().map(|phone| (FollowUp::PHONE.to_owned(), phone));
        own.chain([name]).chain(phone).chain(booking.map(|link| ("booking.link".to_owned(), link))).collect()
    }

    /// `None` if the record that it is about is gone, or no longer calls for it.
    pub async fn values_for(
        &self,
        tx: &mut Tx,
        spec: &FollowUp,
        settings: &Config,
        due: &Due,
        locale: &Locale,
    ) -> Result<Option<Values>> {
        let mut values = self.values(settings);
        let mut set = |name: &str, value: String| values.insert(name.to_owned(), value);
        match spec.on.subject() {
            Subject::Appointment => {
                let Some(appointment) = found(Appointment::find(tx, self.id, &due.subject).await)? else {
                    return Ok(None);
                };
                if spec.before_appointment && appointment.status != AppointmentStatus::Booked {
                    return Ok(None);
                }
                let theirs =
                    sql!("SELECT time_zone FROM contacts WHERE id = $1 AND time_zone IS NOT NULL", due.contact_id);
                let theirs: Option<String> = tx.optional(theirs).await?;
                set("appointment.when", locale.during(|| when(&appointment, settings, theirs.as_deref())));
                if self.has(BuiltIn::Booking) {
                    set("appointment.link", self.url(&guest::path(self.app, self.id, &appointment.id)));
                }
            }
            Subject::Payment => {
                let Some(link) = found(PaymentLink::find(tx, self.id, &due.subject).await)? else { return Ok(None) };
                if spec.on == fos_catalog::EventKind::PaymentRequested && link.status != PaymentStatus::Open {
                    return Ok(None);
                }
                set("payment.amount", locale.money(&link.amount, &link.currency));
                set("payment.for", link.description);
                set("payment.link", link.url);
            }
            _ => {}
        }
        Ok(Some(values))
    }
}

fn found<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::NotFound(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// In the zone in which it was agreed, which is named unless it is both the business's and the customer's.
fn when(appointment: &Appointment, settings: &Config, theirs: Option<&str>) -> String {
    let zone = appointment.time_zone.as_str();
    let is_plain =
        settings.get("timeZone").is_some_and(|own| own == zone) && theirs.is_none_or(|theirs| theirs == zone);
    match timestamp(appointment.start).in_tz(zone) {
        Ok(local) if is_plain => Language::current().day_and_time(local.datetime(), DateStyle::Spoken),
        _ => appointment.when(),
    }
}

/// The sending hours' first opening that ends after `from`, begun no earlier than that.
pub(super) fn opening(spec: &FollowUp, settings: &Config, from: Time) -> Option<(Time, Time)> {
    let text = |name: &str| settings.get(name).and_then(|value| value.as_str());
    let Some(hours) = text("sendingHours").filter(|_| !spec.at_once) else { return Some((from, from + 7 * DAY)) };
    let (hours, zone) = (hours.parse::<WeeklyHours>().ok()?, TimeZone::get(text("timeZone")?).ok()?);
    let (opens, closes) = hours.next_opening(timestamp(from), &zone)?;
    Some((time_of(opens), time_of(closes)))
}
