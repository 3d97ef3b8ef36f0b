//! The socket that tells a visitor's chat when to read again. It carries no message, and takes only their token.

use std::time::Duration;

use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use fos_core::signals::Topic;
use fos_core::{AccountId, say};
use fos_inbox::website::Site;
use futures::SinkExt;

use super::page::Reply;
use super::request::{Cost, Visit};
use crate::api::Problem;
use crate::guard::Seat;
use crate::server::Web;

/// Keeps proxies from closing it, and lets the page tell a dead socket from a quiet one.
const HEARTBEAT: Duration = Duration::from_secs(25);
const PATIENCE: Duration = Duration::from_secs(10);
const MOST_READ: usize = 256;

pub async fn upgrade(visit: Visit, upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>) -> Reply {
    let upgrade = upgrade.map_err(|refusal| Problem::new(refusal.status(), say!("this-path-takes-a-websocket")))?;
    visit.spend(Cost::Read)?;
    let Visit { web, account, client, .. } = visit;
    let seat = web.limits.seat(client, &account)?;
    let upgrade =
        upgrade.read_buffer_size(MOST_READ).write_buffer_size(0).max_message_size(MOST_READ).max_frame_size(MOST_READ);
    Ok(upgrade.on_upgrade(move |socket| serve(web, account, socket, seat)))
}

async fn serve(web: Web, account: AccountId, mut socket: WebSocket, _seat: Seat) {
    let _counted = web.app.metrics().open_socket("visitor");
    // In a frame and not in the address, so that it reaches no log.
    let Ok(Some(Ok(Message::Text(token)))) = tokio::time::timeout(PATIENCE, socket.recv()).await else { return };
    let Ok(visitor) = Site::visitor(&web.app, &account, &token) else { return };
    let mut signals = web.app.signals().subscribe(vec![Topic::Visitor(visitor.to_owned())]);
    let mut next = Some("changed");
    loop {
        let sent = match next {
            Some(word) => socket.send(Message::text(word)).await,
            None => socket.flush().await,
        };
        if sent.is_err() {
            return;
        }
        next = tokio::select! {
            () = web.stopping.cancelled() => break,
            () = tokio::time::sleep(HEARTBEAT) => Some("heartbeat"),
            _ = signals.next() => Some("changed"),
            received = socket.recv() => match received {
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => None,
                _ => break,
            },
        };
    }
    socket.send(Message::Close(None)).await.ok();
}
