//! What going from one rule to another does to each client.

use std::collections::{BTreeSet, HashSet};

use fos_catalog::Category;
use fos_core::account::Account;
use fos_core::action::Preview;
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, Result, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Rule;
use crate::state::{Contexts, CredentialMode, Module, Status, profile};

const LISTED: usize = 100;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
pub struct Clients {
    pub count: usize,
    /// The first 100, by name.
    pub accounts: Vec<Client>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct Client {
    pub id: AccountId,
    pub name: String,
}

impl Clients {
    fn add_if(&mut self, belongs: bool, client: &Client) {
        self.count += usize::from(belongs);
        self.accounts.extend((belongs && self.count <= LISTED).then(|| client.clone()));
    }

    /// "A, B and 12 more", or nothing.
    fn line(&self) -> String {
        let names = self.accounts.iter().map(|client| client.name.clone());
        let more = self.count.checked_sub(LISTED).filter(|more| *more > 0);
        text::list(names.chain(more.map(|more| say!("more-more", more))))
    }
}

/// A profile value that the agency's prompts use, and the clients that lack it.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct MissingValue {
    pub name: String,
    pub clients: Clients,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Changes {
    pub gains: Clients,
    pub loses: Clients,
    pub must_bring_key: Clients,
    /// Targets that get nothing, since they are not entitled.
    pub not_entitled: Clients,
    pub newly_entitled: Clients,
    pub no_longer_entitled: Clients,
    pub keep_own_connection: Clients,
    /// Their own settings are kept, and apply while `allowCustomize` is on.
    pub keep_overrides: Clients,
    pub left_out: Clients,
    /// Those that may customise although the others may not.
    #[serde(default)]
    pub may_customize: Clients,
    pub missing_values: Vec<MissingValue>,
}

/// What the step does to entitlements.
#[derive(Clone, Copy)]
pub(super) enum Entitling<'a> {
    Nobody,
    Targets,
    /// Takes back those that this deployment gave.
    Withdrawing(&'a str),
}

impl Changes {
    pub(super) async fn between(
        tx: &mut Tx,
        agency: &Account,
        module: &Module<'_>,
        (before, after): (&Rule, &Rule),
        entitling: Entitling<'_>,
    ) -> Result<Self> {
        let query = sql!("SELECT id, name FROM accounts WHERE parent_id = $1 ORDER BY name_key, id", agency.id);
        let clients: Vec<Client> = tx.all(query).await?;
        let slug = &module.manifest.slug;
        let entitled = having(tx, agency, sql!("entitlements t WHERE t.slug = $1", slug)).await?;
        let still_entitled = match entitling {
            Entitling::Withdrawing(id) => {
                let others = sql!("entitlements t WHERE t.slug = $1 AND COALESCE(t.deployment_id, '') <> $2", slug, id);
                &having(tx, agency, others).await?
            }
            _ => &entitled,
        };
        let own = having(tx, agency, sql!("installations t WHERE t.slug = $1 AND t.revision <> ''", slug)).await?;
        let mut customised =
            having(tx, agency, sql!("installations t WHERE t.slug = $1 AND t.config <> '{}'", slug)).await?;
        let mut wanted = Vec::new();
        if module.manifest.category == Category::Ai {
            customised.extend(having(tx, agency, sql!("agent_overrides t WHERE 1 = 1")).await?);
            for name in profile_names(tx, agency).await? {
                let given = having(tx, agency, sql!("business_values t WHERE t.name = $1", name)).await?;
                wanted.push((MissingValue { name, clients: Clients::default() }, given));
            }
        }

        let mut changes = Self::default();
        for client in &clients {
            let (targeted, has_own) = (after.covers(&client.id), own.contains(&client.id));
            let was_entitled = entitled.contains(&client.id);
            let is_entitled =
                still_entitled.contains(&client.id) || targeted && matches!(entitling, Entitling::Targets);
            let served = |rule: &Rule, entitled: bool| {
                (entitled && rule.covers(&client.id) && !(has_own && rule.shares())).then_some(rule.credential_mode)
            };
            let (had, gets) = (served(before, was_entitled), served(after, is_entitled));
            let stays_on_own = targeted && is_entitled && has_own;
            let loses = had != gets && (had == Some(CredentialMode::Shared) || gets.is_none() && !stays_on_own);

            changes.gains.add_if(had != gets && gets.is_some() && !loses, client);
            changes.loses.add_if(loses, client);
            changes.must_bring_key.add_if(gets == Some(CredentialMode::Byo) && !has_own, client);
            changes.not_entitled.add_if(targeted && !is_entitled, client);
            changes.newly_entitled.add_if(is_entitled && !was_entitled, client);
            changes.no_longer_entitled.add_if(was_entitled && !is_entitled, client);
            changes.keep_own_connection.add_if(stays_on_own, client);
            changes.keep_overrides.add_if(gets.is_some() && customised.contains(&client.id), client);
            changes
                .may_customize
                .add_if(targeted && !after.allow_customize && after.customize_for.contains(&client.id), client);
            changes.left_out.add_if(after.except.contains(&client.id), client);
            for (missing, given) in &mut wanted {
                missing.clients.add_if(gets.is_some() && !given.contains(&client.id), client);
            }
        }
        changes.missing_values =
            wanted.into_iter().map(|(missing, _)| missing).filter(|m| m.clients.count > 0).collect();
        Ok(changes)
    }

    pub(super) fn preview(&self, title: String, module: &Module<'_>, rule: &Rule) -> Preview {
        let overrides = match (rule.allow_customize, rule.customize_for.is_empty()) {
            (true, _) => say!("keep-their-own-settings"),
            (false, true) => say!("own-settings-kept-but-ignored"),
            (false, false) => say!("own-settings-kept-and-used"),
        };
        let unchanged = self.gains.count + self.loses.count == 0;
        let preview = Preview::new(title)
            .with(say!("deployed-to"), rule.describe_for(module.manifest.is_keyless()))
            .with(say!("may-change-its-settings"), self.may_customize.line())
            .with(say!("left-out"), self.left_out.line())
            .with(
                say!("gain-it"),
                if unchanged { say!("no-client-gains-or-loses").to_owned() } else { self.gains.line() },
            )
            .with(say!("lose-it"), self.loses.line())
            .with(say!("must-bring-a-key"), self.must_bring_key.line())
            .with(say!("not-in-their-plan-so-get"), self.not_entitled.line())
            .with(say!("become-entitled"), self.newly_entitled.line())
            .with(say!("no-longer-entitled"), self.no_longer_entitled.line())
            .with(say!("keep-their-own-connection"), self.keep_own_connection.line())
            .with(overrides, self.keep_overrides.line())
            .with(say!("take-care"), warnings(module, rule).join(" "));
        self.missing_values.iter().fold(preview, |preview, missing| {
            preview.with(&say!("no-value-for-business", missing = missing.name), missing.clients.line())
        })
    }
}

pub(super) fn warnings(module: &Module<'_>, rule: &Rule) -> Vec<String> {
    let name = &module.manifest.name;
    let whose = match module.manifest.category {
        Category::Payments => Some(say!("money-that-clients-take-will", name)),
        Category::Calendar if !module.manifest.is_keyless() => Some(say!("clients-bookings-will-go-into", name)),
        _ => None,
    };
    let not_live = (module.status != Status::Connected).then(|| say!("your-connection-is-not-live", name));
    whose.into_iter().chain(not_live).filter(|_| rule.shares()).collect()
}

/// The agency's clients that have a row `t` in `rows`, which is a table and its condition.
async fn having(tx: &mut Tx, agency: &Account, rows: Sql) -> Result<HashSet<AccountId>> {
    let query = sql!("SELECT a.id FROM accounts a,").then(rows);
    let ids = tx.all(query.then(sql!("AND t.account_id = a.id AND a.parent_id = $1", agency.id))).await?;
    Ok(ids.into_iter().collect())
}

async fn profile_names(tx: &mut Tx, agency: &Account) -> Result<BTreeSet<String>> {
    let agents = Contexts::of(tx, agency).await?.agents();
    let names = agents.iter().flat_map(|agent| profile::names_in(&agent.system_prompt));
    Ok(names.filter(|name| name != profile::NAME).collect())
}
