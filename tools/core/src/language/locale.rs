//! Which language, region and time zone one reader gets.

use std::sync::Arc;

use fluent_bundle::{FluentArgs, FluentValue};
use fluent_langneg::{NegotiationStrategy, accepted_languages, negotiate_languages};
use icu_locale_core::{LanguageIdentifier, langid};
use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned};

use super::{Argument, Catalogs, Wording, formats};
use crate::storage::{BypassReason, Tx};
use crate::{AccountId, Result, Scope, Time, sql, wording};

/// What a caller has said of their language.
#[derive(Debug)]
pub(crate) struct Preferences {
    pub chosen: Option<String>,
    /// An `Accept-Language` header.
    pub accepted: Option<String>,
}

pub struct Locale {
    catalogs: Arc<Catalogs>,
    catalog: usize,
    /// The language as the reader named it, perhaps with a region that no catalog is for.
    region: LanguageIdentifier,
    zone: Option<TimeZone>,
}

impl Locale {
    pub fn english() -> Self {
        Self::first_of(Catalogs::built_in(), [], None)
    }

    /// Their own choice, else their browser's, else the business's.
    pub async fn of_person(tx: &mut Tx, scope: &Scope) -> Result<Self> {
        let Preferences { chosen, accepted } = scope.languages();
        Self::in_business(tx, scope.account_id(), &[chosen.as_deref(), accepted.as_deref()]).await
    }

    /// English, unless `Accept-Language` asks otherwise.
    pub async fn of_program(tx: &mut Tx, scope: &Scope) -> Result<Self> {
        Self::in_business(tx, scope.account_id(), &[scope.languages().accepted.as_deref(), Some("en")]).await
    }

    /// For a contact, a visitor or whoever gets a mail. Each of `own` is a tag or an `Accept-Language` header, the
    /// weightiest first. The business's language follows them.
    pub async fn in_business(tx: &mut Tx, account: &AccountId, own: &[Option<&str>]) -> Result<Self> {
        let query = sql!(
            "SELECT name, value FROM business_values WHERE account_id = $1 AND name IN ('language', 'timeZone')",
            account
        );
        let profile: Vec<(String, String)> = tx.bypass(BypassReason::Ancestors).all(query).await?;
        let value = |wanted: &str| profile.iter().find(|(name, _)| name == wanted).map(|(_, value)| value.as_str());
        let wanted = own.iter().copied().chain([value("language")]).flatten();
        let zone = value("timeZone").and_then(|name| TimeZone::get(name).ok());
        Ok(Self::first_of(tx.app().languages().clone(), wanted, zone))
    }

    pub(super) fn first_of<'a>(
        catalogs: Arc<Catalogs>,
        wanted: impl IntoIterator<Item = &'a str>,
        zone: Option<TimeZone>,
    ) -> Self {
        let available: Vec<_> = catalogs.0.iter().flat_map(|bundle| &bundle.locales).collect();
        let served = wanted.into_iter().flat_map(accepted_languages::parse).find_map(|tag| {
            let found = negotiate_languages(&[&tag], &available, None, NegotiationStrategy::Lookup).pop()?;
            Some((available.iter().position(|one| one == found)?, tag.to_string().parse().ok()?))
        });
        let (catalog, region) = served.unwrap_or((0, langid!("en")));
        Self { catalogs, catalog, region, zone }
    }

    /// As in `pt-BR`.
    pub fn tag(&self) -> String {
        self.region.to_string()
    }

    /// A date and time, in the business's zone.
    pub fn time(&self, at: Time) -> String {
        formats::date_and_time(&self.region, self.zone.as_ref(), at).unwrap_or_else(|| at.date_and_time())
    }

    /// In the business's zone, or else in UTC.
    pub fn zoned(&self, at: Time) -> Zoned {
        let instant = Timestamp::from_millisecond(at.millis()).unwrap_or_default();
        instant.to_zoned(self.zone.clone().unwrap_or(TimeZone::UTC))
    }

    /// A message that no catalog has, as one stored by a later release, shows as its id.
    pub fn say(&self, wording: &Wording) -> String {
        [self.catalog, 0]
            .into_iter()
            .find_map(|catalog| self.format(catalog, wording))
            .unwrap_or_else(|| wording.id.clone())
    }

    /// For text whose English is kept elsewhere, as a manifest's is: replaces it if a catalog has this id.
    pub fn translate(&self, id: &str, text: &mut String) {
        if let Some(translated) = self.format(self.catalog, &Wording::new(id)) {
            *text = translated;
        }
    }

    /// `None` too for a translation that names a value which there is not.
    fn format(&self, catalog: usize, wording: &Wording) -> Option<String> {
        let bundle = self.catalogs.0.get(catalog)?;
        let pattern = bundle.get_message(&wording.id)?.value()?;
        let values: FluentArgs<'_> = wording.values.iter().map(|(name, value)| (name, self.value(value))).collect();
        let mut errors = Vec::new();
        formats::REGION.set(self.region.clone());
        let text = bundle.format_pattern(pattern, Some(&values), &mut errors);
        errors.is_empty().then(|| text.into_owned())
    }

    fn value<'a>(&self, argument: &'a Argument) -> FluentValue<'a> {
        match argument {
            Argument::Text(text) => text.into(),
            Argument::Number(number) => number.into(),
            Argument::Money { amount, currency } => {
                let amount = formats::decimal(&self.region, amount).unwrap_or_else(|| amount.clone());
                self.say(&wording!("money", amount = amount.as_str(), currency = currency.as_str())).into()
            }
            Argument::Time { at } => self.time(*at).into(),
        }
    }
}
