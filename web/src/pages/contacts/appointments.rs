//! The week's calendar, and the list of appointments below it.

use askama::Template;
use axum::http::StatusCode;
use fos_core::storage::variant_name;
use fos_inbox::appointments::{Appointment, Appointments, ListAppointments};
use serde_json::json;

use super::clock::Clock;
use super::week::Week;
use crate::pages::kit::filters::Filters;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/appointments", show)
        .post("/a/{account}/appointments/{appointment}", super::appointment::update)
        .get("/a/{account}/appointments/{appointment}", super::appointment::show)
}

#[derive(Template)]
#[template(path = "contacts/appointments.html")]
struct ListPage {
    frame: Frame,
    shell: Shell,
    clock: Clock,
    query: Filters,
    week: Week,
    appointments: Vec<Appointment>,
    next_cursor: Option<String>,
}

impl ListPage {
    fn status(&self, appointment: &Appointment) -> String {
        variant_name(&appointment.status)
    }

    fn is(&self, appointment: &Appointment, status: &str) -> bool {
        variant_name(&appointment.status) == status
    }
}

async fn show(page: Page, query: Filters) -> Reply {
    let clock = Clock::of(&page).await?;
    let mut input = query.input(&["cursor"]);
    input["from"] = json!(clock.start_of(clock.day(query.get("from"))));
    let Appointments { appointments, next_cursor } = page.call::<ListAppointments>(input).await?;
    let week = Week::of(&page, &clock, clock.day(query.get("from")), query.get("staff")).await?;
    let (frame, shell) = page.surround("appointments").await?;
    render(StatusCode::OK, &ListPage { frame, shell, clock, query, week, appointments, next_cursor })
}
