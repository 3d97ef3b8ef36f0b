//! The board of deals, and one deal's form.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_catalog::{Choice, FieldKind};
use fos_core::action::form::FormField;
use fos_core::{Error, Result, say};
use fos_inbox::contacts::GetContact;
use fos_inbox::pipeline::{Deal, DeleteDeal, ListDeals, Pipeline, SaveDeal, StageSummary};
use fos_setup::business::GetBusinessProfile;
use serde_json::{Value, json};

use super::editor::{Editor, NEW};
use crate::pages::kit::edit::{self, Merged, Values};
use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

type Nested = Path<(String, String, String)>;

/// In each column, until it is asked for in full.
const DEALS_SHOWN: usize = 50;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/pipeline", board)
        .post("/a/{account}/pipeline/{deal}/stage", move_deal)
        .get("/a/{account}/contacts/{contact}/deals/{deal}", show)
        .post("/a/{account}/contacts/{contact}/deals/{deal}", save)
        .post("/a/{account}/contacts/{contact}/deals/{deal}/delete", delete)
}

#[derive(Template)]
#[template(path = "contacts/board.html")]
struct Board {
    frame: Frame,
    shell: Shell,
    query: Filters,
    pipeline: Pipeline,
}

impl Board {
    fn key<'a>(&self, stage: &'a StageSummary) -> &'a str {
        stage.id.as_deref().unwrap_or("none")
    }

    fn shown(&self, deal: &Deal) -> String {
        edit::encode(&json!({ "stageId": deal.stage_id }))
    }

    fn deals_in(&self, stage: &StageSummary) -> Vec<&Deal> {
        let most = if self.query.is("all", self.key(stage)) { usize::MAX } else { DEALS_SHOWN };
        self.pipeline.deals.iter().filter(|deal| deal.stage_id == stage.id).take(most).collect()
    }
}

async fn board(page: Page, query: Filters) -> Reply {
    let pipeline = page.call::<ListDeals>(json!({})).await?;
    let (frame, shell) = page.surround("pipeline").await?;
    render(StatusCode::OK, &Board { frame, shell, query, pipeline })
}

/// The fragment puts the focus back on the deal.
async fn move_deal(page: Page, Path((_, id)): Path<(String, String)>, posted: Posted) -> Reply {
    let of_contact = json!({ "contactId": posted.all("contactId").next() });
    let Pipeline { deals, stages, .. } = page.call::<ListDeals>(of_contact).await?;
    let deal = deals.iter().find(|deal| deal.id == id).ok_or_else(|| Error::no_such("deal"))?;
    let at = |stage: Value| Values::from_iter([("stageId".to_owned(), stage)]);
    let merged = Merged::new(&edit::shown(&posted), &at(json!(deal.stage_id)), at(posted.get("stageId").into()));
    let now = stages.iter().find(|stage| stage.id == deal.stage_id).map_or("", |stage| stage.name.as_str());
    let message = match merged.changes.get("stageId") {
        _ if !merged.conflicts.is_empty() => {
            say!("someone-else-has-moved-to-so-it", title = deal.title, now)
        }
        None => say!("is-in-choose-another-stage", title = deal.title, now),
        Some(stage) => {
            page.call::<SaveDeal>(json!({ "id": id, "stageId": stage })).await?;
            say!("the-deal-is-moved").to_owned()
        }
    };
    Ok(page.browser.redirect(&page.path(&format!("pipeline#{}", deal.id)), &message))
}

async fn editor(page: &Page, contact: &str, id: &str) -> Result<Editor> {
    let name = page.call::<GetContact>(json!({ "contactId": contact })).await?.contact.name;
    let Pipeline { deals, stages } = page.call::<ListDeals>(json!({ "contactId": contact })).await?;
    let deal = deals.iter().find(|deal| deal.id == id);
    if deal.is_none() && id != NEW {
        return Err(Error::no_such("deal"));
    }
    let usual = page.call::<GetBusinessProfile>(json!({})).await?.values.remove("currency");
    let has_no_stage = deal.is_some_and(|deal| deal.stage_id.is_none());
    let options = stages.into_iter().filter(|stage| stage.id.is_some() || has_no_stage);
    let options = options.map(|stage| Choice { value: stage.id.unwrap_or_default(), label: stage.name }).collect();
    let fields = vec![
        field("title", say!("title"), FieldKind::Text),
        // A browser would not send a required list whose first choice is empty.
        FormField { options, required: !has_no_stage, ..field("stageId", say!("stage"), FieldKind::Choice) },
        FormField {
            hint: Some(say!("such-as-1250-or-19").to_owned()),
            ..FormField::new("amount", say!("amount"), FieldKind::Text)
        },
        FormField { value: usual.map(Into::into), ..FormField::new("currency", say!("currency"), FieldKind::Text) },
    ];
    let path = format!("contacts/{contact}/deals/{id}");
    let form = Form::new(&page.browser, page.path(&path), say!("save-deal"), fields);
    Ok(Editor {
        about: None,
        links: Vec::new(),
        title: say!("deal-with-name", name),
        form: if deal.is_some() { form.filled(&json!(deal)).editing() } else { form },
        delete: deal.map(|_| format!("{path}/delete")),
        back: "pipeline".to_owned(),
    })
}

async fn show(page: Page, Path((_, contact, id)): Nested, query: Filters) -> Reply {
    let mut editor = editor(&page, &contact, &id).await?;
    if id == NEW && !query.is("stage", "") {
        editor.form = editor.form.filled(&json!({ "stageId": query.get("stage") }));
    }
    editor.show(&page).await
}

async fn save(page: Page, Path((_, contact, id)): Nested, posted: Posted) -> Reply {
    let editor = editor(&page, &contact, &id).await?;
    let saved = editor.save::<SaveDeal>(&page, &posted, &id, json!({ "contactId": contact })).await;
    editor.finish(&page, &posted, saved, say!("the-deal-is-saved")).await
}

async fn delete(page: Page, Path((_, _, id)): Nested, _: Posted) -> Reply {
    page.call::<DeleteDeal>(json!({ "id": id })).await?;
    Ok(page.browser.redirect(&page.path("pipeline"), say!("the-deal-is-deleted")))
}
