//! The master view, and each account's settings.

mod change;
mod create;
mod delete;
mod list;
mod settings;

use fos_core::{Result, say};
use fos_setup::modules::ListEntitlements;
use fos_setup::state::Status;
use serde_json::json;

use super::kit::form::Form;
use super::kit::page::Page;
use crate::routes::Routes;

pub fn routes() -> Routes {
    list::routes().merge(create::routes()).merge(change::routes()).merge(delete::routes()).merge(settings::routes())
}

/// Leaves in a form's list of modules those that the caller can pass on, and those that are `granted` already.
async fn offer_grantable(page: &Page, mut form: Form, granted: &[String]) -> Result<Form> {
    let held = page.call_in::<ListEntitlements>(&page.scope.actor().home, json!({})).await?.modules;
    let is_held = |slug: &String| held.iter().any(|module| module.slug == *slug && module.status != Status::Locked);
    for field in form.fields.iter_mut().filter(|field| !field.options.is_empty()) {
        field.options.retain(|option| is_held(&option.value) || granted.contains(&option.value));
        if field.options.is_empty() {
            field.hint = Some(say!("your-agency-has-no-modules").to_owned());
        }
    }
    Ok(form)
}
