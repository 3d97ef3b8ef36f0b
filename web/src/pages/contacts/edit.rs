//! Changing, merging and erasing a contact, and the notes about one.

use axum::extract::Path;
use fos_core::{Error, Result, say};
use fos_inbox::contacts::{DeleteContactNote, EraseContact, GetContact, MergeContacts, SaveContact, SaveContactNote};
use serde_json::json;

use super::editor::{Editor, NEW};
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

const LISTS: [&str; 3] = ["otherEmails", "otherPhones", "tags"];

type Named = Path<(String, String)>;
type Nested = Path<(String, String, String)>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/contacts/{contact}/edit", show)
        .post("/a/{account}/contacts/{contact}/edit", save)
        .get("/a/{account}/contacts/{contact}/merge/{duplicate}", ask_to_merge)
        .post("/a/{account}/contacts/{contact}/merge/{duplicate}", merge)
        .get("/a/{account}/contacts/{contact}/erase", ask_to_erase)
        .post("/a/{account}/contacts/{contact}/erase", erase)
        .get("/a/{account}/contacts/{contact}/notes/{note}", show_note)
        .post("/a/{account}/contacts/{contact}/notes/{note}", save_note)
        .post("/a/{account}/contacts/{contact}/notes/{note}/delete", delete_note)
}

async fn details(page: &Page, id: &str) -> Result<Editor> {
    let form = page.form::<SaveContact>(page.path(&format!("contacts/{id}/edit")), say!("save-contact"), &["id"]);
    let mut form = LISTS.into_iter().fold(form, Form::list);
    for field in form.fields.iter_mut().filter(|field| LISTS.contains(&field.name.as_str())) {
        field.hint = Some(say!("with-commas-between-them").to_owned());
    }
    let with_menu = |mut form: Form| {
        for field in form.fields.iter_mut().filter(|field| field.name == "language") {
            *field = field.clone().choosing_language(page.browser.web.app.languages(), say!("not-chosen"));
        }
        form
    };
    if id == NEW {
        return Ok(Editor {
            about: None,
            links: Vec::new(),
            title: say!("new-contact").to_owned(),
            form: with_menu(form),
            delete: None,
            back: "contacts".to_owned(),
        });
    }
    let contact = page.call::<GetContact>(json!({ "contactId": id })).await?.contact;
    let form = with_menu(form.filled(&json!(contact))).editing();
    Ok(Editor {
        about: None,
        links: Vec::new(),
        title: contact.name,
        form,
        delete: None,
        back: format!("contacts/{id}"),
    })
}

async fn show(page: Page, Path((_, id)): Named) -> Reply {
    details(&page, &id).await?.show(&page).await
}

async fn save(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let mut editor = details(&page, &id).await?;
    let saved = editor.save::<SaveContact>(&page, &posted, &id, json!({})).await;
    if let Ok(contact) = &saved {
        editor.back = format!("contacts/{}", contact.id);
    }
    editor.finish(&page, &posted, saved, say!("the-contact-is-saved")).await
}

async fn ask_to_merge(page: Page, Path((_, id, duplicate)): Nested) -> Reply {
    let preview = page.preview::<MergeContacts>(json!({ "contactId": id, "duplicateId": duplicate })).await?;
    let form =
        Form::new(&page.browser, page.path(&format!("contacts/{id}/merge/{duplicate}")), say!("merge"), Vec::new());
    page.confirm(preview, form, &format!("contacts/{id}")).await
}

async fn merge(page: Page, Path((_, id, duplicate)): Nested, _: Posted) -> Reply {
    page.call::<MergeContacts>(json!({ "contactId": id, "duplicateId": duplicate })).await?;
    Ok(page.browser.redirect(&page.path(&format!("contacts/{id}")), say!("the-contacts-are-merged")))
}

async fn ask_to_erase(page: Page, Path((_, id)): Named) -> Reply {
    let preview = page.preview::<EraseContact>(json!({ "contactId": id })).await?;
    let mut form =
        Form::new(&page.browser, page.path(&format!("contacts/{id}/erase")), say!("erase-for-good"), Vec::new());
    form.danger = true;
    page.confirm(preview, form, &format!("contacts/{id}")).await
}

async fn erase(page: Page, Path((_, id)): Named, _: Posted) -> Reply {
    page.call::<EraseContact>(json!({ "contactId": id })).await?;
    Ok(page.browser.redirect(&page.path("contacts"), say!("the-contact-is-erased")))
}

async fn note(page: &Page, contact: &str, id: &str) -> Result<Editor> {
    let found = page.call::<GetContact>(json!({ "contactId": contact })).await?;
    let note = found.notes.iter().find(|note| note.id == id);
    if note.is_none() && id != NEW {
        return Err(Error::no_such("note"));
    }
    let path = format!("contacts/{contact}/notes/{id}");
    let form = page.form::<SaveContactNote>(page.path(&path), say!("save-note"), &["id", "contactId"]);
    Ok(Editor {
        about: None,
        links: Vec::new(),
        title: say!("note-about-contact", contact = found.contact.name),
        form: if note.is_some() { form.filled(&json!(note)).editing() } else { form },
        delete: note.map(|_| format!("{path}/delete")),
        back: format!("contacts/{contact}"),
    })
}

async fn show_note(page: Page, Path((_, contact, id)): Nested) -> Reply {
    note(&page, &contact, &id).await?.show(&page).await
}

async fn save_note(page: Page, Path((_, contact, id)): Nested, posted: Posted) -> Reply {
    let editor = note(&page, &contact, &id).await?;
    let saved = editor.save::<SaveContactNote>(&page, &posted, &id, json!({ "contactId": contact })).await;
    editor.finish(&page, &posted, saved, say!("the-note-is-saved")).await
}

async fn delete_note(page: Page, Path((_, contact, id)): Nested, _: Posted) -> Reply {
    let back = note(&page, &contact, &id).await?.back;
    page.call::<DeleteContactNote>(json!({ "id": id })).await?;
    Ok(page.browser.redirect(&page.path(&back), say!("the-note-is-deleted")))
}
