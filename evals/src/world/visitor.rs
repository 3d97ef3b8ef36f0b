//! A business's visitor, who has no sign-in: what the chat's and the booking page's scripts ask for.

use anyhow::{Context, Result, bail, ensure};
use futures::{SinkExt, StreamExt};
use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::{Message, client::IntoClientRequest, protocol::WebSocketConfig};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

use super::{Answer, Api};

#[derive(Clone)]
pub struct Visitor {
    pub account: String,
    pub token: String,
    /// Sent as a proxy would name the visitor's network address.
    pub address: Option<String>,
    url: String,
    http: reqwest::Client,
}

impl Api {
    /// Switches on a module that needs no key.
    pub async fn switch_on(&self, slug: &str, config: Value) -> Result<Value> {
        self.call("installModule", json!({ "slug": slug, "values": {} })).await?;
        self.call("configureModule", json!({ "slug": slug, "config": config })).await
    }

    /// Someone on this account's public pages, who has not opened its chat.
    pub fn passer_by(&self) -> Visitor {
        let (account, url, http) = (self.account_id.clone(), self.url().to_owned(), self.http().clone());
        Visitor { account, token: String::new(), address: None, url, http }
    }

    /// Someone who has opened this account's chat.
    pub async fn visitor(&self) -> Result<Visitor> {
        let visitor = self.passer_by();
        let Answer { body, .. } = visitor.post(&visitor.site("visitors"), &json!({})).await?;
        let token = body["token"].as_str().with_context(|| format!("no token came: {body}"))?.to_owned();
        Ok(Visitor { token, ..visitor })
    }
}

impl Visitor {
    /// The same visitor, on another node.
    #[must_use]
    pub fn at(&self, url: &str) -> Visitor {
        Visitor { url: url.to_owned(), ..self.clone() }
    }

    pub fn site(&self, rest: &str) -> String {
        format!("/site/{}/{rest}", self.account)
    }

    pub fn booking(&self, rest: &str) -> String {
        format!("/book/{}/{rest}", self.account)
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.http.request(method, format!("{}{path}", self.url)).bearer_auth(&self.token);
        self.address.iter().fold(request, |request, address| request.header("x-forwarded-for", address))
    }

    /// A body that is not JSON comes as a string.
    pub async fn answer(request: RequestBuilder) -> Result<Answer> {
        let response = request.send().await?;
        let (status, text) = (response.status().as_u16(), response.text().await?);
        Ok(Answer { status, body: serde_json::from_str(&text).unwrap_or(Value::String(text)) })
    }

    pub async fn get(&self, path: &str) -> Result<Answer> {
        Self::answer(self.request(Method::GET, path)).await
    }

    pub async fn post(&self, path: &str, body: &Value) -> Result<Answer> {
        Self::answer(self.request(Method::POST, path).json(body)).await
    }

    /// As [`Visitor::post`], for a request that must succeed.
    pub async fn call(&self, path: &str, body: Value) -> Result<Value> {
        let Answer { status, body } = self.post(path, &body).await?;
        ensure!(status < 300, "{path} answered {status}: {body}");
        Ok(body)
    }

    pub async fn say(&self, text: &str) -> Result<()> {
        self.call(&self.site("messages"), json!({ "text": text })).await.map(drop)
    }

    /// The chat, as someone sees it who is looking at it.
    pub async fn read(&self) -> Result<Value> {
        self.call(&self.site("read?looking=true"), json!({})).await
    }

    /// `query` has `from` and `until`, and may name a `service` and `staff`.
    pub async fn times(&self, query: &str) -> Result<Vec<jiff::Timestamp>> {
        let Answer { status, mut body } = self.get(&self.booking(&format!("times?{query}"))).await?;
        ensure!(status == 200, "the free times were answered {status}: {body}");
        Ok(serde_json::from_value(body["times"].take())?)
    }

    /// Gives the path of the appointment's own page.
    pub async fn book(&self, request: Value) -> Result<String> {
        let booked = self.call(&self.booking("appointments"), request).await?;
        Ok(booked["path"].as_str().context("no path came")?.to_owned())
    }

    /// Opens the chat's socket.
    pub async fn listen(&self) -> Result<Listener> {
        let mut listener = Listener::open(&format!("{}{}", self.url, self.site("live")), &[]).await?;
        listener.0.send(Message::text(&*self.token)).await?;
        listener.until("changed").await.map(|()| listener)
    }
}

/// A socket that is only listened to. Ten thousand fit beside the server.
pub struct Listener(WebSocketStream<MaybeTlsStream<TcpStream>>);

impl Listener {
    pub async fn open(url: &str, headers: &[(&'static str, &str)]) -> Result<Listener> {
        let mut request = url.replacen("http", "ws", 1).into_client_request()?;
        for (name, value) in headers {
            request.headers_mut().insert(*name, value.parse()?);
        }
        let config = WebSocketConfig::default().read_buffer_size(1024);
        Ok(Listener(tokio_tungstenite::connect_async_with_config(request, Some(config), true).await?.0))
    }

    /// Reads up to a frame that holds `words`.
    pub async fn until(&mut self, words: &str) -> Result<()> {
        self.read_to(|frame| frame.to_text().is_ok_and(|text| text.contains(words))).await
    }

    pub async fn ping(&mut self) -> Result<()> {
        self.0.send(Message::Ping(Vec::new().into())).await?;
        self.read_to(Message::is_pong).await
    }

    async fn read_to(&mut self, is_it: impl Fn(&Message) -> bool) -> Result<()> {
        let deadline = tokio::time::Instant::now() + crate::PATIENCE;
        while let Some(frame) = tokio::time::timeout_at(deadline, self.0.next()).await.context("no such frame came")? {
            if is_it(&frame?) {
                return Ok(());
            }
        }
        bail!("the socket closed")
    }
}
