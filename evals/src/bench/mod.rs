//! Benchmarks: each seeds a world, then measures the real server over loopback.

mod accounts;
mod automation;
mod chat;
mod deployment;
mod fleet;
mod growth;
mod inbound;
mod inbox;
mod installation;
mod load;
mod timer;
mod usage;
mod visitors;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use futures::future::LocalBoxFuture;
pub use timer::Timer;

use crate::world::{Database, Storage, World};

/// Gives its report, in Markdown.
type Benchmark = for<'a> fn(&'a Options) -> LocalBoxFuture<'a, Result<String>>;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("turn", |options| Box::pin(chat::turn::run(options.rounds))),
    ("idle", |_| Box::pin(chat::idle::run())),
    ("crowd", |options| Box::pin(chat::crowd::run(chat::crowd::SPREAD_OUT, options.rounds))),
    ("burst", |options| Box::pin(chat::crowd::run(chat::crowd::BURSTS, options.rounds))),
    ("inbound", |options| Box::pin(inbound::run(options))),
    ("visitors", |options| Box::pin(visitors::run(options.runs))),
    ("follow-ups", |_| Box::pin(automation::follow_ups())),
    ("results", |options| Box::pin(timed(options, automation::results))),
    ("knowledge", |options| Box::pin(timed(options, automation::knowledge))),
    ("load", |options| Box::pin(load::run(options))),
    ("growth", |options| Box::pin(growth::run(options.runs))),
    ("accounts", |options| Box::pin(timed(options, accounts::run))),
    ("deployment", |options| Box::pin(timed(options, deployment::run))),
    ("fleet", |options| Box::pin(timed(options, fleet::run))),
    ("inbox", |options| {
        Box::pin(timed(options, async |world, timer| inbox::run(world, timer, options.threads as usize).await))
    }),
];

#[derive(clap::Args)]
pub struct Options {
    /// Run only the benchmarks whose name holds this text
    filter: Option<String>,
    /// How many times each request is timed
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// How many times a whole measurement is made, in turn with its baseline; the median is given
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The `feedback-os` binary of an earlier release, for `inbound` and `load` to run in turn with this one
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Run only the loads whose label holds this text
    #[arg(long, default_value = "", value_name = "TEXT")]
    only: String,
    /// How many threads the inbox has, with ten messages each
    #[arg(long, default_value_t = 100_000, value_parser = clap::value_parser!(u32).range(2_000..=10_000_000))]
    threads: u32,
}

pub async fn run(options: Options) -> Result<()> {
    let filter = options.filter.as_deref().unwrap_or_default();
    let chosen: Vec<_> = BENCHMARKS.iter().filter(|(name, _)| name.contains(filter)).collect();
    ensure!(!chosen.is_empty(), "no benchmark's name holds {filter:?}");
    let database = if Storage::postgres().is_ok() { "PostgreSQL" } else { "SQLite" };
    let build = if cfg!(debug_assertions) { "debug" } else { "release" };
    for (name, benchmark) in chosen {
        println!("{name}: {database}, {build} build, {}", benchmark(&options).await?);
    }
    Ok(())
}

async fn timed(options: &Options, requests: impl AsyncFnOnce(&World, &mut Timer) -> Result<()>) -> Result<String> {
    let (world, mut timer) = (World::guided().await?, Timer::new(options.runs));
    requests(&world, &mut timer).await?;
    Ok(format!("{} runs of each, one at a time\n\n{timer}", options.runs))
}

/// Runs a statement that can read the numbers 1 to `count` as `n` from `numbers`, or their text as `t`.
async fn seed(world: &World, count: usize, statement: &str) -> Result<()> {
    seed_in(&world.db, count, statement).await
}

async fn seed_in(db: &Database, count: usize, statement: &str) -> Result<()> {
    let numbers = format!(
        "WITH RECURSIVE counter (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < {count}),
         numbers AS (SELECT n, CAST(n AS TEXT) AS t FROM counter)"
    );
    db.rows(&format!("{numbers} {statement}"), &[]).await.map(drop)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// PostgreSQL would gather statistics by itself a little later. The product never asks SQLite to.
async fn settle(world: &World) -> Result<()> {
    if world.db.postgres_url().is_some() {
        world.db.rows("ANALYZE", &[]).await?;
    }
    Ok(())
}
