//! A contact's consent, and stopping what is due to them.

use axum::extract::Path;
use fos_core::{Result, say};
use fos_inbox::contacts::{GetContact, RecordConsent};
use fos_inbox::follow_ups::StopFollowUp;
use serde_json::json;

use super::editor::Editor;
use crate::pages::kit::Reply;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/contacts/{contact}/consent", show)
        .post("/a/{account}/contacts/{contact}/consent", save)
        .post("/a/{account}/contacts/{contact}/follow-ups/{followUp}/stop", stop)
}

async fn editor(page: &Page, id: &str) -> Result<Editor> {
    let found = page.call::<GetContact>(json!({ "contactId": id })).await?;
    let mut form =
        page.form::<RecordConsent>(page.path(&format!("contacts/{id}/consent")), say!("save"), &["contactId"]);
    for field in form.fields.iter_mut().filter(|field| field.name == "agrees") {
        (field.label, field.hint, field.value) =
            (say!("they-agree-to-news-and-offers").to_owned(), None, Some(found.consent.is_some().into()));
    }
    let about = Some(say!("nudges-and-review-requests-go").to_owned());
    Ok(Editor {
        about,
        ..Editor::new(say!("news-and-offers-for", contact = found.contact.name), form, format!("contacts/{id}"))
    })
}

async fn show(page: Page, Path((_, id)): Path<(String, String)>) -> Reply {
    editor(&page, &id).await?.show(&page).await
}

async fn save(page: Page, Path((_, id)): Path<(String, String)>, posted: Posted) -> Reply {
    let editor = editor(&page, &id).await?;
    let input = json!({ "contactId": id, "agrees": posted.get("agrees") == "true", "how": posted.get("how") });
    editor.finish(&page, &posted, page.call::<RecordConsent>(input).await, say!("saved-sentence")).await
}

async fn stop(page: Page, Path((_, contact, id)): Path<(String, String, String)>, _: Posted) -> Reply {
    page.call::<StopFollowUp>(json!({ "id": id })).await?;
    Ok(page.browser.redirect(&page.path(&format!("contacts/{contact}")), say!("it-will-not-be-sent")))
}
