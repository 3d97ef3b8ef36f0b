//! Which language, region and time zone one reader gets.

use fos_language::Language;
use jiff::Zoned;
use jiff::tz::TimeZone;

use crate::storage::{BypassReason, Mode, Tx};
use crate::{AccountId, App, Result, Scope, Time, sql};

/// What is known of a caller's language.
#[derive(Debug)]
pub(crate) struct Preferences {
    pub chosen: Option<String>,
    /// An `Accept-Language` header.
    pub accepted: Option<String>,
    pub business: Option<String>,
    pub zone: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Locale(Language);

impl std::ops::Deref for Locale {
    type Target = Language;

    fn deref(&self) -> &Language {
        &self.0
    }
}

impl Locale {
    pub fn english() -> Self {
        Self(Language::english())
    }

    pub fn current() -> Self {
        Self(Language::current())
    }

    /// Their own choice, else their browser's, else the business's.
    pub fn of_person(app: &App, scope: &Scope) -> Self {
        let Preferences { chosen, accepted, business, zone } = scope.languages();
        Self::first_of(app, [chosen, accepted, business].map(Option::as_deref), zone.as_deref())
    }

    /// English, unless `Accept-Language` asks otherwise.
    pub fn of_program(app: &App, scope: &Scope) -> Self {
        let Preferences { accepted, zone, .. } = scope.languages();
        Self::first_of(app, [accepted.as_deref()], zone.as_deref())
    }

    /// What the active account's customers read, unless they have a language of their own.
    pub fn of_business(app: &App, scope: &Scope) -> Self {
        let Preferences { business, zone, .. } = scope.languages();
        Self::first_of(app, [business.as_deref()], zone.as_deref())
    }

    /// For someone of whom only an `Accept-Language` header is known.
    pub fn accepting(app: &App, header: Option<&str>) -> Self {
        Self::first_of(app, [header], None)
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
        Ok(Self::first_of(tx.app(), own.iter().copied().chain([value("language")]), value("timeZone")))
    }

    /// As [`Locale::in_business`], for a page that nobody is signed in to.
    pub async fn of_visitor(app: &App, account: &AccountId, accepted: Option<&str>) -> Result<Self> {
        if !crate::is_id(account.as_str()) {
            return Ok(Self::accepting(app, accepted));
        }
        let mut tx = app.begin_unfiltered(Mode::Read, BypassReason::Visitor).await?;
        Self::in_business(&mut tx, account, &[accepted]).await
    }

    /// For a contact: their own language, else the business's.
    pub async fn of_contact(tx: &mut Tx, account: &AccountId, contact: &str) -> Result<Self> {
        let query = sql!("SELECT language FROM contacts WHERE account_id = $1 AND id = $2", account, contact);
        let own: Option<Option<String>> = tx.optional(query).await?;
        Self::in_business(tx, account, &[own.flatten().as_deref()]).await
    }

    /// The first of `wanted` that has a catalog, else English.
    pub fn first_of<'a>(app: &App, wanted: impl IntoIterator<Item = Option<&'a str>>, zone: Option<&str>) -> Self {
        let zone = zone.and_then(|name| TimeZone::get(name).ok());
        Self(Language::first_of(app.languages().clone(), wanted.into_iter().flatten(), zone))
    }

    /// A date and time, in the business's zone.
    pub fn time(&self, at: Time) -> String {
        self.instant(at.timestamp())
    }

    /// In the business's zone, or else in UTC.
    pub fn zoned(&self, at: Time) -> Zoned {
        self.local(at.timestamp())
    }
}
