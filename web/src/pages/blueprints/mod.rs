//! An agency's blueprints.

mod edit;
mod list;
mod module;

use fos_catalog::{Choice, FieldKind};
use fos_core::account::Tier;
use fos_core::action::form::FormField;
use fos_core::{Result, say};
use fos_setup::blueprints::{BlueprintRow, ListBlueprints};
use serde_json::json;

use crate::pages::kit::form::field;
use crate::pages::kit::page::Page;
use crate::routes::Routes;

pub fn routes() -> Routes {
    list::routes().merge(edit::routes()).merge(module::routes())
}

/// Only an agency has any.
pub async fn all(page: &Page) -> Result<Vec<BlueprintRow>> {
    match page.scope.account().tier {
        Tier::Agency => Ok(page.call::<ListBlueprints>(json!({})).await?.blueprints),
        _ => Ok(Vec::new()),
    }
}

/// `None` where there is nothing to choose from.
pub async fn blueprint_field(page: &Page, chosen: Option<&str>) -> Result<Option<FormField>> {
    let mut options: Vec<_> =
        all(page).await?.into_iter().map(|row| Choice { value: row.id, label: row.name }).collect();
    options.push(Choice { value: "none".to_owned(), label: say!("no-blueprint-label").to_owned() });
    Ok((options.len() > 1).then(|| FormField {
        options,
        value: Some(chosen.unwrap_or("none").into()),
        hint: Some(say!("how-they-are-set-up").to_owned()),
        ..field("blueprintId", say!("blueprint"), FieldKind::Choice)
    }))
}
