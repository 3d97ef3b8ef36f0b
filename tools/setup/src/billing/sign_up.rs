//! Accounts that strangers make: switching that on, their caps, and clearing away those that were abandoned.

use std::time::Duration;

use fos_core::account::Account;
use fos_core::action::form::ID_FORMAT;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Risk, Spec};
use fos_core::jobs::{Job, NewJob, Next, Worker};
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Access, AccountId, DAY, Error, Io, Result, english, quota, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::tell;
use crate::plans::{self, Plan, PlanRow};
use crate::providers::SellerStripe;
use crate::state::subscription::Subscription;
use crate::state::{self, Blueprint};

const KIND: &str = "billing.abandoned";
pub const DAYS_TO_PAY: u32 = 14;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SetPlanSignUp {
    plan_id: String,
    #[schemars(title = "Anyone with the link can sign up and pay")]
    enabled: bool,
    /// From listBlueprints, or "none": how they are set up. Left out, it stays.
    #[schemars(extend("format" = ID_FORMAT))]
    blueprint_id: Option<String>,
}

impl Action for SetPlanSignUp {
    const SPEC: Spec = Spec::new(
        "setPlanSignUp",
        Access::Manager,
        Risk::Confirm,
        "Switch a plan's public link on or off. With it, a business signs up, pays and gets the plan and a blueprint by itself.",
    )
    .changes_sign_in();
    const EXPOSURE: Exposure = Exposure::runs("Change a plan's sign-up link", Authors::Server);
    type Output = PlanRow;

    async fn run(self, call: &mut Call) -> Result<PlanRow> {
        let (seller, tx) = (plans::owner(&call.scope)?.id, call.store.write().await?);
        let plan = Plan::find(tx, &seller, &self.plan_id).await?;
        let blueprint_id = match self.blueprint_id.as_deref() {
            None => plan.blueprint_id.clone(),
            Some("none") => None,
            Some(id) => Some(Blueprint::find(tx, &seller, id).await?.id),
        };
        if self.enabled {
            quota::refuse_unpaid(tx, &seller, say!("let-strangers-sign-up")).await?;
            let stripe = SellerStripe::of(tx, &seller).await?;
            plans::sign_up_obstacle(tx, &stripe, &plan).await?.map_or(Ok(()), |why| Err(Error::conflict(why)))?;
        }
        tx.execute(sql!(
            "UPDATE plans SET sign_up = $1, blueprint_id = $2 WHERE id = $3",
            self.enabled,
            blueprint_id,
            plan.id
        ))
        .await?;
        let row = PlanRow::of(tx, &seller, Plan { sign_up: self.enabled, blueprint_id, ..plan }).await?;
        call.audit(format!("{}: {}", row.plan.name, if self.enabled { "on" } else { "off" }));
        Ok(row)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LiftTrialLimits {
    account_id: AccountId,
}

impl Action for LiftTrialLimits {
    const SPEC: Spec = Spec::new(
        "liftTrialLimits",
        Access::Manager,
        Risk::Confirm,
        "Let an account that signed up by itself import, write first and use shared modules fully, before its first payment.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Lift a new account's limits", Authors::Server);
    type Output = Done;

    async fn run(self, call: &mut Call) -> Result<Done> {
        let tx = call.store.write().await?;
        let account = state::managed_account(tx, &call.scope, &self.account_id).await?;
        trust(tx, &account.id).await?;
        call.audit_in(&account, english!("lifted"));
        Ok(Done {})
    }
}

pub(super) async fn trust(tx: &mut Tx, account: &AccountId) -> Result<()> {
    tx.execute(sql!("UPDATE sign_ups SET is_trusted = 1 WHERE account_id = $1", account)).await.map(drop)
}

/// A trial is for an account's first subscription, and an address that signs up gets one from each seller.
pub(super) async fn gets_trial(tx: &mut Tx, buyer: &Account) -> Result<bool> {
    let earlier = sql!(
        "SELECT (SELECT email FROM sign_ups WHERE account_id = $1),
             EXISTS (SELECT 1 FROM subscriptions WHERE account_id = $1 AND provider_id IS NOT NULL)",
        buyer.id
    );
    let (email, has_subscribed): (Option<String>, bool) = tx.bypass(BypassReason::Ancestors).one(earlier).await?;
    Ok(match email.as_ref().zip(buyer.parent_id.as_ref()) {
        Some((email, seller)) => !has_subscribed && !has_had_trial(tx, seller, email).await?,
        None => !has_subscribed,
    })
}

pub(super) async fn has_had_trial(tx: &mut Tx, seller: &AccountId, email: &str) -> Result<bool> {
    let trials =
        sql!(
        "SELECT 1 FROM sign_ups u JOIN accounts a ON a.id = u.account_id JOIN subscriptions s ON s.account_id = a.id
         WHERE u.email = $1 AND a.parent_id = $2 AND s.trial_ends_at IS NOT NULL LIMIT 1",
email, seller);
    Ok(tx.bypass(BypassReason::Ancestors).optional::<i64>(trials).await?.is_some())
}

pub(super) async fn clear_if_abandoned(tx: &mut Tx, seller: &AccountId, account: &AccountId) -> Result<()> {
    let (lane, run_at) = (format!("{KIND}.{account}"), tx.now() + DAYS_TO_PAY * DAY);
    NewJob { kind: KIND, account: seller, lane: &lane, position: 0, payload: account, run_at }.enqueue(tx).await
}

/// Deletes an account that signed up, never subscribed, and was given nothing by its seller.
pub(crate) struct Abandoned;

#[async_trait::async_trait]
impl Worker for Abandoned {
    const KIND: &'static str = KIND;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let (seller, id) = (&job.account_id, job.payload::<AccountId>(io.app())?);
        let mut tx = io.write_as(BypassReason::Jobs, seller).await?;
        tx.lock(seller).await?;
        let query = sql!(
            "SELECT a.* FROM accounts a JOIN sign_ups u ON u.account_id = a.id WHERE a.id = $1 AND u.is_trusted = 0
             AND NOT EXISTS (SELECT 1 FROM subscriptions s WHERE s.account_id = a.id AND s.provider_id IS NOT NULL)
             AND NOT EXISTS (SELECT 1 FROM entitlements e WHERE e.account_id = a.id)",
            id
        );
        let Some(account) = tx.optional::<Account>(query).await? else { return Ok(Next::Delete) };
        if !Subscription::unfinished(&mut tx, &id).await?.is_empty() {
            return Ok(Next::Again(Duration::from_hours(25)));
        }
        tell::log(&mut tx, &account, &english!("deleted-since-it-signed-up", days_to_pay = DAYS_TO_PAY)).await?;
        tx.execute(sql!("DELETE FROM accounts WHERE id = $1", id)).await?;
        fos_core::files::tidy_soon(&mut tx, seller).await?;
        tx.signal(Signal::Account(id));
        tx.signal(Signal::Children(seller.clone()));
        tx.commit().await.map(|()| Next::Delete)
    }
}
