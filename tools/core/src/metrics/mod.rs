//! What one node has done, for Prometheus. Every label's value is a name from the code, never from a request or an
//! account, so the number of series is bounded.

mod queue;

use std::time::{Duration, Instant};

use prometheus_client::encoding::{EncodeLabelSet, prometheus_text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::{Metric, Registry};
use tracing::Instrument;

use crate::jobs::{Handler, Job, Next};
use crate::{App, ConversationId, Error, Result};

const PREFIX: &str = "feedback_os";
const SECONDS: [f64; 12] = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 120.0];

type Labels<const N: usize> = [(&'static str, &'static str); N];

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Route {
    method: &'static str,
    route: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Status {
    status: u16,
}

pub struct Metrics {
    registry: Registry,
    requests: Family<(Route, Status), Counter>,
    request_seconds: Family<Route, Histogram>,
    sockets: Family<Labels<1>, Gauge>,
    stalled_readers: Counter,
    actions: Family<Labels<2>, Counter>,
    turns: Family<Labels<1>, Counter>,
    model_calls: Work,
    tokens: Family<Labels<1>, Counter>,
    jobs: Work,
}

/// Runs of some kind of work: how each ended, and how long it took.
struct Work {
    ended: Family<Labels<2>, Counter>,
    seconds: Family<Labels<1>, Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        let mut registry = Registry::with_prefix(PREFIX);
        let all = &mut registry;
        let build: Family<Labels<1>, Gauge> = add(all, "build_info", "The release that runs", Family::default());
        build.get_or_create(&[("version", env!("CARGO_PKG_VERSION"))]).set(1);
        let started: Gauge = add(all, "start_time_seconds", "When this node started, in Unix time", Gauge::default());
        started.set(jiff::Timestamp::now().as_second());
        Self {
            requests: add(all, "http_requests", "Requests by route and status", Family::default()),
            request_seconds: add(all, "http_request_duration_seconds", "Time to a response's headers", durations()),
            sockets: add(all, "open_sockets", "Websockets that are open", Family::default()),
            stalled_readers: add(all, "stalled_readers", "Connections closed for not reading", Counter::default()),
            actions: add(all, "actions", "Actions of a known caller, from every surface", Family::default()),
            turns: add(all, "turns", "The concierge's turns", Family::default()),
            model_calls: Work {
                ended: add(all, "model_calls", "Calls to a model, each retry too", Family::default()),
                seconds: add(all, "model_call_duration_seconds", "Time to a model's whole reply", durations()),
            },
            tokens: add(all, "model_tokens", "Tokens that models' replies cost", Family::default()),
            jobs: Work {
                ended: add(all, "job_runs", "Runs of a job, each retry too", Family::default()),
                seconds: add(all, "job_duration_seconds", "Time that a job ran for", durations()),
            },
            registry,
        }
    }
}

fn add<M: Metric + Clone>(registry: &mut Registry, name: &str, help: &str, metric: M) -> M {
    registry.register(name, help, metric.clone());
    metric
}

fn durations<L: Clone + std::hash::Hash + Eq>() -> Family<L, Histogram> {
    Family::new_with_constructor(|| Histogram::new(SECONDS))
}

impl Metrics {
    /// `route` is a pattern of the router, never a path.
    pub fn request(&self, method: &'static str, route: &str, status: u16, took: Duration) {
        let route = Route { method, route: route.to_owned() };
        self.request_seconds.get_or_create(&route).observe(took.as_secs_f64());
        self.requests.get_or_create(&(route, Status { status })).inc();
    }

    pub fn open_socket(&self, kind: &'static str) -> OpenSocket {
        let open = self.sockets.get_or_create_owned(&[("kind", kind)]);
        open.inc();
        OpenSocket(open)
    }

    pub fn stalled_reader(&self) {
        self.stalled_readers.inc();
    }

    pub(crate) fn action<T>(&self, action: &'static str, result: &Result<T>) {
        let outcome = outcome_of(result);
        self.actions.get_or_create(&[("action", action), ("outcome", outcome)]).inc();
        tracing::debug!(action, outcome, "ran an action");
    }

    pub fn turn<T>(&self, conversation: &ConversationId, result: &Result<T>) {
        let outcome = outcome_of(result);
        self.turns.get_or_create(&[("outcome", outcome)]).inc();
        tracing::info!(target: "turns", conversation = conversation.as_str(), outcome, "a turn ended");
    }

    /// `caller` is the part of the product that asks.
    pub fn model_call(&self, caller: &'static str) -> Run<'_> {
        Run::of(&self.model_calls, ("caller", caller))
    }

    pub fn tokens(&self, caller: &'static str, tokens: u64) {
        self.tokens.get_or_create(&[("caller", caller)]).inc_by(tokens);
    }
}

fn outcome_of<T>(result: &Result<T>) -> &'static str {
    match result {
        Ok(_) => "ok",
        Err(Error::NeedsApproval(_)) => "needs_approval",
        Err(Error::Internal(_)) => "failed",
        Err(_) => "refused",
    }
}

/// Counts as open until it is dropped.
pub struct OpenSocket(Gauge);

impl Drop for OpenSocket {
    fn drop(&mut self) {
        self.0.dec();
    }
}

/// Counted when it is dropped, so that work which is cancelled or panics counts too.
pub struct Run<'a> {
    work: &'a Work,
    label: (&'static str, &'static str),
    began: Instant,
    outcome: &'static str,
}

impl<'a> Run<'a> {
    fn of(work: &'a Work, label: (&'static str, &'static str)) -> Self {
        Self { work, label, began: Instant::now(), outcome: "interrupted" }
    }

    pub fn end(mut self, is_ok: bool) {
        self.outcome = if is_ok { "ok" } else { "failed" };
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.work.seconds.get_or_create(&[self.label]).observe(self.began.elapsed().as_secs_f64());
        self.work.ended.get_or_create(&[self.label, ("outcome", self.outcome)]).inc();
    }
}

/// Runs a job, counts it, and puts its id on all that it logs.
pub(crate) async fn run_job(app: &App, handler: &dyn Handler, job: &Job) -> Result<Next> {
    let run = Run::of(&app.metrics().jobs, ("kind", handler.kind()));
    // At this level, so that no filter keeps a line and drops its id.
    let span = tracing::error_span!("job", job_id = job.id, kind = job.kind, attempt = job.attempt);
    let next = handler.run(app, job).instrument(span).await;
    run.end(next.is_ok());
    next
}

/// This node's counts and the queue as it stands, in Prometheus's text format.
pub async fn scrape(app: &App) -> Result<String> {
    let (queue, mut text) = (queue::measure(app).await, String::new());
    for registry in [&app.metrics().registry, &queue] {
        prometheus_text::encode(&mut text, registry).map_err(anyhow::Error::from)?;
    }
    Ok(text)
}
