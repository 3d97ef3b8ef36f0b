//! The list of blueprints, making one, and undoing a move of clients.

use askama::Template;
use axum::extract::Path;
use fos_catalog::{Choice, FieldKind};
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::{Result, say, translatable};
use fos_inbox::blueprints::{GetBlueprint, SaveBlueprint};
use fos_setup::accounts::ListAccounts;
use fos_setup::blueprints::{Blueprints, ListBlueprints, UndoBlueprint};
use serde_json::json;

use crate::pages::kit::filters::Filters;
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

const STARTERS: [(&str, &str); 3] = [
    ("clinic", translatable!("Ready-made: a clinic")),
    ("gym", translatable!("Ready-made: a gym")),
    ("home_service", translatable!("Ready-made: a home service")),
];

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/blueprints", show)
        .post("/a/{account}/blueprints", save)
        .post("/a/{account}/blueprint-moves/{move}/undo", undo)
}

#[derive(Template)]
#[template(path = "blueprints/list.html")]
struct ListPage {
    frame: Frame,
    shell: Shell,
    listed: Blueprints,
    form: Form,
}

/// `chosen` is listed even where it is not among the first clients.
pub(super) async fn source_field(page: &Page, label: &str, chosen: &str) -> Result<FormField> {
    let mut clients = page.call::<ListAccounts>(json!({ "tier": Tier::Subaccount, "limit": 200 })).await?.accounts;
    let is_starter = STARTERS.iter().any(|(value, _)| *value == chosen);
    if !chosen.is_empty() && !is_starter && clients.iter().all(|row| row.account.id.as_str() != chosen) {
        clients.extend(
            page.call::<ListAccounts>(json!({ "tier": Tier::Subaccount, "accountId": chosen })).await?.accounts,
        );
    }
    let starters = STARTERS.map(|(value, label)| Choice { value: value.to_owned(), label: fos_core::translate(label) });
    let clients = clients.into_iter().map(|row| Choice { value: row.account.id.to_string(), label: row.account.name });
    Ok(FormField {
        options: starters.into_iter().chain(clients).collect(),
        value: Some(chosen.into()),
        hint: Some(say!("from-a-client-its-keys").to_owned()),
        ..field("from", label, FieldKind::Choice)
    })
}

async fn form(page: &Page, from: &str) -> Result<Form> {
    let name =
        FormField { placeholder: Some(say!("dentist").to_owned()), ..field("name", say!("name"), FieldKind::Text) };
    Ok(Form::new(
        &page.browser,
        page.path("blueprints"),
        say!("preview"),
        vec![name, source_field(page, say!("start-from"), from).await?],
    ))
}

async fn draw(page: &Page, form: Form) -> Reply {
    let listed = page.call::<ListBlueprints>(json!({})).await?;
    let (frame, shell) = page.surround("blueprints").await?;
    render(form.status, &ListPage { frame, shell, listed, form })
}

async fn show(page: Page, query: Filters) -> Reply {
    draw(&page, form(&page, query.get("from")).await?).await
}

/// With an `id`, that blueprint is filled anew.
async fn save(page: Page, posted: Posted) -> Reply {
    let (id, from) = (posted.get("id"), posted.get("from"));
    let mut input = match id {
        "" => json!({ "name": posted.get("name") }),
        id => json!({ "id": id, "name": page.call::<GetBlueprint>(json!({ "id": id })).await?.name }),
    };
    input[if STARTERS.iter().any(|(value, _)| *value == from) { "starter" } else { "fromAccountId" }] = from.into();
    match page.previewed::<SaveBlueprint>(input, &posted).await {
        Ok(Ok(saved)) => Ok(page
            .browser
            .redirect(&page.path(&format!("blueprints/{}", saved.id)), &say!("saved-is-saved", saved = saved.name))),
        Ok(Err(unseen)) => {
            let form = Form::new(&page.browser, page.path("blueprints"), say!("save-blueprint"), Vec::new());
            unseen
                .show(
                    &page,
                    form.hidden("id", id).hidden("name", posted.get("name")).hidden("from", from),
                    "blueprints",
                )
                .await
        }
        Err(refusal) => draw(&page, form(&page, from).await?.refused(&posted, refusal)?).await,
    }
}

async fn undo(page: Page, Path((_, id)): Path<(String, String)>, posted: Posted) -> Reply {
    let Err(unseen) = page.previewed::<UndoBlueprint>(json!({ "id": id }), &posted).await? else {
        return Ok(page.browser.redirect(&page.path("blueprints"), say!("that-is-undone")));
    };
    let form = Form::new(&page.browser, page.path(&format!("blueprint-moves/{id}/undo")), say!("undo"), Vec::new());
    unseen.show(&page, form, "blueprints").await
}
