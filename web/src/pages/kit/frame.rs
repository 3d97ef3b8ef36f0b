//! The brand and whatever else every document has.

use fos_core::{AccountId, Result, Scope, say};
use fos_setup::state::Look;
use fos_setup::state::look::PRODUCT_NAME;

use super::browser::Browser;
use crate::{DemoBanner, assets};

/// What every document needs, signed in or not.
pub struct Frame {
    pub brand: Brand,
    pub demo: Option<DemoBanner>,
    pub version: &'static str,
    pub csrf: String,
}

pub struct Brand {
    pub name: String,
    pub concierge_name: String,
    pub logo_url: Option<String>,
    pub stylesheet_url: Option<String>,
}

impl Frame {
    /// For a page outside any account, such as signing in or an error: by the domain, else by who is signed in.
    pub async fn new(browser: &Browser) -> Self {
        match (&browser.domain_owner, &browser.caller) {
            (Some(agency), _) => Self::of_account(browser, agency).await,
            (None, Some(caller)) => Self::wearing(browser, Look::of_caller(&browser.web.app, caller).await),
            (None, None) => Self::wearing(browser, Ok(None)),
        }
    }

    /// For a link into `account`, opened by someone who is not signed in.
    pub async fn of_account(browser: &Browser, account: &AccountId) -> Self {
        Self::wearing(browser, Look::of(&browser.web.app, account).await)
    }

    /// For a page of the active account.
    pub async fn within(browser: &Browser, scope: &Scope) -> Self {
        Self::wearing(browser, Look::within(&browser.web.app, scope).await)
    }

    fn wearing(browser: &Browser, look: Result<Option<Look>>) -> Self {
        let brand = match look {
            Ok(Some(look)) => look.into(),
            Ok(None) => Brand::plain(PRODUCT_NAME),
            // The page that reports a database fault must still be drawn, and may be a client's.
            Err(error) => {
                tracing::error!(error = error.for_log(), "could not read a brand");
                Brand::plain(say!("workspace"))
            }
        };
        Self { brand, demo: browser.web.settings.demo.clone(), version: &assets::VERSION, csrf: browser.csrf.clone() }
    }
}

impl Brand {
    pub fn plain(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            concierge_name: say!("concierge").to_owned(),
            logo_url: None,
            stylesheet_url: None,
        }
    }
}

impl From<Look> for Brand {
    fn from(look: Look) -> Self {
        Self {
            name: look.name,
            concierge_name: look.concierge_name.unwrap_or_else(|| say!("concierge").to_owned()),
            logo_url: look.logo_id.as_deref().map(logo_url),
            stylesheet_url: look.colour.as_deref().map(stylesheet_url),
        }
    }
}

pub fn stylesheet_url(colour: &str) -> String {
    format!("/brand/colours/{}.css", colour.trim_start_matches('#'))
}

pub fn logo_url(id: &str) -> String {
    format!("/brand/logos/{id}")
}
