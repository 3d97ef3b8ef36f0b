//! Who can enter an account, and how.

mod fields;
mod invitation;
mod joining;
mod list;
mod profile;
mod reset;
mod totp;
mod user;

use askama::Template;
use axum::http::StatusCode;

use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    let parts = [invitation::routes, joining::routes, profile::routes, reset::routes, totp::routes, user::routes];
    parts.iter().fold(list::routes(), |all, part| all.merge(part()))
}

/// Secrets that can be shown only once, so in the answer to the form that made them.
struct Reveal<'a> {
    title: &'a str,
    text: &'a str,
    /// What each value is.
    label: &'a str,
    values: Vec<String>,
    back: String,
}

#[derive(Template)]
#[template(path = "people/reveal.html")]
struct RevealPage<'a> {
    frame: Frame,
    shell: Shell,
    reveal: Reveal<'a>,
}

impl Reveal<'_> {
    async fn show(self, page: &Page, section: &str) -> Reply {
        let (frame, shell) = page.surround(section).await?;
        render(StatusCode::OK, &RevealPage { frame, shell, reveal: self })
    }
}
