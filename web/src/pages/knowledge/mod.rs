//! What the assistant knows, and the questions that it could not answer.

mod business;
mod entry;

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_catalog::FieldKind;
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::spreadsheet::LARGEST_FILE;
use fos_core::{Error, Result, say};
use fos_inbox::business::RefreshWebsite;
use fos_inbox::knowledge::{
    AnswerQuestion, DismissQuestion, Knowledge, KnowledgeSource, ListKnowledge, ListQuestions, Question,
    UploadKnowledge,
};
use serde_json::json;

use super::kit::form::{Form, field};
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::{Large, Posted};
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

const MOST_QUESTIONS_SHOWN: usize = 20;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/knowledge", show)
        .post("/a/{account}/knowledge", upload)
        .post("/a/{account}/knowledge/refresh", refresh)
        .post("/a/{account}/questions/{question}", answer)
        .post("/a/{account}/questions/{question}/dismiss", dismiss)
        .merge(business::routes())
        .merge(entry::routes())
}

#[derive(Template)]
#[template(path = "knowledge/list.html")]
struct KnowledgePage {
    frame: Frame,
    shell: Shell,
    is_admin: bool,
    all: Knowledge,
    questions: Vec<Question>,
    upload: Form,
    /// Why the last thing that was tried failed, where no form says so.
    problem: Option<String>,
}

impl KnowledgePage {
    async fn load(page: &Page) -> Result<Self> {
        let (all, questions) =
            (page.call::<ListKnowledge>(json!({})).await?, page.call::<ListQuestions>(json!({})).await?.questions);
        let hint = Some(say!("text-a-pdf-or-a-spreadsheet").to_owned());
        let mut fields = vec![FormField { hint, ..field("file", say!("file"), FieldKind::Text) }];
        if page.scope.account().tier == Tier::Agency {
            let label = say!("my-clients-assistants-know-this-too");
            fields.push(FormField {
                value: Some(true.into()),
                ..FormField::new("forClients", label, FieldKind::Boolean)
            });
        }
        let upload = Form::new(&page.browser, page.path("knowledge"), say!("upload"), fields).file("file");
        let (frame, shell) = page.surround("knowledge").await?;
        Ok(Self { frame, shell, is_admin: page.scope.role().is_admin(), all, questions, upload, problem: None })
    }
}

async fn show(page: Page) -> Reply {
    render(StatusCode::OK, &KnowledgePage::load(&page).await?)
}

async fn upload(page: Page, Large(posted): Large<{ 2 * LARGEST_FILE }>) -> Reply {
    let name = if posted.file_name.is_empty() { say!("file") } else { &posted.file_name };
    let input = json!({ "name": name, "file": BASE64_STANDARD.encode(posted.file("file")), "forClients": posted.get("forClients") == "true" });
    match page.call::<UploadKnowledge>(input).await {
        Ok(entry) => Ok(page
            .browser
            .redirect(&page.path(&format!("knowledge/{}", entry.id)), say!("uploaded-this-is-what-the-assistant"))),
        Err(refusal) => {
            let shown = KnowledgePage::load(&page).await?;
            let upload = shown.upload.refused(&posted, refusal)?;
            render(upload.status, &KnowledgePage { upload, ..shown })
        }
    }
}

/// Goes back to the list, with `done` or with why not.
async fn conclude(page: &Page, outcome: Result<String>) -> Reply {
    match outcome {
        Ok(done) => Ok(page.browser.redirect(&page.path("knowledge"), &done)),
        Err(refusal @ (Error::Conflict(_) | Error::Invalid(_))) => {
            let shown = KnowledgePage { problem: Some(refusal.to_string()), ..KnowledgePage::load(page).await? };
            render(crate::api::Problem::status_of(&refusal), &shown)
        }
        Err(error) => Err(error.into()),
    }
}

async fn refresh(page: Page, _: Posted) -> Reply {
    let outcome = page.call::<RefreshWebsite>(json!({})).await.map(|done| match (done.changed, done.held) {
        (0, 0) => say!("nothing-on-your-website-has-changed"),
        (_, 0) => say!("the-assistant-has-your-websites"),
        _ => say!("your-website-is-read-its-changed"),
    });
    conclude(&page, outcome.map(str::to_owned)).await
}

async fn answer(page: Page, Path((_, id)): Path<(String, String)>, posted: Posted) -> Reply {
    let input = json!({ "id": id, "question": posted.all("question").next(), "answer": posted.get("answer") });
    conclude(&page, page.call::<AnswerQuestion>(input).await.map(|_| say!("the-assistant-knows-that-from").to_owned()))
        .await
}

async fn dismiss(page: Page, Path((_, id)): Path<(String, String)>, _: Posted) -> Reply {
    conclude(
        &page,
        page.call::<DismissQuestion>(json!({ "id": id }))
            .await
            .map(|_| say!("the-question-is-off-the-list").to_owned()),
    )
    .await
}
