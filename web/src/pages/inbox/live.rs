//! The socket that tells an open inbox when to read again. It carries no message's text, and takes no frames.

use std::time::Duration;

use axum::extract::WebSocketUpgrade;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::ws::{Message, WebSocket};
use axum::http::HeaderMap;
use fos_core::language::Locale;
use fos_core::signals::{Notice, Signal, Topic};
use fos_core::{AccountId, Error, Result, say};
use futures::SinkExt;
use serde_json::{Value, json};
use tracing::{Instrument, Span};

use crate::api::Problem;
use crate::guard::is_own_origin;
use crate::pages::kit::Reply;
use crate::pages::kit::page::Page;

/// How often access is checked while nothing happens.
const HEARTBEAT: Duration = Duration::from_secs(20);
const MOST_READ: usize = 1024;

pub async fn upgrade(
    page: Page,
    headers: HeaderMap,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Reply {
    let upgrade = upgrade.map_err(|refusal| Problem::new(refusal.status(), say!("this-path-takes-a-websocket")))?;
    if !is_own_origin(&page.browser.web.app, &headers) {
        return Err(Error::forbidden(say!("another-site-cannot-open-this-inbox")).into());
    }
    let upgrade = upgrade.read_buffer_size(MOST_READ).write_buffer_size(0);
    let (upgrade, request) = (upgrade.max_message_size(MOST_READ).max_frame_size(MOST_READ), Span::current());
    let locale = Locale::current();
    Ok(upgrade.on_upgrade(move |socket| locale.scope(serve(page, socket)).instrument(request)))
}

async fn serve(page: Page, mut socket: WebSocket) {
    let web = &page.browser.web;
    let _counted = web.app.metrics().open_socket("inbox");
    let mut topics = vec![Topic::Inbox(page.scope.account_id().clone())];
    topics.extend(page.scope.lineage().map(|account| Topic::Account(account.id.clone())));
    let mut signals = web.app.signals().subscribe(topics);
    let mut heartbeats = tokio::time::interval_at(tokio::time::Instant::now() + HEARTBEAT, HEARTBEAT);
    let mut next = Ok(Some(json!({ "type": "ready" })));
    while let Ok(frame) = next {
        let sent = match frame {
            Some(frame) => socket.send(Message::text(frame.to_string())).await,
            // Pongs would pile up for a client that pings and never reads.
            None => socket.flush().await,
        };
        if sent.is_err() {
            return;
        }
        next = tokio::select! {
            () = web.stopping.cancelled() => break,
            _ = heartbeats.tick() => Box::pin(about_all(&page, "heartbeat")).await,
            notice = signals.next() => Box::pin(frame_for(&page, notice)).await,
            received = socket.recv() => match received {
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => Ok(None),
                _ => break,
            },
        };
    }
    // The page learns why from its next action.
    socket.send(Message::Close(None)).await.ok();
}

/// An error means that the person may no longer be in this inbox.
async fn frame_for(page: &Page, notice: Notice) -> Result<Option<Value>> {
    let Notice::Signal(signal) = notice else { return about_all(page, "stale").await };
    match &*signal {
        Signal::Thread { account, thread, .. } => {
            about(page, account, json!({ "type": "thread", "threadId": thread })).await
        }
        Signal::Answering { person, .. } if *person == page.scope.actor().id => Ok(None),
        Signal::Answering { account, thread, name, .. } => {
            about(page, account, json!({ "type": "answering", "threadId": thread, "name": name })).await
        }
        _ => about_all(page, "stale").await,
    }
}

async fn about_all(page: &Page, kind: &str) -> Result<Option<Value>> {
    about(page, page.scope.account_id(), json!({ "type": kind })).await
}

/// The frame, if the person may enter `account` now.
async fn about(page: &Page, account: &AccountId, frame: Value) -> Result<Option<Value>> {
    match page.enter(account).await {
        Ok(scope) if scope.lacks_own_inbox() => Err(Error::forbidden(say!("this-inbox-was-not-given"))),
        Ok(_) => Ok(Some(frame)),
        Err(Error::NotFound(_)) if account != page.scope.account_id() => Ok(None),
        Err(error) => Err(error),
    }
}
