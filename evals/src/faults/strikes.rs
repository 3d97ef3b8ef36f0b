//! The faults, and their seeded moments.

use std::{collections::HashMap, path::Path, sync::atomic::Ordering::SeqCst, time::Duration};

use anyhow::{Context, Result, ensure};
use rand::{Rng, rngs::StdRng};
use sqlx::{AnyConnection, Connection};

use super::{
    proxy::{Cut, Proxy},
    stage::{Life, Pulse, Stage},
};
use crate::world::{Process, World};

/// Longer than a job's lease, and than a request waits for a connection.
const LONG_OUTAGE: Duration = Duration::from_secs(16);

/// What the faults hit.
#[derive(Debug, Default)]
pub struct Damage {
    pub kills: usize,
    /// Requests and turns that a client was waiting for, summed over the kills.
    pub requests_in_flight: usize,
    /// How many kills found each job running.
    pub interrupted_jobs: HashMap<String, usize>,
    pub drops: usize,
    pub connections_cut: usize,
    pub clean_errors: usize,
}

impl Damage {
    pub fn jobs_interrupted_again(&self) -> usize {
        self.interrupted_jobs.values().filter(|kills| **kills > 1).count()
    }
}

pub(super) struct Striker<'a> {
    pub world: &'a World,
    pub stage: &'a Stage,
    pub binary: &'a Path,
    pub random: StdRng,
    pub proxy: Option<Proxy>,
    pub damage: Damage,
}

impl Striker<'_> {
    /// Returns the process that outlives the faults.
    pub async fn strike(&mut self, kills: usize, drops: usize) -> Result<Process> {
        let mut process = self.start().await?;
        for left in (0..kills).rev() {
            self.wait_for_moment().await?;
            self.kill(process).await?;
            self.stage.kills_left.store(left, SeqCst);
            // On PostgreSQL a dead node's leases take ten seconds to run out. Only the last kill's are waited for.
            if left > 0 && self.world.db.postgres_url().is_some() {
                self.world.db.rows("UPDATE jobs SET run_at = 0 WHERE leased_by IS NOT NULL", &[]).await?;
            }
            process = self.start().await?;
        }
        for _ in 0..drops {
            self.wait_for_moment().await?;
            self.drop_connections().await?;
        }
        Ok(process)
    }

    async fn start(&self) -> Result<Process> {
        let mut overrides = vec![("RUST_LOG", "warn")];
        overrides.extend(self.proxy.as_ref().map(|proxy| ("DATABASE_URL", proxy.url.as_str())));
        let process = Process::start_with(self.world, self.binary, &overrides).await?;
        self.stage.server.send_replace(Some(Life { number: self.damage.kills, url: process.url.clone() }));
        Ok(process)
    }

    /// Moments are counted in work done, so that a slow machine is hit as hard as a fast one.
    async fn wait_for_moment(&mut self) -> Result<()> {
        let answers = self.random.random_range(5..60);
        let aim = [Pulse::Answered, Pulse::ModelAsked, Pulse::ProviderAsked][self.random.random_range(0..3)];
        let then = Duration::from_micros(self.random.random_range(0..40_000));
        tokio::try_join!(self.stage.wait_for(answers, Pulse::Answered), self.stage.wait_for(1, Pulse::TurnEnded))?;
        self.stage.wait_for(1, aim).await?;
        tokio::time::sleep(then).await;
        Ok(())
    }

    async fn kill(&mut self, process: Process) -> Result<()> {
        self.stage.server.send_replace(None);
        self.damage.kills += 1;
        self.damage.requests_in_flight += self.stage.in_flight.load(SeqCst);
        end(process).await?;
        for id in self.leased_jobs().await? {
            *self.damage.interrupted_jobs.entry(id).or_default() += 1;
        }
        Ok(())
    }

    /// Read-only, or SQLite would tidy its log away before the next process has met it.
    async fn leased_jobs(&self) -> Result<Vec<String>> {
        let sqlite = format!("sqlite://{}?mode=ro", self.world.data_dir().join("feedback-os.db").display());
        let mut connection = AnyConnection::connect(self.world.db.postgres_url().unwrap_or(&sqlite)).await?;
        let ids =
            sqlx::query_scalar("SELECT id FROM jobs WHERE leased_by IS NOT NULL").fetch_all(&mut connection).await?;
        connection.close().await?;
        Ok(ids)
    }

    async fn drop_connections(&mut self) -> Result<()> {
        let count = self.random.random_range(4..16);
        let lasting = Duration::from_millis(self.random.random_range(200..2_000));
        let cut = match self.damage.drops % 10 {
            0 | 6 | 8 => Cut::CommitAnswers(count),
            1 | 7 => Cut::Statements(count),
            2 => Cut::Listener,
            3 => Cut::Everything,
            4 => Cut::HangUp(lasting),
            5 => Cut::Refuse(lasting),
            _ => Cut::Refuse(LONG_OUTAGE),
        };
        self.stage.database_may_fail.store(true, SeqCst);
        let proxy = self.proxy.as_mut().context("there is no proxy")?;
        proxy.make(cut).await?;
        self.damage.drops += 1;
        self.damage.connections_cut = proxy.connections_cut();
        Ok(())
    }
}

/// `kill -9`. A panic in its log fails the run.
pub(super) async fn end(process: Process) -> Result<()> {
    let log = process.kill().await?;
    ensure!(!log.contains("panicked"), "the server panicked:\n{log}");
    Ok(())
}
