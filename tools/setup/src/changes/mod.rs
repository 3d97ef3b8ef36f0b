//! The one place for what follows a change to a module: alerts, rechecks, webhook registration and the finish.

pub(crate) mod agents;
pub(crate) mod finish;
pub mod mailbox;
pub mod provider_requests;
pub(crate) mod rechecks;
pub(crate) mod registration;
pub mod sighting;
pub(crate) mod sign_ins;
pub mod slack;
pub(crate) mod verdict;
pub(crate) mod watch;
pub(crate) mod work;

pub(crate) use finish::Finishes;
pub(crate) use watch::Watch;

use std::time::Duration;

use fos_catalog::{Category, Manifest};
use fos_core::account::{Account, Tier};
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Result, in_english, sql};

use crate::notify::events;
use crate::state::carriers::{REGISTER_CALLS, SUBMIT_TEMPLATE};
use crate::state::{AccountModules, Installation, Module, ModuleState, webhook};

/// An account's installation was saved or deleted in `tx`, which is scoped to that account.
pub(crate) async fn changed(tx: &mut Tx, account: &AccountId, slug: &str) -> Result<()> {
    follow_up(tx, account, slug, true).await
}

/// Open chats are woken only for news.
async fn follow_up(tx: &mut Tx, account: &AccountId, slug: &str, is_news: bool) -> Result<()> {
    let (app, found) = (tx.app().clone(), Account::lineage(tx, account).await?.pop());
    let Some((owner, manifest)) = found.zip(app.catalog().get(slug)) else { return Ok(()) };
    if is_news {
        tx.signal(signal_for(&owner, manifest));
    }
    let asks_provider = [SUBMIT_TEMPLATE, REGISTER_CALLS].iter().any(|name| manifest.operation(name).is_some());
    // A template names the booking page only while there is one.
    if asks_provider || manifest.is_keyless() {
        provider_requests::ask_later(tx, account).await?;
    }
    match Box::pin(review(tx, &owner, manifest)).await? {
        Some(wait) => rechecks::recheck_within(wait, tx, account, slug).await,
        None => Ok(()),
    }
}

/// Tells of whatever the owner has not been told, and gives the wait for the next recheck, if there is to be one.
pub(crate) async fn review(tx: &mut Tx, account: &Account, manifest: &Manifest) -> Result<Option<Duration>> {
    let account_modules = AccountModules::load(tx, std::slice::from_ref(account)).await?;
    let module = account_modules.module(account, manifest);
    let mut wait = None;
    if module.own.has_values() {
        // Webhooks carry it, whoever made the change.
        let (state, mut watch) = (in_english(|| module.state()), Watch::load(tx, &account.id, &manifest.slug).await?);
        let was_live = watch.is_live();
        for change in watch.follow(&state, tx.now()) {
            events::tell_of_module(tx, account, change, &state).await?;
            tx.signal(signal_for(account, manifest));
        }
        watch.save(tx, &account.id).await?;
        // A follow-up can get one from another module's change.
        let has_todo = !module.todo.is_empty() || manifest.follow_up.is_some();
        let mark = sql!("UPDATE installations SET may_have_todo = $1", has_todo)
            .then(watch::row(&account.id, &manifest.slug))
            .then(sql!("AND may_have_todo <> $1", has_todo));
        let is_mended = tx.execute(mark).await? > 0 && !has_todo;
        if account.tier == Tier::Agency && watch.is_live() && (!was_live || is_mended) {
            finish::may_have_finished(tx, &account.id).await?;
        }
        wait = Some(rechecks::wait(&watch, &state, tx.now()));
    } else {
        Watch::forget(tx, &account.id, &manifest.slug).await?;
    }
    finish::review(tx, account, &account_modules).await?;
    Ok(wait)
}

/// Stores the changes made to a module's own installation, and gives the state that results.
pub(crate) async fn save(tx: &mut Tx, account: &Account, module: Module<'_>) -> Result<ModuleState> {
    let own = &module.own;
    let before = Module::load(tx, account, module.manifest).await?.state();
    own.store(tx).await?;
    if module.manifest.connect.is_some() && !own.is_signed_in() {
        tx.execute(sql!("DELETE FROM oauth_grants WHERE account_id = $1 AND slug = $2", own.account_id, own.slug))
            .await?;
    }
    if webhook::is_due(tx.app(), own) {
        registration::register_later(tx, own, None).await?;
    }
    if own.slug == slack::MODULE && own.has_field(slack::APP_TOKEN) {
        slack::serve(tx, &account.id).await?;
    }
    if module.manifest.built_in() == Some(fos_catalog::BuiltIn::Mailbox)
        && own.status == crate::state::Status::Connected
    {
        mailbox::read(tx, &account.id).await?;
    }
    let after = Module::load(tx, account, module.manifest).await?.state();
    let is_news = after != ModuleState { checked_at: after.checked_at, proved_at: after.proved_at, ..before };
    follow_up(tx, &account.id, &own.slug, is_news).await.map(|()| after)
}

pub(crate) async fn delete(tx: &mut Tx, own: &Installation) -> Result<()> {
    let Installation { account_id, slug, .. } = own;
    if slug == slack::MODULE {
        slack::end_links(tx, account_id).await?;
    }
    tx.execute(sql!("DELETE FROM installations WHERE account_id = $1 AND slug = $2", account_id, slug)).await?;
    changed(tx, account_id, slug).await
}

/// Of the platform's modules, only the concierge's model matters to every chat. The jobs of Slack and of a mailbox listen for their own.
pub(crate) fn signal_for(owner: &Account, manifest: &Manifest) -> Signal {
    let is_felt_below = owner.tier != Tier::Platform
        || manifest.category == Category::Ai
        || manifest.slug == slack::MODULE
        || manifest.built_in() == Some(fos_catalog::BuiltIn::Mailbox);
    if is_felt_below { Signal::Account(owner.id.clone()) } else { Signal::Children(owner.id.clone()) }
}
