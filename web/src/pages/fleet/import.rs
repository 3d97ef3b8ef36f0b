//! Importing clients: an upload, then its preview with a form that sends the same file again.

use askama::Template;
use axum::http::StatusCode;
use fos_core::account::Tier;
use fos_core::spreadsheet::{self, LARGEST_FILE, MOST_ROWS, file_too_large};
use fos_core::{Access, Error, Result, say};
use fos_setup::fleet::import::{ClientColumn, ImportAccounts, Report};

use super::import_step::{Answers, Step, UPLOAD_LEAVES_OUT};
use crate::api::Problem;
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::{Large, Posted};
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, download, render, require};
use crate::routes::Routes;

const ROWS_SHOWN: usize = 100;

/// Room for the file in base64, escaped as a form's value.
type Upload = Large<{ 2 * LARGEST_FILE }>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/fleet/import", show)
        .get("/a/{account}/fleet/import/sample.csv", sample)
        .post("/a/{account}/fleet/import/preview", preview)
        .post("/a/{account}/fleet/import", import)
}

#[derive(Template)]
#[template(path = "fleet/import.html")]
struct ImportPage {
    frame: Frame,
    shell: Shell,
    upload: Form,
    report: Option<Report>,
    step: Option<Step>,
}

fn check_place(page: &Page) -> Result<()> {
    if page.scope.account().tier == Tier::Agency { require(page, Access::Manager) } else { Err(Error::no_such("page")) }
}

fn upload_form(page: &Page) -> Form {
    let mut form = page
        .form::<ImportAccounts>(
            page.path("fleet/import/preview"),
            say!("preview"),
            &[&UPLOAD_LEAVES_OUT[..], &["updateExisting"]].concat(),
        )
        .file("file");
    for field in &mut form.fields {
        field.hint = Some(say!("csv-or-excel-xlsx-up", most = MOST_ROWS, other_most = LARGEST_FILE >> 20));
    }
    form
}

async fn draw(page: &Page, upload: Form, report: Option<Report>, step: Option<Step>) -> Reply {
    let is_faulty = report.as_ref().is_some_and(|report| report.fault_count > 0);
    let status = if is_faulty { StatusCode::UNPROCESSABLE_ENTITY } else { upload.status };
    let (frame, shell) = page.surround("accounts").await?;
    render(status, &ImportPage { frame, shell, upload, report, step })
}

async fn refused(page: &Page, error: Error) -> Reply {
    draw(page, upload_form(page).refused(&Posted::default(), error)?, None, None).await
}

/// The preview shows what would change for the clients that exist, so the page always asks for that.
fn input(answers: &Answers, is_dry: bool) -> serde_json::Value {
    let mut input = answers.input(is_dry);
    input["updateExisting"] = true.into();
    input
}

async fn draw_preview(page: &Page, answers: Answers) -> Reply {
    let report = match page.call::<ImportAccounts>(input(&answers, true)).await {
        Ok(report) => report,
        Err(error) => return refused(page, error).await,
    };
    let verb = (report.fault_count == 0 && report.new + report.updated > 0).then(|| match report.new {
        0 => say!("update-clients", clients = say!("count-client", count = report.updated)),
        new => say!("import-clients", clients = say!("count-client", count = new)),
    });
    let step =
        Step::new(page, "fleet/import", answers, verb).about(&report.source, &report.columns, ClientColumn::CHOICES);
    draw(page, upload_form(page), Some(report), step).await
}

async fn show(page: Page) -> Reply {
    check_place(&page)?;
    draw(&page, upload_form(&page), None, None).await
}

async fn sample(page: Page) -> Reply {
    check_place(&page)?;
    let heading = spreadsheet::heading(&["Name", "Email", "Plan", "External id", "Phone", "Time zone", "Booking URL"])?;
    let rows = spreadsheet::rows([
        ["Harbour Café", "owner@example.com", "", "C-1", "020 7946 0001", "Europe/London", "https://example.com/book"],
        ["Smith, Jones & Co", "", "", "C-2", "", "", ""],
    ])?;
    Ok(download(page.scope.account(), "sample.csv", spreadsheet::MEDIA_TYPE, [heading, rows].concat()))
}

async fn preview(page: Page, posted: Result<Upload, Problem>) -> Reply {
    check_place(&page)?;
    match posted {
        Err(problem) if problem.status == StatusCode::PAYLOAD_TOO_LARGE => refused(&page, file_too_large()).await,
        posted => draw_preview(&page, Answers::of(&posted?.0)).await,
    }
}

async fn import(page: Page, Large(posted): Upload) -> Reply {
    check_place(&page)?;
    let answers = Answers::of(&posted);
    if answers.has_changed {
        return draw_preview(&page, answers).await;
    }
    match page.call::<ImportAccounts>(input(&answers, false)).await {
        Ok(report) => {
            let message = match (say!("count-client", count = report.new), report.updated) {
                (new, 0) => say!("imported-choose-them-below-to-invite", new),
                (new, updated) => say!("imported-and-updated", new_contacts = new, updated),
            };
            Ok(page.browser.redirect(&page.path("accounts"), &message))
        }
        // Something has changed since the preview, such as a plan's name.
        Err(Error::Invalid(_)) => draw_preview(&page, answers).await,
        Err(error) => Err(error.into()),
    }
}
