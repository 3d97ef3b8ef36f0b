//! The frame of every public page.

use askama::Template;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use fos_catalog::BuiltIn;
use fos_core::language::{Locale, Wording};
use fos_core::{AccountId, App};
use fos_core::{Error, wording};
use fos_inbox::website::Site;
use qrcode::QrCode;
use qrcode::render::svg;
use serde_json::{Value, json};

use super::request::Visit;
use super::words;
use crate::api::Problem;
use crate::{assets, guard};

pub type Reply = Result<Response, Problem>;

/// What `public/base.html` needs.
pub struct Head {
    pub version: &'static str,
    pub language: String,
    pub title: String,
    pub name: String,
    pub logo: Option<String>,
    /// Six hex digits.
    pub colour: String,
}

impl Head {
    pub fn of(site: &Site, title: &Wording) -> Self {
        let (name, logo, colour) =
            (site.name.clone(), site.logo.clone(), site.colour.trim_start_matches('#').to_owned());
        Self { name, logo, colour, ..Self::plain(&site.locale, title) }
    }

    /// For a page that belongs to no module. `None` for a business that has no pages of its own.
    pub async fn of_business(app: &App, account: &AccountId, languages: Option<&str>, title: &str) -> Option<Self> {
        for module in [BuiltIn::Website, BuiltIn::Booking] {
            if let Ok(site) = Site::find(app, account, module, languages).await {
                return Some(Self { title: title.to_owned(), ..Self::of(&site, &wording!("site-problem")) });
            }
        }
        None
    }

    /// With nothing of a business.
    pub fn plain(locale: &Locale, title: &Wording) -> Self {
        let (language, title) = (locale.tag(), locale.say(title));
        Self {
            version: &assets::VERSION,
            language,
            title,
            name: String::new(),
            logo: None,
            colour: "0d6b70".to_owned(),
        }
    }
}

/// Only the listed sites may frame it.
pub fn render(status: StatusCode, origins: &[String], page: &impl Template) -> Reply {
    let html = page.render().map_err(|error| Error::Internal(error.into()))?;
    let ancestors = if origins.is_empty() { "'none'".to_owned() } else { origins.join(" ") };
    Ok((status, [(header::CONTENT_SECURITY_POLICY, guard::policy_framed_by(&ancestors))], Html(html)).into_response())
}

#[derive(Template)]
#[template(path = "public/app.html")]
struct AppPage {
    head: Head,
    script: &'static str,
    data: String,
    needs_script: String,
}

/// A page that its script draws, from `data` and what every such page needs.
pub fn app(visit: &Visit, site: &Site, script: &'static str, title: &Wording, mut data: Value) -> Reply {
    // The page that frames it says which it is, so that messages go to no other. The browser holds it to the list.
    let host = Some(visit.query("origin")).filter(|origin| site.origins.contains(origin));
    data["site"] = json!({
        "account": site.account.id, "name": site.name, "phone": site.phone, "host": host, "consent": site.consent,
        "hasChat": site.has_chat, "hasBooking": site.has_booking, "canMail": site.can_mail,
    });
    data["words"] = words::for_scripts(site).into();
    let needs_script = site.locale.say(&wording!("site-needs-script"));
    render(
        StatusCode::OK,
        &site.origins,
        &AppPage { head: Head::of(site, title), script, data: data.to_string(), needs_script },
    )
}

#[derive(Template)]
#[template(path = "public/notice.html")]
pub struct Notice {
    pub head: Head,
    pub text: String,
    /// Its label and its address.
    pub link: Option<(String, String)>,
}

/// Draws a problem for a person. It holds nothing of a business, so any site may show it.
pub fn drawn(reply: Reply) -> Response {
    let problem = match reply {
        Ok(response) => return response,
        Err(problem) => problem,
    };
    let head = Head::plain(&Locale::current(), &wording!("site-problem"));
    let page = Notice { head, text: problem.detail.clone(), link: None };
    let mut response = render(problem.status, &["*".to_owned()], &page).into_response();
    let wait = problem.into_response().headers_mut().remove(header::RETRY_AFTER);
    response.headers_mut().extend(wait.map(|wait| (header::RETRY_AFTER, wait)));
    response
}

pub fn qr_code(url: &str) -> Reply {
    let code = QrCode::new(url).map_err(|error| Error::Internal(error.into()))?;
    Ok(([(header::CONTENT_TYPE, "image/svg+xml")], code.render::<svg::Color>().min_dimensions(240, 240).build())
        .into_response())
}
