//! What was deployed, by whom and when.

use std::collections::BTreeMap;

use fos_catalog::Manifest;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::{Json, Tx};
use fos_core::{Access, AccountId, Result, Scope, Time, paging, sql, stored_as_text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Rule;
use crate::state;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// The latest of a module's applied deployments is in force, and can be undone.
    Applied,
    Undone,
    /// The agency uninstalled the module.
    Ended,
}

stored_as_text!(Standing);

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Deployment {
    pub id: String,
    pub position: i64,
    pub slug: String,
    pub at: Time,
    pub actor_name: String,
    pub rule: Rule,
    pub previous: Rule,
    /// How many clients it entitled.
    pub entitled: usize,
    pub standing: Standing,
}

pub(super) async fn record(
    tx: &mut Tx,
    scope: &Scope,
    id: &str,
    slug: &str,
    (previous, rule): (&Rule, &Rule),
    entitled: u64,
) -> Result<()> {
    let insert = sql!(
        "INSERT INTO deployment_history
             (id, account_id, position, slug, at, actor_name, rule, previous, entitled, standing)
         SELECT $1, $2, COALESCE(MAX(position), 0) + 1, $3, $4, $5, $6, $7, $8, $9
         FROM deployment_history WHERE account_id = $2",
        id,
        scope.account_id(),
        slug,
        tx.now(),
        scope.impersonator().map_or(&scope.actor().name, |person| &person.name),
        Json(rule),
        Json(previous),
        i64::try_from(entitled).unwrap_or(i64::MAX),
        Standing::Applied
    );
    tx.execute(insert).await.map(drop)
}

/// Uninstalling ends a module's deployment for good, so that a later credential is never shared unasked.
pub(crate) async fn end(tx: &mut Tx, agency: &AccountId, manifest: &Manifest) -> Result<()> {
    Rule::undeployed(manifest).store(tx, agency, &manifest.slug).await?;
    let update = sql!(
        "UPDATE deployment_history SET standing = $1 WHERE account_id = $2 AND slug = $3 AND standing = $4",
        Standing::Ended,
        agency,
        manifest.slug,
        Standing::Applied
    );
    tx.execute(update).await.map(drop)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListDeployments {
    slug: Option<String>,
    cursor: Option<String>,
    /// From 1 to 500; 50 if left out.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Deployments {
    /// The rules in force, by slug. A module that is asked for by `slug` is always here.
    pub rules: BTreeMap<String, Rule>,
    /// Newest first.
    pub history: Vec<Deployment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next_cursor: Option<String>,
}

impl Action for ListDeployments {
    const SPEC: Spec = Spec::new(
        "listDeployments",
        Access::Manager,
        Risk::Read,
        "The agency's deployment rules as they stand, and their history.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List deployments", Authors::Server);
    type Output = Deployments;

    async fn run(self, call: &mut Call) -> Result<Deployments> {
        let (agency, size) = (super::agency(&call.scope)?, paging::size(self.limit)?);
        let before = self.cursor.map(|cursor| cursor.parse::<i64>().map_err(|_| paging::bad_cursor())).transpose()?;
        let tx = call.store.read().await?;
        let manifests = match &self.slug {
            Some(slug) => vec![state::manifest(&call.app, slug)?],
            None => {
                let slugs: Vec<String> =
                    tx.all(sql!("SELECT slug FROM deployments WHERE account_id = $1", agency.id)).await?;
                slugs.iter().filter_map(|slug| call.app.catalog().get(slug)).collect()
            }
        };
        let mut rules = BTreeMap::new();
        for manifest in manifests {
            rules.insert(manifest.slug.clone(), Rule::load(tx, &agency.id, manifest).await?);
        }
        let query = sql!("SELECT * FROM deployment_history WHERE account_id = $1", agency.id)
            .and(self.slug.map(|slug| sql!("slug = $1", slug)))
            .and(before.map(|position| sql!("position < $1", position)))
            .then(sql!("ORDER BY position DESC LIMIT $1", size + 1));
        let mut history: Vec<Deployment> = tx.all(query).await?;
        let next_cursor = paging::cut(&mut history, size, |entry| entry.position.to_string());
        Ok(Deployments { rules, history, next_cursor })
    }
}
