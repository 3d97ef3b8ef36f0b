//! Matches a file's accounts with those that exist, and creates the rest.

use std::collections::HashMap;

use fos_core::account::{Account, AccountStatus, Tier};
use fos_core::signals::Signal;
use fos_core::storage::Tx;
use fos_core::{AccountId, Error, Result, sql, text};

use super::Report;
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
            report
                .notes
                .push(format!("Row {} has the external id of “{}”, so it exists already.", account.row, renamed.name));
        }
        (account.exists, account.id) = (found.is_some(), found.map(|found| found.id.clone()));
    }
    report.existing = report.accounts.iter().filter(|account| account.exists).count();
    report.new = report.accounts.len() - report.existing;
    Ok(())
}

pub(super) async fn create(
    tx: &mut Tx,
    parent: &AccountId,
    tier: Tier,
    plans: &[Plan],
    report: &mut Report,
) -> Result<()> {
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
            return Err(Error::conflict(format!("The external id of row {} was just taken. Try again.", wanted.row)));
        }
        if let Some(plan) = plans.iter().find(|plan| Some(&plan.name) == wanted.plan.as_ref()) {
            plans::assign(tx, &account.id, Some(plan)).await?;
        }
        if let Some(email) = &wanted.email {
            contact::add(tx, &account.id, email).await?;
        }
        if !wanted.values.is_empty() {
            profile::store(tx, &account.id, &wanted.values).await?;
        }
        crate::accounts::note_named_by_others(tx, &account.id, true).await?;
        wanted.id = Some(account.id);
    }
    tx.signal(Signal::Children(parent.clone()));
    Ok(())
}
