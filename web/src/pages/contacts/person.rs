//! One contact, with all that belongs to them.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_core::say;
use fos_core::storage::variant_name;
use fos_core::text;
use fos_inbox::appointments::{Appointment, ListAppointments};
use fos_inbox::contacts::{ContactNote, ContactWithNotes, GetContact, ListContacts};
use fos_inbox::follow_ups::{DueFollowUp, ListFollowUps};
use fos_inbox::payments::{ListPaymentLinks, PaymentLink};
use fos_inbox::pipeline::{Deal, ListDeals, Pipeline};
use fos_inbox::records::LeadSource;
use fos_inbox::records::{Contact, Thread};
use fos_inbox::threads::ListThreads;
use serde::Serialize;
use serde_json::json;

use super::clock::Clock;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/contacts/{contact}", show)
}

#[derive(Template)]
#[template(path = "contacts/person.html")]
struct PersonPage {
    frame: Frame,
    shell: Shell,
    is_admin: bool,
    /// This page's own.
    path: String,
    clock: Clock,
    contact: Contact,
    /// Those who share a number or an email address.
    look_alikes: Vec<Contact>,
    notes: Vec<ContactNote>,
    leads: Vec<fos_inbox::records::Lead>,
    consent: Option<fos_inbox::contacts::Consent>,
    has_unsubscribed: bool,
    follow_ups: Vec<DueFollowUp>,
    /// Each with its channel's name.
    threads: Vec<(String, Thread)>,
    pipeline: Pipeline,
    appointments: Vec<Appointment>,
    payment_links: Vec<PaymentLink>,
}

impl PersonPage {
    fn stage_of(&self, deal: &Deal) -> &str {
        self.pipeline.stages.iter().find(|stage| stage.id == deal.stage_id).map_or("", |stage| &stage.name)
    }

    fn addresses(&self, contact: &Contact) -> String {
        contact.phones().chain(contact.emails()).map(String::as_str).collect::<Vec<_>>().join(", ")
    }

    fn source(&self, source: &LeadSource) -> &'static str {
        match source {
            LeadSource::Chat => say!("website-chat"),
            LeadSource::Booking => say!("booking-page"),
            _ => say!("contact-form"),
        }
    }

    fn label(&self, status: &impl Serialize) -> String {
        fos_core::translate(&text::label(&variant_name(status)))
    }
}

async fn show(page: Page, Path((_, id)): Path<(String, String)>) -> Reply {
    let theirs = json!({ "contactId": id });
    let ContactWithNotes { contact, notes, leads, consent, has_unsubscribed } =
        page.call::<GetContact>(theirs.clone()).await?;
    let follow_ups = page.call::<ListFollowUps>(theirs.clone()).await?.follow_ups;
    let look_alikes = page.call::<ListContacts>(json!({ "lookAlikesOf": id })).await?.contacts;
    let catalog = page.browser.web.app.catalog();
    let named = |thread: Thread| (catalog.label_of(&thread.channel), thread);
    let threads = page.call::<ListThreads>(theirs.clone()).await?.threads.into_iter().map(named).collect();
    let pipeline = page.call::<ListDeals>(theirs.clone()).await?;
    let payment_links = page.call::<ListPaymentLinks>(theirs).await?.payment_links;
    let mut appointments = page.call::<ListAppointments>(json!({ "contactId": id, "limit": 500 })).await?.appointments;
    appointments.reverse();
    let (clock, (frame, shell)) = (Clock::of(&page).await?, page.surround("contacts").await?);
    let (is_admin, path) = (page.scope.role().is_admin(), page.path(&format!("contacts/{}", contact.id)));
    let person = PersonPage {
        frame,
        shell,
        is_admin,
        path,
        clock,
        contact,
        look_alikes,
        notes,
        leads,
        consent,
        has_unsubscribed,
        follow_ups,
        threads,
        pipeline,
        appointments,
        payment_links,
    };
    render(StatusCode::OK, &person)
}
