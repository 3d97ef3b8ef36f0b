//! The chat's websocket: who may open it.

mod socket;

use axum::extract::rejection::QueryRejection;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::{Query, State, WebSocketUpgrade};
use axum::http::HeaderMap;
use axum::response::Response;
use fos_agent::Chat;
use fos_core::identity::Caller;
use fos_core::language::Locale;
use fos_core::{Error, say};
use serde::Deserialize;
use tracing::{Instrument, Span};

use crate::api::{self, Problem};
use crate::guard::{header_text, is_own_origin};
use crate::pages::kit::browser::session_cookie;
use crate::routes::Routes;
use crate::server::Web;

/// Past this the socket closes. Between the frame limit and this, the frame is refused and the socket goes on.
const MOST_READ: usize = 2 << 20;
/// A browser that offers subprotocols needs one of them back, and that must not be its token.
const PROTOCOL: &str = "chat";

pub fn routes() -> Routes {
    Routes::default().get("/api/v1/chat", upgrade)
}

#[derive(Deserialize)]
struct Parameters {
    #[serde(default)]
    after: u32,
    /// With no `after`, only this many events are replayed.
    last: Option<u32>,
    /// A browser cannot send `X-Account-Id` with an upgrade.
    account: Option<String>,
}

/// A browser can set no header on an upgrade but the subprotocols, and a URL would put the token in logs.
fn offered_token(headers: &HeaderMap) -> Option<&str> {
    header_text(headers, "sec-websocket-protocol")?.split(',').find_map(|offer| offer.trim().strip_prefix("bearer."))
}

async fn upgrade(
    State(web): State<Web>,
    headers: HeaderMap,
    parameters: Result<Query<Parameters>, QueryRejection>,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Result<Response, Problem> {
    let Query(parameters) = parameters.map_err(|_| Error::invalid("after", say!("use-the-seq-of-the-last")))?;
    let from_our_page = is_own_origin(&web.app, &headers);
    let offered = offered_token(&headers);
    let (caller, from_browser) = match (api::caller(&headers), session_cookie(&web, &headers)) {
        (Ok(caller), _) => (caller, false),
        _ if offered.is_some() => (Caller::new(offered.unwrap_or_default(), None), true),
        (Err(_), session) if from_our_page => (Caller::new(&session.unwrap_or_default(), None), true),
        (Err(_), Some(_)) => return Err(Error::forbidden(say!("another-site-cannot-open-this-chat")).into()),
        (Err(missing), None) => return Err(missing.into()),
    };
    let caller = caller.entering(header_text(&headers, "x-account-id").or(parameters.account.as_deref()));
    let caller = caller.accepting(header_text(&headers, "accept-language"));
    web.limits.call(&caller)?;
    // A browser cannot read the status of a refused upgrade, so it is told by a close frame instead.
    let chat = match Chat::open(&web.app, caller.clone()).await {
        Err(error) if !from_browser => return Err(error.into()),
        opened => opened,
    };
    let upgrade = upgrade.map_err(|refusal| Problem::new(refusal.status(), say!("this-path-takes-a-websocket")))?;
    let upgrade = upgrade.protocols([PROTOCOL]);
    // The default buffers cost over 100 KiB a socket.
    let upgrade =
        upgrade.read_buffer_size(4096).write_buffer_size(2048).max_message_size(MOST_READ).max_frame_size(MOST_READ);
    let (replay, request) = ((parameters.after.into(), parameters.last.map_or(i64::MAX, i64::from)), Span::current());
    let locale = Locale::current();
    Ok(upgrade
        .on_upgrade(move |socket| locale.scope(socket::serve(web, socket, caller, chat, replay)).instrument(request)))
}
