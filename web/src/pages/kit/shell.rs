//! What surrounds a page: the breadcrumb and the menu.

use fos_core::account::Tier;
use fos_core::{AccountId, Scope};

use super::browser::Browser;

pub struct Shell {
    pub account_id: AccountId,
    pub crumbs: Vec<Crumb>,
    pub nav: Vec<NavItem>,
    /// The second row, on the pages that are grouped under Settings.
    pub settings_nav: Vec<NavItem>,
    pub user_name: String,
    pub role_label: &'static str,
    pub flash: Option<String>,
    pub notices: Vec<Notice>,
    pub impersonation: Option<Impersonation>,
    /// Whether the chat can be opened beside this page.
    pub has_panel: bool,
    /// The paths of the imports that a file in the chat can start, with spaces between.
    pub imports: &'static str,
}

pub struct Crumb {
    pub id: AccountId,
    pub name: String,
    pub current: bool,
}

pub struct NavItem {
    pub label: &'static str,
    pub href: String,
    pub current: bool,
}

pub struct Notice {
    pub text: String,
    pub link_label: &'static str,
    pub href: String,
}

pub struct Impersonation {
    pub name: String,
    pub ends: String,
}

impl Impersonation {
    pub fn of(scope: &Scope) -> Option<Self> {
        let (_, end) = scope.impersonator().zip(scope.credential().expires_at)?;
        Some(Self { name: scope.actor().name.clone(), ends: end.date_and_time() })
    }
}

/// The menu: each section's path under the account, and its label if this scope has it.
fn sections(scope: &Scope) -> Vec<(&'static str, Option<&'static str>)> {
    let (is_admin, tier) = (scope.role().is_admin(), scope.account().tier);
    let has_desk = !scope.lacks_own_inbox();
    let below = match tier {
        Tier::Platform => Some("Accounts"),
        Tier::Agency => Some("Clients"),
        Tier::Subaccount => None,
    };
    vec![
        ("inbox", has_desk.then_some("Inbox")),
        ("contacts", has_desk.then_some("Contacts")),
        ("pipeline", has_desk.then_some("Pipeline")),
        ("appointments", has_desk.then_some("Appointments")),
        ("results", has_desk.then_some("Results")),
        ("chat", Some(if is_admin { "Set-up" } else { "Concierge" })),
        ("modules", Some("Modules")),
        ("accounts", below),
        ("fleet", (tier == Tier::Agency).then_some("Fleet")),
        ("settings", is_admin.then_some("Settings")),
    ]
}

/// As [`sections`], for what only admins see.
fn settings_sections(scope: &Scope) -> Vec<(&'static str, Option<&'static str>)> {
    let tier = scope.account().tier;
    vec![
        ("settings", Some("General")),
        ("people", Some("People")),
        ("presets", Some("Presets")),
        ("assistant", Some("Assistant")),
        ("knowledge", Some("Knowledge")),
        ("blueprints", (tier == Tier::Agency).then_some("Blueprints")),
        ("plans", (tier != Tier::Subaccount).then_some("Plans")),
        ("plan", (tier != Tier::Platform).then_some("Billing")),
        ("catalog", (tier == Tier::Platform).then_some("Catalog")),
        ("brand", (tier == Tier::Agency).then_some("Brand")),
        ("widget", (tier == Tier::Agency).then_some("Widget")),
        ("alerts", Some("Alerts")),
        ("failed-jobs", (tier == Tier::Platform).then_some("Failed jobs")),
        ("audit", Some("Audit log")),
    ]
}

impl Shell {
    /// `section` is the path of the menu entry to mark.
    pub fn new(browser: &Browser, scope: &Scope, section: &str) -> Self {
        let account_id = scope.account_id().clone();
        let enterable = scope.lineage().filter(|account| account.tier >= scope.role().tier());
        let crumbs = enterable.map(|account| Crumb {
            id: account.id.clone(),
            name: account.name.clone(),
            current: account.id == account_id,
        });
        let row = |sections: Vec<(&str, Option<&'static str>)>, marked: &str| -> Vec<NavItem> {
            let items = sections.into_iter().filter_map(|(path, label)| {
                Some(NavItem { label: label?, href: format!("/a/{account_id}/{path}"), current: path == marked })
            });
            items.collect()
        };
        let settings = row(settings_sections(scope), section);
        let in_settings = scope.role().is_admin() && settings.iter().any(|item| item.current);
        Self {
            crumbs: crumbs.collect(),
            nav: row(sections(scope), if in_settings { "settings" } else { section }),
            settings_nav: if in_settings { settings } else { Vec::new() },
            user_name: scope.actor().name.clone(),
            role_label: scope.role().label(),
            flash: browser.flash.clone(),
            notices: Vec::new(),
            impersonation: Impersonation::of(scope),
            has_panel: section != "chat",
            imports: match (scope.role().is_admin(), scope.account().tier) {
                (false, _) => "",
                (true, Tier::Subaccount) => "contacts",
                (true, _) => "contacts fleet",
            },
            account_id,
        }
    }
}
