use fos_core::action::{Action, Authors, Call, Exposure, Preview, Risk, Spec};
use fos_core::{Access, PrincipalId, Result, english, say, text};
use schemars::JsonSchema;
use serde::Deserialize;

use super::team;
use crate::records::{Message, MessageKind, NoticeKind, Thread, notices, teammate};

const NOTE_LIMIT: usize = 10_000;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AddNote {
    thread_id: String,
    text: String,
    /// The people to tell, from `listTeammates`.
    #[serde(default)]
    mentions: Vec<PrincipalId>,
}

impl Action for AddNote {
    const SPEC: Spec =
        Spec::new("addNote", Access::Member, Risk::Write, "Add a note to a thread. The contact never sees it.");
    const EXPOSURE: Exposure = Exposure::runs("Add a private note to a conversation", Authors::Others);
    type Output = Message;

    async fn preview(&self, call: &mut Call) -> Result<Preview> {
        let (tx, account) = (call.store.read().await?, call.scope.account());
        let thread = Thread::find(tx, &account.id, &self.thread_id).await?;
        let mut told = Vec::new();
        for id in &self.mentions {
            told.push(teammate::name_of(tx, account, "mentions", id).await?);
        }
        let preview = Preview::new(Self::EXPOSURE.title).with(say!("with"), thread.contact_name);
        Ok(preview.with(say!("note"), &self.text).with(say!("tells"), text::list(told)))
    }

    async fn run(mut self, call: &mut Call) -> Result<Message> {
        let (tx, caller) = (call.store.write().await?, call.scope.actor());
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let note =
            Message::new(tx, &thread, MessageKind::Note, text::prose("text", &self.text, NOTE_LIMIT)?).by(caller);
        self.mentions.retain(|id| *id != caller.id);
        self.mentions.sort();
        self.mentions.dedup();
        team::named(tx, &call.scope, "mentions", &self.mentions).await?;
        note.append(tx, &thread).await?;
        let text = english!("mentioned-you-in-a-note", caller = caller.name, contact_name = thread.contact_name);
        notices::tell(tx, &thread, NoticeKind::Mention, &self.mentions, &text).await?;
        Ok(note)
    }
}
