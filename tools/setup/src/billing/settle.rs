//! From what Stripe says to an account's plan. Both steps run with the seller held.

use fos_core::account::Account;
use fos_core::storage::Tx;
use fos_core::{AccountId, DAY, Result, Time, english, sql};

use super::{cancel, poll, sync, tell};
use crate::notify::mail;
use crate::plans::{self, Plan};
use crate::state::subscription::{Reading, Status, Subscription};

const GRACE_DAYS: u32 = 7;

/// Stores a reading, and begins or ends a grace period.
pub(super) async fn record(
    tx: &mut Tx,
    seller: &AccountId,
    buyer: &Account,
    before: &Subscription,
    provider_id: &str,
    reading: Reading,
) -> Result<()> {
    let status = reading.status();
    if status == Status::FirstPaymentFailed && before.status != status && !before.is_replaced {
        let news = english!("the-first-payment-for-a-plan");
        tell::log(tx, buyer, news).await?;
        mail(tx, buyer, english!("a-payment-failed"), news).await?;
    }
    if reading.is_paid_for() {
        super::sign_up::trust(tx, &buyer.id).await?;
    }
    // The first invoice after a trial lifts the caps, and a webhook that was made by hand does not tell of it.
    if reading.is_undecided() || reading.has_open_invoice() && fos_core::quota::is_unpaid(tx, &buyer.id).await? {
        poll::begin(tx, seller, &before.id).await?;
    } else {
        poll::end(tx, &before.id).await?;
    }
    let mut grace_ends_at = before.grace_ends_at;
    if status.is_paid() && grace_ends_at.take().is_some() {
        tell::log(tx, buyer, english!("the-overdue-payment-was-made")).await?;
    }
    if status.is_overdue() && grace_ends_at.is_none() && !before.is_replaced {
        let end = *grace_ends_at.insert(tx.now() + GRACE_DAYS * DAY);
        sync::queue_at(tx, seller, &before.id, end).await?;
        let news = english!("a-payment-failed-the-plan", when = end.date_and_time());
        tell::log(tx, buyer, &news).await?;
        mail(tx, buyer, english!("a-payment-failed"), &news).await?;
    }

    // The price can be changed in Stripe, to that of another plan.
    let price = reading.price.as_ref().unwrap_or(&before.price_id);
    let is_switched_to =
        |plan: &Plan| *price != before.price_id && plan.price.as_ref().is_some_and(|own| own.id == *price);
    let switched = Plan::owned_by(tx, seller).await?.into_iter().find(is_switched_to);
    let time = |seconds: i64| Time::from_millis(seconds.saturating_mul(1000));
    let update =
        sql!(
        "UPDATE subscriptions SET provider_id = $1, customer_id = $2, status = $3, started_at = $4, cancels_at = $5,
             grace_ends_at = $6, price_id = $7, plan_id = $8, expires_at = NULL, trial_ends_at = $10 WHERE id = $9",
        provider_id, reading.customer, status, time(reading.created), reading.cancel_at.map(time),
        grace_ends_at, price, switched.as_ref().map_or(&before.plan_id, |plan| &plan.id), before.id,
        reading.trial_end.map(time)
);
    tx.execute(update).await.map(drop)
}

/// The newest running subscription counts, and the others are cancelled. The plan moves only when what is paid for
/// does, so one that was set by hand survives a renewal.
pub(super) async fn apply(tx: &mut Tx, seller: &AccountId, buyer: &Account) -> Result<()> {
    let (all, plans) = (Subscription::of(tx, &buyer.id).await?, Plan::owned_by(tx, seller).await?);
    let plan = |id: &String| plans.iter().find(|plan| plan.id == *id);
    let counting = || all.iter().filter(|subscription| subscription.counts());
    // One that was never paid for does not replace one that was.
    let newest = counting()
        .filter_map(|subscription| Some((subscription, plan(&subscription.plan_id)?)))
        .min_by_key(|(subscription, _)| subscription.status == Status::FirstPaymentFailed);
    for other in counting().filter(|other| newest.is_none_or(|(kept, _)| kept.id != other.id)) {
        tx.execute(sql!("UPDATE subscriptions SET is_replaced = 1 WHERE id = $1", other.id)).await?;
        cancel::queue(tx, seller, buyer, other).await?;
        let why = if plan(&other.plan_id).is_some() {
            english!("another-replaces-it")
        } else {
            english!("its-plan-was-deleted")
        };
        tell::log(tx, buyer, &english!("cancelling-a-subscription-since", why)).await?;
    }

    let earned = newest.filter(|(subscription, _)| subscription.earns_plan(tx.now()));
    let granted = all.iter().find_map(|subscription| Some((&subscription.id, subscription.granted_plan_id.as_ref()?)));
    if earned.map(|(subscription, plan)| (&subscription.id, &plan.id)) == granted {
        return Ok(());
    }
    let present = Plan::of(tx, &buyer.id).await?;
    let given: Option<String> = match &present {
        Some(present) if granted.is_none_or(|(_, plan)| *plan != present.id) => Some(present.id.clone()),
        _ => tx.optional(sql!("SELECT plan_id FROM given_plans WHERE account_id = $1", buyer.id)).await?,
    };
    let given = given.as_ref().and_then(plan);
    tx.execute(sql!("UPDATE subscriptions SET granted_plan_id = NULL WHERE account_id = $1", buyer.id)).await?;
    if let Some((subscription, plan)) = earned {
        tx.execute(sql!("UPDATE subscriptions SET granted_plan_id = plan_id WHERE id = $1", subscription.id)).await?;
        plans::assign(tx, &buyer.id, Some(plan)).await?;
        // Someone who starts to pay for the plan that they were given has no free one to go back to.
        if let Some(given) = given.filter(|given| given.id != plan.id) {
            tx.execute(sql!("INSERT INTO given_plans (account_id, plan_id) VALUES ($1, $2)", buyer.id, given.id))
                .await?;
        }
        return tell::log(tx, buyer, &english!("granted-the-plan", plan = plan.name)).await;
    }

    let Some(lost) = present.filter(|present| granted.is_some_and(|(_, plan)| *plan == present.id)) else {
        return tell::log(tx, buyer, english!("the-subscription-is-no-longer")).await;
    };
    let free = plans.iter().find(|plan| plan.is_default && plan.price.is_none() && plan.id != lost.id);
    plans::assign(tx, &buyer.id, given.or(free)).await?;
    let why = if newest.is_some() { english!("it-is-not-paid-for") } else { english!("its-subscription-ended") };
    let news = english!("the-plan-was-withdrawn-since", lost = lost.name, why);
    tell::log(tx, buyer, &news).await?;
    mail(tx, buyer, english!("your-plan-has-ended"), &news).await
}

async fn mail(tx: &mut Tx, buyer: &Account, subject: &str, news: &str) -> Result<()> {
    let url = tx.app().url(&format!("/a/{}/plan", buyer.id));
    let text = english!("manage-the-payments-of-here", news, buyer = buyer.name, url);
    mail::to_admins(tx, buyer, subject, &text).await
}
