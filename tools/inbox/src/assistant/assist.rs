//! What a person asks the assistant for. The text goes back to them, and nothing is sent.

use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Error, Result, say, text};
use fos_setup::agents::Answerer;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Usage;
use super::request::Request;
use crate::records::Thread;

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Written {
    pub text: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct DraftReply {
    thread_id: String,
    /// What it should say or how, such as "offer Tuesday".
    instruction: Option<String>,
}

impl Action for DraftReply {
    const SPEC: Spec =
        Spec::new("draftReply", Access::Member, Risk::Write, "Have the assistant draft a reply. Nothing is sent.");
    const EXPOSURE: Exposure = Exposure::runs("Draft a reply", Authors::Others);
    type Output = Written;

    async fn run(self, call: &mut Call) -> Result<Written> {
        let typed = self.instruction.filter(|typed| !typed.trim().is_empty());
        let instruction = typed.map(|typed| text::prose("instruction", &typed, 4_000)).transpose()?;
        let (thread, answerer) = find(call, &self.thread_id).await?;
        let request =
            Request::draft(call.store.read().await?, call.scope.account(), &answerer, &thread, instruction.as_deref())
                .await?;
        write(call, &thread, &answerer, request).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SummariseThread {
    thread_id: String,
}

impl Action for SummariseThread {
    const SPEC: Spec = Spec::new(
        "summariseThread",
        Access::Member,
        Risk::Write,
        "Have the assistant summarise a thread for the team, private notes included.",
    );
    const EXPOSURE: Exposure = Exposure::runs("Summarise a conversation", Authors::Others);
    type Output = Written;

    async fn run(self, call: &mut Call) -> Result<Written> {
        let (thread, answerer) = find(call, &self.thread_id).await?;
        let request = Request::summary(call.store.read().await?, &thread).await?;
        write(call, &thread, &answerer, request).await
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct TranslateText {
    /// Its channel decides which model is used.
    thread_id: String,
    text: String,
    /// A name or a tag, such as Spanish or pt-BR.
    language: String,
}

impl Action for TranslateText {
    const SPEC: Spec =
        Spec::new("translateText", Access::Member, Risk::Write, "Have the assistant translate a message or a draft.");
    const EXPOSURE: Exposure = Exposure::runs("Translate a message", Authors::Others);
    type Output = Written;

    async fn run(self, call: &mut Call) -> Result<Written> {
        let (text, language) = (text::prose("text", &self.text, 4_096)?, text::line("language", &self.language, 60)?);
        let (thread, answerer) = find(call, &self.thread_id).await?;
        write(call, &thread, &answerer, Request::translation(&text, &language)).await
    }
}

async fn find(call: &mut Call, thread: &str) -> Result<(Thread, Answerer)> {
    let (tx, account) = (call.store.read().await?, call.scope.account());
    let thread = Thread::find(tx, &account.id, thread).await?;
    let answerer = Answerer::find(tx, account, Some(&thread.channel)).await?.ok_or_else(Answerer::missing)?;
    Ok((thread, answerer))
}

async fn write(call: &mut Call, thread: &Thread, answerer: &Answerer, request: Request) -> Result<Written> {
    let outcome = answerer.write(&mut call.store.io(), &request.system, &request.prompt).await?;
    let completion = outcome.map_err(|fault| Error::conflict(fault.message))?;
    let text =
        if completion.cut_off { say!("completion-cut-off", completion = completion.text) } else { completion.text };
    let used = Usage { assists: 1, tokens: completion.tokens.into(), ..Usage::default() };
    used.add(call.store.write().await?, &thread.account_id, call.app.now().day()).await?;
    call.audit(thread.id.clone());
    Ok(Written { text })
}
