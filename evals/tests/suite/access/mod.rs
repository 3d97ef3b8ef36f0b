//! Every action and route, tried as every kind of caller.

mod history;
mod models;
mod previews;
mod repeats;
mod stage;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use evals::world::World;
use futures::StreamExt;
use futures::future::Either;

use self::{
    stage::{MARK, Stage},
    table::{CALLERS, OUTSIDERS, Recipe, Row, Table},
};

/// When set, the tables are rewritten with what was seen, to be reviewed as a diff. Outsiders must still get nowhere.
const UPDATE: &str = "FEEDBACK_OS_UPDATE_ACCESS";

#[test]
fn the_tables_hold_every_action_and_route() -> Result<()> {
    let listed: BTreeSet<String> = Table::all()?
        .into_iter()
        .flat_map(|table| table.rows)
        .filter(|row| row.tool().is_none())
        .map(|row| row.what)
        .collect();
    let mut real: BTreeSet<_> = feedback_os::registry().actions().map(|action| action.spec.name.to_owned()).collect();
    real.extend(feedback_os::route_list().iter().map(|(method, path)| format!("{method} {path}")));
    assert_eq!(&real - &listed, BTreeSet::new(), "add these to a table in evals/access");
    assert_eq!(&listed - &real, BTreeSet::new(), "these are in a table, but do not exist");
    Ok(())
}

/// A test for each table, so that one can be run alone.
macro_rules! each_caller_gets_what_the_table_says {
    ($($table:ident)*) => {
        const TESTED: &[&str] = &[$(stringify!($table)),*];

        mod each_caller_gets_what_the_table_says {
            $(
                #[tokio::test]
                async fn $table() -> anyhow::Result<()> {
                    super::try_table(stringify!($table)).await
                }
            )*
        }
    };
}

each_caller_gets_what_the_table_says! {
    accounts assistant automation blueprints channels concierge contacts deployment failed_jobs fleet front_desk health inbox_page
    models modules oauth open outbox payments people plans slack threads widget
}

#[test]
fn each_table_has_its_test() -> Result<()> {
    let tables = Table::all()?;
    assert_eq!(tables.iter().map(Table::name).collect::<BTreeSet<_>>(), TESTED.iter().copied().collect());
    Ok(())
}

async fn try_table(name: &str) -> Result<()> {
    let tables = Table::all()?;
    let recipes: BTreeMap<_, _> = tables.iter().flat_map(|table| table.recipes.clone()).collect();
    let mut table = tables.into_iter().find(|table| table.name() == name).context("there is no such table")?;
    let mut world = if name == "models" { models::world().await? } else { World::guided().await? };
    // Every row makes accounts under the platform, so a row about the platform has the world to itself.
    let turns = tokio::sync::RwLock::new(());
    let tries = futures::stream::iter(&table.rows).map(async |row| {
        let _turn = match row.place.as_str() {
            "platform" => Either::Left(turns.write().await),
            _ => Either::Right(turns.read().await),
        };
        try_row(&world, &recipes, row).await
    });
    let seen: Vec<_> = tries.buffered(4).collect().await;
    let (mut wrong, mut changed) = (Vec::new(), false);
    for (row, seen) in table.rows.iter_mut().zip(seen) {
        match seen {
            Ok(cells) if cells == row.cells => {}
            Ok(cells) if std::env::var_os(UPDATE).is_some() => (row.cells, changed) = (cells, true),
            Ok(cells) => wrong.push(format!("{} in {}: {}", row.what, row.place, cells.join(" "))),
            Err(error) => wrong.push(format!("{} in {}: {error:#}", row.what, row.place)),
        }
    }
    if changed {
        table.save()?;
    }
    world.stop_server().await;
    assert!(wrong.is_empty(), "as {}:\n{}", CALLERS.join(" "), wrong.join("\n"));
    Ok(())
}

async fn try_row(world: &World, recipes: &BTreeMap<String, Recipe>, row: &Row) -> Result<Vec<String>> {
    let stage = Stage::new(world, recipes, &row.place).await?;
    let in_an_account =
        !row.is_public() && (!row.what.contains(" /") || row.what.contains("{account}") || row.what.contains("/api/"));
    let names_its_things =
        in_an_account && ["<client>", "<agency>", "<account>", "<user>", "Id>"].iter().any(|id| row.input.contains(id));
    let stored = async || world.db.rows_of(&stage.owner.account_id).await;

    let mut cells = Vec::new();
    let input = stage.fill(&row.input).await?;
    let before = stored().await?;
    for name in &CALLERS[..OUTSIDERS] {
        if *name == "ids" && !names_its_things {
            cells.push("-".to_owned());
            continue;
        }
        let (status, body) = stage.attempt(row, &stage.caller(name).await?, &input).await?;
        if in_an_account && !row.what.contains("openapi") {
            ensure!(status == "in" || status.starts_with('4'), "{name} got {status}");
            // A client knows its own agency's name.
            let shown = body.contains(&format!("{MARK} client")) || *name != "sibling" && body.contains(MARK);
            ensure!(!shown, "{name} was shown a foreign name");
        }
        cells.push(status);
    }
    ensure!(!in_an_account || stored().await? == before, "an outsider changed the account");

    for name in &CALLERS[OUTSIDERS..] {
        let input = stage.fill(&row.input).await.with_context(|| format!("before {name}'s try"))?;
        cells.push(stage.attempt(row, &stage.caller(name).await?, &input).await?.0);
    }
    let is_alike = cells.iter().all(|status| status == "-" || *status == cells[0]);
    ensure!(is_alike || !row.is_public(), "a sign-in changes what a visitor gets: {}", cells.join(" "));
    ensure!(!cells.iter().any(|status| status.starts_with('5')), "the server failed: {}", cells.join(" "));
    Ok(cells)
}
