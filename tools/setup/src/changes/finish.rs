//! Noticing that an account has finished its set-up.

use std::collections::HashMap;

use fos_core::account::{Account, Tier};
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::storage::{BypassReason, Json, Sql, Tx};
use fos_core::{AccountId, Io, Result, english, say, sql};
use serde_json::json;

use crate::notify::Event;
use crate::state::{AccountModules, Status};

const KIND: &str = "finish";
const PAGE: i64 = 200;

/// An entitlement or a shared connection can finish the set-up of `account`, or of its clients, with nothing saved
/// there. A job looks into it, so that a deployment does not wait for each client.
pub(crate) async fn may_have_finished(tx: &mut Tx, account: &AccountId) -> Result<()> {
    super::provider_requests::ask_later(tx, account).await?;
    look_later(tx, account).await
}

pub(crate) async fn look_later(tx: &mut Tx, account: &AccountId) -> Result<()> {
    // Asked of the webhooks, which are few, so that the cost does not grow with the clients.
    let listener = sql!(
        "SELECT account_id FROM alert_webhooks w WHERE account_id = $1
         OR account_id = (SELECT parent_id FROM accounts WHERE id = $1)
         OR (SELECT parent_id FROM accounts WHERE id = w.account_id) = $1 LIMIT 1",
        account
    );
    if tx.bypass(BypassReason::MailToParent).optional::<AccountId>(listener).await?.is_none() {
        return Ok(());
    }
    // A position of its own, since a job that is under way may have looked already.
    let (lane, now) = (format!("{KIND} {account}"), tx.now());
    NewJob { kind: KIND, account, lane: &lane, position: now.millis(), payload: (), run_at: now }.enqueue(tx).await
}

pub(crate) struct Finishes;

#[async_trait::async_trait]
impl Worker for Finishes {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let mut after = AccountId::from("");
        loop {
            let page = sql!(
                "SELECT * FROM accounts WHERE (id = $1 OR parent_id = $1) AND id > $2 ORDER BY id LIMIT $3",
                job.account_id,
                after,
                PAGE
            );
            let mut tx = io.read_as(BypassReason::Jobs, &job.account_id).await?;
            let accounts: Vec<Account> = tx.all(page).await?;
            let Some(last) = accounts.last() else { return Ok(Next::Delete) };
            let account_modules = AccountModules::load(&mut tx, &accounts).await?;
            let news = unannounced(&mut tx, &accounts, &account_modules).await?;
            drop(tx);
            for (account, _) in news {
                let mut tx = io.write_as(BypassReason::Jobs, &account.id).await?;
                tx.lock(&account.id).await?;
                let current = AccountModules::load(&mut tx, std::slice::from_ref(account)).await?;
                review(&mut tx, account, &current).await?;
                tx.commit().await?;
            }
            after = last.id.clone();
        }
    }
}

fn is_finished(account: &Account, account_modules: &AccountModules) -> bool {
    let tally = account_modules.tally(account);
    account.tier != Tier::Platform
        && tally.total > 0
        && tally.working >= tally.total
        && !account_modules.awaits_registration(account)
}

/// The accounts whose finish is news, each with its live modules. A recovery finishes nothing. A module that was
/// added later, and is now live too, does.
async fn unannounced<'a>(
    tx: &mut Tx,
    accounts: &'a [Account],
    account_modules: &AccountModules,
) -> Result<Vec<(&'a Account, Vec<String>)>> {
    let finished: Vec<&Account> = accounts.iter().filter(|account| is_finished(account, account_modules)).collect();
    if finished.is_empty() {
        return Ok(Vec::new());
    }
    let told = sql!("SELECT account_id, modules FROM finished_setups WHERE account_id IN")
        .then(Sql::list(finished.iter().map(|account| &account.id)));
    let told: HashMap<_, _> = tx.all::<(AccountId, Vec<String>)>(told).await?.into_iter().collect();
    let news = finished.into_iter().filter_map(|account| {
        let live =
            tx.app().catalog().modules().filter(|module| account_modules.status(account, module) == Status::Connected);
        let live: Vec<String> = live.map(|module| module.slug.clone()).collect();
        let before = told.get(&account.id).map_or(&[][..], Vec::as_slice);
        live.iter().any(|slug| !before.contains(slug)).then_some((account, live))
    });
    Ok(news.collect())
}

pub(crate) async fn review(tx: &mut Tx, account: &Account, account_modules: &AccountModules) -> Result<()> {
    let Some((_, live)) = unannounced(tx, std::slice::from_ref(account), account_modules).await?.pop() else {
        return Ok(());
    };
    let upsert = sql!(
        "INSERT INTO finished_setups (account_id, modules) VALUES ($1, $2)
         ON CONFLICT (account_id) DO UPDATE SET modules = $2",
        account.id,
        Json(&live)
    );
    tx.execute(upsert).await?;
    let summary =
        english!("has-finished-its-set-up", account = account.name, modules = say!("count-module", count = live.len()));
    let event = Event::new("setup.completed", tx.now(), account, summary, json!({ "modules": live }));
    event.publish(tx, account).await
}
