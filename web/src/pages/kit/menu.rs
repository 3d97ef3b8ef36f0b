//! The menu: a few places, some with tabs. It has no entry for what the person or the account cannot use.

use fos_catalog::Category;
use fos_core::account::Tier;
use fos_core::{Result, say};
use fos_setup::billing::{GetBilling, ListOffers, Payment};
use fos_setup::modules::ListEntitlements;
use fos_setup::state::Status;
use serde_json::json;

use super::page::Page;

pub struct Menu {
    pub places: Vec<NavItem>,
    /// Those of the current place, if it has several.
    pub tabs: Vec<NavItem>,
}

pub struct NavItem {
    pub label: &'static str,
    pub href: String,
    pub current: bool,
}

/// A path under the account, its label, and whether it is offered.
type Tab = (&'static str, &'static str, bool);

impl Menu {
    /// `section` is the path of the tab to mark.
    pub async fn of(page: &Page, section: &str) -> Result<Self> {
        let item = |label, path: &str, current| NavItem { label, href: page.path(path), current };
        let mut menu = Self { places: Vec::new(), tabs: Vec::new() };
        for (label, mut tabs) in places(page) {
            tabs.retain(|(_, _, is_offered)| *is_offered);
            let Some((first, ..)) = tabs.first() else { continue };
            let current = tabs.iter().any(|(path, ..)| *path == section);
            menu.places.push(item(label, first, current));
            for (path, label, _) in tabs.iter().filter(|_| current && tabs.len() > 1) {
                if *path == section || is_of_use(page, path).await? {
                    menu.tabs.push(item(label, path, *path == section));
                }
            }
        }
        Ok(menu)
    }
}

fn places(page: &Page) -> Vec<(&'static str, Vec<Tab>)> {
    let (is_admin, tier) = (page.scope.role().is_admin(), page.scope.account().tier);
    let (has_desk, sells) = (!page.scope.lacks_own_inbox(), tier != Tier::Subaccount);
    let (runs_agency, runs_platform) = (is_admin && tier == Tier::Agency, is_admin && tier == Tier::Platform);
    let below = if tier == Tier::Platform { say!("accounts") } else { say!("clients") };
    let alone = |path, label| (label, vec![(path, label, has_desk)]);
    vec![
        alone("inbox", say!("inbox")),
        (say!("contacts"), vec![("contacts", say!("the-list"), has_desk), ("pipeline", say!("pipeline"), has_desk)]),
        alone("appointments", say!("appointments")),
        alone("results", say!("results")),
        (
            below,
            vec![
                ("accounts", say!("the-list"), sells),
                ("blueprints", say!("blueprints"), runs_agency),
                ("plans", say!("plans"), sells && is_admin),
            ],
        ),
        (
            if is_admin { say!("set-up") } else { say!("concierge") },
            vec![("chat", say!("chat"), true), ("modules", say!("modules"), true)],
        ),
        (
            say!("settings"),
            vec![
                ("settings", say!("general"), is_admin),
                ("people", say!("people"), is_admin),
                ("presets", say!("stages-labels-and-replies"), is_admin),
                ("assistant", say!("assistant"), is_admin),
                ("knowledge", say!("knowledge"), is_admin),
                ("plan", say!("billing"), is_admin && tier != Tier::Platform),
                ("catalog", say!("catalog"), runs_platform),
                ("brand", say!("brand"), runs_agency),
                ("widget", say!("widget"), runs_agency),
                ("alerts", say!("alerts"), is_admin),
                ("failed-jobs", say!("failed-jobs"), runs_platform),
                ("audit", say!("history"), is_admin),
            ],
        ),
    ]
}

/// Asked only for the tabs that are about to be drawn, since it takes queries.
async fn is_of_use(page: &Page, path: &str) -> Result<bool> {
    Ok(match path {
        // The business's details are read from its website under Knowledge, which needs no AI.
        "assistant" => {
            let modules = page.call::<ListEntitlements>(json!({})).await?.modules;
            modules.iter().any(|module| module.category == Category::Ai && module.status != Status::Locked)
        }
        "plan" => {
            let billing = page.call::<GetBilling>(json!({})).await?;
            billing.plan_name.is_some()
                || billing.payment != Payment::None
                || !page.call::<ListOffers>(json!({})).await?.offers.is_empty()
        }
        _ => true,
    })
}
