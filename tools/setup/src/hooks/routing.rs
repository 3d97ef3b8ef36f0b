//! Which account a message belongs to. It goes by the line that received it: a number, Page or bot.

use fos_catalog::Manifest;
use fos_core::account::{Account, Tier};
use fos_core::signals::Signal;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, Result, sql};

use crate::changes;
use crate::providers::Claim;
use crate::state::SignInApp;
use crate::state::webhook::line;
use crate::state::{AccountModules, Installation};

pub struct Route {
    /// Whose inbox it goes to.
    pub account: AccountId,
    /// Whose key the line is on.
    pub holder: AccountId,
    slug: String,
    line: String,
    /// The line is known to have had a message.
    is_marked: bool,
}

impl Route {
    /// For what came to `owner`'s webhook. `None` if nobody in that account's agency has the line.
    /// Leaves the transaction scoped to the credential's account.
    pub async fn find(
        tx: &mut Tx,
        owner: &AccountId,
        manifest: &Manifest,
        receivers: &[String],
        address: &str,
    ) -> Result<Option<Self>> {
        Self::find_any(tx, owner, manifest, receivers, &[address]).await
    }

    /// As [`Route::find`], for a customer with several addresses. The first that is claimed decides.
    pub async fn find_any(
        tx: &mut Tx,
        owner: &AccountId,
        manifest: &Manifest,
        receivers: &[String],
        addresses: &[&str],
    ) -> Result<Option<Self>> {
        let query = sql!("SELECT * FROM installations WHERE account_id = $1 AND slug = $2", owner, manifest.slug);
        let own = tx.optional(query).await?.unwrap_or_else(|| Installation::empty(owner, &manifest.slug));
        // A delivery that names no line came for the owner's, even if that has been uninstalled since.
        let mut found = receivers.is_empty().then(|| (own.clone(), own.line.clone()));
        for line in receivers.iter().map(|name| line(tx.app(), name)).collect::<Vec<_>>() {
            if found.is_none() {
                found = holder_of(tx, &own, manifest, &line).await?.map(|holder| (holder, line));
            }
        }
        let Some((holder, line)) = found else { return Ok(None) };
        tx.rescope(BypassReason::Webhook, &holder.account_id);
        let mut claimant = None;
        for address in addresses {
            if claimant.is_none() {
                claimant =
                    Claim::new(tx.app(), &holder.account_id, manifest, &line, address).holder(tx, manifest).await?;
            }
        }
        let client = match claimant {
            None if holder.line != line => only_client(tx, &holder.account_id, manifest, &line).await?,
            claimant => claimant,
        };
        let account = client.unwrap_or_else(|| holder.account_id.clone());
        let is_marked = holder.received_at.is_some() && holder.line == line && account == holder.account_id;
        Ok(Some(Self { account, holder: holder.account_id, slug: manifest.slug.clone(), line, is_marked }))
    }

    /// Whether [`Route::mark_receiving`] has nothing to do.
    pub fn is_marked(&self) -> bool {
        self.is_marked
    }

    /// Notes that the line has had a message, which ends "not receiving yet".
    pub async fn mark_receiving(&self, tx: &mut Tx) -> Result<()> {
        if self.is_marked {
            return Ok(());
        }
        let unmarked = sql!(
            "SET received_at = $1 WHERE received_at IS NULL AND slug = $2 AND line = $3 AND account_id",
            tx.now(),
            self.slug,
            self.line
        );
        let own = sql!("UPDATE installations").then(unmarked.clone()).then(sql!("= $1", self.holder));
        let clients = sql!("IN (SELECT id FROM accounts WHERE parent_id = $1)", self.holder);
        let given = sql!("UPDATE client_identities").then(unmarked).then(clients);
        let is_holders_first = tx.bypass(BypassReason::Webhook).execute(own).await? > 0;
        if tx.bypass(BypassReason::Webhook).execute(given).await? > 0 || is_holders_first {
            tx.signal(Signal::Account(self.holder.clone()));
            tx.signal(Signal::Account(self.account.clone()));
        }
        if is_holders_first {
            // A message proves the way in, which may have been the last todo.
            tx.rescope(BypassReason::Webhook, &self.holder);
            changes::changed(tx, &self.holder, &self.slug).await?;
            tx.rescope(BypassReason::Webhook, &self.account);
        }
        Ok(())
    }
}

/// One Meta app has one address for all its numbers, so a line may be on another connection of the same agency. That
/// one must have the same signing secret, or whoever owns a webhook could write into its neighbours' inboxes.
async fn holder_of(tx: &mut Tx, own: &Installation, manifest: &Manifest, line: &str) -> Result<Option<Installation>> {
    let Some(webhook) = manifest.webhook.as_ref().filter(|_| own.line != line) else { return Ok(Some(own.clone())) };
    let Some(owner) = Account::lineage(tx, &own.account_id).await?.pop() else { return Ok(None) };
    let query = sql!(
        "SELECT i.* FROM installations i JOIN accounts a ON a.id = i.account_id
         WHERE i.slug = $1 AND i.line = $2 AND (a.id = $3 OR a.parent_id = $3)
         UNION ALL
         SELECT i.* FROM installations i WHERE i.account_id = $3 AND i.slug = $1 AND EXISTS (
             SELECT 1 FROM client_identities c JOIN accounts a ON a.id = c.account_id
             WHERE c.slug = $1 AND c.line = $2 AND a.parent_id = $3)",
        manifest.slug,
        line,
        owner.agency_id()
    );
    let signed_with = own.values(tx.app())?;
    let mut others: Vec<Installation> = tx.bypass(BypassReason::Webhook).all(query).await?;
    SignInApp::attach(tx, others.iter_mut().collect()).await?;
    for other in others {
        if webhook.has_same_secret(&signed_with, &other.provider_values(tx.app())?) {
            return Ok(Some(other));
        }
    }
    Ok(None)
}

/// The client that was given this line, unless several were.
async fn only_client(tx: &mut Tx, agency: &AccountId, manifest: &Manifest, line: &str) -> Result<Option<AccountId>> {
    let query = sql!(
        "SELECT a.* FROM client_identities c JOIN accounts a ON a.id = c.account_id
         WHERE c.slug = $1 AND c.line = $2 AND a.parent_id = $3 AND a.tier = $4",
        manifest.slug,
        line,
        agency,
        Tier::Subaccount
    );
    let mut clients: Vec<Account> = tx.bypass(BypassReason::Webhook).all(query).await?;
    let account_modules = AccountModules::load(tx, &clients).await?;
    clients.retain(|client| account_modules.module(client, manifest).is_shared());
    Ok(clients.pop().filter(|_| clients.is_empty()).map(|client| client.id))
}
