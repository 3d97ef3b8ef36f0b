use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, PrincipalId, Result, english, say, sql};
use schemars::JsonSchema;
use serde::Deserialize;

use super::team;
use crate::records::{NoticeKind, Thread, notices, teammate};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AssignThread {
    thread_id: String,
    /// Left out, the thread is unassigned.
    assignee_id: Option<PrincipalId>,
}

impl Action for AssignThread {
    const SPEC: Spec = Spec::new(
        "assignThread",
        Access::Member,
        Risk::Write,
        "Assign a thread to a colleague from listTeammates or, with no assignee, to nobody.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Assign a conversation", Authors::Others);
    type Output = Thread;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let thread = Thread::find(tx, &account.id, &self.thread_id).await?;
        let assignee = match &self.assignee_id {
            Some(id) => teammate::name_of(tx, account, "assigneeId", id).await?,
            None => say!("nobody").to_owned(),
        };
        Ok(Preview::new(Self::EXPOSURE.title).with(say!("with"), thread.contact_name).with(say!("to"), assignee))
    }

    async fn run(self, call: &mut Call) -> Result<Thread> {
        let (tx, caller) = (call.store.write().await?, call.scope.actor());
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let assignee = team::named(tx, &call.scope, "assigneeId", self.assignee_id.as_slice()).await?.pop();
        if thread.assignee_id == self.assignee_id {
            return Ok(thread);
        }
        let name = assignee.as_ref().map(|person| &person.name);
        let update = sql!(
            "UPDATE threads SET assignee_id = $1, assignee_name = $2 WHERE id = $3",
            self.assignee_id,
            name,
            thread.id
        );
        tx.execute(update).await?;
        notices::withdraw(tx, &thread, NoticeKind::Assignment).await?;
        let event = match assignee {
            None => english!("caller-unassigned-this", caller = caller.name),
            Some(person) if person.id == caller.id => english!("caller-took-this", caller = caller.name),
            Some(person) => {
                let text = english!("assigned-to-you", caller = caller.name, contact_name = thread.contact_name);
                notices::tell(tx, &thread, NoticeKind::Assignment, &[person.id], &text).await?;
                english!("assigned-this-to", caller = caller.name, person = person.name)
            }
        };
        thread.record(tx, event).await
    }
}
