//! What the business got in a period, and for an agency what each of its clients did.

mod chart;

use askama::Template;
use axum::extract::Query;
use axum::http::StatusCode;
use fos_core::account::Tier;
use fos_core::{Error, Result, say};
use fos_inbox::results::{
    ClientResults, GetMonthlyReport, GetResults, ListClientResults, Money, Results, SetMonthlyReport,
};
use jiff::ToSpan;
use jiff::civil::Date;
use serde::Deserialize;
use serde_json::json;

use self::chart::Chart;
use super::kit::form::Form;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/results", show).post("/a/{account}/results", save)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Asked {
    from: Option<String>,
    to: Option<String>,
    cursor: Option<String>,
}

#[derive(Template)]
#[template(path = "results.html")]
struct ResultsPage {
    frame: Frame,
    shell: Shell,
    results: Results,
    /// Why the dates that were asked for are not the ones shown.
    problem: Option<String>,
    /// Each with its first and last day.
    periods: Vec<(&'static str, String, String)>,
    charts: Vec<Chart>,
    clients: Option<ClientResults>,
    monthly: Option<Form>,
}

impl ResultsPage {
    /// Most agencies have no customers of their own, and would see only zeros.
    fn shows_own(&self) -> bool {
        let is_something = |(_, figure): &(_, String)| figure.contains(|digit| matches!(digit, '1'..='9'));
        self.clients.is_none() || self.results.headlines().iter().any(is_something)
    }

    fn money(&self, all: &[Money]) -> String {
        Money::in_words(all)
    }
}

fn periods(today: Date) -> Vec<(&'static str, String, String)> {
    let (month, back) = (today.first_of_month(), |days: i64| today.saturating_sub(days.days()));
    let before = month.saturating_sub(1.day());
    let all = [
        (say!("last-7-days"), back(6), today),
        (say!("last-30-days"), back(29), today),
        (say!("this-month"), month, today),
        (say!("last-month"), before.first_of_month(), before),
        (say!("last-12-months"), month.saturating_sub(11.months()), today),
    ];
    all.map(|(name, from, to)| (name, from.to_string(), to.to_string())).into()
}

async fn monthly_form(page: &Page) -> Result<Form> {
    let saved = page.call::<GetMonthlyReport>(json!({})).await?;
    let without: &[&str] = if page.scope.account().tier == Tier::Agency { &[] } else { &["forClients"] };
    let mut form = page.form::<SetMonthlyReport>(page.path("results"), say!("save"), without);
    form.fields.iter_mut().for_each(|field| field.hint = None);
    Ok(form.filled(&json!(saved)).editing())
}

async fn show(page: Page, Query(Asked { from, to, cursor }): Query<Asked>) -> Reply {
    let (results, problem) = match page.call::<GetResults>(json!({ "from": from, "to": to })).await {
        Err(Error::Invalid(problems)) => {
            (page.call::<GetResults>(json!({})).await?, problems.first().map(|it| it.message.clone()))
        }
        outcome => (outcome?, None),
    };
    let is_admin = page.scope.role().is_admin();
    let mut clients = None;
    if is_admin && page.scope.account().tier == Tier::Agency {
        clients = Some(
            page.call::<ListClientResults>(json!({ "from": results.from, "to": results.to, "cursor": cursor })).await?,
        );
    }
    let monthly = if is_admin { Some(monthly_form(&page).await?) } else { None };
    let now = jiff::Timestamp::from_millisecond(page.browser.web.app.now().millis()).unwrap_or_default();
    let periods = now.in_tz(&results.time_zone).map(|now| periods(now.date())).unwrap_or_default();
    let (status, (frame, shell)) = (
        if problem.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK },
        page.surround("results").await?,
    );
    let clients = clients.filter(|clients| clients.total > 0);
    render(
        status,
        &ResultsPage { frame, shell, charts: Chart::all(&results), results, problem, periods, clients, monthly },
    )
}

async fn save(page: Page, posted: Posted) -> Reply {
    let changes = monthly_form(&page).await?.changes(&posted)?;
    page.call::<SetMonthlyReport>(changes.into()).await?;
    Ok(page.browser.redirect(&page.path("results"), say!("saved-sentence")))
}
