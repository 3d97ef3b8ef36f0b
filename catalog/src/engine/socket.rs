//! A websocket to an address that a provider handed out.

use std::time::Duration;

use fos_language::english;
use futures::{SinkExt, StreamExt};
use http::header;
use reqwest::Upgraded;
use tokio::time::timeout;
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{
        Message,
        handshake::{client::generate_key, derive_accept_key},
        protocol::{Role, WebSocketConfig},
    },
};
use url::Url;

use super::{
    Engine,
    guard::Reach,
    network::{self, Network},
};

/// After this much silence the peer is pinged, and after as much again it is given up.
const SILENCE: Duration = Duration::from_secs(15);

/// Never quotes the address, which holds a ticket.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct SocketError(&'static str);

pub struct Socket(WebSocketStream<Upgraded>);

impl Engine {
    /// A host below `provider_domain` is the provider's own. Any other but the gateway is guarded as a typed one is.
    pub async fn dial(&self, address: &str, provider_domain: &str) -> Result<Socket, SocketError> {
        let options = &self.network.options;
        let (url, reach) = self.network.socket_route(address, provider_domain)?;
        // An upgrade needs HTTP/1.1, which the shared clients may not choose.
        let client = network::client(options, reach).ok().and_then(|client| client.http1_only().build().ok());
        let key = generate_key();
        let request = client
            .ok_or(SocketError(english!("the-client-could-not-be-set")))?
            .get(url)
            .header(header::CONNECTION, "upgrade")
            .header(header::UPGRADE, "websocket")
            .header(header::SEC_WEBSOCKET_VERSION, "13")
            .header(header::SEC_WEBSOCKET_KEY, &key);
        let broken =
            |error| SocketError(network::trouble(&error).unwrap_or(english!("the-address-is-one-that-this-service")));
        let response = timeout(options.timeout, request.send()).await;
        let response = response.map_err(|_| SocketError(english!("it-did-not-answer-in-time")))?.map_err(broken)?;
        let accept = response.headers().get(header::SEC_WEBSOCKET_ACCEPT);
        if accept.is_none_or(|accept| *accept != derive_accept_key(key.as_bytes())) {
            return Err(SocketError(english!("it-did-not-accept-the-upgrade")));
        }
        let most = Some(options.max_reply_bytes);
        let config = WebSocketConfig::default().read_buffer_size(4096).max_message_size(most).max_frame_size(most);
        let stream = response.upgrade().await.map_err(broken)?;
        Ok(Socket(WebSocketStream::from_raw_socket(stream, Role::Client, Some(config)).await))
    }
}

impl Network {
    fn socket_route(&self, address: &str, provider_domain: &str) -> Result<(Url, Reach), SocketError> {
        let url = address.strip_prefix("ws").and_then(|rest| Url::parse(&format!("http{rest}")).ok());
        let url = url.filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.ok_or(SocketError(english!("the-address-is-not-a-websockets")))?;
        if self.options.gateway.as_ref().is_some_and(|gateway| gateway.origin() == url.origin()) {
            return Ok((url, Reach::Anywhere));
        }
        let is_encrypted = url.scheme() == "https";
        if is_encrypted && url.authority().ends_with(&format!(".{provider_domain}")) {
            let mut routed = self.to_provider(url.clone()).base;
            routed.set_query(url.query());
            return Ok((routed, Reach::Anywhere));
        }
        let reach = Reach::of_typed_host(is_encrypted, self.options.allow_private_hosts);
        self.to_typed(url)
            .ok()
            .map(|route| route.base)
            .zip(reach)
            .ok_or(SocketError(english!("the-address-is-one-that-this-service")))
    }
}

impl Socket {
    /// The next text frame, or `None` once the peer has closed or fallen silent.
    pub async fn next(&mut self) -> Option<String> {
        let mut has_pinged = false;
        loop {
            match timeout(SILENCE, self.0.next()).await {
                Ok(Some(Ok(Message::Text(text)))) => return Some(text.as_str().to_owned()),
                Ok(None | Some(Err(_) | Ok(Message::Close(_)))) => return None,
                Ok(Some(Ok(_))) => has_pinged = false,
                Err(_) if has_pinged => return None,
                Err(_) => has_pinged = self.write(Message::Ping(Default::default())).await.then_some(true)?,
            }
        }
    }

    /// False if the socket is gone.
    pub async fn send(&mut self, text: String) -> bool {
        self.write(Message::text(text)).await
    }

    async fn write(&mut self, message: Message) -> bool {
        matches!(timeout(SILENCE, self.0.send(message)).await, Ok(Ok(())))
    }
}
