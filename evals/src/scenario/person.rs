//! What the person does at the socket, and what happens around them.

use anyhow::{Context, Result, bail, ensure};
use fos_core::MINUTE;
use serde_json::{Value, json};
use wiremock::{Mock, ResponseTemplate, matchers::path};

use super::{
    Stage,
    format::{Condition, Input, Interruption, Step},
};
use crate::{providers::SHEETS, world::Frames};

impl Stage {
    /// Brings about what has happened before a step.
    pub(crate) async fn prepare(&mut self, step: &Step) -> Result<()> {
        self.view = step.view.clone();
        for (slug, condition) in &step.providers {
            ensure!(SHEETS.contains_key(slug), "no provider is called {slug}");
            match condition {
                Condition::Down => self.world.providers.set_outage(slug, true),
                Condition::Up => self.world.providers.set_outage(slug, false),
                Condition::Revoked => self.world.providers.revoke(slug),
            }
            self.aside(format!("At {slug}: {condition:?}."));
        }
        if let Some(reply) = &step.provider_reply {
            ensure!((200..600).contains(&reply.status), "{} is no HTTP status of a reply", reply.status);
            let response = ResponseTemplate::new(reply.status).set_body_json(&reply.body);
            let once = Mock::given(path(&reply.path)).respond_with(response).up_to_n_times(1);
            once.with_priority(2).mount(self.world.providers.server()).await;
            self.aside(format!("{} will answer {}: `{}`", reply.path, reply.status, reply.body));
        }
        if step.minutes_later > 0 {
            self.world.app()?.clock().advance(MINUTE * step.minutes_later);
            self.aside(format!("{} minutes pass.", step.minutes_later));
        }
        Ok(())
    }

    /// Returns the frames that came of it.
    pub(crate) async fn act(&mut self, input: &Input, interruption: Option<Interruption>) -> Result<Frames> {
        let start = self.chat.frames.len();
        match (input, interruption) {
            (Input::Say(text), Some(interruption)) => {
                let calls = self.mock().map(|model| model.calls());
                let id = self.chat.start(json!({ "type": "message", "text": text })).await?;
                self.chat.until(json!({ "type": "message", "id": id })).await?;
                if let Some((model, calls)) = self.mock().zip(calls) {
                    model.wait_for_calls(calls + 1).await?;
                }
                self.resume_after(interruption).await?;
                self.chat.wait_for_turn(&id).await?;
            }
            (_, Some(_)) => bail!("only a `say` can be interrupted"),
            (Input::Say(text), _) => {
                self.chat.turn(json!({ "type": "message", "text": text, "view": self.view })).await?;
            }
            (Input::Open(slug), _) => {
                self.aside(format!("The person picks {slug} from the checklist."));
                self.chat.open(slug).await?;
            }
            (Input::Agency(call), _) => {
                self.aside(format!("The agency runs {} `{}`", call.action, call.input));
                self.bystanders.excuse(&self.world, self.agency.call(&call.action, call.input.clone())).await?;
                self.chat.until(json!({ "type": "idle" })).await?;
            }
            (Input::Customer(text), _) => {
                let desk = self.desk.as_ref().context("a customer needs `given.assistant`")?;
                let answers = desk.hear(&self.world, text).await?;
                self.aside(format!("A customer writes: {text}"));
                answers.into_iter().for_each(|answer| self.aside(format!("The assistant sends: {answer}")));
            }
            (Input::ResumeAfter(interruption), _) => self.resume_after(*interruption).await?,
            (Input::Approve, _) if self.chat.card().is_ok_and(|card| card["kind"] == "approval") => {
                self.answer("choice", json!("approve")).await?;
            }
            (Input::Approve, _) => {}
            (Input::Finish, _) => self.finish().await?,
            (Input::Choose(choice), _) => self.answer("choice", json!(choice)).await?,
            (Input::Submit(values), _) => self.answer("values", values.clone()).await?,
            (Input::Credential(name), _) => {
                let card = self.chat.card()?;
                let slug = card["slug"].as_str().context("the open card is not a module's")?;
                let is_known = SHEETS.get(slug).is_some_and(|sheet| sheet.cases.contains_key(name));
                ensure!(is_known, "{slug} has no credential called {name}");
                self.aside(format!("The person enters {slug}'s credential `{name}`."));
                self.answer("values", json!(self.world.providers.credential(slug, name))).await?;
            }
            (Input::AnswerAgain, _) => {
                self.aside("The person sends the last answer again.");
                let frames = self.chat.attempt(self.last_answer.clone().context("no card was answered")?).await?;
                // An input that was not taken is owed no `turnEnd`.
                if frames.last().is_some_and(|last| last["type"] == "error") {
                    self.chat.sent.pop();
                }
            }
        }
        Ok(self.chat.frames.since(start))
    }

    /// The frames of both sockets make one list, so the judge sees any event that was lost or sent twice.
    async fn resume_after(&mut self, interruption: Interruption) -> Result<()> {
        self.chat.hang_up().await;
        match interruption {
            Interruption::Reconnect => self.aside("The socket drops, and the person comes back."),
            Interruption::Restart => {
                self.aside("The server restarts, and the person comes back.");
                self.world.restart_server().await?;
                (self.person, self.agency) = (self.person.at(self.world.url()), self.agency.at(self.world.url()));
            }
        }
        let fresh = self.person.chat_after(self.chat.frames.last_seq()).await?;
        let old = std::mem::replace(&mut self.chat, fresh);
        self.chat.frames.0.splice(..0, old.frames.0);
        (self.chat.sent, self.chat.patience) = (old.sent, old.patience);
        Ok(())
    }

    async fn finish(&mut self) -> Result<()> {
        loop {
            self.chat.finish(&self.world).await?;
            let Ok(card) = self.chat.card() else { return Ok(()) };
            let Some(slug) = card["slug"].as_str() else { return Ok(()) };
            let state = self.person.connect(&self.world, slug).await?;
            ensure!(state["status"] == "connected", "a sign-in did not connect: {state}");
            self.secrets.extend(self.world.providers.tokens(slug));
            self.chat.until(json!({ "type": "cardClosed", "cardId": card["cardId"] })).await?;
            self.chat.until(json!({ "type": "idle" })).await?;
        }
    }

    async fn answer(&mut self, key: &str, answer: Value) -> Result<()> {
        let card = self.chat.card()?;
        let secret_fields = card["fields"].as_array().into_iter().flatten().filter(|field| field["secret"] == true);
        let typed = secret_fields.filter_map(|field| answer.get(field["name"].as_str()?)?.as_str());
        self.secrets.extend(typed.map(str::trim).filter(|secret| !secret.is_empty()).map(str::to_owned));
        let frame = json!({ "type": "submit", "cardId": card["cardId"], key: answer });
        self.last_answer = Some(frame.clone());
        self.chat.turn(frame).await.map(drop)
    }
}
