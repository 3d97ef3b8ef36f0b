//! Runs due jobs, within each kind's limits.

use std::collections::{BTreeMap, HashMap};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures::FutureExt;
use tokio::task::{Id, JoinError, JoinHandle, JoinSet};
use tokio::time::{Instant, MissedTickBehavior};
use tokio_util::sync::CancellationToken;

use super::slots::Slots;
use super::sweep::{self, Sweep};
use super::{Handler, Job, Next, failed, leases};
use crate::language::Locale;
use crate::signals::{Signal, Topic};
use crate::storage::{BypassReason, Mode, Sql, TenantFilter, Tx};
use crate::{AccountId, App, HOUR, Result, Time, files, sql};

const RENEWAL: Duration = Duration::from_secs(3);
/// Finds jobs that came due, and those whose signal was lost.
pub(super) const POLL: Duration = Duration::from_millis(500);
const DRAIN: Duration = Duration::from_secs(10);
/// After a claim, the next waits this many times as long as it took, so that a backlog cannot keep a core looking.
const REST_FACTOR: u32 = 3;
const LONGEST_REST: Duration = Duration::from_millis(50);

pub struct Runner {
    stop: CancellationToken,
    task: JoinHandle<()>,
}

impl Runner {
    pub async fn start(app: &App, mut handlers: Vec<Arc<dyn Handler>>) -> Result<Self> {
        handlers.extend([Arc::new(Sweep) as Arc<dyn Handler>, Arc::new(files::Upkeep)]);
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::Jobs).await?;
        if !tx.is_postgres() {
            // SQLite serves one node, so any lease is that of a process which died.
            let release = sql!("UPDATE jobs SET leased_by = NULL, run_at = $1 WHERE leased_by IS NOT NULL", tx.now());
            tx.execute(release).await?;
        }
        sweep::schedule(&mut tx).await?;
        tx.commit().await?;
        let scheduler = Scheduler {
            app: app.clone(),
            slots: Arc::new(Mutex::new(Slots::new(handlers.iter().map(|handler| (handler.kind(), handler.limits()))))),
            handlers: handlers.into_iter().map(|handler| (handler.kind(), handler)).collect(),
            running: JoinSet::new(),
            leases: HashMap::new(),
            renewed_at: app.now(),
        };
        let stop = CancellationToken::new();
        Ok(Self { task: tokio::spawn(scheduler.work(stop.clone())), stop })
    }

    /// Gives running jobs a few seconds to finish, then hands the rest back.
    pub async fn stop(self) {
        self.stop.cancel();
        let _ = self.task.await;
    }
}

struct Scheduler {
    app: App,
    handlers: BTreeMap<&'static str, Arc<dyn Handler>>,
    slots: Arc<Mutex<Slots>>,
    /// Each task says whether its end may have made another job ready.
    running: JoinSet<bool>,
    /// The id, kind and account of the job that each task runs.
    leases: HashMap<Id, (String, &'static str, AccountId)>,
    renewed_at: Time,
}

impl Scheduler {
    async fn work(mut self, stop: CancellationToken) {
        let mut wakes = self.app.signals().subscribe(vec![Topic::Jobs]);
        let mut handed = self.app.intake().open(self.slots.clone(), stop.clone());
        let mut polls = tokio::time::interval(POLL);
        polls.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let drained = stop.cancelled().then(|()| tokio::time::sleep(DRAIN));
        tokio::pin!(drained);
        let (mut is_claim_due, mut rests_until) = (false, Instant::now());
        while !(stop.is_cancelled() && self.running.is_empty() && handed.is_empty()) {
            is_claim_due |= tokio::select! {
                () = &mut drained => break,
                () = stop.cancelled(), if !stop.is_cancelled() => false,
                _ = wakes.next() => true,
                _ = polls.tick() => true,
                () = tokio::time::sleep_until(rests_until), if is_claim_due && !stop.is_cancelled() => true,
                Some(job) = handed.recv() => {
                    self.start(job);
                    false
                }
                Some(ended) = self.running.join_next_with_id() => self.forget(ended),
            };
            while let Ok(job) = handed.try_recv() {
                self.start(job);
            }
            // Before claiming, or after a stall this node would take over its own running jobs.
            if self.app.now() >= self.renewed_at + RENEWAL {
                report("renew leases", self.renew().await);
            }
            let began = Instant::now();
            if is_claim_due && began >= rests_until && !stop.is_cancelled() {
                wakes.discard_waiting();
                is_claim_due = report("claim jobs", self.claim().await);
                rests_until = Instant::now() + (began.elapsed() * REST_FACTOR).min(LONGEST_REST);
            }
        }
        handed.close();
        self.running.shutdown().await;
        report("hand jobs back", leases::release(&self.app).await);
    }

    /// True if there may be more.
    async fn claim(&mut self) -> Result<bool> {
        let slots = self.slots().clone();
        let (jobs, has_more) = leases::claim(&self.app, slots).await?;
        if has_more {
            self.app.signals().publish(Signal::Jobs);
        }
        jobs.into_iter().for_each(|job| self.start(job));
        Ok(has_more)
    }

    fn start(&mut self, job: Job) {
        if let Some((kind, handler)) = self.handlers.get_key_value(job.kind.as_str()) {
            self.slots().take(kind, &job.account_id);
            let lease = (job.id.clone(), *kind, job.account_id.clone());
            let task = self.running.spawn(run(self.app.clone(), handler.clone(), job));
            self.leases.insert(task.id(), lease);
        }
    }

    /// Drops the leases of all that have ended, and says whether that may have made a job ready.
    fn forget(&mut self, first: Result<(Id, bool), JoinError>) -> bool {
        let (mut next, mut may_claim) = (Some(first), false);
        while let Some(ended) = next {
            let (task, frees_lane) = ended.unwrap_or_else(|error| (error.id(), true));
            let was_full =
                self.leases.remove(&task).is_some_and(|(_, kind, account)| self.slots().free(kind, &account));
            (next, may_claim) = (self.running.try_join_next_with_id(), may_claim || frees_lane || was_full);
        }
        may_claim
    }

    async fn renew(&mut self) -> Result<()> {
        let now = self.app.now();
        if !self.leases.is_empty() {
            leases::renew(&self.app, Sql::list(self.leases.values().map(|(id, ..)| id))).await?;
        }
        self.renewed_at = now;
        Ok(())
    }

    fn slots(&self) -> MutexGuard<'_, Slots> {
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn run(app: App, handler: Arc<dyn Handler>, job: Job) -> bool {
    let outcome =
        AssertUnwindSafe(Locale::english().scope(crate::metrics::run_job(&app, &*handler, &job))).catch_unwind().await;
    let (change, last_error) = match outcome.unwrap_or_else(|_| Err(anyhow::anyhow!("the job panicked").into())) {
        Ok(Next::AlreadyDeleted) => return true,
        Ok(Next::LaneSignalled) => return false,
        Ok(Next::Delete) => (sql!("DELETE FROM jobs"), None),
        Ok(Next::Again(wait)) => {
            (sql!("UPDATE jobs SET leased_by = NULL, attempt = 0, run_at = $1", app.now() + wait), None)
        }
        Err(error) if job.attempt >= handler.limits().attempts => {
            tracing::error!(job.id, job.kind, error = error.for_log(), "a job has failed for good, and is kept");
            (sql!("DELETE FROM jobs"), Some(error))
        }
        Err(error) => {
            tracing::warn!(job.id, job.kind, job.attempt, error = error.for_log(), "a job failed and will be retried");
            let wait = Duration::from_millis(250 << job.attempt.min(16)).min(HOUR);
            (sql!("UPDATE jobs SET leased_by = NULL, run_at = $1", app.now() + wait), None)
        }
    };
    let settled = async {
        let mut tx = Tx::begin(&app, Mode::BriefWrite, TenantFilter::of(&job.account_id)).await?;
        if let Some(error) = &last_error {
            failed::keep(&mut tx, &job, error).await?;
        }
        match tx.execute(change.then(job.while_leased())).await? {
            0 => Ok(()),
            _ => tx.commit().await,
        }
    };
    report("settle a job", settled.await);
    true
}

/// The queue is durable, so whatever failed here is tried again when a lease runs out.
fn report<T: Default>(attempted: &str, outcome: Result<T>) -> T {
    outcome.inspect_err(|error| tracing::warn!(error = error.for_log(), "could not {attempted}")).unwrap_or_default()
}
