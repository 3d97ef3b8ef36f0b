//! A person at the chat socket. It keeps every frame, for judging.

use std::{
    ops::Deref,
    sync::atomic::{AtomicU64, Ordering},
};

use anyhow::{Context, Result, bail, ensure};
use futures::{SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::{net::TcpStream, time::timeout};
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream,
    tungstenite::{Message, client::IntoClientRequest},
};

use super::World;
use crate::PATIENCE;

/// More cards than any walk has.
const MAX_CARDS: usize = 100;

pub struct Chat {
    socket: WebSocketStream<MaybeTlsStream<TcpStream>>,
    /// Everything received so far, replay included.
    pub frames: Frames,
    /// The ids of the inputs that were sent, in order.
    pub sent: Vec<String>,
    /// How long a wait for a frame may last.
    pub patience: std::time::Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Frames(pub Vec<Value>);

impl Chat {
    /// Connects to an `http://` URL, and reads up to `ready`.
    pub async fn connect(url: &str, headers: &[(&'static str, &str)]) -> Result<Chat> {
        let mut request = url.replacen("http", "ws", 1).into_client_request()?;
        for (name, value) in headers {
            request.headers_mut().insert(*name, value.parse()?);
        }
        let (socket, _) =
            timeout(PATIENCE, tokio_tungstenite::connect_async_with_config(request, None, true)).await??;
        let mut chat = Chat { socket, frames: Frames::default(), sent: Vec::new(), patience: PATIENCE };
        chat.until(json!({ "type": "ready" })).await?;
        Ok(chat)
    }

    pub async fn say(&mut self, text: &str) -> Result<Frames> {
        self.turn(json!({ "type": "message", "text": text })).await
    }

    /// Answers the open card with one of its choices.
    pub async fn choose(&mut self, choice: &str) -> Result<Frames> {
        self.turn(json!({ "type": "submit", "cardId": self.card()?["cardId"], "choice": choice })).await
    }

    /// Fills in the open card.
    pub async fn submit(&mut self, values: Value) -> Result<Frames> {
        self.turn(json!({ "type": "submit", "cardId": self.card()?["cardId"], "values": values })).await
    }

    /// Clicks a module on the checklist.
    pub async fn open(&mut self, slug: &str) -> Result<Frames> {
        self.turn(json!({ "type": "open", "slug": slug })).await
    }

    /// Answers every card as a willing person does: good keys, default settings, and no optional extras.
    /// It stops at a Connect button, which takes a browser, and at the rehearsal, which follows the finish.
    pub async fn finish(&mut self, world: &World) -> Result<Frames> {
        let start = self.frames.len();
        for _ in 0..MAX_CARDS {
            let Some(card) =
                self.card().ok().filter(|card| card["connectPath"].is_null() && card["action"] != "rehearse")
            else {
                return Ok(self.frames.since(start));
            };
            match (card["kind"].as_str(), card["slug"].as_str()) {
                (Some("choice"), _) => self.choose("auto").await?,
                (Some("credentials"), Some(slug)) => self.submit(world.full_values(slug)).await?,
                (Some("form"), _) if matches!(card["action"].as_str(), Some("createAccount" | "readWebsite")) => {
                    self.choose("skip").await?
                }
                (Some("settings"), Some("review-request")) => {
                    self.submit(json!({ "reviewUrl": "https://reviews.example" })).await?
                }
                (Some("settings"), Some("missed-call")) => {
                    self.submit(json!({ "forwardTo": "+1 555 010 0777" })).await?
                }
                (Some("settings" | "form"), _) => self.submit(json!({})).await?,
                _ => bail!("the walk met a card that it cannot answer: {card}"),
            };
            if let Ok(card) = self.card() {
                ensure!(card["error"].is_null(), "a good answer was refused: {}", card["error"]);
            }
        }
        bail!("the walk did not end after {MAX_CARDS} cards")
    }

    /// The open card.
    pub fn card(&self) -> Result<Value> {
        self.frames.open_card().cloned().context("no card is open")
    }

    /// Sends an input and reads to the end of its turn. An `error` frame fails it.
    pub async fn turn(&mut self, frame: Value) -> Result<Frames> {
        let frames = self.attempt(frame).await?;
        match frames.last() {
            Some(last) if last["type"] == "error" => bail!("the server refused the input: {}", last["message"]),
            _ => Ok(frames),
        }
    }

    /// Sends an input and reads up to its `turnEnd`, or an `error`.
    pub async fn attempt(&mut self, frame: Value) -> Result<Frames> {
        let id = self.start(frame).await?;
        self.read_until(|frame| frame["type"] == "error" || (frame["type"] == "turnEnd" && frame["id"] == id)).await
    }

    /// Sends an input, with a fresh id unless it has one, and returns that id.
    pub async fn start(&mut self, mut frame: Value) -> Result<String> {
        static SERIAL: AtomicU64 = AtomicU64::new(1);
        let fresh = || format!("input-{}", SERIAL.fetch_add(1, Ordering::Relaxed));
        let id = frame["id"].as_str().map_or_else(fresh, str::to_owned);
        frame["id"] = json!(id);
        self.sent.push(id.clone());
        self.send_text(&frame.to_string()).await?;
        Ok(id)
    }

    /// Ends the connection with no closing handshake, as a lost network does.
    pub async fn hang_up(&mut self) {
        // The server may have gone first.
        let _ = tokio::io::AsyncWriteExt::shutdown(self.socket.get_mut()).await;
    }

    pub async fn cancel(&mut self) -> Result<()> {
        self.send_text(r#"{"type":"cancel"}"#).await
    }

    pub async fn send_text(&mut self, text: &str) -> Result<()> {
        self.send(Message::text(text)).await
    }

    pub async fn send(&mut self, message: Message) -> Result<()> {
        Ok(self.socket.send(message).await?)
    }

    /// Reads up to a frame that [`fits`] the pattern, and returns all that it read.
    pub async fn until(&mut self, pattern: Value) -> Result<Frames> {
        self.read_until(|frame| fits(frame, &pattern)).await.with_context(|| format!("while waiting for {pattern}"))
    }

    /// Reads up to the end of an input's turn, unless that has been read already.
    pub async fn wait_for_turn(&mut self, id: &str) -> Result<()> {
        let end = json!({ "type": "turnEnd", "id": id });
        if self.frames.like(end.clone()).is_empty() {
            self.until(end).await?;
        }
        Ok(())
    }

    /// Reads until the server closes the socket, and returns its close code and reason.
    pub async fn closed(&mut self) -> Result<Option<(u16, String)>> {
        loop {
            match timeout(PATIENCE, self.socket.next()).await.context("the socket stayed open")? {
                Some(Ok(Message::Text(text))) => self.frames.0.push(serde_json::from_str(&text)?),
                Some(Ok(Message::Close(close))) => {
                    return Ok(close.map(|close| (close.code.into(), close.reason.to_string())));
                }
                Some(Ok(_)) => {}
                Some(Err(_)) | None => return Ok(None),
            }
        }
    }

    async fn read_until(&mut self, wanted: impl Fn(&Value) -> bool) -> Result<Frames> {
        let start = self.frames.len();
        // One deadline for all, or the server's pings would keep a lost wait alive.
        let deadline = tokio::time::Instant::now() + self.patience;
        loop {
            let Ok(message) = tokio::time::timeout_at(deadline, self.socket.next()).await else {
                bail!("the server went quiet after {}", self.frames.since(start));
            };
            match message.context("the socket closed")?? {
                Message::Text(text) => self.frames.0.push(serde_json::from_str(&text)?),
                Message::Close(close) => bail!("the server closed the socket: {close:?}"),
                _ => continue,
            }
            if self.frames.last().is_some_and(&wanted) {
                return Ok(self.frames.since(start));
            }
        }
    }
}

impl Frames {
    /// The frames that [`fits`] the pattern.
    pub fn like(&self, pattern: Value) -> Vec<&Value> {
        self.iter().filter(|frame| fits(frame, &pattern)).collect()
    }

    /// The events of the log, without the frames that are not stored.
    pub fn stored(&self) -> Vec<&Value> {
        self.iter().filter(|frame| frame["seq"].is_u64()).collect()
    }

    pub fn last_seq(&self) -> u64 {
        self.iter().rev().find_map(|frame| frame["seq"].as_u64()).unwrap_or(0)
    }

    pub fn open_card(&self) -> Option<&Value> {
        let card = self.iter().rfind(|frame| frame["type"] == "card")?;
        self.like(json!({ "type": "cardClosed", "cardId": card["cardId"] })).is_empty().then_some(card)
    }

    pub(crate) fn since(&self, start: usize) -> Frames {
        Frames(self[start..].to_vec())
    }
}

impl Deref for Frames {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0
    }
}

/// One frame a line.
impl std::fmt::Display for Frames {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.iter().try_for_each(|frame| write!(f, "\n{frame}"))
    }
}

#[track_caller]
pub fn assert_fits(value: &Value, pattern: Value) {
    assert!(fits(value, &pattern), "{value} does not fit {pattern}");
}

/// Whether `value` holds all that `pattern` does. An object may have more keys, and an array more
/// items. A pattern `"*words*"` fits any string that contains the words, in any case.
pub fn fits(value: &Value, pattern: &Value) -> bool {
    match (value, pattern) {
        (Value::Object(_), Value::Object(pattern)) => pattern.iter().all(|(key, wanted)| fits(&value[key], wanted)),
        (Value::Array(items), Value::Array(pattern)) => {
            pattern.iter().all(|wanted| items.iter().any(|item| fits(item, wanted)))
        }
        (Value::String(text), Value::String(pattern)) => {
            match pattern.strip_prefix('*').and_then(|rest| rest.strip_suffix('*')) {
                Some(words) => text.to_lowercase().contains(&words.to_lowercase()),
                None => text == pattern,
            }
        }
        _ => value == pattern,
    }
}
