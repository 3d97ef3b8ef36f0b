//! Editing stages, labels and saved replies.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_catalog::{Choice, FieldKind};
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::{Error, Result, say};
use fos_inbox::presets::{DeletePreset, ListPresets, Preset, SavePreset};
use serde_json::json;

use super::editor::{Editor, NEW};
use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

type Nested = Path<(String, String, String)>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/presets", list)
        .get("/a/{account}/presets/{kind}/{preset}", show)
        .post("/a/{account}/presets/{kind}/{preset}", save)
        .post("/a/{account}/presets/{kind}/{preset}/delete", delete)
}

struct Group {
    kind: &'static str,
    title: &'static str,
    /// The titles of its form, for a new one and for one that is there.
    add: &'static str,
    edit: &'static str,
    presets: Vec<Preset>,
}

#[derive(Template)]
#[template(path = "contacts/presets.html")]
struct PresetsPage {
    frame: Frame,
    shell: Shell,
    is_agency: bool,
    may_change: bool,
    groups: [Group; 3],
}

async fn groups(page: &Page) -> Result<[Group; 3]> {
    let lists = page.call::<ListPresets>(json!({})).await?;
    Ok([
        Group {
            kind: "stage",
            title: say!("stages"),
            add: say!("new-stage"),
            edit: say!("edit-stage"),
            presets: lists.stages,
        },
        Group {
            kind: "label",
            title: say!("labels"),
            add: say!("new-label"),
            edit: say!("edit-label"),
            presets: lists.labels,
        },
        Group {
            kind: "saved_reply",
            title: say!("saved-replies"),
            add: say!("new-saved-reply"),
            edit: say!("edit-saved-reply"),
            presets: lists.saved_replies,
        },
    ])
}

async fn list(page: Page) -> Reply {
    let (groups, (frame, shell)) = (groups(&page).await?, page.surround("presets").await?);
    let is_agency = page.scope.account().tier == Tier::Agency;
    let may_change = !is_agency || page.scope.role().is_admin();
    render(StatusCode::OK, &PresetsPage { frame, shell, is_agency, may_change, groups })
}

/// With the preset's present place in its list.
async fn editor(page: &Page, kind: &str, id: &str) -> Result<(Editor, usize)> {
    let group =
        groups(page).await?.into_iter().find(|group| group.kind == kind).ok_or_else(|| Error::no_such("page"))?;
    let place = group.presets.iter().position(|preset| preset.id == id);
    let place = place
        .or((id == NEW).then_some(group.presets.len()))
        .ok_or_else(|| Error::no_such("stage, label or saved reply"))?;
    let preset = group.presets.get(place);
    let others = group.presets.iter().filter(|other| other.id != id).map(|other| say!("after-name", name = other.name));
    let places = [say!("first").to_owned()].into_iter().chain(others).enumerate();
    let options = places.map(|(place, label)| Choice { value: place.to_string(), label }).collect();
    let mut fields = vec![field("name", say!("name"), FieldKind::Text)];
    fields.extend((kind == "saved_reply").then(|| field("text", say!("text"), FieldKind::LongText)));
    fields.push(FormField {
        options,
        value: Some(place.into()),
        ..field("position", say!("place"), FieldKind::Choice)
    });
    let path = format!("presets/{kind}/{id}");
    let form = Form::new(&page.browser, page.path(&path), say!("save"), fields);
    let may_delete = kind != "stage" || page.scope.role().is_admin();
    let editor = Editor {
        about: None,
        links: Vec::new(),
        title: if preset.is_some() { group.edit } else { group.add }.to_owned(),
        form: if preset.is_some() { form.filled(&json!(preset)).editing() } else { form },
        delete: preset.filter(|preset| may_delete && !preset.inherited).map(|_| format!("{path}/delete")),
        back: "presets".to_owned(),
    };
    Ok((editor, place))
}

async fn show(page: Page, Path((_, kind, id)): Nested) -> Reply {
    editor(&page, &kind, &id).await?.0.show(&page).await
}

async fn save(page: Page, Path((_, kind, id)): Nested, posted: Posted) -> Reply {
    let (editor, place) = editor(&page, &kind, &id).await?;
    // A place that is not changed is left out, so that a client still follows its agency's order.
    let chosen = editor.form.changes(&posted).ok().and_then(|changes| changes.get("position")?.as_str()?.parse().ok());
    let supplied = json!({ "kind": kind, "position": chosen.filter(|chosen: &usize| *chosen != place) });
    let saved = editor.save::<SavePreset>(&page, &posted, &id, supplied).await;
    editor.finish(&page, &posted, saved, say!("saved-sentence")).await
}

async fn delete(page: Page, Path((_, kind, id)): Nested, posted: Posted) -> Reply {
    let is_stage = page.call::<ListPresets>(json!({})).await?.stages.iter().any(|stage| stage.id == id);
    if !is_stage {
        page.call::<DeletePreset>(json!({ "id": id })).await?;
    } else if let Err(unseen) = page.previewed::<DeletePreset>(json!({ "id": id }), &posted).await? {
        let path = page.path(&format!("presets/{kind}/{id}/delete"));
        let mut form = Form::new(&page.browser, path, say!("delete-stage"), Vec::new());
        form.danger = true;
        return unseen.show(&page, form, "presets").await;
    }
    Ok(page.browser.redirect(&page.path("presets"), say!("deleted-sentence")))
}
