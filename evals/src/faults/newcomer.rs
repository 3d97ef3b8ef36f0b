//! The concierge's load: one new agency after another adds clients, approves a card and connects Stripe.

use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};
use tokio_tungstenite::tungstenite;

use super::{
    ledger::{Entry, Kind, event_mark},
    stage::{CleanError, Life, Pulse, Stage},
};
use crate::world::{Api, Chat, Frames, World};

/// How an error frame or a close frame says that the failure is the server's.
const SERVER_FAILED: &str = "Something went wrong on the server";
/// What a turn says after too many interruptions.
const GAVE_UP: &str = "*Something went wrong on our side*";

pub(super) async fn keep_arriving(stage: &Stage, world: &World) -> Result<()> {
    loop {
        let mut newcomer = Newcomer::arrive(stage, &world.platform).await?;
        newcomer.set_up(world.good_values("stripe")).await?;
        let account = &newcomer.api.account_id;
        for event in newcomer.seen.iter() {
            stage.record(Entry::new(Kind::Event, &event_mark(account, event), account));
        }
        if stage.over.load(SeqCst) {
            return Ok(());
        }
    }
}

struct Newcomer<'a> {
    stage: &'a Stage,
    name: String,
    api: Api,
    socket: Option<(Life, Chat)>,
    /// The numbered events, from every socket that it has had.
    seen: Frames,
}

impl<'a> Newcomer<'a> {
    async fn arrive(stage: &'a Stage, platform: &Api) -> Result<Self> {
        let name = stage.mark();
        let id = create(stage, platform, "createAccount", json!({ "name": name, "entitlements": ["stripe"] }), "id");
        let mut api = platform.entering(&id.await?);
        stage.record(Entry::new(Kind::Account, &name, &platform.account_id));
        let admin = json!({ "name": "Admin", "role": "agency_admin" });
        api.token = create(stage, &api, "createApiToken", admin, "token").await?;
        Ok(Newcomer { stage, name, api, socket: None, seen: Frames::default() })
    }

    /// Leaves early if the server gives a turn up.
    async fn set_up(&mut self, keys: Value) -> Result<()> {
        let [first, second, third] = [(); 3].map(|()| self.stage.mark());
        let both = [(Kind::ToolCall, first.as_str()), (Kind::ToolCall, second.as_str())];
        let name = self.name.clone();
        let _finished =
            self.turn(json!({ "type": "message", "text": format!("Add {first} and {second}") }), &both).await?
                && self.turn(json!({ "type": "message", "text": format!("Sell to {third}") }), &[]).await?
                && self.answer("approval", "choice", json!("approve"), (Kind::Approval, &third)).await?
                && self.turn(json!({ "type": "open", "slug": "stripe" }), &[]).await?
                && self.answer("credentials", "values", keys, (Kind::KeyCard, &name)).await?;
        Ok(())
    }

    async fn answer(&mut self, kind: &str, key: &str, answer: Value, effect: (Kind, &str)) -> Result<bool> {
        let card = self.seen.open_card().filter(|card| card["kind"] == kind);
        let card = card.with_context(|| format!("no {kind} card is open after{}", self.seen))?;
        let frame = json!({ "type": "submit", "cardId": card["cardId"], key: answer });
        self.turn(frame, &[effect]).await
    }

    /// Sees one input through to its `turnEnd`. False if the server said that it gave up.
    async fn turn(&mut self, mut frame: Value, effects: &[(Kind, &str)]) -> Result<bool> {
        let (stage, id, start) = (self.stage, self.stage.mark(), self.seen.len());
        frame["id"] = json!(id);
        stage.persist(async |life: &Life| self.attempt(life, &frame).await.map_err(tell_clean)).await?;
        stage.pulse(Pulse::TurnEnded);

        let account = &self.api.account_id;
        let in_doubt = !self.seen.since(start).like(json!({ "role": "notice", "text": GAVE_UP })).is_empty();
        stage.record(Entry::new(Kind::Turn, &id, account));
        for (kind, mark) in effects {
            stage.record(Entry { in_doubt, ..Entry::new(*kind, mark, account) });
        }
        Ok(!in_doubt)
    }

    /// Sends the input on every new socket, acknowledged or not: the server must know its id.
    async fn attempt(&mut self, life: &Life, frame: &Value) -> Result<()> {
        let mut chat = match self.socket.take() {
            Some((opened_in, chat)) if opened_in == *life => chat,
            _ => self.api.at(&life.url).chat_after(self.seen.last_seq()).await?,
        };
        let outcome = async {
            if chat.frames.like(json!({ "type": "turnEnd", "id": frame["id"] })).is_empty() {
                chat.turn(frame.clone()).await?;
            }
            anyhow::Ok(())
        };
        let outcome = outcome.await;
        self.seen.0.extend(chat.frames.0.drain(..).filter(|frame| frame["seq"].is_u64()));
        outcome.map(|()| self.socket = Some((life.clone(), chat)))
    }
}

fn tell_clean(error: anyhow::Error) -> anyhow::Error {
    let is_clean = match error.downcast_ref() {
        Some(tungstenite::Error::Http(refusal)) => refusal.status().is_server_error(),
        _ => format!("{error:#}").contains(SERVER_FAILED),
    };
    if is_clean { error.context(CleanError) } else { error }
}

/// Runs an action that must succeed, and returns one field of its output.
async fn create(stage: &Stage, api: &Api, action: &str, input: Value, field: &str) -> Result<String> {
    let key = stage.mark();
    let answer = stage.send(|url| Ok(api.at(url).request(action).header("idempotency-key", &key).json(&input))).await?;
    ensure!(answer.status == 200, "{action} got {}: {}", answer.status, answer.body);
    answer.body[field].as_str().map(str::to_owned).ok_or_else(|| anyhow!("{action} gave no {field}"))
}
