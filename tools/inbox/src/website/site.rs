//! A business as its visitors see it.

use fos_catalog::BuiltIn;
use fos_catalog::schedule::WeeklyHours;
use fos_core::account::{Account, AccountStatus};
use fos_core::language::{Locale, Wording};
use fos_core::storage::BypassReason;
use fos_core::{AccountId, App, Error, Io, OpenTx, Result, Time, is_id, wording};
use fos_language::Language;
use fos_setup::changes::sighting;
use fos_setup::providers::Usable;
use fos_setup::state::profile;
use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::outbox::email;

const COLOUR: &str = "#0d6b70";

#[non_exhaustive]
pub struct Site {
    pub account: Account,
    pub name: String,
    pub phone: Option<String>,
    pub colour: String,
    /// A path of this server.
    pub logo: Option<String>,
    /// The sites that may embed its pages.
    pub origins: Vec<String>,
    pub locale: Locale,
    /// The browser's language, if there is a catalog for it. A new contact keeps it.
    pub(crate) own_language: Option<String>,
    pub greeting: String,
    /// The words beside the form's tick box.
    pub consent: String,
    /// Set while it is closed.
    pub opens_at: Option<Time>,
    pub has_chat: bool,
    pub has_booking: bool,
    /// Whether a reply or a confirmation can go by email.
    pub can_mail: bool,
    pub(crate) app: App,
    is_seen: bool,
}

impl Site {
    /// `languages` is an `Accept-Language` header. An account that lacks the module, or is suspended, looks absent.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn find(app: &App, account: &AccountId, module: BuiltIn, languages: Option<&str>) -> Result<Self> {
        let absent = || Error::NotFound(wording!("site-absent").to_string());
        if !is_id(account.as_str()) {
            return Err(absent());
        }
        let io = &mut Io::new(app);
        let mut tx = io.read_as(BypassReason::Visitor, account).await?;
        let mut lineage = Account::lineage(&mut tx, account).await?;
        let is_active = lineage.iter().all(|account| account.status == AccountStatus::Active);
        let account = lineage.pop().filter(|_| is_active).ok_or_else(absent)?;
        let modules = Usable::all(&mut tx, app, &account.id, |it| it.has_public_page() || email::is_email(it)).await?;
        let live = |driver| modules.iter().find(|it| it.is_live() && it.manifest().built_in() == Some(driver));
        live(module).ok_or_else(absent)?;
        let mut profile = profile::values_of(&mut tx, &account).await?;
        let locale = Locale::in_business(&mut tx, &account.id, &[languages]).await?;
        locale.adopt();

        let settings = live(BuiltIn::Website).map(Usable::settings).unwrap_or_default();
        let text = |name: &str| settings.get(name).and_then(|value| value.as_str());
        let own_or = |name, usual: Wording| text(name).map_or_else(|| locale.say(&usual), str::to_owned);
        let now = Timestamp::from_millisecond(tx.now().millis()).unwrap_or_default();
        let hours = text("hours")
            .and_then(|hours| hours.parse::<WeeklyHours>().ok())
            .zip(text("timeZone").and_then(|zone| TimeZone::get(zone).ok()));
        let opens_at = hours.and_then(|(hours, zone)| hours.next_open(now, &zone)).filter(|opens| *opens > now);
        let logo = tx
            .optional::<String>(fos_core::sql!("SELECT id FROM business_logos WHERE account_id = $1", account.id))
            .await?;
        Ok(Self {
            own_language: Language::find(app.languages(), languages).map(|language| language.tag()),
            logo: logo.map(|id| format!("/logos/{}/{id}", account.id)),
            name: profile.remove("name").unwrap_or_default(),
            phone: profile.remove("phone"),
            colour: text("colour").unwrap_or(COLOUR).to_owned(),
            origins: text("sites").unwrap_or_default().lines().flat_map(with_twin).collect(),
            greeting: own_or("greeting", wording!("site-greeting")),
            consent: own_or("consent", wording!("site-consent")),
            opens_at: opens_at.map(|opens| Time::from_millis(opens.as_millisecond())),
            has_chat: live(BuiltIn::Website).is_some(),
            has_booking: live(BuiltIn::Booking).is_some(),
            can_mail: modules.iter().any(|it| it.is_live() && email::is_email(it.manifest())),
            is_seen: live(BuiltIn::Website).is_some_and(|website| website.state().first_seen.is_some()),
            app: app.clone(),
            account,
            locale,
        })
    }

    /// The chat's script has run on one of the listed sites.
    pub async fn note_seen(&self, origin: &str) -> Result<()> {
        if self.is_seen {
            return Ok(());
        }
        let io = &mut self.io();
        let mut tx = self.write(io).await?;
        sighting::note(&mut tx, &self.account.id, origin).await?;
        tx.commit().await
    }

    pub(crate) fn id(&self) -> &AccountId {
        &self.account.id
    }

    #[expect(clippy::disallowed_methods, reason = "each public method is an entry point")]
    pub(crate) fn io(&self) -> Io<'_> {
        Io::new(&self.app)
    }

    pub(crate) async fn read<'io>(&self, io: &'io mut Io<'_>) -> Result<OpenTx<'io>> {
        io.read_as(BypassReason::Visitor, self.id()).await
    }

    /// Holds the account.
    pub(crate) async fn write<'io>(&self, io: &'io mut Io<'_>) -> Result<OpenTx<'io>> {
        let mut tx = io.write_as(BypassReason::Visitor, self.id()).await?;
        tx.lock(self.id()).await?;
        Ok(tx)
    }

    pub(crate) fn refusal(&self, wording: Wording) -> Error {
        Error::conflict(self.locale.say(&wording))
    }

    pub(crate) fn invalid(&self, field: &str, wording: Wording) -> Error {
        Error::invalid(field, self.locale.say(&wording))
    }
}

/// People list their site with or without `www`, and visitors come by both.
fn with_twin(origin: &str) -> Vec<String> {
    let (scheme, host) = origin.split_once("://").unwrap_or_default();
    let twin = host.strip_prefix("www.").map_or_else(|| format!("www.{host}"), str::to_owned);
    let is_name = host.contains(char::is_alphabetic) && host.contains('.') && twin.contains('.');
    [origin.to_owned()].into_iter().chain(is_name.then(|| format!("{scheme}://{twin}"))).collect()
}
