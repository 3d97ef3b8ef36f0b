//! The page on which a person answers what a model asked for over MCP.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use fos_core::{Error, say};
use fos_setup::approvals::{AnswerApproval, Approval, ApprovalStatus, GetApproval};
use serde_json::json;

use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/approvals/{id}", show).post("/a/{account}/approvals/{id}", answer)
}

#[derive(Template)]
#[template(path = "approval.html")]
struct ApprovalPage {
    frame: Frame,
    shell: Shell,
    approval: Approval,
}

impl ApprovalPage {
    /// `None` while it waits.
    fn ending(&self) -> Option<&'static str> {
        Some(match self.approval.status {
            ApprovalStatus::Waiting => return None,
            ApprovalStatus::Approved => say!("this-was-approved-you-can"),
            ApprovalStatus::Failed => say!("this-was-approved-but-not-all"),
            ApprovalStatus::Declined => say!("this-was-declined-so-nothing"),
            ApprovalStatus::Expired => say!("this-has-expired-so-nothing"),
            _ => say!("this-was-approved-and-is-being"),
        })
    }
}

async fn show(page: Page, Path((_, id)): Path<(String, String)>) -> Reply {
    let approval = page.call::<GetApproval>(json!({ "id": id })).await?;
    let (frame, shell) = page.surround("").await?;
    render(StatusCode::OK, &ApprovalPage { frame, shell, approval })
}

async fn answer(page: Page, Path((_, id)): Path<(String, String)>, posted: Posted) -> Reply {
    match page.call::<AnswerApproval>(json!({ "id": id, "approve": posted.get("answer") == "approve" })).await {
        // The page says how it was answered, also if someone else was first.
        Ok(_) | Err(Error::Conflict(_)) => Ok(Redirect::to(&page.path(&format!("approvals/{id}"))).into_response()),
        Err(refusal) => Err(refusal.into()),
    }
}
