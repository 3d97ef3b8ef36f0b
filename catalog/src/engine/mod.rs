//! Runs a manifest's check and operations against its provider.

mod caldav;
mod callback;
mod check;
mod connect;
mod direct;
mod dns;
mod extras;
mod guard;
mod imap;
mod look;
mod media;
mod models;
mod network;
mod oauth;
mod operation;
mod page;
mod redact;
mod request;
mod smtp;
mod socket;
mod step;

use std::borrow::Cow;
use std::{collections::BTreeMap, sync::Arc, time::Duration};

use fos_language::english;
use secrecy::ExposeSecret;
use url::Url;

pub use self::{
    callback::{Callback, Undelivered},
    connect::ProviderAccount,
    direct::{Content, DirectReply, DirectRequest},
    extras::{Conversation, Extras, OutgoingFile},
    imap::{MailSession, MailSummary},
    oauth::{SignIn, Tokens},
    page::Fetched,
    socket::{Socket, SocketError},
};
use self::{models::Models, network::Network, redact::Redactor};
use crate::BuiltIn;
use crate::Connect;
use crate::{Cause, Fault, Manifest, Oauth, Values, template::Scope};

#[derive(Clone, Debug)]
pub struct EngineOptions {
    /// Takes every request to a provider's own host, with that host as the first path segment.
    pub gateway: Option<Url>,
    /// Lets hosts that users type be on a private network.
    pub allow_private_hosts: bool,
    /// PEM, trusted besides the system's roots.
    pub extra_root_certificates: Vec<String>,
    /// The longest wait for one request, or for one stage of an SMTP session.
    pub timeout: Duration,
    pub max_reply_bytes: usize,
}

impl Default for EngineOptions {
    fn default() -> Self {
        Self {
            gateway: None,
            allow_private_hosts: false,
            extra_root_certificates: Vec::new(),
            timeout: Duration::from_secs(10),
            max_reply_bytes: 2 << 20,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum EngineError {
    #[error("the provider gateway must be an http or https URL")]
    Gateway,
    #[error("an extra root certificate is not valid PEM")]
    Certificate,
    #[error("cannot set up outgoing connections")]
    Client(#[source] reqwest::Error),
}

/// Cheap to clone; clones share their connections.
#[derive(Clone, Debug)]
pub struct Engine {
    network: Arc<Network>,
    models: Models,
    dns_server: Option<std::net::SocketAddr>,
}

impl Engine {
    pub fn new(options: EngineOptions) -> Result<Engine, EngineError> {
        Ok(Engine { network: Arc::new(Network::new(options)?), models: Models::default(), dns_server: None })
    }
}

/// With what a driver fills in by itself.
fn completed<'a>(manifest: &Manifest, values: &'a Values) -> Result<Cow<'a, Values>, Fault> {
    Ok(match manifest.built_in() {
        Some(BuiltIn::Mailbox) => Cow::Owned(imap::complete(values)?),
        _ => Cow::Borrowed(values),
    })
}

/// One check or operation under way.
struct Call<'a> {
    network: &'a Network,
    models: &'a Models,
    manifest: &'a Manifest,
    fields: BTreeMap<&'a str, &'a str>,
    access_token: Option<&'a str>,
    scope: Scope,
    redactor: Redactor,
    extras: Extras,
}

impl<'a> Call<'a> {
    /// Refuses values that need no call to be known wrong.
    fn new(engine: &'a Engine, manifest: &'a Manifest, values: &'a Values) -> Result<Self, Fault> {
        if let Some(fault) = manifest.wrong_kind(values) {
            return Err(fault);
        }
        let signed_in_as =
            values.get(Connect::SIGNED_IN_AS).filter(|_| manifest.connect.is_some()).map(ExposeSecret::expose_secret);
        // Where the token is also a field, the manifest sends it itself.
        let sends_token =
            manifest.oauth.is_some() || signed_in_as.is_some() && manifest.field(Oauth::ACCESS_TOKEN).is_none();
        let access_token = values.get(Oauth::ACCESS_TOKEN).filter(|_| sends_token).map(ExposeSecret::expose_secret);
        let mut fields = BTreeMap::new();
        for field in &manifest.fields {
            let Some(value) = field.value(values) else {
                if field.required && access_token.is_none() {
                    let message = english!("is-missing-enter-it-to-finish", label = field.label);
                    return Err(Fault::new(Cause::BadCredential, message).on(&field.name));
                }
                continue;
            };

            fields.insert(field.name.as_str(), value);
        }
        let secrets = manifest.fields.iter().filter(|field| field.secret).filter_map(|field| field.value(values));
        let scope =
            Scope::default().with("field", &fields).with(Connect::SIGNED_IN_AS, signed_in_as.unwrap_or_default());
        Ok(Self {
            network: &engine.network,
            models: &engine.models,
            manifest,
            fields,
            access_token,
            scope,
            redactor: Redactor::new(secrets.chain(access_token)),
            extras: Extras::default(),
        })
    }

    fn field(&self, name: &str) -> &'a str {
        self.fields.get(name).copied().unwrap_or_default()
    }
}
