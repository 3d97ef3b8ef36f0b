//! A connected channel, from the provider's side: customers write to it, in each provider's own format.
//!
//! ```ignore
//! let line = agency.line(&world, "whatsapp").await?;
//! let thread = line.write(&agency, "15550100123", "Ana", "Hello").await?;
//! ```

use anyhow::{Context, Result, ensure};
use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_core::App;
use hmac::{Hmac, Mac};
use reqwest::RequestBuilder;
use serde_json::{Value, json};

use super::{Api, World, eventually, http_client};

#[derive(Clone)]
pub struct Line {
    pub slug: String,
    pub url: String,
    /// The number, number id or Page that deliveries name.
    pub receiver: String,
    /// What proves a delivery.
    pub secret: String,
    /// For its clock.
    app: App,
    http: reqwest::Client,
}

impl Api {
    /// Connects WhatsApp, Messenger, Twilio or Telegram so that it can receive.
    pub async fn line(&self, world: &World, slug: &str) -> Result<Line> {
        self.line_with(world, slug, json!({})).await
    }

    /// With some values other than the usual ones.
    pub async fn line_with(&self, world: &World, slug: &str, other: Value) -> Result<Line> {
        let mut values = world.full_values(slug);
        other.as_object().into_iter().flatten().for_each(|(name, value)| values[name] = value.clone());
        let state = self.call("installModule", json!({ "slug": slug, "values": values })).await?;
        let url = state["webhookUrl"].as_str().with_context(|| format!("{slug} has no webhook: {state}"))?;
        let first = |names: &[&str]| names.iter().find_map(|name| values[name].as_str()).unwrap_or_default();
        let mut secret = first(&["appSecret", "authToken"]).to_owned();
        if slug == "telegram" {
            let registered = async || Ok(world.providers.object(slug, "bot").filter(|hook| hook["url"] == url));
            secret = eventually("setWebhook", registered).await?["token"].as_str().context("no token")?.to_owned();
        }
        Line::new(
            world.app()?,
            slug,
            url,
            &first(&["phoneNumberId", "instagramId", "pageId", "from"]).replace(' ', ""),
            &secret,
        )
    }
}

impl Line {
    pub fn new(app: &App, slug: &str, url: &str, receiver: &str, secret: &str) -> Result<Self> {
        let (slug, url, receiver, secret) = (slug.into(), url.into(), receiver.into(), secret.into());
        Ok(Self { slug, url, receiver, secret, app: app.clone(), http: http_client()? })
    }

    /// The same webhook, for another number.
    #[must_use]
    pub fn to(&self, receiver: &str) -> Self {
        Self { receiver: receiver.to_owned(), ..self.clone() }
    }

    /// A customer writes. Gives the thread once `reader`, in whose account it belongs, sees the message as its latest.
    pub async fn write(&self, reader: &Api, from: &str, name: &str, text: &str) -> Result<Value> {
        self.deliver(&self.text(from, name, text)).await?;
        let is_it = |thread: &&Value| {
            thread["channel"] == *self.slug
                && thread["address"].as_str().map(digits) == Some(digits(from))
                && thread["preview"] == text.chars().take(120).collect::<String>()
        };
        eventually(&format!("the message “{text}”"), async || {
            let list = reader.call("listThreads", json!({})).await?;
            Ok(list["threads"].as_array().into_iter().flatten().find(is_it).cloned())
        })
        .await
    }

    /// The payload of a new text. `from` is a phone number or a chat's id.
    pub fn text(&self, from: &str, name: &str, text: &str) -> Value {
        let content = match self.slug.as_str() {
            "whatsapp" => json!({ "type": "text", "text": { "body": text } }),
            "twilio" => json!({ "Body": text }),
            _ => json!({ "text": text }),
        };
        self.message(from, name, content)
    }

    /// The payload of a new photo, which is one of [`crate::providers::media`].
    pub fn photo(&self, from: &str, file: &str) -> Value {
        let at_twilio = format!("https://api.twilio.com/2010-04-01/Accounts/AC1/Messages/MM1/Media/{file}");
        let at_meta = format!("https://scontent.xx.fbcdn.net/v/{file}?oh=signed");
        let content = match self.slug.as_str() {
            "whatsapp" => json!({ "type": "image", "image": { "id": format!("media-{file}") } }),
            "messenger" => json!({ "attachments": [{ "type": "image", "payload": { "url": at_meta } }] }),
            "twilio" => json!({ "NumMedia": "1", "MediaUrl0": at_twilio, "MediaContentType0": "image/png" }),
            _ => json!({ "photo": [{ "file_id": "thumbnail" }, { "file_id": file }] }),
        };
        self.message(from, "Ana", content)
    }

    /// The payload of a new message, with `content` laid over the provider's own keys for it.
    pub fn message(&self, from: &str, name: &str, content: Value) -> Value {
        let (id, from, now) = (rand::random::<u32>(), digits(from), self.app.now().millis());
        let with = |mut message: Value| {
            content.as_object().into_iter().flatten().for_each(|(key, value)| message[key] = value.clone());
            message
        };
        match self.slug.as_str() {
            "whatsapp" => self.change(json!({
                "contacts": [{ "wa_id": from, "profile": { "name": name } }],
                "messages": [with(json!({ "id": format!("wamid.in{id}"), "from": from, "timestamp": (now / 1000).to_string() }))],
            })),
            "messenger" | "instagram" => self.messaging(from, "message", with(json!({ "mid": format!("m_in{id}") }))),
            "twilio" => with(json!({
                "MessageSid": format!("SM{id:032x}"), "SmsStatus": "received", "From": format!("+{from}"), "To": self.receiver,
            })),
            _ => {
                let person = json!({ "id": from.parse::<i64>().unwrap_or_default(), "first_name": name });
                let message = with(json!({ "message_id": id, "date": now / 1000, "chat": person, "from": person }));
                json!({ "update_id": id, "message": message })
            }
        }
    }

    /// The payload that says `sent`, `delivered`, `read` or, with the provider's `code`, `failed`. Telegram has none.
    pub fn receipt(&self, to: &str, id: &str, status: &str, code: Option<u32>) -> Value {
        let (to, now) = (digits(to), self.app.now().millis());
        match (self.slug.as_str(), status) {
            ("whatsapp", _) => self.change(json!({ "statuses": [{
                "id": id, "status": status, "recipient_id": to, "timestamp": (now / 1000).to_string(),
                "errors": Vec::from_iter(code.map(|code| json!({ "code": code, "title": "Message undeliverable" }))),
            }] })),
            ("messenger", "read") => self.messaging(to, "read", json!({ "watermark": now })),
            ("messenger", _) => self.messaging(to, "delivery", json!({ "mids": [id], "watermark": now })),
            _ => json!({
                "MessageSid": id, "MessageStatus": status, "From": self.receiver, "To": format!("+{to}"),
                "ErrorCode": code.map(|code| code.to_string()),
            }),
        }
    }

    /// Delivers a payload, which must be acknowledged.
    pub async fn deliver(&self, payload: &Value) -> Result<()> {
        let response = self.request(payload)?.send().await?;
        ensure!(response.status() == 200, "the delivery got {}: {}", response.status(), response.text().await?);
        Ok(())
    }

    /// The signed request.
    pub fn request(&self, payload: &Value) -> Result<RequestBuilder> {
        let (request, key) = (self.http.post(&self.url), self.secret.as_bytes());
        Ok(match self.slug.as_str() {
            "telegram" => request.header("x-telegram-bot-api-secret-token", &self.secret).json(payload),
            "twilio" => {
                let fields = payload.as_object().into_iter().flatten();
                let mut fields: Vec<_> = fields.filter_map(|(name, value)| Some((name, value.as_str()?))).collect();
                fields.sort();
                let signed = fields.iter().fold(self.url.clone(), |text, (name, value)| text + name.as_str() + *value);
                let mac = Hmac::<sha1::Sha1>::new_from_slice(key)?.chain_update(signed).finalize();
                request.header("x-twilio-signature", BASE64_STANDARD.encode(mac.into_bytes())).form(&fields)
            }
            _ => {
                let mac = Hmac::<sha2::Sha256>::new_from_slice(key)?.chain_update(payload.to_string()).finalize();
                request.header("x-hub-signature-256", format!("sha256={}", hex::encode(mac.into_bytes()))).json(payload)
            }
        })
    }

    fn change(&self, mut value: Value) -> Value {
        value["messaging_product"] = "whatsapp".into();
        value["metadata"] = json!({ "phone_number_id": self.receiver });
        json!({ "object": "whatsapp_business_account", "entry": [{ "changes": [{ "field": "messages", "value": value }] }] })
    }

    fn messaging(&self, from: &str, key: &str, content: Value) -> Value {
        let (page, now) = (&self.receiver, self.app.now().millis());
        let item = json!({ "sender": { "id": from }, "recipient": { "id": page }, "timestamp": now, key: content });
        json!({ "object": if self.slug == "instagram" { "instagram" } else { "page" }, "entry": [{ "id": page, "messaging": [item] }] })
    }
}

fn digits(address: &str) -> &str {
    address.trim_start_matches('+')
}
