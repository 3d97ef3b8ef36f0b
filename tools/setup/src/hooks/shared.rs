//! The one webhook of an app that many accounts sign in through. A delivery goes by the provider's ids, and only to a
//! connection that was made through that app: its owner can sign anything.

use std::collections::HashMap;
use std::time::Duration;

use fos_catalog::webhook::Delivery;
use fos_catalog::{Inbound, Rejection, Values, Webhook};
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::language::Locale;
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, Io, Result, sql};
use serde_json::Value;

use crate::changes::sign_ins;
use crate::state::{Installation, SignInApp, webhook};

const EARLY: &str = "early hook";
/// A provider may deliver as soon as it is subscribed, which is before the sign-in is stored. A sign-in lasts this long.
const HELD_FOR: Duration = Duration::from_secs(15 * 60);
const MOST_HELD: i64 = 100;

/// `values` are those that the request was verified with. `read` gives the same deliveries in another language.
pub(super) async fn store(
    io: &mut Io<'_>,
    app: &SignInApp,
    (webhook, values): (&Webhook, &Values),
    deliveries: Vec<Delivery>,
    read: impl Fn(&Locale) -> Result<Inbound, Rejection>,
    in_doubt: Vec<String>,
) -> Result<()> {
    let mut by_language = HashMap::new();
    for (at, delivery) in deliveries.into_iter().enumerate() {
        let mut tx = io.write_briefly_as(BypassReason::Webhook, &app.account_id, false).await?;
        let line = delivery.content["receivers"][0].as_str().map(|receiver| webhook::line(tx.app(), receiver));
        let line = line.filter(|_| webhook.channel.is_some());
        let mut owners = match &line {
            Some(line) => signed_in(&mut tx, &app.id, sql!("line = $1", line)).await?,
            None => signed_in(&mut tx, &app.id, sql!("signed_in_as = $1", webhook.account_of(&delivery))).await?,
        };
        if let Some(line) = line.filter(|_| owners.is_empty()) {
            owners.extend(pasted(&mut tx, app, (webhook, values), &line).await?);
            if owners.is_empty() {
                hold(&mut tx, app, &line, &delivery).await?;
            }
        }
        for owner in owners {
            tx.rescope(BypassReason::Webhook, &owner);
            let locale = Locale::in_business(&mut tx, &owner, &[]).await?;
            let Delivery { id, sender, content } =
                match by_language.entry(locale.tag()).or_insert_with(|| read(&locale)) {
                    Ok(Inbound::Deliveries(theirs)) => theirs.get(at).unwrap_or(&delivery),
                    _ => &delivery,
                };
            let copy = Delivery { id: id.clone(), sender: sender.clone(), content: content.clone() };
            super::queue(&mut tx, &owner, &app.slug, copy).await?;
        }
        tx.commit().await?;
    }
    for id in in_doubt {
        let mut tx = io.write_as(BypassReason::Webhook, &app.account_id).await?;
        sign_ins::recheck(&mut tx, sql!("app_id = $1 AND signed_in_as = $2", app.id, id)).await?;
        tx.commit().await?;
    }
    Ok(())
}

async fn signed_in(tx: &mut Tx, app: &str, which: fos_core::storage::Sql) -> Result<Vec<AccountId>> {
    let query = sql!("SELECT account_id FROM installations WHERE app_id = $1", app).and(Some(which));
    tx.bypass(BypassReason::Webhook).all(query.then(sql!("ORDER BY account_id"))).await
}

/// An app has one address, so it also gets what is for a connection that was pasted with its secret.
async fn pasted(
    tx: &mut Tx,
    app: &SignInApp,
    (webhook, values): (&Webhook, &Values),
    line: &str,
) -> Result<Option<AccountId>> {
    let query = sql!(
        "SELECT i.* FROM installations i JOIN accounts a ON a.id = i.account_id
         WHERE i.slug = $1 AND i.line = $2 AND i.proved_at IS NOT NULL
           AND ($3 IN (a.id, a.parent_id) OR $3 IN (SELECT id FROM accounts WHERE tier = 'platform'))",
        app.slug,
        line,
        app.account_id
    );
    for other in tx.bypass(BypassReason::Webhook).all::<Installation>(query).await? {
        if webhook.has_same_secret(values, &other.values(tx.app())?) {
            return Ok(Some(other.account_id));
        }
    }
    Ok(None)
}

fn lane(app: &str, line: &str) -> String {
    format!("{EARLY} {app} {line}")
}

async fn hold(tx: &mut Tx, app: &SignInApp, line: &str, delivery: &Delivery) -> Result<()> {
    let lane = lane(&app.id, line);
    tx.lock_name(&lane).await?;
    if tx.one::<i64>(sql!("SELECT COUNT(*) FROM jobs WHERE lane = $1", lane)).await? >= MOST_HELD {
        return Ok(());
    }
    let payload = (&app.id, &app.slug, line, &delivery.id, &delivery.sender, &delivery.content);
    NewJob { kind: EARLY, account: &app.account_id, lane: &lane, position: 0, payload, run_at: tx.now() + HELD_FOR }
        .append(tx)
        .await
}

/// Lets go of what was held for a line that has just been connected.
pub(crate) async fn release(tx: &mut Tx, app: &str, line: &str) -> Result<()> {
    let hasten = sql!("UPDATE jobs SET run_at = $1 WHERE lane = $2 AND leased_by IS NULL", tx.now(), lane(app, line));
    if tx.bypass(BypassReason::Webhook).execute(hasten).await? > 0 {
        tx.signal(Signal::Jobs);
    }
    Ok(())
}

/// Hands a held delivery to whoever has its line by now, or drops it.
pub(crate) struct EarlyDeliveries;

#[async_trait::async_trait]
impl Worker for EarlyDeliveries {
    const KIND: &'static str = EARLY;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (app, slug, line, id, sender, content): (String, String, String, String, Option<String>, Value) =
            job.payload(io.app())?;
        let mut tx = io.write_as(BypassReason::Webhook, &job.account_id).await?;
        if let Some(owner) = signed_in(&mut tx, &app, sql!("line = $1", line)).await?.pop() {
            tx.rescope(BypassReason::Webhook, &owner);
            super::queue(&mut tx, &owner, &slug, Delivery { id, sender, content }).await?;
        }
        tx.commit().await.map(|()| Next::Delete)
    }
}
