//! Putting clients on a blueprint, and undoing that.

use std::collections::{BTreeMap, BTreeSet};

use fos_core::account::Account;
use fos_core::action::{Action, Authors, Call, Done, Exposure, Preview, Risk, Spec};
use fos_core::storage::{Json, Sql, Tx};
use fos_core::{Access, AccountId, Error, Result, Time, english, new_id, say, sql, translate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state::{self, Blueprint, account_names};

/// Each client that moves, with the blueprint that it leaves.
type Previous = BTreeMap<AccountId, Option<String>>;

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct BlueprintMove {
    /// For undoBlueprint.
    pub id: String,
    pub at: Time,
    pub summary: String,
}

impl BlueprintMove {
    /// It is stored in English.
    pub(super) fn translated(self) -> Self {
        Self { summary: translate(&self.summary), ..self }
    }
}

async fn present(tx: &mut Tx, clients: &[Account]) -> Result<BTreeMap<AccountId, String>> {
    let query = sql!("SELECT account_id, blueprint_id FROM account_blueprints WHERE account_id IN");
    Ok(tx.all(query.then(Sql::list(clients.iter().map(|client| &client.id)))).await?.into_iter().collect())
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ApplyBlueprint {
    /// From listBlueprints, or "none".
    blueprint_id: String,
    account_ids: BTreeSet<AccountId>,
}

impl ApplyBlueprint {
    /// The blueprint, and those of the clients that are not on it yet.
    async fn plan(&self, call: &mut Call) -> Result<(Option<Blueprint>, Vec<Account>, Previous)> {
        let (agency, tx) = (super::agency(&call.scope)?, call.store.read().await?);
        let blueprint = match self.blueprint_id.as_str() {
            "none" => None,
            id => Some(Blueprint::find(tx, &agency.id, id).await?),
        };
        let mut clients = state::chosen_children(tx, &call.scope, &self.account_ids).await?;
        let on = present(tx, &clients).await?;
        clients.retain(|client| on.get(&client.id) != blueprint.as_ref().map(|it| &it.id));
        let previous = clients.iter().map(|client| (client.id.clone(), on.get(&client.id).cloned())).collect();
        Ok((blueprint, clients, previous))
    }
}

impl Action for ApplyBlueprint {
    const SPEC: Spec = Spec::new(
        "applyBlueprint",
        Access::Manager,
        Risk::Confirm,
        "Put clients on a blueprint, or on none. What they set themselves stays, and so do their plans.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Put clients on a blueprint", Authors::Server);
    type Output = BlueprintMove;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (blueprint, clients, previous) = self.plan(call).await?;
        let (app, tx) = (call.app.clone(), call.store.read().await?);
        let title = blueprint
            .as_ref()
            .map_or(say!("take-clients-off-their-blueprint").to_owned(), |it| say!("put-clients-on", name = it.name));
        let names =
            if clients.is_empty() { say!("nothing-changes-they-are-all").to_owned() } else { account_names(&clients) };
        let mut preview = Preview::new(title).with(say!("clients"), names);
        for left in Blueprint::owned_by(tx, call.scope.account_id()).await? {
            let leaving = clients.iter().filter(|client| previous[&client.id].as_ref() == Some(&left.id));
            preview = preview.with(&say!("now-on-left", left = left.name), account_names(leaving));
        }
        let on: Vec<_> = blueprint
            .iter()
            .flat_map(|it| &it.modules)
            .filter(|(_, layer)| layer.switched_on)
            .map(|(slug, _)| slug)
            .collect();
        preview = preview.with(say!("switched-on-for-them"), state::names(&app, on.iter().copied()));
        for slug in on {
            let entitled = sql!("SELECT account_id FROM entitlements WHERE slug = $1 AND account_id IN", slug);
            let entitled = BTreeSet::<AccountId>::from_iter(tx.all(entitled.then(Sql::list(previous.keys()))).await?);
            let lacking = account_names(clients.iter().filter(|client| !entitled.contains(&client.id)));
            preview = preview.with(&say!("plan-lacks-slug", slug = state::names(&app, [slug])), lacking);
        }
        Ok(preview.with(say!("effect"), say!("it-holds-at-once-what")))
    }

    async fn run(self, call: &mut Call) -> Result<BlueprintMove> {
        call.store.write().await?;
        let (blueprint, clients, previous) = self.plan(call).await?;
        let (agency, tx) = (call.scope.account_id().clone(), call.store.write().await?);
        let (id, name) = blueprint.map(|it| (it.id, it.name)).unzip();
        for client in &clients {
            super::assign(tx, &client.id, id.as_deref()).await?;
        }
        let who =
            if let [only] = &clients[..] { only.name.clone() } else { english!("count-client", count = clients.len()) };
        let done = BlueprintMove {
            id: new_id("mov"),
            at: tx.now(),
            summary: english!("who-put-on-name", who, name = name.as_deref().unwrap_or(say!("no-blueprint"))),
        };
        if !clients.is_empty() {
            let insert = sql!(
                "INSERT INTO blueprint_moves (id, account_id, at, blueprint_id, summary, previous) VALUES ($1, $2, $3, $4, $5, $6)",
                done.id,
                agency,
                done.at,
                id,
                done.summary,
                Json(previous)
            );
            tx.execute(insert).await?;
            super::changed(tx, &agency).await?;
        }
        call.audit(&done.summary);
        Ok(done.translated())
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UndoBlueprint {
    /// From applyBlueprint, or the moves of listBlueprints.
    id: String,
}

impl UndoBlueprint {
    /// The move's summary, and those of its clients that have not moved again, with where they go back to.
    async fn plan(&self, call: &mut Call) -> Result<(String, Vec<Account>, Previous)> {
        let (agency, tx) = (super::agency(&call.scope)?, call.store.read().await?);
        let query = sql!(
            "SELECT summary, blueprint_id, previous FROM blueprint_moves WHERE account_id = $1 AND id = $2",
            agency.id,
            self.id
        );
        let (summary, given, mut previous): (String, Option<String>, Previous) =
            tx.optional(query).await?.ok_or_else(|| Error::no_such("change to undo"))?;
        let query =
            sql!("SELECT * FROM accounts WHERE parent_id = $1 AND id IN", agency.id).then(Sql::list(previous.keys()));
        let mut clients: Vec<Account> = tx.all(query.then(sql!("ORDER BY name_key, id"))).await?;
        let (on, remaining) = (present(tx, &clients).await?, Blueprint::owned_by(tx, &agency.id).await?);
        clients.retain(|client| on.get(&client.id) == given.as_ref());
        previous.values_mut().for_each(|id| drop(id.take_if(|id| remaining.iter().all(|it| it.id != *id))));
        Ok((summary, clients, previous))
    }
}

impl Action for UndoBlueprint {
    const SPEC: Spec = Spec::new(
        "undoBlueprint",
        Access::Manager,
        Risk::Confirm,
        "Put the clients of an applyBlueprint back where they were, unless they have moved again since.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Undo putting clients on a blueprint", Authors::Server);
    type Output = Done;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (summary, clients, _) = self.plan(call).await?;
        let back =
            if clients.is_empty() { say!("nobody-they-have-all-moved").to_owned() } else { account_names(&clients) };
        Ok(Preview::new(say!("undo-this-change"))
            .with(say!("the-change"), translate(&summary))
            .with(say!("go-back"), back))
    }

    async fn run(self, call: &mut Call) -> Result<Done> {
        call.store.write().await?;
        let (summary, clients, previous) = self.plan(call).await?;
        let tx = call.store.write().await?;
        for client in clients {
            super::assign(tx, &client.id, previous[&client.id].as_deref()).await?;
        }
        tx.execute(sql!("DELETE FROM blueprint_moves WHERE id = $1", self.id)).await?;
        super::changed(tx, call.scope.account_id()).await?;
        call.audit(summary);
        Ok(Done {})
    }
}
