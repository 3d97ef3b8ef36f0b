//! The small centred page of signing in, links and errors.

use askama::Template;
use axum::http::StatusCode;
use fos_core::say;

use super::Reply;
use super::browser::Browser;
use super::form::Form;
use super::frame::Frame;
use super::shell::Impersonation;

#[derive(Template)]
#[template(path = "entry.html")]
pub struct Entry {
    frame: Frame,
    acting: Option<Impersonation>,
    title: String,
    text: Option<String>,
    points: Vec<String>,
    form: Option<Form>,
    links: Vec<Link>,
}

struct Link {
    label: &'static str,
    href: String,
}

impl Entry {
    pub async fn new(browser: &Browser, title: &str) -> Self {
        Self::framed(Frame::new(browser).await, browser, title).await
    }

    /// In the brand that the people of `account` know.
    pub async fn of_account(browser: &Browser, account: &fos_core::AccountId, title: &str) -> Self {
        Self::framed(Frame::of_account(browser, account).await, browser, title).await
    }

    async fn framed(frame: Frame, browser: &Browser, title: &str) -> Self {
        let acting = match &browser.caller {
            Some(caller) => browser.web.app.authenticate(caller).await.ok().as_ref().and_then(Impersonation::of),
            None => None,
        };
        Self {
            frame,
            acting,
            title: title.to_owned(),
            text: browser.flash.clone(),
            points: Vec::new(),
            form: None,
            links: Vec::new(),
        }
    }

    /// For a business's customer, who has never heard of its agency.
    #[must_use]
    pub fn named(mut self, business: &str) -> Self {
        (self.frame.brand.name, self.frame.brand.logo_url) = (business.to_owned(), None);
        self
    }

    #[must_use]
    pub fn saying(self, text: &str) -> Self {
        Self { text: Some(text.to_owned()), ..self }
    }

    #[must_use]
    pub fn listing(self, points: Vec<String>) -> Self {
        Self { points, ..self }
    }

    #[must_use]
    pub fn linking(mut self, label: &'static str, href: &str) -> Self {
        self.links.push(Link { label, href: href.to_owned() });
        self
    }

    /// Goes on to another site by itself, where a redirect would break the content policy.
    pub fn moving_on(self, url: &str) -> Reply {
        super::render_moving_on(&self.linking(say!("continue"), url), url)
    }

    pub fn with_form(self, form: Form) -> Reply {
        // A refused sign-in is still this page, not a reason to send someone to it.
        let status =
            if form.status == StatusCode::UNAUTHORIZED { StatusCode::UNPROCESSABLE_ENTITY } else { form.status };
        super::render(status, &Self { form: Some(form), ..self })
    }
}
