//! Plans, as their owner sees them, and billing, as a buyer does.

mod buy;
mod edit;
mod list;
mod sign_up;

use fos_catalog::{Choice, FieldKind};
use fos_core::action::form::FormField;
use fos_core::{say, text};
use fos_setup::plans::PlanRow;

use super::kit::form;
use super::kit::page::Page;
use crate::routes::Routes;

pub fn routes() -> Routes {
    list::routes().merge(edit::routes()).merge(buy::routes()).merge(sign_up::routes())
}

pub fn plan_field(plans: &[PlanRow], chosen: Option<&str>) -> FormField {
    let plans = plans.iter().map(|row| Choice { value: row.plan.id.clone(), label: row.plan.name.clone() });
    FormField {
        options: plans.chain([Choice { value: "none".to_owned(), label: say!("no-plan").to_owned() }]).collect(),
        value: Some(chosen.unwrap_or("none").into()),
        ..form::field("planId", say!("plan"), FieldKind::Choice)
    }
}

fn module_names(page: &Page, slugs: &std::collections::BTreeSet<String>) -> String {
    let modules = page.browser.web.app.catalog().modules().filter(|module| slugs.contains(&module.slug));
    if slugs.is_empty() {
        say!("no-modules-label").to_owned()
    } else {
        text::list(modules.map(|module| module.label()))
    }
}
