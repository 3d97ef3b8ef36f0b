//! One blueprint: what it holds, and changing that.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::{Result, say};
use fos_inbox::blueprints::{BlueprintDetails, ChangeBlueprint, GetBlueprint, SaveBlueprint};
use fos_setup::blueprints::{DeleteBlueprint, may_hold};
use fos_setup::modules::ListEntitlements;
use fos_setup::state::Status;
use serde_json::json;

use crate::pages::kit::form::{Form, field};
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

type Named = Path<(String, String)>;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/blueprints/{blueprint}", show)
        .post("/a/{account}/blueprints/{blueprint}", rename)
        .post("/a/{account}/blueprints/{blueprint}/assistant", instruct)
        .post("/a/{account}/blueprints/{blueprint}/presets", remove_preset)
        .post("/a/{account}/blueprints/{blueprint}/delete", delete)
}

struct ModuleRow {
    slug: String,
    name: String,
    /// Empty where the blueprint says nothing of it.
    note: String,
}

#[derive(Template)]
#[template(path = "blueprints/edit.html")]
struct Editor {
    frame: Frame,
    shell: Shell,
    blueprint: BlueprintDetails,
    reaches: String,
    held: Vec<ModuleRow>,
    others: Vec<ModuleRow>,
    name: Form,
    assistant: Form,
    renewal: Form,
}

/// The modules that it holds, and those that it could.
async fn modules(page: &Page, blueprint: &BlueprintDetails) -> Result<(Vec<ModuleRow>, Vec<ModuleRow>)> {
    let states = page.call::<ListEntitlements>(json!({})).await?.modules;
    let rows = page.browser.web.app.catalog().modules().filter_map(|manifest| {
        let is_had = states.iter().any(|state| state.slug == manifest.slug && state.status != Status::Locked);
        let layer = blueprint.set_up.modules.get(&manifest.slug);
        let note = layer.map(|layer| {
            let set = manifest.settings.iter().filter(|setting| layer.config.contains_key(&setting.name));
            let notes = [
                (!is_had).then_some(say!("your-agency-does-not-have-it")),
                manifest.is_keyless().then_some(if layer.switched_on {
                    say!("switched-on")
                } else {
                    say!("not-switched-on")
                }),
            ];
            notes
                .into_iter()
                .flatten()
                .map(str::to_owned)
                .chain(set.map(|setting| fos_core::translate(&setting.label)))
                .collect::<Vec<_>>()
                .join(" · ")
        });
        let could = is_had && (manifest.is_keyless() || manifest.settings.iter().any(may_hold));
        (could || layer.is_some()).then(|| ModuleRow {
            slug: manifest.slug.clone(),
            name: manifest.label(),
            note: note.unwrap_or_default(),
        })
    });
    Ok(rows.partition(|row| !row.note.is_empty()))
}

pub(super) async fn reaches(page: &Page, id: &str) -> Result<String> {
    Ok(match super::all(page).await?.iter().find(|row| row.id == id).map_or(0, |row| row.clients) {
        0 => say!("no-client-is-on-it-yet").to_owned(),
        clients => {
            say!("a-change-reaches-at-once", clients = say!("count-client", count = clients))
        }
    })
}

impl Editor {
    async fn load(page: &Page, id: &str) -> Result<Self> {
        let blueprint = page.call::<GetBlueprint>(json!({ "id": id })).await?;
        let path = |rest: &str| page.path(&format!("blueprints/{id}{rest}"));
        let name =
            Form::new(&page.browser, path(""), say!("rename"), vec![field("name", say!("name"), FieldKind::Text)]);
        let hint = say!("what-you-insert-is-filled");
        let fields = vec![
            FormField::new("assistantEnabled", say!("the-assistant-answers-by-itself"), FieldKind::Boolean),
            FormField {
                hint: Some(hint.to_owned()),
                variables: fos_setup::state::profile::variables([]),
                ..FormField::new("instructions", say!("instructions"), FieldKind::LongText)
            },
        ];
        let told = blueprint.set_up.contexts.iter().find(|context| context.is_default);
        let saved = json!({ "assistantEnabled": blueprint.assistant_enabled, "instructions": told.map(|it| &it.system_prompt) });
        let source = super::list::source_field(page, say!("replace-all-of-it-with"), "").await?;
        let ((held, others), (frame, shell)) = (modules(page, &blueprint).await?, page.surround("blueprints").await?);
        Ok(Self {
            name: name.filled(&json!({ "name": blueprint.name })).editing(),
            assistant: Form::new(&page.browser, path("/assistant"), say!("save"), fields).filled(&saved).editing(),
            renewal: Form::new(&page.browser, page.path("blueprints"), say!("preview"), vec![source]).hidden("id", id),
            reaches: reaches(page, id).await?,
            frame,
            shell,
            blueprint,
            held,
            others,
        })
    }
}

pub(super) fn saved(page: &Page, id: &str) -> Reply {
    Ok(page.browser.redirect(&page.path(&format!("blueprints/{id}")), say!("the-blueprint-is-saved")))
}

async fn show(page: Page, Path((_, id)): Named) -> Reply {
    render(StatusCode::OK, &Editor::load(&page, &id).await?)
}

async fn rename(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let editor = Editor::load(&page, &id).await?;
    match page.submit::<SaveBlueprint>(editor.name, &posted, json!({ "id": id })).await? {
        Ok(_) => saved(&page, &id),
        Err(name) => render(name.status, &Editor { name, ..editor }),
    }
}

async fn instruct(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let editor = Editor::load(&page, &id).await?;
    let saving = async {
        let mut input = editor.assistant.changes(&posted)?;
        input.insert("id".to_owned(), id.as_str().into());
        page.call::<ChangeBlueprint>(input.into()).await
    };
    match saving.await {
        Ok(_) => saved(&page, &id),
        Err(refusal) => {
            let assistant = editor.assistant.refused(&posted, refusal)?;
            render(assistant.status, &Editor { assistant, ..editor })
        }
    }
}

async fn remove_preset(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    page.call::<ChangeBlueprint>(json!({ "id": id, "removePresets": [posted.get("remove")] })).await?;
    saved(&page, &id)
}

async fn delete(page: Page, Path((_, id)): Named, posted: Posted) -> Reply {
    let Err(unseen) = page.previewed::<DeleteBlueprint>(json!({ "id": id }), &posted).await? else {
        return Ok(page.browser.redirect(&page.path("blueprints"), say!("the-blueprint-is-deleted")));
    };
    let mut form =
        Form::new(&page.browser, page.path(&format!("blueprints/{id}/delete")), say!("delete-blueprint"), Vec::new());
    form.danger = true;
    unseen.show(&page, form, &format!("blueprints/{id}")).await
}
