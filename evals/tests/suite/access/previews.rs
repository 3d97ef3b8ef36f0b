//! Every action in the tables, as a model that has read other people's words would call it.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail, ensure};
use evals::world::World;
use fos_core::Error;
use fos_core::action::{Origin, Registered, Request, Risk};
use fos_core::identity::Caller;
use regex::Regex;
use serde_json::Value;

use super::stage::Stage;
use super::table::{CALLERS, Recipe, Row, Table};

/// Their rows name what is not there, ask for links, or hold a key, and so a model is refused.
const NOT_FOR_THESE_ROWS: [&str; 10] = [
    "discardFailedJob",
    "inviteClients",
    "installModule",
    "moveContact",
    "proveDomain",
    "refreshWebsite",
    "registerWebhook",
    "setWebhookEvents",
    "testAlertWebhook",
    "waiveTodo",
];

#[tokio::test]
async fn each_write_waits_for_an_approval_that_a_person_can_read_and_is_then_done() -> Result<()> {
    let (tables, registry) = (Table::all()?, feedback_os::registry());
    let recipes: BTreeMap<_, _> = tables.iter().flat_map(|table| table.recipes.clone()).collect();
    let is_at_stake = |action: &&Registered| action.spec.risk != Risk::Read || !action.model_may_run();
    let mut left: BTreeSet<_> = registry.actions().filter(is_at_stake).map(|action| action.spec.name).collect();
    left.retain(|name| !NOT_FOR_THESE_ROWS.contains(name));
    let mut wrong = Vec::new();
    for table in &tables {
        let mut world = World::guided().await?;
        for row in &table.rows {
            let admitted = CALLERS.iter().zip(&row.cells).find(|(_, status)| *status == "200").map(|(name, _)| *name);
            let action = registry.get(&row.what).filter(|action| admitted.is_some() || !action.model_may_run());
            if let Some(action) = action.filter(|action| left.remove(action.spec.name))
                && let Err(error) = try_it(&world, &recipes, row, action, admitted.unwrap_or("platform")).await
            {
                wrong.push(format!("{}: {error:#}", row.what));
            }
        }
        world.stop_server().await;
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(left.is_empty(), "no row of the tables makes these succeed: {left:?}");
    Ok(())
}

async fn try_it(
    world: &World,
    recipes: &BTreeMap<String, Recipe>,
    row: &Row,
    action: &Registered,
    name: &str,
) -> Result<()> {
    let stage = Stage::new(world, recipes, &row.place).await?;
    let (mut input, person): (Value, _) =
        (serde_json::from_str(&stage.fill(&row.input).await?)?, stage.caller(name).await?);
    if let Some(fields) = input.as_object_mut() {
        fields.remove("dryRun");
    }
    let (app, caller) = (world.app()?, Caller::new(&person.token, Some(&person.account_id)));
    let call = async |origin| {
        app.dispatch(&caller, Request { action: &row.what, input: &input, origin, idempotency_key: None }).await
    };
    let done =
        async || world.db.count("SELECT COUNT(*) FROM audit WHERE outcome = 'ok' AND origin <> 'api'", &[]).await;

    let before = done().await?;
    let preview = match call(Origin::Guarded("cnv".into())).await {
        Err(Error::Forbidden(_)) if !action.model_may_run() => return Ok(()),
        Err(Error::NeedsApproval(preview)) if action.model_may_run() => preview,
        other => bail!("it gave {other:?}"),
    };
    ensure!(done().await? == before, "the preview did something");
    let (shown, id) = (serde_json::to_string(&preview)?, Regex::new(r"[a-z]{3}_[0-9a-f]{32}")?);
    ensure!(!id.is_match(&shown) && !preview.title.contains(row.what.as_str()), "nobody can read {shown}");
    call(Origin::Approved("cnv".into(), preview)).await?;
    Ok(())
}
