//! A titled section of a page, and a page made of them.

use askama::Template;
use axum::http::StatusCode;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};

/// Its parts are drawn in this order.
#[derive(Default)]
pub struct Panel {
    pub title: String,
    pub text: Option<String>,
    /// Each with its tone.
    pub notices: Vec<(&'static str, String)>,
    pub facts: Vec<(String, String)>,
    pub inherited: Vec<Inheritance>,
    /// What is in its search box, if it has one.
    pub search: Option<String>,
    /// A link to copy.
    pub copy: Option<String>,
    /// Markup to paste into a site.
    pub snippet: Option<String>,
    /// The path of its picture.
    pub qr_code: Option<String>,
    pub rows: Vec<Row>,
    /// The words that unfold the form, where it is the less usual way.
    pub folded: Option<String>,
    pub form: Option<Form>,
    pub buttons: Vec<Button>,
}

/// A value that comes from the agency, unless the account changed it.
pub struct Inheritance {
    pub name: String,
    pub label: String,
    pub value: String,
    /// Set where the account changed it.
    pub agency_value: Option<String>,
    /// Whose the inherited value is, as in "From your agency".
    pub source: &'static str,
    /// Posting `name` here as `field` goes back to the agency's value.
    pub reset: String,
}

pub struct Row {
    pub label: String,
    pub href: String,
    pub note: String,
}

#[derive(Clone)]
pub struct Button {
    label: String,
    href: String,
    /// Whether it posts to `href`, or only leads there.
    posts: bool,
    primary: bool,
    field: Option<(&'static str, &'static str)>,
}

impl Button {
    pub fn link(label: impl Into<String>, href: String) -> Self {
        Self { label: label.into(), href, posts: false, primary: false, field: None }
    }

    pub fn post(label: impl Into<String>, href: String) -> Self {
        Self { posts: true, ..Self::link(label, href) }
    }

    #[must_use]
    pub fn primary(self) -> Self {
        Self { primary: true, ..self }
    }

    #[must_use]
    pub fn sending(self, name: &'static str, value: &'static str) -> Self {
        Self { field: Some((name, value)), ..self }
    }
}

impl Panel {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn of_form(title: impl Into<String>, form: Form) -> Self {
        Self { form: Some(form), ..Self::new(title) }
    }

    #[must_use]
    pub fn saying(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }

    pub fn fact(&mut self, label: &str, value: Option<impl Into<String>>) {
        self.facts.extend(value.map(|value| (label.to_owned(), value.into())));
    }
}

pub struct Heading {
    pub title: String,
    pub text: String,
    pub back_label: String,
    pub back: String,
}

#[derive(Template)]
#[template(path = "marketplace/panels.html")]
struct PanelsPage {
    frame: Frame,
    shell: Shell,
    heading: Heading,
    columns: Vec<Vec<Panel>>,
}

pub async fn draw(page: &Page, heading: Heading, mut columns: Vec<Vec<Panel>>) -> Reply {
    columns.retain(|column| !column.is_empty());
    let status = columns.iter().flatten().filter_map(|panel| Some(panel.form.as_ref()?.status)).max();
    let (frame, shell) = page.surround("modules").await?;
    render(status.unwrap_or(StatusCode::OK), &PanelsPage { frame, shell, heading, columns })
}
