use std::collections::BTreeSet;

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, App, Error, Result, english, new_id, say, sql};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::changes::{self, Changes, Entitling};
use super::{DeployTo, Rule, history};
use crate::state::{self, CredentialMode, Module, terms};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct DeployModule {
    slug: String,
    /// `account` is the agency only, and ends a deployment. `all` includes future clients.
    deploy_to: DeployTo,
    /// With `selected`: the clients' ids.
    #[serde(default)]
    sub_accounts: BTreeSet<AccountId>,
    /// With `all`: the ids of clients to leave out.
    #[serde(default)]
    except: BTreeSet<AccountId>,
    /// `shared` lends the agency's credential; with `byo`, each client connects its own. If left out, it stays as it
    /// is, and starts as `byo` for payments and calendars.
    credential_mode: Option<CredentialMode>,
    /// Whether clients may override settings and AI instructions. If left out, it stays as it is, and starts off.
    allow_customize: Option<bool>,
    /// Single clients that may all the same.
    customize_for: Option<BTreeSet<AccountId>>,
    /// Also entitle the targets that are not.
    #[serde(default)]
    entitle: bool,
    /// Only say what would change.
    #[serde(default)]
    dry_run: bool,
    /// Leave `changes` out, which is slow with many clients.
    #[serde(default)]
    skip_preview: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Deployed {
    /// Of the entry in the history. A dry run has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    pub slug: String,
    pub rule: Rule,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
}

impl DeployModule {
    /// The agency's module, its present rule and the new one.
    async fn plan<'a>(&self, tx: &mut Tx, app: &'a App, agency: &Account) -> Result<(Module<'a>, Rule, Rule)> {
        let module = Module::entitled(tx, agency, state::manifest(app, &self.slug)?).await?;
        if self.sub_accounts.is_empty() == (self.deploy_to == DeployTo::Selected) {
            return Err(Error::invalid("subAccounts", say!("choose-at-least-one-client")));
        }
        if !self.except.is_empty() && self.deploy_to != DeployTo::All {
            return Err(Error::invalid("except", say!("clients-can-be-left-out")));
        }
        let before = Rule::load(tx, &agency.id, module.manifest).await?;
        let after = Rule {
            deploy_to: self.deploy_to,
            sub_accounts: self.sub_accounts.clone(),
            except: self.except.clone(),
            credential_mode: self.credential_mode.unwrap_or(before.credential_mode),
            allow_customize: self.allow_customize.unwrap_or(before.allow_customize),
            customize_for: self.customize_for.clone().unwrap_or_else(|| before.customize_for.clone()),
        };
        after.check_named(tx, &agency.id).await?;
        if after.shares() && module.manifest.built_in() == Some(fos_catalog::BuiltIn::Mailbox) {
            return Err(Error::invalid("credentialMode", say!("a-mailbox-holds-one-businesss")));
        }
        if after.shares() && !module.own.has_values() {
            return Err(Error::conflict(say!("connect-before-you-share-it-or-let", module = module.manifest.label())));
        }
        Ok((module, before, after))
    }

    fn entitling(&self) -> Entitling<'static> {
        if self.entitle { Entitling::Targets } else { Entitling::Nobody }
    }
}

impl Action for DeployModule {
    const SPEC: Spec = Spec::new(
        "deployModule",
        Access::Manager,
        Risk::Confirm,
        "Give one of the agency's modules to its clients, or stop that. It replaces the module's rule: see listDeployments.",
    )
    .tool();
    const EXPOSURE: Exposure = Exposure::runs("Deploy a module to clients", Authors::Server);
    type Output = Deployed;

    fn risk(&self, _: &App) -> Risk {
        if self.dry_run { Risk::Read } else { Risk::Confirm }
    }

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (app, agency, tx) = (call.app.clone(), super::agency(&call.scope)?, call.store.read().await?);
        let (module, before, after) = self.plan(tx, &app, &agency).await?;
        let changes = Changes::between(tx, &agency, &module, (&before, &after), self.entitling()).await?;
        let verb = if after.deploy_to == DeployTo::Account { say!("stop-deploying") } else { say!("deploy") };
        Ok(changes.preview(format!("{verb} {}", module.manifest.label()), &module, &after))
    }

    async fn run(self, call: &mut Call) -> Result<Deployed> {
        let (app, agency) = (call.app.clone(), super::agency(&call.scope)?);
        let tx = if self.dry_run { call.store.read().await? } else { call.store.write().await? };
        let (module, before, rule) = self.plan(tx, &app, &agency).await?;
        let changes = match self.skip_preview {
            true => None,
            false => Some(Changes::between(tx, &agency, &module, (&before, &rule), self.entitling()).await?),
        };
        let id = (!self.dry_run).then(|| new_id("dep"));
        if let Some(id) = &id {
            rule.store(tx, &agency.id, &self.slug).await?;
            let entitled = if self.entitle { entitle_targets(tx, &agency, &self.slug, id).await? } else { 0 };
            history::record(tx, &call.scope, id, &self.slug, (&before, &rule), entitled).await?;
        }
        let dry = if self.dry_run { english!("dry-run") } else { "" };
        call.audit_in_english(|| {
            format!("{}{dry}: {}", module.manifest.name, rule.describe_for(module.manifest.is_keyless()))
        });
        Ok(Deployed { id, warnings: changes::warnings(&module, &rule), slug: self.slug, rule, changes })
    }
}

/// Returns how many it entitled. Each grant names the deployment, so that undoing it takes back no other.
async fn entitle_targets(tx: &mut Tx, agency: &Account, slug: &str, deployment: &str) -> Result<u64> {
    let insert = sql!(
        "INSERT INTO entitlements (account_id, slug, deployment_id)
         SELECT a.id, d.slug, $1 FROM deployments d JOIN accounts a ON a.parent_id = d.account_id
         WHERE d.account_id = $2 AND d.slug = $3
         AND NOT EXISTS (SELECT 1 FROM entitlements e WHERE e.account_id = a.id AND e.slug = d.slug) AND",
        deployment,
        agency.id,
        slug
    );
    tx.execute(insert.then(terms::covers()).then(sql!("ON CONFLICT DO NOTHING"))).await
}
