//! `cargo run -p evals -- faults`: kills the real server under load, drops its database connections, and then checks
//! that nothing acknowledged was lost and nothing was done twice.

mod business;
mod front_desk;
mod judge;
mod ledger;
mod newcomer;
mod proxy;
mod stage;
mod stand_ins;
mod strikes;

use std::{
    collections::BTreeSet,
    path::Path,
    sync::{Arc, atomic::Ordering::SeqCst},
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use fos_catalog::model::Wire;
use futures::{FutureExt, future::try_join_all};
use rand::{SeedableRng, rngs::StdRng};

use self::{
    business::{Business, NUMBERS, WORK},
    judge::Trace,
    proxy::Proxy,
    stage::{Stage, locked},
    strikes::Striker,
};
pub use self::{
    judge::{Tally, Verdict},
    ledger::{Entry, Kind},
    strikes::Damage,
};
use crate::{
    PATIENCE,
    world::{POSTGRES_VARIABLE, World},
};

/// Conversations at once.
const NEWCOMERS: usize = 4;
const FAILURES_SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Options {
    /// How often to kill the server with SIGKILL
    #[arg(long, default_value_t = 100)]
    pub kills: usize,
    /// How often, after the kills, to break its connections to PostgreSQL
    #[arg(long, default_value_t = 0)]
    pub drops: usize,
    /// Chooses the load and the moments of the faults
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

/// A run that is over, with all the evidence.
pub struct Trial {
    pub world: World,
    pub damage: Damage,
    pub ledger: Vec<Entry>,
    /// The texts that WhatsApp was asked to send, each with the account that asked.
    pub sent: Vec<Trace>,
    /// Likewise, the descriptions of the payment links that Stripe was asked for.
    pub charged: Vec<Trace>,
}

pub async fn run(options: Options) -> Result<()> {
    let began = Instant::now();
    let trial = Trial::hold(&options, std::env::current_exe()?).await?;
    let verdict = trial.judge().await?;
    let database = if trial.world.db.postgres_url().is_some() { "PostgreSQL" } else { "SQLite" };
    println!(
        "{database}, seed {}, {} s\n\n{}",
        options.seed,
        began.elapsed().as_secs(),
        report(&trial.damage, &verdict)
    );
    verdict.failures.iter().take(FAILURES_SHOWN).for_each(|failure| println!("{failure}"));
    ensure!(verdict.failures.is_empty(), "{} checks failed", verdict.failures.len());
    Ok(())
}

impl Trial {
    /// Runs the load and the faults against `evals product`, and lets the last process finish all that is queued.
    pub async fn hold(options: &Options, evals_binary: impl AsRef<Path>) -> Result<Trial> {
        let mut world = World::with_model(Wire::Anthropic).await?;
        let proxy = match world.db.postgres_url() {
            _ if options.drops == 0 => None,
            Some(url) => Some(Proxy::start(url)?),
            None => anyhow::bail!("--drops needs PostgreSQL: set {POSTGRES_VARIABLE}"),
        };
        let businesses = try_join_all(NUMBERS.map(|number| Business::open(&world, number))).await?;
        let front_desk = front_desk::FrontDesk::open(&world).await?;
        world.stop_server().await;

        let mut seeds = StdRng::seed_from_u64(options.seed);
        let mut random = || StdRng::from_rng(&mut seeds);
        let stage = Arc::new(Stage::default());
        stage.kills_left.store(options.kills, SeqCst);
        stand_ins::model(world.model()?, &stage, random());
        let sent = stand_ins::whatsapp(&world, &stage, &businesses, random()).await;
        let charged = stand_ins::stripe(&world, &stage, random()).await;

        let mut clients = Vec::from_iter((0..NEWCOMERS).map(|_| newcomer::keep_arriving(&stage, &world).boxed_local()));
        for business in &businesses {
            clients.extend(WORK.map(|kind| business.work(&stage, kind, random()).boxed_local()));
        }
        clients.extend(front_desk::WORK.map(|kind| front_desk.work(&world, &stage, kind, random()).boxed_local()));
        let (binary, damage) = (evals_binary.as_ref(), Damage::default());
        let mut striker = Striker { world: &world, stage: &stage, binary, random: random(), proxy, damage };
        let mut load = try_join_all(clients);
        let process = tokio::select! {
            process = striker.strike(options.kills, options.drops) => process?,
            Err(failure) = &mut load => return Err(failure),
        };
        stage.over.store(true, SeqCst);
        tokio::time::timeout(3 * PATIENCE, load).await.context("the clients' last requests were never answered")??;

        world.db.drained(&["turn", "hook", "send"]).await?;
        front_desk.wait_for_mail(&world, &stage).await?;
        strikes::end(process).await?;

        let damage = Damage { clean_errors: stage.clean_errors.load(SeqCst), ..striker.damage };
        let (ledger, sent, charged) = (locked(&stage.ledger).clone(), locked(&sent).clone(), locked(&charged).clone());
        Ok(Trial { world, damage, ledger, sent, charged })
    }
}

pub fn report(damage: &Damage, verdict: &Verdict) -> String {
    let counts = [
        ("Kills", damage.kills),
        ("Requests in flight at a kill", damage.requests_in_flight),
        ("Jobs interrupted", damage.interrupted_jobs.len()),
        ("Jobs interrupted more than once", damage.jobs_interrupted_again()),
        ("Database faults", damage.drops),
        ("Connections cut", damage.connections_cut),
        ("Clean errors answered", damage.clean_errors),
    ];
    let mut table: String = counts.iter().map(|(name, count)| format!("{name:<32}{count:>6}\n")).collect();
    let row = |name: &str, cells: [String; 4]| {
        format!("{name:<24}{:>14}{:>10}{:>6}{:>9}\n", cells[0], cells[1], cells[2], cells[3])
    };
    table += "\n";
    table += &row("", ["Acknowledged", "In doubt", "Lost", "Doubled"].map(str::to_owned));
    for (kind, tally) in &verdict.tallies {
        let [in_doubt, lost, doubled] = [&tally.in_doubt, &tally.lost, &tally.doubled].map(BTreeSet::len);
        table += &row(kind.label(), [tally.acknowledged, in_doubt, lost, doubled].map(|count| count.to_string()));
    }
    table
}
