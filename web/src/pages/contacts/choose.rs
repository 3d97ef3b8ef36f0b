//! Finding or adding the contact whom a new appointment or deal is for.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::say;
use fos_inbox::contacts::{ListContacts, SaveContact};
use fos_inbox::records::Contact;
use serde_json::json;

use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

/// What is passed on to the page that follows.
const PASSED_ON: [&str; 3] = ["from", "at", "stage"];

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/choose-contact", show).post("/a/{account}/choose-contact", add)
}

#[derive(Template)]
#[template(path = "contacts/choose.html")]
struct ChoosePage {
    frame: Frame,
    shell: Shell,
    query: Filters,
    /// Each with the path that choosing it leads to.
    contacts: Vec<(Contact, String)>,
    has_more: bool,
    form: Form,
}

fn next(page: &Page, query: &Filters, contact: &str) -> String {
    let passed = PASSED_ON.into_iter().map(|name| (name, query.get(name))).filter(|(_, value)| !value.is_empty());
    let rest = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(passed).finish();
    page.path(&format!("contacts/{contact}/{}?{rest}", if query.is("for", "deal") { "deals/new" } else { "book" }))
}

fn form(page: &Page, query: &Filters) -> Form {
    let fields = vec![
        field("name", say!("name"), FieldKind::Text),
        FormField::new("phone", say!("phone"), FieldKind::Text),
        FormField::new("email", say!("email"), FieldKind::Email),
    ];
    Form::new(&page.browser, page.path(&format!("choose-contact{}", query.at(""))), say!("add-and-go-on"), fields)
}

async fn draw(page: &Page, query: Filters, form: Form) -> Reply {
    let found = page.call::<ListContacts>(json!({ "search": query.get("search"), "limit": 8 })).await?;
    let with_path = |contact: Contact| (next(page, &query, &contact.id), contact);
    let contacts = found.contacts.into_iter().map(with_path).map(|(path, contact)| (contact, path)).collect();
    let (frame, shell) = page.surround(if query.is("for", "deal") { "pipeline" } else { "appointments" }).await?;
    render(
        form.status.max(StatusCode::OK),
        &ChoosePage { frame, shell, query, contacts, has_more: found.next_cursor.is_some(), form },
    )
}

async fn show(page: Page, query: Filters) -> Reply {
    let form = form(&page, &query);
    draw(&page, query, form).await
}

async fn add(page: Page, query: Filters, posted: Posted) -> Reply {
    match page.submit::<SaveContact>(form(&page, &query), &posted, json!({})).await? {
        Ok(contact) => Ok(Redirect::to(&next(&page, &query, &contact.id)).into_response()),
        Err(form) => draw(&page, query, form).await,
    }
}
