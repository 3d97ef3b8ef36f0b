//! Counting threads, and working on several at once.

use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec, parse};
use fos_core::{Access, Error, PrincipalId, Result, Time, say, text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::selection::{View, count};
use super::status::NewStatus;
use super::{AssignThread, LabelThread, MarkThreadRead, SetThreadStatus, SnoozeThread};
use crate::records::{Thread, teammate};

const MOST_AT_ONCE: usize = 100;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CountThreads {
    /// In an agency, adds the threads of the clients that the caller may enter.
    #[serde(default)]
    with_clients: bool,
}

/// Each stops at 1000.
#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ThreadCounts {
    pub mine: usize,
    pub unassigned: usize,
    /// All that are open.
    pub all: usize,
    pub snoozed: usize,
}

impl Action for CountThreads {
    const SPEC: Spec =
        Spec::new("countThreads", Access::Member, Risk::Read, "How many threads each view of the inbox has.");
    const EXPOSURE: Exposure = Exposure::runs("Count conversations", Authors::Server);
    type Output = ThreadCounts;

    async fn run(self, call: &mut Call) -> Result<ThreadCounts> {
        let (tx, scope) = (call.store.read().await?, &call.scope);
        Ok(ThreadCounts {
            mine: count(tx, scope, View::Mine, self.with_clients).await?,
            unassigned: count(tx, scope, View::Unassigned, self.with_clients).await?,
            all: count(tx, scope, View::All, self.with_clients).await?,
            snoozed: count(tx, scope, View::Snoozed, self.with_clients).await?,
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct UpdateThreads {
    /// Up to 100.
    thread_ids: Vec<String>,
    status: Option<NewStatus>,
    snooze_until: Option<Time>,
    /// From listTeammates, or empty for nobody.
    assignee_id: Option<String>,
    add_label: Option<String>,
    #[serde(default)]
    mark_read: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct UpdatedThreads {
    pub count: usize,
}

async fn apply<A: Action>(call: &mut Call, input: Value) -> Result<()> {
    Box::pin(parse::<A>(&input)?.run(call)).await.map(drop)
}

impl UpdateThreads {
    fn check(&self) -> Result<()> {
        if !(1..=MOST_AT_ONCE).contains(&self.thread_ids.len()) {
            return Err(Error::invalid("threadIds", say!("name-from-1-to-threads", most = MOST_AT_ONCE)));
        }
        match (&self.status, &self.snooze_until) {
            (Some(_), Some(_)) => Err(Error::invalid("snoozeUntil", say!("give-a-status-or-a-snooze"))),
            (None, None) if self.assignee_id.is_none() && self.add_label.is_none() && !self.mark_read => {
                Err(Error::invalid("status", say!("say-what-to-change")))
            }
            _ => Ok(()),
        }
    }
}

impl Action for UpdateThreads {
    const SPEC: Spec = Spec::new(
        "updateThreads",
        Access::Member,
        Risk::Write,
        "Close, reopen, snooze, assign, label or mark as read several threads at once: all of them or none.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Change several conversations", Authors::Server);
    type Output = UpdatedThreads;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        self.check()?;
        let locale = call.locale();
        let (tx, account, mut names) = (call.store.read().await?, call.scope.account(), Vec::new());
        for id in &self.thread_ids {
            names.push(Thread::find(tx, &account.id, id).await?.contact_name);
        }
        let assignee = match self.assignee_id.as_deref() {
            None => String::new(),
            Some("") => say!("nobody").to_owned(),
            Some(id) => teammate::name_of(tx, account, "assigneeId", &PrincipalId::from(id)).await?,
        };
        Ok(Preview::new(Self::EXPOSURE.title)
            .with(say!("with"), text::list(names))
            .with(
                say!("status"),
                self.status.map_or("", |status| {
                    if matches!(status, NewStatus::Done) { say!("done-label") } else { say!("status-open") }
                }),
            )
            .with(say!("snoozed-until"), self.snooze_until.map(|until| locale.time(until)).unwrap_or_default())
            .with(say!("assigned-to"), assignee)
            .with(say!("label"), self.add_label.clone().unwrap_or_default())
            .with(say!("marked-as-read"), if self.mark_read { say!("yes") } else { "" }))
    }

    async fn run(mut self, call: &mut Call) -> Result<UpdatedThreads> {
        self.check()?;
        self.thread_ids.sort();
        self.thread_ids.dedup();
        for id in &self.thread_ids {
            let mut labels = Thread::find(call.store.write().await?, call.scope.account_id(), id).await?.labels;
            if let Some(assignee) = &self.assignee_id {
                apply::<AssignThread>(
                    call,
                    json!({ "threadId": id, "assigneeId": Some(assignee).filter(|id| !id.is_empty()) }),
                )
                .await?;
            }
            if let Some(label) = &self.add_label {
                labels.push(label.clone());
                apply::<LabelThread>(call, json!({ "threadId": id, "labels": labels })).await?;
            }
            if self.mark_read {
                apply::<MarkThreadRead>(call, json!({ "threadId": id })).await?;
            }
            if let Some(status) = self.status {
                apply::<SetThreadStatus>(call, json!({ "threadId": id, "status": status })).await?;
            }
            if let Some(until) = self.snooze_until {
                apply::<SnoozeThread>(call, json!({ "threadId": id, "until": until })).await?;
            }
        }
        call.audit_in_english(|| say!("count-thread", count = self.thread_ids.len()));
        Ok(UpdatedThreads { count: self.thread_ids.len() })
    }
}
