//! Carries frames between one socket and its conversation.

use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, WebSocket, close_code};
use fos_agent::protocol::{Choice, ClientFrame, Passing};
use fos_agent::{Chat, Feed, View, Wake};
use fos_core::identity::Caller;
use fos_core::{Error, action, say};
use futures::{FutureExt, SinkExt};
use serde::Deserialize;
use serde_json::Value;

use crate::api::Problem;
use crate::server::Web;

const FRAME_LIMIT: usize = 64 << 10;
const FIELDS: [&str; 6] = ["id", "text", "cardId", "slug", "values", "choice"];
/// Then the client's own frames get their turn.
const MOST_DRAWN_AT_ONCE: usize = 64;
const PING_EVERY: Duration = Duration::from_secs(30);
const SIGNED_OUT: u16 = 4401;
const NOT_ALLOWED: u16 = 4403;

enum Ending {
    Gone,
    Closed(u16, String),
}

impl From<Error> for Ending {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Unauthenticated(_) => SIGNED_OUT,
            Error::Internal(_) => close_code::ERROR,
            _ => NOT_ALLOWED,
        };
        Self::Closed(code, Problem::from(error).detail)
    }
}

pub async fn serve(
    web: Web,
    mut socket: WebSocket,
    caller: Caller,
    chat: Result<Chat, Error>,
    (after, last): (i64, i64),
) {
    let _open = web.chat_sockets.token();
    let _counted = web.app.metrics().open_socket("chat");
    let ending = async {
        let chat = chat?;
        // Boxed here and below, so that an idle socket does not carry the room for work that it is not doing.
        let mut feed = Box::pin(chat.feed_of_last(after, last)).await?;
        relay(&web, &mut socket, &caller, &chat, &mut feed).await
    };
    if let Err(Ending::Closed(code, mut reason)) = ending.await {
        if code != close_code::RESTART {
            send(&mut socket, Passing::Error { message: &reason, id: None }.frame()).await.ok();
        }
        // A close frame holds 123 bytes of reason.
        reason.truncate(reason.floor_char_boundary(123));
        send(&mut socket, Message::Close(Some(CloseFrame { code, reason: reason.into() }))).await.ok();
    }
}

async fn relay(web: &Web, socket: &mut WebSocket, caller: &Caller, chat: &Chat, feed: &mut Feed) -> Result<(), Ending> {
    let mut pings = tokio::time::interval_at(tokio::time::Instant::now() + PING_EVERY, PING_EVERY);
    loop {
        tokio::select! {
            () = web.drained.cancelled() => return Box::pin(take_leave(socket, feed)).await,
            _ = pings.tick() => send(socket, Message::Ping(Default::default())).await?,
            wake = feed.wake() => Box::pin(draw(socket, feed, wake)).await?,
            received = socket.recv() => {
                let text = match received {
                    None | Some(Ok(Message::Close(_))) => return Ok(()),
                    Some(Ok(Message::Ping(_) | Message::Pong(_))) => {
                        // Pongs would pile up for a client that pings and never reads.
                        socket.flush().await.map_err(|_| Ending::Gone)?;
                        continue;
                    }
                    Some(Ok(Message::Binary(_))) => None,
                    Some(Ok(Message::Text(text))) => Some(text),
                    Some(Err(_)) => return Err(Ending::Closed(close_code::SIZE, say!("a-frame-was-unreadable-or-larger", most = FRAME_LIMIT >> 10))),
                };
                if let Some(answer) = Box::pin(take(web, caller, chat, text.as_deref())).await? {
                    send(socket, answer).await?;
                }
            }
        }
    }
}

/// Whatever else is ready by now goes out in the same write, which costs more than making a frame does.
async fn draw(socket: &mut WebSocket, feed: &mut Feed, first: Wake) -> Result<(), Ending> {
    let mut ready = Some(first);
    for more in (0..MOST_DRAWN_AT_ONCE).rev() {
        let Some(wake) = ready.take() else { break };
        for frame in feed.frames(wake).await? {
            socket.feed(frame.into()).await.map_err(|_| Ending::Gone)?;
        }
        ready = (more > 0).then(|| feed.wake().now_or_never()).flatten();
    }
    socket.flush().await.map_err(|_| Ending::Gone)?;
    // A turn that holds more deltas can now pass them all on.
    tokio::task::yield_now().await;
    Ok(())
}

/// Sends what the last turns left, and closes.
async fn take_leave(socket: &mut WebSocket, feed: &mut Feed) -> Result<(), Ending> {
    while let Some(wake) = tokio::task::unconstrained(feed.wake()).now_or_never() {
        draw(socket, feed, wake).await?;
    }
    Err(Ending::Closed(close_code::RESTART, say!("the-server-is-restarting").to_owned()))
}

/// Gives the frame that answers it at once: earlier events, or the error if it was not taken.
async fn take(web: &Web, caller: &Caller, chat: &Chat, text: Option<&str>) -> Result<Option<String>, Ending> {
    let json = parse(text);
    let id = json.as_ref().ok().and_then(|json| json["id"].as_str()).filter(|id| id.len() <= 128).map(str::to_owned);
    let taken = async {
        web.limits.frame(caller)?;
        let json = json?;
        if json["type"] != "history" {
            return chat.take_in(read(&json)?, View::read(&json["view"])).await.map(|()| None);
        }
        let before =
            json["before"].as_i64().ok_or_else(|| Error::invalid("before", say!("use-the-seq-of-your-first")))?;
        chat.history(before).await.map(Some)
    };
    match taken.await {
        Ok(answer) => Ok(answer),
        Err(fatal @ (Error::Unauthenticated(_) | Error::Suspended | Error::NotFound(_))) => Err(fatal.into()),
        Err(refusal) => Ok(Some(Passing::Error { message: &Problem::from(refusal).detail, id: id.as_deref() }.frame())),
    }
}

/// serde forgets which field of a tagged enum it was reading, so a refusal that names none is looked into.
fn read(json: &Value) -> Result<ClientFrame, Error> {
    action::parse(json).map_err(|refusal| {
        let is_wrong = |field: &&str| match (*field, &json[field]) {
            (_, Value::Null) => false,
            ("values", values) => !values.is_object(),
            ("choice", choice) => Choice::deserialize(choice).is_err(),
            (_, text) => !text.is_string(),
        };
        match (refusal.problems(), FIELDS.into_iter().find(is_wrong)) {
            ([problem], Some(field)) if problem.field.is_empty() => Error::invalid(field, &problem.message),
            _ => refusal,
        }
    })
}

fn parse(text: Option<&str>) -> Result<Value, Error> {
    match text {
        None => Err(Error::invalid("", say!("frames-are-json-text-not-binary"))),
        Some(text) if text.len() > FRAME_LIMIT => {
            Err(Error::invalid("", say!("this-frame-is-too-large", most = FRAME_LIMIT >> 10)))
        }
        Some(text) => {
            serde_json::from_str(text).map_err(|broken| Error::invalid("", say!("the-frame-is-not-valid", broken)))
        }
    }
}

/// Nothing more is read, from the client or the log, until the frame is out. The connection fails if that takes too
/// long, and the client can resume with `after`.
async fn send(socket: &mut WebSocket, message: impl Into<Message>) -> Result<(), Ending> {
    socket.send(message.into()).await.map_err(|_| Ending::Gone)
}
