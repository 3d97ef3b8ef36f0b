//! Whom a module is deployed to, and on what terms.

use std::collections::BTreeSet;

use fos_catalog::{Category, Manifest};
use fos_core::signals::Signal;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Error, Result, say, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::finish;
use crate::state::CredentialMode;

/// Ids in one statement, well within what either database binds.
const CHUNK: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DeployTo {
    Account,
    All,
    Selected,
}

stored_as_text!(DeployTo);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Rule {
    pub deploy_to: DeployTo,
    pub sub_accounts: BTreeSet<AccountId>,
    pub except: BTreeSet<AccountId>,
    pub credential_mode: CredentialMode,
    pub allow_customize: bool,
    /// The clients that may customise while `allowCustomize` is off.
    #[serde(default)]
    pub customize_for: BTreeSet<AccountId>,
}

impl Rule {
    /// A module that was never deployed. Money, diaries and mailboxes are each client's own, unless they need no key.
    pub fn undeployed(manifest: &Manifest) -> Self {
        let is_personal = (matches!(manifest.category, Category::Payments | Category::Calendar)
            || manifest.built_in().is_some())
            && !manifest.is_keyless();
        Self {
            deploy_to: DeployTo::Account,
            sub_accounts: BTreeSet::new(),
            except: BTreeSet::new(),
            credential_mode: if is_personal { CredentialMode::Byo } else { CredentialMode::Shared },
            allow_customize: false,
            customize_for: BTreeSet::new(),
        }
    }

    pub(crate) async fn load(tx: &mut Tx, agency: &AccountId, manifest: &Manifest) -> Result<Self> {
        let query = sql!(
            "SELECT deploy_to, credential_mode, allow_customize FROM deployments WHERE account_id = $1 AND slug = $2",
            agency,
            manifest.slug
        );
        let Some((deploy_to, credential_mode, allow_customize)) = tx.optional(query).await? else {
            return Ok(Self::undeployed(manifest));
        };
        let query =
            sql!("SELECT account_id FROM deployment_clients WHERE agency_id = $1 AND slug = $2", agency, manifest.slug);
        let named = BTreeSet::from_iter(tx.all::<AccountId>(query).await?);
        let (sub_accounts, except) =
            if deploy_to == DeployTo::Selected { (named, BTreeSet::new()) } else { (BTreeSet::new(), named) };
        let query = sql!(
            "SELECT account_id FROM deployment_customizers WHERE agency_id = $1 AND slug = $2",
            agency,
            manifest.slug
        );
        let customize_for = BTreeSet::from_iter(tx.all::<AccountId>(query).await?);
        Ok(Self { deploy_to, sub_accounts, except, credential_mode, allow_customize, customize_for })
    }

    /// A named client that has been deleted since is left out.
    pub(super) async fn store(&self, tx: &mut Tx, agency: &AccountId, slug: &str) -> Result<()> {
        tx.execute(sql!("DELETE FROM deployments WHERE account_id = $1 AND slug = $2", agency, slug)).await?;
        let lists =
            [("deployment_clients", self.named()), ("deployment_customizers", Vec::from_iter(&self.customize_for))];
        for (table, _) in &lists {
            tx.execute(sql!("DELETE FROM").then(sql!(table)).then(sql!(
                "WHERE agency_id = $1 AND slug = $2",
                agency,
                slug
            )))
            .await?;
        }
        tx.signal(Signal::Account(agency.clone()));
        finish::may_have_finished(tx, agency).await?;
        if self.deploy_to == DeployTo::Account {
            return Ok(());
        }
        let insert = sql!(
            "INSERT INTO deployments (account_id, slug, deploy_to, credential_mode, allow_customize)
             VALUES ($1, $2, $3, $4, $5)",
            agency,
            slug,
            self.deploy_to,
            self.credential_mode,
            self.allow_customize
        );
        tx.execute(insert).await?;
        for (table, named) in &lists {
            for ids in named.chunks(CHUNK) {
                let rows = sql!(
                    "(account_id, slug, agency_id) SELECT id, $1, parent_id FROM accounts WHERE parent_id = $2 AND id IN",
                    slug,
                    agency
                );
                tx.execute(sql!("INSERT INTO").then(sql!(table)).then(rows).then(Sql::list(ids))).await?;
            }
        }
        Ok(())
    }

    /// Refuses an id that is not of one of the agency's clients.
    pub(super) async fn check_named(&self, tx: &mut Tx, agency: &AccountId) -> Result<()> {
        for ids in self.named().chunks(CHUNK).chain(Vec::from_iter(&self.customize_for).chunks(CHUNK)) {
            let query = sql!("SELECT COUNT(*) FROM accounts WHERE parent_id = $1 AND id IN", agency);
            if tx.one::<usize>(query.then(Sql::list(ids))).await? != ids.len() {
                return Err(Error::no_such("client"));
            }
        }
        Ok(())
    }

    fn named(&self) -> Vec<&AccountId> {
        self.sub_accounts.iter().chain(&self.except).collect()
    }

    pub fn covers(&self, client: &AccountId) -> bool {
        match self.deploy_to {
            DeployTo::Account => false,
            DeployTo::All => !self.except.contains(client),
            DeployTo::Selected => self.sub_accounts.contains(client),
        }
    }

    pub fn shares(&self) -> bool {
        self.deploy_to != DeployTo::Account && self.credential_mode == CredentialMode::Shared
    }

    /// "All clients but 2, with your key".
    pub fn describe(&self) -> String {
        self.describe_for(false)
    }

    /// As [`Rule::describe`], for a module that may have no credential.
    pub fn describe_for(&self, is_keyless: bool) -> String {
        let whom = match self.deploy_to {
            DeployTo::Account => return say!("your-agency-only").to_owned(),
            DeployTo::All if self.except.is_empty() => say!("all-clients").to_owned(),
            DeployTo::All => say!("all-clients-but", count = self.except.len()),
            DeployTo::Selected => say!("count-chosen-client", count = self.sub_accounts.len()),
        };
        let how = match (is_keyless, self.shares()) {
            (true, true) => say!("switched-on-for-them-phrase"),
            (true, false) => say!("to-switch-on-themselves"),
            (false, true) => say!("with-your-key"),
            (false, false) => say!("with-their-own-key"),
        };
        let who_may = match self.customize_for.len() {
            _ if self.allow_customize => say!("they-may").to_owned(),
            0 => say!("they-cannot").to_owned(),
            count => say!("of-them-may", count),
        };
        say!("whom-how-who-may-change", whom, how, who_may)
    }
}
