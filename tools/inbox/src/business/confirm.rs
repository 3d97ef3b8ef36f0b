//! Saving the details that a person has looked at, with the pages and the logo that were read.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_core::action::form::{ID_FORMAT, LONG_TEXT_FORMAT};
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, App, Error, Io, Result, say, sql, text};
use fos_setup::brand::logo_type;
use fos_setup::business::{self, BusinessProfile};
use schemars::JsonSchema;
use serde::Deserialize;

use super::details::{self, Details};
use super::page::Page;
use super::refresh;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConfirmBusiness {
    /// From readWebsite.
    #[schemars(extend("format" = ID_FORMAT))]
    reading_id: Option<String>,
    #[schemars(title = "Business name")]
    name: Option<String>,
    phone: Option<String>,
    /// Such as Mon-Fri 9-5; Sat 10-2.
    #[schemars(title = "Opening hours", extend("format" = LONG_TEXT_FORMAT))]
    hours: Option<String>,
    /// One on each line, such as: Check-up, 30 min, £45.
    #[schemars(title = "Services and prices", extend("format" = LONG_TEXT_FORMAT))]
    services: Option<String>,
    country: Option<String>,
    /// Such as Europe/London.
    time_zone: Option<String>,
    currency: Option<String>,
    /// Such as en or pt-BR.
    language: Option<String>,
    /// Of your chat and booking page, such as blue or #0d6b70.
    colour: Option<String>,
    #[schemars(title = "Show this logo on my chat and booking page")]
    use_logo: Option<bool>,
    /// They are read again every week. A changed price waits for you.
    #[schemars(title = "Let the assistant answer from my website's pages")]
    keep_pages: Option<bool>,
}

#[derive(Deserialize)]
struct Reading {
    id: String,
    url: String,
    logo: Option<String>,
    pages: Vec<Page>,
}

impl ConfirmBusiness {
    /// Names every value that cannot be used.
    fn details(&self, app: &App) -> Result<Details> {
        let Self { name, phone, hours, country, time_zone, currency, language, services, colour, .. } = self;
        let given = details::NAMES
            .into_iter()
            .zip([name, phone, hours, country, time_zone, currency, language, services, colour]);
        let (mut values, mut problems) = (Details::new(), Vec::new());
        for (name, typed) in given.filter_map(|(name, typed)| Some((name, typed.as_ref()?))) {
            match details::clean(app, name, typed) {
                Ok(value) => drop(values.insert(name.to_owned(), value.unwrap_or_default())),
                Err(refusal) => problems.extend_from_slice(refusal.problems()),
            }
        }
        if problems.is_empty() { Ok(values) } else { Err(Error::Invalid(problems)) }
    }

    async fn take_reading(&self, tx: &mut Tx, account: &AccountId) -> Result<Option<Reading>> {
        let Some(id) = &self.reading_id else { return Ok(None) };
        let take = sql!("DELETE FROM website_readings WHERE account_id = $1 AND id = $2 RETURNING *", account, id);
        let gone = || Error::conflict(say!("someone-has-read-the-website"));
        tx.optional(take).await?.ok_or_else(gone).map(Some)
    }
}

impl Action for ConfirmBusiness {
    const SPEC: Spec = Spec::new(
        "confirmBusiness",
        Access::Admin,
        Risk::Confirm,
        "Save the business's details that readWebsite found, with its services, logo and pages. What is left out stays.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Confirm the business's details", Authors::Admins);
    type Output = BusinessProfile;

    async fn run(self, call: &mut Call) -> Result<BusinessProfile> {
        let mut values = self.details(&call.app)?;
        let (tx, account) = (call.store.write().await?, call.scope.account());
        if let Some(Reading { id, url, logo, pages }) = self.take_reading(tx, &account.id).await? {
            if let Some(logo) = logo.filter(|_| self.use_logo != Some(false)) {
                let upsert = sql!(
                    "INSERT INTO business_logos (account_id, id, logo) VALUES ($1, $2, $3) ON CONFLICT (account_id) DO UPDATE SET id = $2, logo = $3",
                    account.id,
                    id,
                    logo
                );
                tx.execute(upsert).await?;
            } else if self.use_logo == Some(false) {
                tx.execute(sql!("DELETE FROM business_logos WHERE account_id = $1", account.id)).await?;
            }
            refresh::adopt(tx, account, &url, (self.keep_pages != Some(false)).then_some(pages)).await?;
            values.insert("website".to_owned(), url);
        }
        let currency = values.get("currency").cloned().or(business::in_use(tx, account).await?.remove("currency"));
        if currency.is_none_or(|given| given.is_empty()) {
            let usual = values.get("country").and_then(|country| fos_catalog::currency::of_country(country));
            values.extend(usual.map(|usual| ("currency".to_owned(), usual.to_owned())));
        }
        // Left as they were offered, a blueprint's services go on following it.
        let offered = super::read::offered_online(tx, account).await?.remove("services");
        if values.get("services") == offered.as_ref() && !business::in_use(tx, account).await?.contains_key("services")
        {
            values.remove("services");
        }
        // Saving the account's name as a value would stop it following a rename.
        values.get_mut("name").filter(|name| **name == account.name).into_iter().for_each(String::clear);
        let profile = business::replace(tx, account, &values).await?;
        call.audit_in_english(|| text::list(values.keys()));
        Ok(profile)
    }
}

/// The media type and content of a logo, confirmed or only found. Both came from a public page.
#[expect(clippy::disallowed_methods, reason = "an entry point")]
pub async fn logo(app: &App, account: &AccountId, id: &str) -> Result<(&'static str, Vec<u8>)> {
    let query = sql!(
        "SELECT logo FROM business_logos WHERE account_id = $1 AND id = $2
         UNION ALL SELECT logo FROM website_readings WHERE account_id = $1 AND id = $2 AND logo IS NOT NULL",
        account,
        id
    );
    let none = || Error::no_such("logo");
    if !fos_core::is_id(id) || !fos_core::is_id(account.as_str()) {
        return Err(none());
    }
    let stored: Option<String> = Io::new(app).read_as(BypassReason::Visitor, account).await?.optional(query).await?;
    let file = stored.and_then(|encoded| BASE64_STANDARD.decode(encoded).ok()).ok_or_else(none)?;
    Ok((logo_type(&file).ok_or_else(none)?, file))
}
