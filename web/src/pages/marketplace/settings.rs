//! An installed module's settings.

use fos_core::say;
use fos_setup::modules::{ConfigureModule, ModuleDescription};
use serde_json::json;

use super::module::ModulePage;
use super::panel::Panel;
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().post("/a/{account}/modules/{slug}/settings", save)
}

fn form(module: &ModulePage, description: &ModuleDescription) -> Form {
    Form::new(&module.page.browser, module.path("/settings"), say!("save-settings"), description.settings.clone())
        .editing()
}

pub fn panel(module: &ModulePage, description: &ModuleDescription) -> Option<Panel> {
    (module.is_configurable(description) && !description.settings.is_empty())
        .then(|| Panel::of_form(say!("settings"), form(module, description)))
}

async fn save(module: ModulePage, posted: Posted) -> Reply {
    let form = form(&module, module.description()?);
    let saving = async {
        let input = json!({ "slug": module.state.slug, "config": form.changes(&posted)? });
        module.page.call::<ConfigureModule>(input).await
    };
    match saving.await {
        Ok(saved) => {
            let news = saved.warnings.iter().filter(|warning| !module.state.warnings.contains(warning));
            Ok(module
                .done(&news.fold(say!("the-settings-are-saved").to_owned(), |all, warning| format!("{all} {warning}"))))
        }
        Err(refusal) => module.draw(Some(Panel::of_form(say!("settings"), form.refused(&posted, refusal)?))).await,
    }
}
