//! The marketplace: every module on offer, and how it stands here.

use std::collections::BTreeSet;

use askama::Template;
use axum::extract::Query;
use axum::http::StatusCode;
use fos_core::say;
use fos_core::storage::variant_name;
use fos_core::text::fold;
use fos_setup::billing::ListOffers;
use fos_setup::modules::{Checklist, ListEntitlements};
use fos_setup::state::{ModuleState, Status};
use serde::Deserialize;
use serde_json::json;

use super::status;
use crate::pages::kit::frame::Frame;
use crate::pages::kit::page::Page;
use crate::pages::kit::shell::Shell;
use crate::pages::kit::{Reply, render};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default().get("/a/{account}/modules", list)
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Filter {
    search: String,
    category: String,
    status: String,
}

impl Filter {
    fn admits(&self, module: &ModuleState) -> bool {
        let words = fold(&format!(
            "{} {} {} {} {}",
            module.category.label(),
            module.slug,
            module.name,
            module.summary,
            module.purpose
        ));
        fold(&self.search).split_whitespace().all(|word| words.contains(word))
            && (self.category.is_empty() || self.category == variant_name(&module.category))
            && (self.status.is_empty() || self.status == variant_name(&module.status))
    }
}

struct Select {
    name: &'static str,
    label: &'static str,
    /// Value, label, and whether it is chosen.
    options: Vec<(String, &'static str, bool)>,
}

struct Tile {
    module: ModuleState,
    status: String,
    credential: Option<&'static str>,
    is_requested: bool,
    is_on_sale: bool,
}

#[derive(Template)]
#[template(path = "marketplace/list.html")]
struct Marketplace {
    frame: Frame,
    shell: Shell,
    checklist: Checklist,
    search: String,
    selects: [Select; 2],
    groups: Vec<(&'static str, Vec<Tile>)>,
    is_admin: bool,
}

/// Its place among the featured, those in the plan, and the rest.
fn group(module: &ModuleState) -> usize {
    if module.featured { 0 } else { 1 + usize::from(module.status == Status::Locked) }
}

async fn list(page: Page, Query(filter): Query<Filter>) -> Reply {
    let checklist = page.call::<ListEntitlements>(json!({})).await?;
    let mut shown: Vec<_> =
        checklist.modules.iter().filter(|module| !module.unavailable && filter.admits(module)).collect();
    shown.sort_by_key(|module| (module.status == Status::NotNeeded, module.position));
    let is_admin = page.scope.role().is_admin();
    let may_buy = is_admin && shown.iter().any(|module| module.status == Status::Locked);
    let offers = if may_buy { page.call::<ListOffers>(json!({})).await?.offers } else { Vec::new() };
    let tile = |module: &&ModuleState| Tile {
        status: variant_name(&module.status),
        credential: status::credential(module),
        is_requested: status::is_requested(module),
        is_on_sale: module.status == Status::Locked && offers.iter().any(|offer| offer.modules.contains(&module.slug)),
        module: (*module).clone(),
    };
    let tiles = |place| shown.iter().filter(|module| group(module) == place).map(tile).collect::<Vec<_>>();
    let mut groups =
        vec![(say!("featured-label"), tiles(0)), (say!("in-your-plan"), tiles(1)), (say!("more-to-add"), tiles(2))];
    groups.retain(|(_, tiles)| !tiles.is_empty());

    let option = |value: String, label, chosen: &str| (value.clone(), label, value == chosen);
    let categories: BTreeSet<_> = checklist.modules.iter().map(|module| module.category).collect();
    let categories = categories.iter().map(|one| option(variant_name(one), one.purpose(), &filter.category)).collect();
    let statuses = Status::ALL.iter().map(|one| option(variant_name(one), one.label(), &filter.status)).collect();
    let selects = [
        Select { name: "category", label: say!("what-it-does"), options: categories },
        Select { name: "status", label: say!("status"), options: statuses },
    ];
    let (frame, shell) = page.surround("modules").await?;
    render(StatusCode::OK, &Marketplace { frame, shell, checklist, search: filter.search, selects, groups, is_admin })
}
