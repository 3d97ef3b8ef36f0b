//! How often `findActions` has the right action among its first five, for requests as people type them.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Context, Result, bail};
use serde_json::json;

use crate::world::World;

/// Each line has a role, a language, the actions that would do, and the request.
const REQUESTS: &str = include_str!("../requests/held-out.tsv");

#[derive(Default)]
pub struct Score {
    pub asked: usize,
    pub first: usize,
    /// The requests whose action was not found.
    pub missed: Vec<String>,
}

/// By language.
pub async fn score() -> Result<BTreeMap<&'static str, Score>> {
    let mut world = World::guided().await?;
    let agency = world.agency("Northwind", &[]).await?;
    let client = agency.client("Bright Dental", &[]).await?;
    let callers = BTreeMap::from([
        ("platform_admin", world.platform.clone()),
        ("agency_member", agency.token("agency_member").await?),
        ("subaccount_member", client.token("subaccount_member").await?),
        ("agency_admin", agency),
        ("subaccount_admin", client),
    ]);
    let mut scores = BTreeMap::<_, Score>::new();
    for line in REQUESTS.lines().filter(|line| !line.starts_with('#')) {
        let [role, language, right, request] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("this line does not have four columns: {line}");
        };
        let caller = callers.get(role).with_context(|| format!("{role} is no role"))?;
        let found = caller.call("findActions", json!({ "query": request })).await?;
        let mut names = found["actions"].as_array().into_iter().flatten().take(5).map(|action| &action["name"]);
        let place = names.position(|name| right.split(',').any(|right| name == right));
        let score = scores.entry(language).or_default();
        (score.asked, score.first) = (score.asked + 1, score.first + usize::from(place == Some(0)));
        score.missed.extend(place.is_none().then(|| format!("{request} ({right})")));
    }
    world.stop_server().await;
    Ok(scores)
}

pub async fn run() -> Result<()> {
    let (mut table, mut missed) = ("Language  Requests  First  In the first five\n".to_owned(), String::new());
    for (language, score) in score().await? {
        writeln!(table, "{language:8}  {:8}  {:5}  {:17}", score.asked, score.first, score.asked - score.missed.len())?;
        score.missed.iter().try_for_each(|request| write!(missed, "\nMissed: {request}"))?;
    }
    println!("{table}{missed}");
    Ok(())
}
