//! What a blueprint holds for one module.

use askama::Template;
use axum::extract::Path;
use fos_catalog::FieldKind;
use fos_core::action::form::FormField;
use fos_core::{Error, Result, say};
use fos_inbox::blueprints::{ChangeBlueprint, GetBlueprint};
use fos_setup::blueprints::may_hold;
use fos_setup::modules::{ListEntitlements, blank_setting, variables_of};
use serde_json::json;

use crate::pages::kit::edit::{SHOWN, plain};
use crate::pages::kit::form::Form;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::posted::Posted;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

type Named = Path<(String, String, String)>;

const SWITCH: &str = "switchedOn";

pub fn routes() -> Routes {
    let path = "/a/{account}/blueprints/{blueprint}/modules/{slug}";
    Routes::default().get(path, show).post(path, save)
}

#[derive(Template)]
#[template(path = "blueprints/module.html")]
struct ModulePage {
    frame: Frame,
    shell: Shell,
    id: String,
    title: String,
    reaches: String,
    form: Form,
}

impl ModulePage {
    async fn load(page: &Page, id: &str, slug: &str) -> Result<Self> {
        let mut blueprint = page.call::<GetBlueprint>(json!({ "id": id })).await?;
        let manifest = page.browser.web.app.catalog().get(slug).ok_or_else(|| Error::no_such("module"))?;
        let layer = blueprint.set_up.modules.remove(slug).unwrap_or_default();
        let modules = page.call::<ListEntitlements>(json!({})).await?.modules;
        let agencys =
            modules.into_iter().find(|state| state.slug == slug).map(|state| state.config).unwrap_or_default();

        let switch = manifest.is_keyless().then(|| FormField {
            value: Some(layer.switched_on.into()),
            ..FormField::new(SWITCH, say!("switched-on-for-each-client"), FieldKind::Boolean)
        });
        let settings = manifest.settings.iter().filter(|setting| may_hold(setting)).map(|setting| {
            let (blank, usual) = (
                blank_setting(setting, setting.choices.clone()),
                agencys.get(&setting.name).or(setting.default.as_ref()),
            );
            // A box cannot be left empty, so it shows what the clients have now.
            let is_box = matches!(blank.kind, FieldKind::Boolean | FieldKind::Choices);
            FormField {
                value: layer.config.get(&setting.name).or(usual.filter(|_| is_box)).cloned(),
                placeholder: usual.filter(|_| !is_box).map(plain),
                variables: variables_of(manifest, setting),
                ..blank
            }
        });
        let path = page.path(&format!("blueprints/{id}/modules/{slug}"));
        let form = Form::new(&page.browser, path, say!("save"), switch.into_iter().chain(settings).collect()).editing();
        let (frame, shell) = page.surround("blueprints").await?;
        let (title, reaches) = (
            say!("a-module-in-blueprint", module = manifest.label(), blueprint = blueprint.name),
            super::edit::reaches(page, id).await?,
        );
        Ok(Self { frame, shell, id: blueprint.id, title, reaches, form })
    }
}

async fn show(page: Page, Path((_, id, slug)): Named) -> Reply {
    let shown = ModulePage::load(&page, &id, &slug).await?;
    render(shown.form.status, &shown)
}

async fn save(page: Page, Path((_, id, slug)): Named, posted: Posted) -> Reply {
    let shown = ModulePage::load(&page, &id, &slug).await?;
    let saving = async {
        let mut config = shown.form.changes(&posted)?;
        let switched_on = config.remove(SWITCH);
        let reset: Vec<_> = config.iter().filter(|(_, value)| **value == "").map(|(name, _)| name.clone()).collect();
        config.retain(|name, _| !reset.contains(name));
        let input = json!({ "id": id, "slug": slug, "config": config, "reset": reset, SWITCH: switched_on });
        match input[SWITCH] == false {
            true => page.previewed::<ChangeBlueprint>(input, &posted).await,
            false => page.call::<ChangeBlueprint>(input).await.map(Ok),
        }
    };
    match saving.await {
        Ok(Ok(_)) => super::edit::saved(&page, &id),
        Ok(Err(unseen)) => {
            let form = Form::new(
                &page.browser,
                page.path(&format!("blueprints/{id}/modules/{slug}")),
                say!("switch-it-off"),
                Vec::new(),
            );
            let names = shown.form.fields.iter().map(|field| field.name.as_str()).chain([SHOWN]);
            let typed = names.flat_map(|name| posted.all(name).map(move |value| (name, value)));
            unseen
                .show(
                    &page,
                    typed.fold(form, |form, (name, value)| form.hidden(name, value)),
                    &format!("blueprints/{id}"),
                )
                .await
        }
        Err(refusal) => {
            let form = shown.form.refused(&posted, refusal)?;
            render(form.status, &ModulePage { form, ..shown })
        }
    }
}
