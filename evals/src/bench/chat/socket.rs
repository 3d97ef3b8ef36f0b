//! A chat client light enough that ten thousand fit beside the server.

use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use futures::{SinkExt, StreamExt};
use serde::Deserialize;
use serde_json::json;
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::{Message, client::IntoClientRequest, protocol::WebSocketConfig};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

use super::QUESTION;
use super::model::DELTAS;
use crate::world::Api;

pub struct Socket(WebSocketStream<MaybeTlsStream<TcpStream>>);

#[derive(Deserialize)]
struct Frame {
    #[serde(rename = "type")]
    kind: String,
    outcome: Option<String>,
}

impl Socket {
    pub async fn open(person: &Api) -> Result<Socket> {
        let mut request = format!("{}/api/v1/chat", person.url().replacen("http", "ws", 1)).into_client_request()?;
        request.headers_mut().insert("authorization", format!("Bearer {}", person.token).parse()?);
        let config = WebSocketConfig::default().read_buffer_size(4096);
        let mut socket = Socket(tokio_tungstenite::connect_async_with_config(request, Some(config), true).await?.0);
        while socket.next().await?.kind != "ready" {}
        Ok(socket)
    }

    /// A whole turn, which must hold every delta and this many successful tool calls. Gives the first delta's time.
    pub async fn turn(&mut self, tools: usize) -> Result<Instant> {
        let frame = json!({ "type": "message", "id": rand::random::<u64>().to_string(), "text": QUESTION });
        self.0.send(Message::text(frame.to_string())).await?;
        let (mut first, mut seen) = (None, (0, 0));
        loop {
            let frame = self.next().await?;
            match &*frame.kind {
                "delta" => (first, seen.0) = (first.or_else(|| Some(Instant::now())), seen.0 + 1),
                "tool" if frame.outcome.as_deref() == Some("ok") => seen.1 += 1,
                "error" => bail!("the server refused the message"),
                "turnEnd" => break,
                _ => {}
            }
        }
        ensure!(seen == (DELTAS, tools), "a turn had {} deltas and {} tool calls", seen.0, seen.1);
        first.context("no delta came")
    }

    pub async fn is_open(&mut self) -> Result<()> {
        self.0.send(Message::text("{}")).await?;
        while self.next().await?.kind != "error" {}
        Ok(())
    }

    async fn next(&mut self) -> Result<Frame> {
        loop {
            let message = tokio::time::timeout(crate::PATIENCE, self.0.next()).await?;
            if let Message::Text(text) = message.context("the socket closed")?? {
                return Ok(serde_json::from_str(&text)?);
            }
        }
    }
}
