//! The sign that a colleague is answering. It fades unless it is repeated, and the assistant waits meanwhile.

use fos_core::action::{Action, Call, Exposure, Risk, Spec};
use fos_core::signals::Signal;
use fos_core::{Access, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::assistant;
use crate::records::Thread;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ShowAnswering {
    thread_id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct AnsweringShown {}

impl Action for ShowAnswering {
    const SPEC: Spec = Spec::new(
        "showAnswering",
        Access::Member,
        Risk::Read,
        "Show colleagues, for a few seconds, that the caller is writing a reply in a thread.",
    );
    const EXPOSURE: Exposure = Exposure::INTERNAL;
    type Output = AnsweringShown;

    async fn run(self, call: &mut Call) -> Result<AnsweringShown> {
        let thread = Thread::find(call.store.read().await?, call.scope.account_id(), &self.thread_id).await?;
        let actor = call.scope.actor();
        for inbox in call.scope.lineage().rev().take(2) {
            call.app.signals().publish(Signal::Answering {
                inbox: inbox.id.clone(),
                account: thread.account_id.clone(),
                thread: thread.id.clone(),
                person: actor.id.clone(),
                name: actor.name.clone(),
            });
        }
        if assistant::is_on(call.store.read().await?, &thread.account_id).await? {
            let io = &mut call.store.io();
            let mut tx = io.write(&call.scope).await?;
            assistant::wait_for_person(&mut tx, &thread).await?;
            tx.commit().await?;
        }
        Ok(AnsweringShown {})
    }
}
