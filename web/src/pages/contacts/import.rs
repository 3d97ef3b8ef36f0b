//! Importing contacts: an upload, then its preview with a form that sends the same file again.

use askama::Template;
use axum::http::StatusCode;
use fos_core::spreadsheet::{Fault, LARGEST_FILE, MOST_ROWS, file_too_large};
use fos_core::{Access, Error, Result, say};
use fos_inbox::contacts::import::{ContactColumn, ContactsReport, ImportContacts, RowOutcome};
use fos_setup::billing::GetBilling;
use serde_json::Value;
use serde_json::json;

use crate::api::Problem;
use crate::pages::fleet::import_step::{Answers, Step, UPLOAD_LEAVES_OUT};
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::{Large, Posted};
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render, require};
use crate::routes::Routes;

/// Room for the file in base64, escaped as a form's value.
type Upload = Large<{ 2 * LARGEST_FILE }>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/contacts/import", show)
        .post("/a/{account}/contacts/import/preview", preview)
        .post("/a/{account}/contacts/import", import)
}

#[derive(Template)]
#[template(path = "contacts/import.html")]
struct ImportPage {
    frame: Frame,
    shell: Shell,
    upload: Form,
    report: Option<ContactsReport>,
    step: Option<Step>,
}

fn upload_form(page: &Page) -> Form {
    let mut form = page
        .form::<ImportContacts>(page.path("contacts/import/preview"), say!("preview"), &UPLOAD_LEAVES_OUT)
        .file("file");
    for field in form.fields.iter_mut().filter(|field| field.name == "file") {
        field.hint = Some(say!("csv-excel-xlsx-or-vcard", most = MOST_ROWS, other_most = LARGEST_FILE >> 20));
    }
    form
}

fn input(answers: &Answers, dry_run: bool) -> Value {
    let mut input = answers.input(dry_run);
    input["callingCode"] = answers.get("callingCode").into();
    input["keepUnreadable"] = (answers.get("keepUnreadable") == "true").into();
    input
}

async fn draw(page: &Page, upload: Form, report: Option<ContactsReport>, step: Option<Step>) -> Reply {
    require(page, Access::Admin)?;
    let is_faulty = report.as_ref().is_some_and(|report| report.fault_count > 0);
    let status = if is_faulty { StatusCode::UNPROCESSABLE_ENTITY } else { upload.status };
    let (frame, shell) = page.surround("contacts").await?;
    render(status, &ImportPage { frame, shell, upload, report, step })
}

async fn refused(page: &Page, posted: &Posted, error: Error) -> Reply {
    draw(page, upload_form(page).refused(posted, error)?, None, None).await
}

async fn show(page: Page) -> Reply {
    let mut form = upload_form(&page);
    // Said before a file is chosen, not after.
    if page.call::<GetBilling>(json!({})).await?.is_limited {
        form.error = Some(fos_core::quota::unpaid_refusal(say!("import-a-file-phrase")));
    }
    draw(&page, form, None, None).await
}

async fn preview(page: Page, posted: Result<Upload, Problem>) -> Reply {
    let posted = match posted {
        Err(problem) if problem.status == StatusCode::PAYLOAD_TOO_LARGE => {
            return refused(&page, &Posted::default(), file_too_large()).await;
        }
        posted => posted?.0,
    };
    draw_preview(&page, &posted).await
}

async fn draw_preview(page: &Page, posted: &Posted) -> Reply {
    let answers = Answers::of(posted);
    let mut input = input(&answers, true);
    let report = match page.call::<ImportContacts>(input.clone()).await {
        Ok(report) => report,
        // A slip in the calling code should not cost the person their file and their answers.
        Err(Error::Invalid(problems)) if problems.iter().any(|problem| problem.field == "callingCode") => {
            input["callingCode"] = Value::Null;
            let faults: Vec<_> = problems.into_iter().map(|problem| Fault::of_file(problem.message)).collect();
            ContactsReport { fault_count: faults.len(), faults, ..page.call::<ImportContacts>(input).await? }
        }
        Err(error) => return refused(page, posted, error).await,
    };
    let verb = (report.fault_count == 0 && report.new + report.updated > 0).then(|| say!("import").to_owned());
    let unreadable = [("", say!("stop-so-that-i-can")), ("true", say!("set-it-aside-among-the-other"))];
    let step = Step::new(page, "contacts/import", answers, verb)
        .asking("callingCode", say!("calling-code-for-numbers-with-no-such"), &[])
        .asking("keepUnreadable", say!("a-value-that-cannot-be-read"), &unreadable)
        .about(&report.source, &report.columns, ContactColumn::CHOICES);
    draw(page, upload_form(page), Some(report), step).await
}

async fn import(page: Page, Large(posted): Upload) -> Reply {
    let answers = Answers::of(&posted);
    if answers.has_changed {
        return draw_preview(&page, &posted).await;
    }
    let report = match page.call::<ImportContacts>(input(&answers, false)).await {
        // Something has changed since the preview, such as the business's country.
        Err(Error::Invalid(_)) => return draw_preview(&page, &posted).await,
        report => report?,
    };
    let message = say!(
        "imported-and-updated",
        new_contacts = say!("count-new-contact", count = report.new),
        updated = report.updated
    );
    Ok(page.browser.redirect(&page.path("contacts"), &message))
}
