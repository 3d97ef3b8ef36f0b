//! Stored rows, and the resolver that works out what a module is for an account. Nothing here has a side effect.

pub(crate) mod account_modules;
pub(crate) mod agent;
pub(crate) mod awaiting;
pub(crate) mod blueprint;
pub(crate) mod carriers;
pub(crate) mod contexts;
pub(crate) mod identity;
pub(crate) mod installation;
pub(crate) mod listing;
pub mod look;
pub(crate) mod module;
pub(crate) mod module_state;
pub(crate) mod offered;
pub(crate) mod payers;
pub mod profile;
pub mod receiving;
pub(crate) mod resolve;
pub(crate) mod sign_in_app;
pub(crate) mod subscription;
pub(crate) mod terms;
pub(crate) mod todo;
pub(crate) mod webhook;

pub(crate) use account_modules::AccountModules;
pub use agent::{Agent, InheritedAgent};
pub use awaiting::Awaiting;
pub use blueprint::{Blueprint, ModuleLayer};
pub use carriers::{ProviderRequest, RequestStatus, is_carrier};
pub(crate) use contexts::Contexts;
pub(crate) use identity::Identity;
pub(crate) use installation::Installation;
pub(crate) use listing::Listings;
pub use listing::{Asked, Listing};
pub use look::Look;
pub(crate) use module::{Inheritance, Module};
pub use module_state::{Inherited, ModuleState, Source, Status, Tally};
pub(crate) use offered::Offered;
pub use payers::Paying;
pub use receiving::{Flag, Receiving, Sighting};
pub(crate) use sign_in_app::SignInApp;
pub use terms::{CredentialMode, Terms};
pub(crate) use todo::StoredTodo;

use std::collections::BTreeSet;

use fos_catalog::{Field, Manifest};
use fos_core::account::Account;
use fos_core::action::Preview;
use fos_core::action::form::FormField;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, App, Error, Result, Scope, say, sql, text};

pub(crate) fn manifest<'a>(app: &'a App, slug: &str) -> Result<&'a Manifest> {
    app.catalog().get(slug).ok_or_else(|| Error::NotFound(unknown_slug(app, slug)))
}

pub(crate) fn unknown_slug(app: &App, slug: &str) -> String {
    let is_name = slug.len() <= 24 && slug.chars().all(|c| c.is_ascii_alphabetic() || c == '-');
    let which = if is_name { say!("no-module-slug", slug) } else { say!("no-such-module").to_owned() };
    say!("there-is-the-catalog-has", which, modules = text::list(app.catalog().modules().map(|module| &module.slug)))
}

/// "Stripe and WhatsApp".
pub(crate) fn names<'a>(app: &App, slugs: impl IntoIterator<Item = &'a String>) -> String {
    text::list(slugs.into_iter().map(|slug| app.catalog().label_of(slug)))
}

/// Refuses a slug that the catalog does not have.
pub(crate) fn known_slugs(app: &App, field: &str, slugs: &[String]) -> Result<BTreeSet<String>> {
    match slugs.iter().find(|slug| app.catalog().get(slug).is_none()) {
        None => Ok(slugs.iter().cloned().collect()),
        Some(unknown) => Err(Error::invalid(field, unknown_slug(app, unknown))),
    }
}

/// An account that the caller administers from above.
pub(crate) async fn managed_account(tx: &mut Tx, scope: &Scope, id: &AccountId) -> Result<Account> {
    let account = Account::find(tx, scope, id).await?;
    if !scope.manages(&account) {
        return Err(Error::forbidden(say!("only-an-admin-of-an-account")));
    }
    Ok(account)
}

pub(crate) fn blank_field(field: &Field) -> FormField {
    FormField {
        secret: field.secret,
        required: field.required,
        hint: field.hint.clone(),
        placeholder: field.placeholder.clone(),
        options: field.choices.clone(),
        steps: field.steps.clone(),
        ..FormField::new(&field.name, &field.label, field.kind)
    }
    .translated()
}

/// The condition that the name in the row `a` of `accounts` holds what was typed in `search`.
pub(crate) fn name_holds(search: Option<&str>) -> Result<Option<Sql>> {
    search.map(|typed| Ok(sql!(r"a.name_key LIKE $1 ESCAPE '\'", text::search_pattern("search", typed)?))).transpose()
}

/// Whether clients take anything from one of the active account's modules.
pub(crate) async fn is_deployed(tx: &mut Tx, scope: &Scope, slugs: &[&str]) -> Result<bool> {
    let rule = sql!("SELECT 1 FROM deployments WHERE account_id = $1 AND slug IN", scope.account_id());
    tx.exists(rule.then(Sql::list(slugs)).then(sql!("LIMIT 1"))).await
}

/// Adds to the preview of a change that clients inherit.
pub(crate) fn reaching_clients(preview: Preview, is_inherited: bool) -> Preview {
    preview.with(say!("take-care"), if is_inherited { say!("the-clients-that-it-is-deployed") } else { "" })
}

const MOST_CHOSEN: usize = 10_000;

/// Those of `ids`, by name. It refuses any that is not directly below the active account.
pub(crate) async fn chosen_children(tx: &mut Tx, scope: &Scope, ids: &BTreeSet<AccountId>) -> Result<Vec<Account>> {
    if !(1..=MOST_CHOSEN).contains(&ids.len()) {
        return Err(Error::invalid("accountIds", say!("choose-from-1-to-accounts", most = MOST_CHOSEN)));
    }
    let query = sql!("SELECT a.* FROM accounts a WHERE")
        .then(scope.sees_child())
        .then(sql!("AND a.id IN"))
        .then(Sql::list(ids));
    let found: Vec<Account> = tx.all(query.then(sql!("ORDER BY a.name_key, a.id"))).await?;
    if found.len() == ids.len() { Ok(found) } else { Err(Error::no_such("account")) }
}

/// "A, B and C", for a preview. After a hundred names it gives a count.
pub(crate) fn account_names<'a>(accounts: impl IntoIterator<Item = &'a Account>) -> String {
    let mut accounts = accounts.into_iter();
    let named: Vec<_> = accounts.by_ref().take(100).map(|account| account.name.clone()).collect();
    text::list(
        named.into_iter().chain(Some(accounts.count()).filter(|more| *more > 0).map(|more| say!("more-more", more))),
    )
}
pub(crate) use payers::note_named_by_others;
