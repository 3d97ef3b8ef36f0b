//! Listing and deleting an agency's blueprints.

use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, AccountId, Result, say, sql, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::BlueprintMove;
use crate::state::Blueprint;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListBlueprints {}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Blueprints {
    pub blueprints: Vec<BlueprintRow>,
    /// The latest, newest first. undoBlueprint takes each.
    pub moves: Vec<BlueprintMove>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct BlueprintRow {
    pub id: String,
    pub name: String,
    /// How many are on it.
    pub clients: usize,
    /// These two are those of its newest client, for making another like it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan_id: Option<String>,
    pub entitlements: Vec<String>,
}

pub async fn count_clients(tx: &mut Tx, blueprint: &str) -> Result<usize> {
    tx.one(sql!("SELECT COUNT(*) FROM account_blueprints WHERE blueprint_id = $1", blueprint)).await
}

impl Action for ListBlueprints {
    const SPEC: Spec = Spec::new(
        "listBlueprints",
        Access::Manager,
        Risk::Read,
        "List the agency's blueprints, such as Dentist, with the plan and modules for another client like those on it.",
    );
    const EXPOSURE: Exposure = Exposure::runs("List your blueprints", Authors::Server);
    type Output = Blueprints;

    async fn run(self, call: &mut Call) -> Result<Blueprints> {
        let (agency, tx) = (super::agency(&call.scope)?, call.store.read().await?);
        let mut blueprints = Vec::new();
        for Blueprint { id, name, .. } in Blueprint::owned_by(tx, &agency.id).await? {
            let newest: Option<AccountId> =
                tx.one(sql!("SELECT MAX(account_id) FROM account_blueprints WHERE blueprint_id = $1", id)).await?;
            let direct =
                sql!("SELECT slug FROM entitlements WHERE account_id = $1 AND source = 'direct' ORDER BY slug", newest);
            blueprints.push(BlueprintRow {
                clients: count_clients(tx, &id).await?,
                plan_id: tx.optional(sql!("SELECT plan_id FROM account_plans WHERE account_id = $1", newest)).await?,
                entitlements: tx.all(direct).await?,
                id,
                name,
            });
        }
        let moves = sql!(
            "SELECT id, at, summary FROM blueprint_moves WHERE account_id = $1 ORDER BY id DESC LIMIT 10",
            agency.id
        );
        let moves = tx.all(moves).await?.into_iter().map(BlueprintMove::translated).collect();
        Ok(Blueprints { blueprints, moves })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeleteBlueprint {
    id: String,
}

impl Action for DeleteBlueprint {
    const SPEC: Spec = Spec::new(
        "deleteBlueprint",
        Access::Manager,
        Risk::Confirm,
        "Delete a blueprint. Its clients keep what they set themselves, and lose the rest.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Delete a blueprint", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (agency, tx) = (super::agency(&call.scope)?, call.store.read().await?);
        let blueprint = Blueprint::find(tx, &agency.id, &self.id).await?;
        let on = blueprint.modules.iter().filter(|(_, layer)| layer.switched_on).map(|(slug, _)| slug);
        let clients = count_clients(tx, &blueprint.id).await?;
        let links = sql!("SELECT name FROM plans WHERE blueprint_id = $1 AND sign_up = 1 ORDER BY name", blueprint.id);
        let links = text::list(tx.all::<String>(links).await?);
        let stopped = match crate::state::names(&call.app, on) {
            on if on.is_empty() || clients == 0 => String::new(),
            on => say!("stop-at-once-with-their", on),
        };
        Ok(Preview::new(say!("delete-this-blueprint"))
            .with(say!("blueprint"), &blueprint.name)
            .with(say!("reaches"), say!("count-client", count = clients))
            .with(say!("take-care"), stopped)
            .with(
                say!("sign-up-links"),
                if links.is_empty() { links } else { say!("whoever-signs-up-for-will", links) },
            )
            .with(say!("effect"), say!("its-clients-keep-what-they")))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        let (agency, tx) = (super::agency(&call.scope)?, call.store.write().await?);
        let blueprint = Blueprint::find(tx, &agency.id, &self.id).await?;
        tx.execute(sql!("DELETE FROM blueprints WHERE id = $1", blueprint.id)).await?;
        super::changed(tx, &agency.id).await?;
        call.audit(blueprint.name);
        Ok(Done {})
    }
}
