//! What the clients, the stand-ins and the faults share while a run lasts.

use std::{
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use reqwest::RequestBuilder;
use tokio::sync::watch;

use super::ledger::Entry;
use crate::{PATIENCE, world::Answer};

const RETRY_WAIT: Duration = Duration::from_millis(50);

/// One process, from its start to its kill.
#[derive(Clone, PartialEq)]
pub(super) struct Life {
    pub number: usize,
    pub url: String,
}

/// What a fault can be timed by.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pulse {
    Answered,
    TurnEnded,
    ModelAsked,
    ProviderAsked,
}

/// The server said, in its usual form, that the failure is its own.
#[derive(Debug)]
pub(super) struct CleanError;

impl std::fmt::Display for CleanError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the server reported a failure of its own")
    }
}

#[derive(Default)]
pub(super) struct Stage {
    /// `None` from just before a kill until the next process listens.
    pub server: watch::Sender<Option<Life>>,
    pub kills_left: AtomicUsize,
    pub database_may_fail: AtomicBool,
    pub over: AtomicBool,
    pub in_flight: AtomicUsize,
    pub clean_errors: AtomicUsize,
    pub ledger: Mutex<Vec<Entry>>,
    pulses: watch::Sender<[usize; 4]>,
    marks: AtomicUsize,
}

impl Stage {
    /// A text that nothing else in the run has.
    pub fn mark(&self) -> String {
        format!("Mark {}", self.marks.fetch_add(1, SeqCst))
    }

    pub fn record(&self, entry: Entry) {
        locked(&self.ledger).push(entry);
    }

    pub fn pulse(&self, pulse: Pulse) {
        self.pulses.send_modify(|counts| counts[pulse as usize] += 1);
    }

    pub async fn wait_for(&self, more: usize, pulse: Pulse) -> Result<()> {
        let mut pulses = self.pulses.subscribe();
        let goal = pulses.borrow()[pulse as usize] + more;
        let reached = tokio::time::timeout(PATIENCE, pulses.wait_for(|counts| counts[pulse as usize] >= goal)).await;
        reached.with_context(|| format!("the server made no progress: no {pulse:?}"))??;
        Ok(())
    }

    /// Tries until the server answers. Only a kill, or a clean error while the database fails, excuses a failure.
    pub async fn persist<T>(&self, mut attempt: impl AsyncFnMut(&Life) -> Result<T>) -> Result<T> {
        loop {
            let life = self.server.subscribe().wait_for(Option::is_some).await?.clone().context("no server")?;
            self.in_flight.fetch_add(1, SeqCst);
            let outcome = attempt(&life).await;
            self.in_flight.fetch_sub(1, SeqCst);
            let was_killed = self.server.borrow().as_ref() != Some(&life);
            match outcome {
                Ok(answer) => {
                    self.pulse(Pulse::Answered);
                    return Ok(answer);
                }
                Err(_) if was_killed => {}
                Err(error) if error.is::<CleanError>() && self.database_may_fail.load(SeqCst) => {
                    self.clean_errors.fetch_add(1, SeqCst);
                    tokio::time::sleep(RETRY_WAIT).await;
                }
                Err(error) => return Err(error.context("a request failed, and no fault explains it")),
            }
        }
    }

    /// Sends the request that `build` makes for a server's URL, until it gets a status below 500.
    pub async fn send(&self, build: impl Fn(&str) -> Result<RequestBuilder>) -> Result<Answer> {
        self.persist(async |life: &Life| {
            let response = build(&life.url)?.send().await?;
            let status = response.status().as_u16();
            let body: serde_json::Value = serde_json::from_slice(&response.bytes().await?).unwrap_or_default();
            if status < 500 {
                return Ok(Answer { status, body });
            }
            ensure!(body["status"] == status && body["detail"].is_string(), "{status} with no problem document");
            Err(anyhow::anyhow!("{body}").context(CleanError))
        })
        .await
    }
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
