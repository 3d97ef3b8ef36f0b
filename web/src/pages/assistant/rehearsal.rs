//! Playing a customer. The conversation lives only in the page's form.

use askama::Template;
use fos_core::{Access, say};
use fos_inbox::assistant::{RehearsalLine, Rehearse};
use serde_json::json;

use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/assistant/rehearsal", show).post("/a/{account}/assistant/rehearsal", play)
}

#[derive(Template)]
#[template(path = "rehearsal.html")]
struct RehearsalPage {
    frame: Frame,
    shell: Shell,
    lines: Vec<RehearsalLine>,
    /// About the last answer.
    remarks: Vec<String>,
    form: Form,
}

fn form(page: &Page, lines: &[RehearsalLine]) -> Form {
    page.form::<Rehearse>(page.path("assistant/rehearsal#latest"), say!("send"), &["earlier"])
        .hidden("earlier", &json!(lines).to_string())
}

async fn draw(page: &Page, lines: Vec<RehearsalLine>, remarks: Vec<String>, form: Form) -> Reply {
    let (frame, shell) = page.surround("assistant").await?;
    render(form.status, &RehearsalPage { frame, shell, lines, remarks, form })
}

async fn show(page: Page) -> Reply {
    require(&page, Access::Admin)?;
    draw(&page, Vec::new(), Vec::new(), form(&page, &[])).await
}

async fn play(page: Page, posted: Posted) -> Reply {
    require(&page, Access::Admin)?;
    let earlier: Vec<RehearsalLine> = serde_json::from_str(posted.get("earlier")).unwrap_or_default();
    match page.submit::<Rehearse>(form(&page, &earlier), &posted, json!({ "earlier": earlier })).await? {
        Ok(played) => {
            let next = form(&page, &played.lines);
            draw(&page, played.lines, played.remarks, next).await
        }
        Err(refused) => draw(&page, earlier, Vec::new(), refused).await,
    }
}
