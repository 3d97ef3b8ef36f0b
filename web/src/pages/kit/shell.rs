//! What surrounds a page: the breadcrumb, the menu and what needs attention.

use fos_core::account::Tier;
use fos_core::{AccountId, Scope};

use super::browser::Browser;
use super::menu::Menu;

pub struct Shell {
    pub account_id: AccountId,
    pub crumbs: Vec<Crumb>,
    pub menu: Menu,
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
        Some(Self { name: scope.actor().name.clone(), ends: end.local_time() })
    }
}

impl Shell {
    /// `section` is the path of the menu entry to mark.
    pub fn new(browser: &Browser, scope: &Scope, section: &str, menu: Menu) -> Self {
        let account_id = scope.account_id().clone();
        let enterable = scope.lineage().filter(|account| account.tier >= scope.role().tier());
        let crumbs = enterable.map(|account| Crumb {
            id: account.id.clone(),
            name: account.name.clone(),
            current: account.id == account_id,
        });
        Self {
            crumbs: crumbs.collect(),
            menu,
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
