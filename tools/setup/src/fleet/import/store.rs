//! Matches a file's accounts with those that exist, and creates the rest.

use std::collections::HashMap;

use fos_core::account::{Account, AccountStatus, Tier};
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, say, sql, text};

use super::Report;
use crate::blueprints::{self, Blueprint};
use crate::fleet::contact;
use crate::plans::{self, Plan};
use crate::state::profile;

/// By external id, else by name. A namesake with another external id is another account.
pub(super) async fn mark_existing(tx: &mut Tx, parent: &AccountId, report: &mut Report) -> Result<()> {
    let children: Vec<Account> =
        tx.all(sql!("SELECT * FROM accounts WHERE parent_id = $1 ORDER BY id", parent)).await?;
    let by_id: HashMap<_, _> = children.iter().filter_map(|child| Some((child.external_id.as_ref()?, child))).collect();
    let mut by_name: HashMap<String, Vec<&Account>> = HashMap::new();
    for child in &children {
        by_name.entry(text::search_key(&child.name)).or_default().push(child);
    }
    for account in &mut report.accounts {
        let name = text::search_key(&account.name);
        let found = account.external_id.as_ref().and_then(|id| by_id.get(id).copied()).or_else(|| {
            let namesakes = by_name.get_mut(&name)?;
            let at = namesakes.iter().position(|one| one.external_id.is_none() || account.external_id.is_none())?;
            Some(namesakes.remove(at))
        });
        if let Some(renamed) = found.filter(|found| text::search_key(&found.name) != name) {
            report.notes.push(say!("row-has-the-external-id", row = account.row, renamed = renamed.name));
        }
        (account.exists, account.id) = (found.is_some(), found.map(|found| found.id.clone()));
    }
    report.existing = report.accounts.iter().filter(|account| account.exists).count();
    report.new = report.accounts.len() - report.existing;
    Ok(())
}

pub(super) async fn create(tx: &mut Tx, parent: &AccountId, tier: Tier, report: &mut Report) -> Result<()> {
    for wanted in report.accounts.iter_mut().filter(|account| !account.exists) {
        let account = Account {
            id: AccountId::generate(),
            parent_id: Some(parent.clone()),
            tier,
            name: wanted.name.clone(),
            status: AccountStatus::Active,
            external_id: wanted.external_id.clone(),
            created_at: tx.now(),
        };
        if tx.execute(account.insert()).await? == 0 {
            return Err(Error::conflict(say!("the-external-id-of-row", row = wanted.row)));
        }
        if let Some(email) = &wanted.email {
            contact::add(tx, &account.id, email).await?;
        }
        if !wanted.values.is_empty() {
            profile::store(tx, &account.id, &wanted.values).await?;
        }
        crate::state::note_named_by_others(tx, &account.id, true).await?;
        wanted.id = Some(account.id);
    }
    tx.signal(Signal::Children(parent.clone()));
    Ok(())
}

/// Leaves each row the plan and blueprint that it is to be put on, so that a preview shows nothing that is not done.
pub(super) async fn keep_changes(
    tx: &mut Tx,
    parent: &AccountId,
    plans: &[Plan],
    may_update: bool,
    report: &mut Report,
) -> Result<()> {
    let query = sql!(
        "SELECT a.id, (SELECT p.name FROM account_plans o JOIN plans p ON p.id = o.plan_id WHERE o.account_id = a.id),
             (SELECT b.name FROM account_blueprints o JOIN blueprints b ON b.id = o.blueprint_id WHERE o.account_id = a.id),
             EXISTS (SELECT 1 FROM subscriptions s WHERE s.account_id = a.id AND s.granted_plan_id IS NOT NULL)
         FROM accounts a WHERE a.parent_id = $1",
        parent
    );
    let rows: Vec<(AccountId, Option<String>, Option<String>, bool)> = tx.all(query).await?;
    let present: HashMap<_, _> = rows.iter().map(|row| (&row.0, row)).collect();
    for account in &mut report.accounts {
        let Some((_, plan, blueprint, pays)) = account.id.as_ref().and_then(|id| present.get(id)) else {
            account.plan =
                account.plan.take().or(plans.iter().find(|plan| plan.is_default).map(|plan| plan.name.clone()));
            if account.blueprint.is_some() && account.plan.is_none() {
                report.notes.push(say!("row-has-no-plan-so-its-blueprint", row = account.row, account = account.name));
            }
            continue;
        };
        account.plan.take_if(|named| !may_update || Some(&*named) == plan.as_ref());
        account.blueprint.take_if(|named| !may_update || Some(&*named) == blueprint.as_ref());
        if account.plan.take_if(|_| *pays).is_some() {
            report.notes.push(say!("row-pays-for-its-plan", row = account.row, account = account.name));
        }
        report.updated += usize::from(account.plan.is_some() || account.blueprint.is_some());
    }
    Ok(())
}

pub(super) async fn assign(
    tx: &mut Tx,
    parent: &AccountId,
    (plans, blueprints): (&[Plan], &[Blueprint]),
    report: &Report,
) -> Result<()> {
    for (id, account) in report.accounts.iter().filter_map(|account| Some((account.id.as_ref()?, account))) {
        if let Some(plan) = plans.iter().find(|plan| Some(&plan.name) == account.plan.as_ref()) {
            plans::assign(tx, id, Some(plan)).await?;
        }
        if let Some(blueprint) = blueprints.iter().find(|it| Some(&it.name) == account.blueprint.as_ref()) {
            blueprints::assign(tx, id, Some(&blueprint.id)).await?;
        }
    }
    if report.accounts.iter().any(|account| account.blueprint.is_some()) {
        blueprints::changed(tx, parent).await
    } else {
        Ok(())
    }
}
