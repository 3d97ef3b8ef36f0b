//! Background work that has failed for good, with a way to try it again.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_core::{say, text};
use fos_setup::failed_jobs::{DiscardFailedJob, FailedJob, FailedJobs, ListFailedJobs, RetryFailedJobs};
use serde_json::{Value, json};

use super::kit::filters::Filters;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

const PAGE: &str = "failed-jobs";

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/failed-jobs", show)
        .post("/a/{account}/failed-jobs/retry", retry_all)
        .post("/a/{account}/failed-jobs/{job}/retry", retry_one)
        .post("/a/{account}/failed-jobs/{job}/discard", discard)
}

#[derive(Template)]
#[template(path = "failed_jobs.html")]
struct FailedJobsPage {
    frame: Frame,
    shell: Shell,
    failed: FailedJobs,
}

impl FailedJobsPage {
    fn what(job: &FailedJob) -> String {
        let what = match job.kind.as_str() {
            "hook" => say!("taking-in-a-message-or-an-event"),
            "attachment" => say!("fetching-a-customers-file"),
            "mail" => say!("sending-an-email-to-a-user"),
            "mail_notices" => say!("emailing-the-team-about-unread"),
            "send" => say!("sending-a-message-to-a-customer"),
            "files" => say!("moving-or-deleting-stored-files"),
            "alert" => say!("sending-an-alert-to-a-webhook"),
            "webhook registration" => say!("telling-a-provider-where-to-send"),
            "finish" => say!("finishing-a-set-up"),
            "turn" => say!("answering-in-the-concierges-chat"),
            "assistant_answer" => say!("answering-a-customer-with-the-assistant"),
            "wake_threads" => say!("waking-snoozed-threads"),
            "watch_payment" => say!("checking-whether-a-link-was"),
            "billing.sync" => say!("checking-a-subscription"),
            "billing.cancel" => say!("cancelling-a-subscription"),
            other => return text::label(&other.replace(['_', '.'], " ")),
        };
        what.to_owned()
    }
}

async fn show(page: Page, query: Filters) -> Reply {
    let failed = page.call::<ListFailedJobs>(query.input(&["cursor"])).await?;
    let (frame, mut shell) = page.surround(PAGE).await?;
    shell.notices.retain(|notice| notice.href != page.path(PAGE));
    render(StatusCode::OK, &FailedJobsPage { frame, shell, failed })
}

async fn retry_all(page: Page, _: Posted) -> Reply {
    retry(&page, json!({})).await
}

async fn retry_one(page: Page, Path((_, id)): Path<(String, String)>, _: Posted) -> Reply {
    retry(&page, json!({ "id": id })).await
}

async fn retry(page: &Page, input: Value) -> Reply {
    let is_one = input.get("id").is_some();
    let done = match page.call::<RetryFailedJobs>(input).await?.jobs {
        0 if is_one => say!("that-job-was-no-longer").to_owned(),
        0 => say!("there-was-nothing-left-to-try").to_owned(),
        jobs => say!("trying-again-one-that-keeps", jobs = say!("count-job", count = jobs)),
    };
    Ok(page.browser.redirect(&page.path(PAGE), &done))
}

async fn discard(page: Page, Path((_, id)): Path<(String, String)>, _: Posted) -> Reply {
    let jobs = page.call::<DiscardFailedJob>(json!({ "id": id })).await?.jobs;
    Ok(page
        .browser
        .redirect(&page.path(PAGE), if jobs == 0 { say!("that-job-was-no-longer") } else { say!("discarded") }))
}
