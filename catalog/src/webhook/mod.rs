//! Proves that a delivery came from a module's provider, and reads it.

mod call;
mod content;
mod event;
mod messenger;
mod meta;
mod report;
mod rich_text;
mod scheme;
mod slack;
mod stripe;
mod telegram;
mod telegram_kinds;
mod twilio;
mod whatsapp;
mod whatsapp_kinds;

use std::num::NonZeroU16;

use http::HeaderMap;
use schemars::JsonSchema;
use secrecy::ExposeSecret;
use serde::Deserialize;
use serde_json::Value as Json;

pub use self::call::{CallStep, PhoneCall};
pub use self::event::{ChannelEvent, Happening, Incoming, Part, ReceiptStatus};
pub use self::report::{Keyword, Report, Voice};
use self::scheme::{Scheme, check_hmac, check_time, header, id_text, same};
use crate::{AddressKind, Channel, ChannelTraits, OptOut, Values};

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Webhook {
    signature: Signature,
    /// The field that holds the signing secret.
    pub secret: String,
    /// A JSON pointer to the delivery's id. A channel has none.
    #[serde(default)]
    pub(crate) id: String,
    /// Set where the deliveries are customers' messages.
    pub channel: Option<Channel>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Signature {
    Stripe,
    Slack,
    Whatsapp,
    Messenger,
    Twilio,
    Telegram,
}

/// What came to a webhook's address.
pub struct Request<'a> {
    /// The public address, with the query that was sent.
    pub url: &'a str,
    /// The address's own token, which only the server can make.
    pub token: &'a str,
    pub headers: &'a HeaderMap,
    pub body: &'a [u8],
    /// In Unix seconds.
    pub now: i64,
}

#[derive(Debug, PartialEq)]
pub enum Inbound {
    Deliveries(Vec<Delivery>),
    /// There is nothing to store, and this is to be answered.
    Probe(Json),
}

#[derive(Debug, PartialEq)]
pub struct Delivery {
    pub id: String,
    /// One sender's deliveries are to be handled in the order that they came.
    pub sender: Option<String>,
    /// For a channel, a [`Report`], which also reads as a [`ChannelEvent`].
    pub content: Json,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error("No signing secret is saved for this address yet.")]
    NoSecret,
    #[error("The delivery is not signed.")]
    Unsigned,
    #[error("The signature does not match. Check the saved signing secret.")]
    Forged,
    #[error("The signature's time is more than five minutes from this server's.")]
    Stale,
    #[error("The verify token does not match. Copy it again from the module's page.")]
    WrongToken,
    #[error("The delivery is not JSON with an id.")]
    Unreadable,
}

impl Webhook {
    /// A manifest that was written before channels had traits keeps its provider's rules.
    pub(crate) fn channel_traits(&self) -> ChannelTraits {
        let (usual, address, window_hours) = (ChannelTraits::default(), AddressKind::Phone, NonZeroU16::new(24));
        self.channel.as_ref().and_then(|channel| channel.traits).unwrap_or(match self.signature {
            Signature::Whatsapp => ChannelTraits { address, window_hours, ..usual },
            Signature::Messenger => ChannelTraits { window_hours, ..usual },
            Signature::Twilio => ChannelTraits { address, opt_out: OptOut::SmsKeywords, ..usual },
            Signature::Telegram | Signature::Stripe | Signature::Slack => usual,
        })
    }

    pub fn has_secret(&self, values: &Values) -> bool {
        self.secret(values).is_some()
    }

    /// Whether what verifies for one connection would verify for the other.
    pub fn has_same_secret(&self, one: &Values, other: &Values) -> bool {
        self.secret(one).zip(self.secret(other)).is_some_and(|(one, other)| same(one, other))
    }

    /// Reads a request, if it is genuine.
    pub fn verify(&self, values: &Values, request: &Request<'_>) -> Result<Inbound, Rejection> {
        let scheme = self.scheme();
        scheme.verify(self.secret(values).ok_or(Rejection::NoSecret)?, request)?;
        let content = scheme.content(request.body).ok_or(Rejection::Unreadable)?;
        if self.channel.is_none() {
            return self.read(content);
        }
        let events = scheme.events(&content, request.now);
        Ok(Inbound::Deliveries(events.into_iter().filter_map(Report::into_delivery).collect()))
    }

    /// Reads a request that is about a phone call, if it is genuine. `None` for any other.
    pub fn call(&self, values: &Values, request: &Request<'_>) -> Result<Option<PhoneCall>, Rejection> {
        let is_twilio = matches!(self.signature, Signature::Twilio);
        let Some(call) = is_twilio.then(|| PhoneCall::read(request.url, request.body)).flatten() else {
            return Ok(None);
        };
        self.scheme().verify(self.secret(values).ok_or(Rejection::NoSecret)?, request).map(|()| Some(call))
    }

    /// Reads content that is known to be genuine, such as what comes over a socket that we opened.
    pub fn read(&self, content: Json) -> Result<Inbound, Rejection> {
        let scheme = self.scheme();
        if let Some(answer) = scheme.answer(&content) {
            return Ok(Inbound::Probe(answer));
        }
        let id = content.pointer(&self.id).or(scheme.other_id(&content)).and_then(id_text);
        let sender = scheme.sender(&content).and_then(id_text);
        Ok(Inbound::Deliveries(vec![Delivery { id: id.ok_or(Rejection::Unreadable)?, sender, content }]))
    }

    /// Of a genuine request: the provider's ids of the accounts whose access may have changed.
    pub fn accounts_in_doubt(&self, body: &[u8]) -> Vec<String> {
        self.scheme().content(body).map(|content| self.scheme().accounts_in_doubt(&content)).unwrap_or_default()
    }

    /// The provider's id of the account that a delivery is for, where it is no channel's.
    pub fn account_of(&self, delivery: &Delivery) -> Option<String> {
        id_text(self.scheme().account(&delivery.content)?)
    }

    /// Whether the provider tests the address with a verify token before it uses it.
    pub fn has_handshake(&self) -> bool {
        matches!(self.signature, Signature::Whatsapp | Signature::Messenger)
    }

    /// The answer to a GET, if that is a handshake.
    pub fn handshake(&self, token: &str, query: &str) -> Option<Result<String, Rejection>> {
        meta::handshake(token, query).filter(|_| self.has_handshake())
    }

    /// The media type and body that tell the provider that a delivery is stored.
    pub fn acknowledgement(&self) -> (&'static str, &'static str) {
        self.scheme().acknowledgement()
    }

    /// What the provider is given on registering, from the address's own token.
    pub fn token(&self, values: &Values, ours: &str) -> String {
        self.scheme().token(self.secret(values).unwrap_or_default(), ours)
    }

    /// The number, Page or bot of these values, as events name it.
    pub fn receiver(&self, values: &Values) -> Option<String> {
        Some(self.scheme().receiver(values.get(&self.channel.as_ref()?.receiver)?.expose_secret()))
    }

    /// A customer's address as events name it, however it was typed.
    pub fn address(&self, typed: &str) -> String {
        self.scheme().address(typed)
    }

    pub(crate) fn reads_messages(&self) -> bool {
        !matches!(self.signature, Signature::Stripe | Signature::Slack)
    }

    fn scheme(&self) -> &'static dyn Scheme {
        match self.signature {
            Signature::Stripe => &stripe::Stripe,
            Signature::Slack => &slack::Slack,
            Signature::Whatsapp => &whatsapp::Whatsapp,
            Signature::Messenger => &messenger::Messenger,
            Signature::Twilio => &twilio::Twilio,
            Signature::Telegram => &telegram::Telegram,
        }
    }

    fn secret<'a>(&self, values: &'a Values) -> Option<&'a str> {
        values.get(&self.secret).map(ExposeSecret::expose_secret).filter(|secret| !secret.is_empty())
    }
}
