//! One text of the knowledge.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_core::account::Tier;
use fos_core::{Access, Result, say};
use fos_inbox::business::AcceptPrices;
use fos_inbox::knowledge::{DeleteKnowledge, GetKnowledge, KnowledgeText, SaveKnowledge};
use serde_json::json;

use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render, require};
use crate::routes::Routes;

const NEW: &str = "new";

type Id = Path<(String, String)>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/knowledge/{knowledge}", show)
        .post("/a/{account}/knowledge/{knowledge}", save)
        .post("/a/{account}/knowledge/{knowledge}/delete", delete)
        .post("/a/{account}/knowledge/{knowledge}/accept", accept)
}

#[derive(Template)]
#[template(path = "knowledge/entry.html")]
struct EntryPage {
    frame: Frame,
    shell: Shell,
    saved: Option<KnowledgeText>,
    may_change: bool,
    blueprint: Option<String>,
    form: Form,
}

impl EntryPage {
    /// `blueprint` is the one that a new text is for, or empty.
    async fn load(page: &Page, id: &str, blueprint: &str) -> Result<Self> {
        let saved = match id {
            NEW => require(page, Access::Admin).map(|()| None)?,
            id => Some(page.call::<GetKnowledge>(json!({ "id": id })).await?),
        };
        let blueprint = saved.as_ref().map_or(Some(blueprint), |saved| saved.entry.blueprint_id.as_deref());
        let is_agency = page.scope.account().tier == Tier::Agency;
        let blueprint = blueprint.filter(|id| is_agency && !id.is_empty()).map(str::to_owned);
        let without: &[&str] = if is_agency && blueprint.is_none() { &["id"] } else { &["id", "forClients"] };
        let form = page.form::<SaveKnowledge>(page.path(&format!("knowledge/{id}")), say!("save"), without);
        let form = form.hidden("blueprint", blueprint.as_deref().unwrap_or_default());
        let form = match &saved {
            Some(saved) => form.filled(&json!(saved)).editing(),
            None => form.filled(&json!({ "forClients": true })),
        };
        let may_change = page.scope.role().is_admin() && saved.as_ref().is_none_or(|saved| !saved.entry.inherited);
        let (frame, shell) = page.surround("knowledge").await?;
        Ok(Self { frame, shell, saved, may_change, blueprint, form })
    }
}

async fn show(page: Page, Path((_, id)): Id, query: Filters) -> Reply {
    render(StatusCode::OK, &EntryPage::load(&page, &id, query.get("blueprint")).await?)
}

async fn save(page: Page, Path((_, id)): Id, posted: Posted) -> Reply {
    let shown = EntryPage::load(&page, &id, posted.get("blueprint")).await?;
    let supplied = json!({ "id": (id != NEW).then_some(&id), "blueprintId": shown.blueprint });
    let back = shown.blueprint.as_ref().map_or("knowledge".to_owned(), |id| format!("blueprints/{id}"));
    match page.submit::<SaveKnowledge>(shown.form, &posted, supplied).await? {
        Ok(_) => Ok(page.browser.redirect(&page.path(&back), say!("saved-the-assistant-knows-it-from"))),
        Err(form) => render(form.status, &EntryPage { form, may_change: true, ..shown }),
    }
}

async fn delete(page: Page, Path((_, id)): Id, posted: Posted) -> Reply {
    let Err(unseen) = page.previewed::<DeleteKnowledge>(json!({ "id": id }), &posted).await? else {
        return Ok(page.browser.redirect(&page.path("knowledge"), say!("deleted-sentence")));
    };
    let mut form =
        Form::new(&page.browser, page.path(&format!("knowledge/{id}/delete")), say!("delete-for-good"), Vec::new());
    form.danger = true;
    unseen.show(&page, form, &format!("knowledge/{id}")).await
}

async fn accept(page: Page, Path((_, id)): Id, posted: Posted) -> Reply {
    let unseen = match page.previewed::<AcceptPrices>(json!({ "id": id }), &posted).await? {
        Err(unseen) => unseen,
        Ok(accepted) => {
            let done = say!("the-assistant-has-the-page", warning = accepted.warning.unwrap_or_default());
            return Ok(page.browser.redirect(&page.path("knowledge"), done.trim_end()));
        }
    };
    let form = Form::new(&page.browser, page.path(&format!("knowledge/{id}/accept")), say!("accept"), Vec::new());
    unseen.show(&page, form, &format!("knowledge/{id}")).await
}
