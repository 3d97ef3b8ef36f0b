//! On a line that clients share, a contact belongs to the first of them that wrote, until the agency moves it.

use fos_catalog::{Manifest, phone};
use fos_core::account::Account;
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, App, Error, Result, say, sql};

use crate::state::{AccountModules, Module};

/// One address on one line of one agency.
pub struct Claim {
    /// A keyed digest, so that the table holds nobody's number.
    id: String,
    /// The digests of every form of the address, since a claim may have been staked under any.
    forms: Vec<String>,
    line: String,
}

impl Claim {
    pub(crate) fn new(app: &App, agency: &AccountId, manifest: &Manifest, line: &str, address: &str) -> Self {
        let address = manifest.webhook.as_ref().map(|webhook| webhook.address(address)).unwrap_or_default();
        let digest = |form: &String| app.vault().digest("claim", &format!("{agency} {} {line} {form}", manifest.slug));
        let forms = phone::forms(&address).iter().map(digest).collect();
        Self { id: digest(&phone::key(&address)), forms, line: line.to_owned() }
    }

    /// `None` unless the account is a client on a line of its agency's.
    pub async fn of(tx: &mut Tx, account: &AccountId, slug: &str, address: &str) -> Result<Option<Self>> {
        let (app, account) = (tx.app().clone(), Account::lineage(tx, account).await?.pop());
        let Some((account, manifest)) = account.zip(app.catalog().get(slug)) else { return Ok(None) };
        let module = AccountModules::load(tx, std::slice::from_ref(&account)).await?.module(&account, manifest);
        Ok(Self::on(&app, &module, address))
    }

    pub(crate) fn on(app: &App, module: &Module<'_>, address: &str) -> Option<Self> {
        let (manifest, agency) = (module.manifest, &module.connection().account_id);
        (module.is_shared() && manifest.channel().is_some())
            .then(|| Self::new(app, agency, manifest, module.line(), address))
    }

    /// Refuses an address that is another client's. True if it was nobody's until now.
    pub async fn stake(&self, tx: &mut Tx, client: &AccountId, manifest: &Manifest) -> Result<bool> {
        let holder = self.lock(tx).await?;
        if holder.as_ref().is_some_and(|holder| holder.id == *client) {
            return Ok(false);
        }
        if let Some(holder) = holder {
            tx.rescope(BypassReason::Deployment, &holder.id);
            let is_held = self.is_on_line(tx, &holder, manifest).await?;
            tx.rescope(BypassReason::Deployment, client);
            if is_held {
                return Err(Error::conflict(say!("your-agency-shares-this-connection", module = manifest.label())));
            }
        }
        self.give(tx, Some(client)).await.map(|()| true)
    }

    /// As [`Claim::stake`], but leaves an address that is another client's.
    pub async fn stake_if_free(&self, tx: &mut Tx, client: &AccountId, manifest: &Manifest) -> Result<()> {
        match self.stake(tx, client, manifest).await {
            Ok(_) | Err(Error::Conflict(_)) => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// To a client, whoever had it, or with `None` back to the agency.
    pub async fn give(&self, tx: &mut Tx, client: Option<&AccountId>) -> Result<()> {
        self.lock(tx).await?;
        let delete = sql!("DELETE FROM contact_claims WHERE id IN").then(Sql::list(&self.forms));
        tx.bypass(BypassReason::Deployment).execute(delete).await?;
        if let Some(client) = client {
            let insert = sql!("INSERT INTO contact_claims (id, account_id) VALUES ($1, $2)", self.id, client);
            tx.bypass(BypassReason::Deployment).execute(insert).await?;
        }
        Ok(())
    }

    /// Ends this client's own claim, and leaves another's.
    pub async fn release(&self, tx: &mut Tx, client: &AccountId) -> Result<()> {
        let delete = sql!("DELETE FROM contact_claims WHERE account_id = $1 AND id IN", client);
        tx.execute(delete.then(Sql::list(&self.forms))).await.map(drop)
    }

    /// Whether both are about the same address on the same line.
    pub fn is(&self, other: &Self) -> bool {
        self.id == other.id
    }

    /// For a transaction that sees the agency's clients. A claim lapses while its client is off the line.
    pub(crate) async fn holder(&self, tx: &mut Tx, manifest: &Manifest) -> Result<Option<AccountId>> {
        let Some(holder) = self.read(tx).await? else { return Ok(None) };
        Ok(self.is_on_line(tx, &holder, manifest).await?.then_some(holder.id))
    }

    async fn lock(&self, tx: &mut Tx) -> Result<Option<Account>> {
        tx.lock_name(&self.id).await?;
        self.read(tx).await
    }

    async fn read(&self, tx: &mut Tx) -> Result<Option<Account>> {
        let query = sql!("SELECT a.* FROM contact_claims c JOIN accounts a ON a.id = c.account_id WHERE c.id IN")
            .then(Sql::list(&self.forms))
            .then(sql!("ORDER BY c.id LIMIT 1"));
        tx.bypass(BypassReason::Deployment).optional(query).await
    }

    async fn is_on_line(&self, tx: &mut Tx, client: &Account, manifest: &Manifest) -> Result<bool> {
        let module = AccountModules::load(tx, std::slice::from_ref(client)).await?.module(client, manifest);
        Ok(module.is_shared() && module.line() == self.line)
    }
}
