//! Benchmarks: each seeds a world, then measures the real server over loopback.

mod accounts;
mod chat;
mod deployment;
mod fleet;
mod growth;
mod inbox;
mod timer;
mod usage;

use anyhow::{Result, ensure};
use futures::future::LocalBoxFuture;
pub use timer::Timer;

use crate::world::{Storage, World};

/// Gives its report, in Markdown.
type Benchmark = for<'a> fn(&'a Options) -> LocalBoxFuture<'a, Result<String>>;

const BENCHMARKS: &[(&str, Benchmark)] = &[
    ("turn", |_| Box::pin(chat::turn::run())),
    ("idle", |_| Box::pin(chat::idle::run())),
    ("crowd", |_| Box::pin(chat::crowd::run())),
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
    let numbers = format!(
        "WITH RECURSIVE counter (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < {count}),
         numbers AS (SELECT n, CAST(n AS TEXT) AS t FROM counter)"
    );
    world.db.rows(&format!("{numbers} {statement}"), &[]).await.map(drop)
}

/// PostgreSQL would gather statistics by itself a little later. The product never asks SQLite to.
async fn settle(world: &World) -> Result<()> {
    if world.db.postgres_url().is_some() {
        world.db.rows("ANALYZE", &[]).await?;
    }
    Ok(())
}
