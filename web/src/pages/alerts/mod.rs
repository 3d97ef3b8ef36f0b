//! What needs attention in an account, and where it is told of changes.

use askama::Template;
use axum::http::StatusCode;
use fos_core::{Result, say};
use fos_setup::health::{
    Alert, AlertKind, AlertWebhook, GetAlertWebhook, ListAlerts, RemoveAlertWebhook, SetAlertWebhook, SetWebhookEvents,
    TestAlertWebhook,
};
use fos_setup::modules::ListEntitlements;
use fos_setup::notify::{DeliveryStatus, business};
use fos_setup::state::{ModuleState, Status};
use serde_json::json;

use super::kit::form::Form;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/alerts", show)
        .post("/a/{account}/alerts", save)
        .post("/a/{account}/alerts/events", choose)
        .post("/a/{account}/alerts/test", test)
        .post("/a/{account}/alerts/remove", remove)
}

#[derive(Template)]
#[template(path = "alerts.html")]
struct AlertsPage {
    frame: Frame,
    shell: Shell,
    alerts: Vec<Alert>,
    /// Those with no alert, such as one that never worked.
    failing: Vec<ModuleState>,
    webhook: AlertWebhook,
    has_below: bool,
    form: Form,
    events: Form,
    /// Just made, and shown this once.
    secret: Option<String>,
    /// Why the test that was just sent did not arrive.
    test_fault: Option<String>,
}

impl AlertsPage {
    async fn load(page: &Page) -> Result<Self> {
        let alerts = page.call::<ListAlerts>(json!({})).await?.alerts;
        let mut failing = page.call::<ListEntitlements>(json!({})).await?.modules;
        failing
            .retain(|module| module.status == Status::Failing && alerts.iter().all(|alert| alert.slug != module.slug));
        let webhook = page.call::<GetAlertWebhook>(json!({})).await?;
        let has_below = page.scope.account().tier.below().is_some();
        let (frame, shell) = page.surround("alerts").await?;
        let events = events_form(page, &webhook);
        Ok(Self {
            frame,
            shell,
            alerts,
            failing,
            webhook,
            events,
            has_below,
            form: form(page),
            secret: None,
            test_fault: None,
        })
    }
}

fn form(page: &Page) -> Form {
    page.form::<SetAlertWebhook>(page.path("alerts"), say!("save-address"), &[])
}

fn events_form(page: &Page, webhook: &AlertWebhook) -> Form {
    let option = |(value, label): (String, &str)| fos_catalog::Choice { label: format!("{label} ({value})"), value };
    let mut form = page.form::<SetWebhookEvents>(page.path("alerts/events"), say!("save-events"), &[]);
    for field in &mut form.fields {
        (field.options, field.hint) = (business::kinds().into_iter().map(option).collect(), None);
    }
    form.filled(&json!({ "events": webhook.events })).editing()
}

async fn choose(page: Page, posted: Posted) -> Reply {
    let shown = AlertsPage::load(&page).await?;
    match page.submit::<SetWebhookEvents>(shown.events, &posted, json!({})).await? {
        Ok(_) => Ok(page.browser.redirect(&page.path("alerts"), say!("the-events-are-saved"))),
        Err(events) => render(events.status, &AlertsPage { events, ..shown }),
    }
}

async fn show(page: Page) -> Reply {
    render(StatusCode::OK, &AlertsPage::load(&page).await?)
}

async fn save(page: Page, posted: Posted) -> Reply {
    match page.submit::<SetAlertWebhook>(form(&page), &posted, json!({})).await? {
        Ok(made) => render(StatusCode::OK, &AlertsPage { secret: Some(made.secret), ..AlertsPage::load(&page).await? }),
        Err(form) => render(form.status, &AlertsPage { form, ..AlertsPage::load(&page).await? }),
    }
}

async fn test(page: Page, _: Posted) -> Reply {
    let delivery = page.call::<TestAlertWebhook>(json!({})).await?;
    if delivery.status == DeliveryStatus::Delivered {
        return Ok(page.browser.redirect(&page.path("alerts"), say!("the-test-was-delivered")));
    }
    page.browser.sending.note_failure();
    render(
        StatusCode::OK,
        &AlertsPage {
            test_fault: delivery.outcome.as_deref().map(fos_core::translate),
            ..AlertsPage::load(&page).await?
        },
    )
}

async fn remove(page: Page, _: Posted) -> Reply {
    page.call::<RemoveAlertWebhook>(json!({})).await?;
    Ok(page.browser.redirect(&page.path("alerts"), say!("the-webhook-is-removed")))
}
