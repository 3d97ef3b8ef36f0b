//! What happens in a business, for the webhooks that have asked for it.

use fos_catalog::EventKind;
use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Sql, Tx, variant_name};
use fos_core::{AccountId, Result, sql, translatable};
use serde_json::Value;

use super::{Event, delivery};

/// What a webhook gets until its account chooses, each with what people call it.
pub const ALERTS: [(&str, &str); 4] = [
    ("module.failing", translatable!("A module stopped working")),
    ("module.recovered", translatable!("A module works again")),
    ("module.expiring", translatable!("A module's key is about to expire")),
    ("setup.completed", translatable!("A set-up was finished")),
];

/// Every kind that a webhook can get, with what people call it.
pub fn kinds() -> Vec<(String, &'static str)> {
    let alerts = ALERTS.into_iter().map(|(kind, label)| (kind.to_owned(), label));
    alerts.chain(EventKind::ALL.iter().map(|(kind, label)| (variant_name(kind), *label))).collect()
}

/// The account's own webhook and its agency's, where they have chosen a kind. The platform's gets no customer's data.
pub struct Listeners(Vec<AccountId>, EventKind);

impl Listeners {
    pub async fn of(tx: &mut Tx, account: &AccountId, kind: EventKind) -> Result<Option<Self>> {
        let query = sql!(
            "SELECT account_id FROM alert_webhooks WHERE events LIKE $2
             AND account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1 AND tier = 'subaccount'))",
            account,
            format!("%\"{}\"%", variant_name(&kind))
        );
        let found = tx.bypass(BypassReason::MailToParent).all(query).await?;
        Ok((!found.is_empty()).then_some(Self(found, kind)))
    }

    /// Leaves the transaction scoped to the account.
    pub async fn tell(self, tx: &mut Tx, account: &AccountId, contact: &str, data: Value) -> Result<()> {
        let Some(about) = Account::lineage(tx, account).await?.pop() else { return Ok(()) };
        // The line outlives the contact in the list of deliveries, so it does not name them.
        let text = format!("{}: {}", about.name, self.1.label());
        let event = Event::new(&variant_name(&self.1), tx.now(), &about, text, data);
        for listener in &self.0 {
            tx.rescope(BypassReason::MailToParent, listener);
            delivery::queue_about(tx, listener, &event, contact).await?;
        }
        tx.rescope(BypassReason::MailToParent, account);
        Ok(())
    }
}

/// Ends the deliveries about a contact who is being erased.
pub async fn forget(tx: &mut Tx, account: &Account, contact: &str) -> Result<()> {
    let agency = account.parent_id.as_ref().filter(|_| account.tier == Tier::Subaccount);
    let owners = Sql::list([&account.id].into_iter().chain(agency));
    let jobs = sql!(
        "DELETE FROM jobs WHERE kind = $1 AND lane LIKE $2 AND account_id IN",
        delivery::KIND,
        format!("% {contact}")
    );
    let lanes: Vec<String> =
        tx.bypass(BypassReason::Jobs).all(jobs.then(owners.clone()).then(sql!("RETURNING lane"))).await?;
    let events = Sql::list(lanes.iter().filter_map(|lane| lane.split(' ').nth(2)));
    let listed =
        sql!("DELETE FROM alert_deliveries WHERE account_id IN").then(owners).then(sql!("AND id IN")).then(events);
    tx.bypass(BypassReason::Jobs).execute(listed).await.map(drop)
}
