//! One long job for each installation, so that one node keeps its socket and writes to its people.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use fos_core::jobs::{Handler, Job, JobLimits, Next};
use fos_core::language::Locale;
use fos_core::{App, Result};
use fos_setup::changes::slack::JOB;
use fos_setup::slack::Workspace;
use tokio_util::sync::CancellationToken;
use tokio_util::task::AbortOnDropHandle;

use super::api::{Api, Pauses};
use super::{relay, socket};

/// Notices a lost signal, and a lease that went to another node.
const RECHECK: Duration = Duration::from_secs(30);
const AFTER_AN_ERROR: Duration = Duration::from_secs(2);

pub struct Service {
    pub pauses: Pauses,
    pub stopping: CancellationToken,
}

#[async_trait::async_trait]
impl Handler for Service {
    fn kind(&self) -> &'static str {
        JOB
    }

    /// Each lasts as long as its installation.
    fn limits(&self) -> JobLimits {
        JobLimits::new(16_384, 4)
    }

    async fn run(&self, app: &App, job: &Job) -> Result<Next> {
        Ok(match self.stopping.run_until_cancelled(self.serve(app, job)).await {
            Some(Ok(())) => Next::AlreadyDeleted,
            // The queue would give up on a job that kept failing.
            Some(Err(error)) => {
                tracing::warn!(account = %job.account_id, error = error.for_log(), "stopped serving Slack for a moment");
                Next::Again(AFTER_AN_ERROR)
            }
            None => Next::Again(Duration::ZERO),
        })
    }
}

impl Service {
    async fn serve(&self, app: &App, job: &Job) -> Result<()> {
        let topics = Workspace::find(app, &job.account_id).await?.map(|workspace| workspace.topics);
        let mut changes = app.signals().subscribe(topics.unwrap_or_default());
        // Each is keyed by what it was started for, and ends when that is no longer so.
        let mut tasks: HashMap<String, AbortOnDropHandle<()>> = HashMap::new();
        while let Some((workspace, links)) = Workspace::work_of(app, job).await? {
            let api = Api { app: app.clone(), workspace: Arc::new(workspace), pauses: self.pauses.clone() };
            let (revision, is_live) = (&api.workspace.revision, api.workspace.is_live);
            let socket = (is_live && api.workspace.uses_socket()).then(|| revision.clone());
            let links = links.into_iter().filter(|_| is_live);
            let relays: HashMap<_, _> = links.map(|link| (format!("{revision} {}", link.visit_id), link)).collect();
            tasks.retain(|key, task| !task.is_finished() && (relays.contains_key(key) || socket.as_ref() == Some(key)));
            if let Some(key) = socket {
                tasks.entry(key).or_insert_with(|| spawn(socket::keep_open(api.clone())));
            }
            for (key, link) in relays {
                tasks.entry(key).or_insert_with(|| spawn(relay::keep_up(api.clone(), job.clone(), link)));
            }
            tokio::time::timeout(RECHECK, changes.next()).await.ok();
            changes.discard_waiting();
        }
        Ok(())
    }
}

fn spawn(task: impl Future<Output = ()> + Send + 'static) -> AbortOnDropHandle<()> {
    AbortOnDropHandle::new(tokio::spawn(Locale::english().scope(task)))
}
