//! Clients that stop reading, or never finish asking.

use std::time::Duration;

use anyhow::{Context, Result};
use evals::PATIENCE;
use evals::world::{Api, World, eventually};
use fos_core::{HOUR, signals::Signal};
use futures::StreamExt;
use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;

use super::process;

const MIB: usize = 1 << 20;
const IMPATIENT: [(&str, &str); 2] = [("FEEDBACK_OS_CLIENT_TIMEOUT", "2"), ("RUST_LOG", "warn")];

async fn dial(url: &str) -> Result<TcpStream> {
    Ok(TcpStream::connect(url.trim_start_matches("http://")).await?)
}

/// A socket that reads only when told to.
async fn socket(url: &str, path: &str, headers: &[(&'static str, &str)]) -> Result<WebSocketStream<TcpStream>> {
    let mut request = format!("{}{path}", url.replacen("http", "ws", 1)).into_client_request()?;
    for (name, value) in headers {
        request.headers_mut().insert(*name, value.parse()?);
    }
    Ok(tokio_tungstenite::client_async(request, dial(url).await?).await?.0)
}

async fn chat_socket(api: &Api) -> Result<WebSocketStream<TcpStream>> {
    socket(api.url(), "/api/v1/chat", &[("authorization", &format!("Bearer {}", api.token))]).await
}

/// Resident memory that is backed by no file, in bytes.
fn memory_of(process: u32) -> Result<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let kib = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).context("no RssAnon")?;
    Ok(kib.trim_end_matches("kB").trim().parse::<usize>()? << 10)
}

#[tokio::test]
#[cfg_attr(not(target_os = "linux"), ignore = "reads /proc")]
async fn readers_that_stop_in_a_long_replay_cost_a_page_each_are_dropped_and_lose_nothing() -> Result<()> {
    const READERS: u32 = 4;
    const EVENT: usize = 8 << 10;
    const EVENTS: usize = 40 * MIB / EVENT;
    let mut world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let opening = agency.chat().await?.frames.last_seq();
    let last = opening + EVENTS as u64;
    let fill = format!(
        r#"WITH RECURSIVE n (seq) AS (SELECT {opening} + 1 UNION ALL SELECT seq + 1 FROM n WHERE seq < {last})
           INSERT INTO conversation_events (conversation_id, account_id, seq, body)
           SELECT id, account_id, seq, '{{"type":"message","seq":' || seq || ',"text":"' || $1 || '"}}'
           FROM conversations, n"#
    );
    world.db.rows(&fill, &[&"x".repeat(EVENT)]).await?;
    world.db.rows(&format!("UPDATE conversations SET last_seq = {last}"), &[]).await?;

    let (process, scraper) = process(&mut world, &IMPATIENT).await?;
    let before = memory_of(process.id()?)?;
    let mut readers = Vec::new();
    for _ in 0..READERS {
        readers.push(chat_socket(&agency.at(&process.url)).await?);
    }
    let mut most = before;
    eventually("the readers to be dropped", async || {
        most = most.max(memory_of(process.id()?)?);
        Ok((scraper.value("stalled_readers_total").await? == f64::from(READERS)).then_some(()))
    })
    .await?;
    scraper.reaches(r#"open_sockets{kind="chat"}"#, 0).await?;
    println!("{READERS} readers of 40 MiB each grew the server by {} MiB", (most - before) / MIB);
    assert!(most - before < 40 * MIB, "it grew by {} MiB", (most - before) / MIB);

    let mut seen = Vec::new();
    while let Some(Ok(frame)) = timeout(PATIENCE, readers[0].next()).await? {
        seen.extend(serde_json::from_str::<Value>(frame.to_text()?).ok().and_then(|frame| frame["seq"].as_u64()));
    }
    assert!(seen.len() < EVENTS / 2);
    process.kill().await?;
    let patient = world.second_node().await?;
    let rest = agency.at(&patient.url()).chat_after(seen.last().copied().unwrap_or(0)).await?;
    seen.extend(rest.frames.iter().filter_map(|frame| frame["seq"].as_u64()));
    assert!(seen.into_iter().eq(1..=last));
    Ok(())
}

#[tokio::test]
async fn a_reader_that_pauses_loses_deltas_but_no_event() -> Result<()> {
    const DELTAS: usize = 4_000;
    let world = World::start(None, |settings| settings.client_timeout = HOUR).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let mut paused = agency.chat().await?;
    let conversation = world.db.text("SELECT id FROM conversations", &[]).await?;
    let delta = Signal::Delta { conversation: conversation.as_str().into(), text: Some("x".repeat(16 << 10)) };
    for _ in 0..DELTAS {
        world.app()?.signals().publish(delta.clone());
        tokio::task::yield_now().await;
    }
    let mut other_tab = agency.chat().await?;
    other_tab.finish(&world).await?;

    paused.wait_for_turn(other_tab.sent.last().unwrap()).await?;
    assert_eq!(paused.frames.stored(), other_tab.frames.stored());
    let kept = paused.frames.like(json!({ "type": "delta" })).len();
    assert!((1..DELTAS / 2).contains(&kept), "{kept} deltas were kept for it");
    Ok(())
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_sends_without_reading_is_no_longer_read() -> Result<()> {
    const PING: u8 = 0x89;
    const BINARY: u8 = 0x82;
    let world = World::start(None, |settings| settings.client_timeout = HOUR).await?;
    let agency = world.agency("Northwind", &[]).await?;
    let ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    let (inbox, cookie) = (format!("/a/{}/inbox/live", agency.account_id), ada.pages.cookie_header());
    let inbox = socket(world.url(), &inbox, &[("cookie", &cookie), ("origin", world.url())]).await?;

    // Each frame is answered, by a pong or an error, so only the kernel's buffers may fill.
    let flood = async |mut socket: WebSocketStream<TcpStream>, kind: u8| {
        let frames = [&[kind, 0x80 | 125, 0, 0, 0, 0][..], &[b'x'; 125]].concat().repeat(500);
        let mut sent = 0;
        while let Ok(written) = timeout(Duration::from_secs(2), socket.get_mut().write_all(&frames)).await {
            written?;
            sent += frames.len();
            assert!(sent < 64 * MIB, "the server goes on reading frames of kind {kind:#x}");
        }
        anyhow::Ok(socket)
    };
    let (pings, nonsense) = (chat_socket(&agency).await?, chat_socket(&agency).await?);
    let _stalled = tokio::try_join!(flood(inbox, PING), flood(pings, PING), flood(nonsense, BINARY))?;
    agency.chat().await?.say("Still there?").await?;
    Ok(())
}

#[tokio::test]
async fn unfinished_headers_and_unread_replies_end_their_connections() -> Result<()> {
    let mut world = World::guided().await?;
    let (process, scraper) = process(&mut world, &IMPATIENT).await?;
    let mut unread = dial(&process.url).await?;
    unread.write_all("GET /api/v1/openapi.json HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(400).as_bytes()).await?;

    let start = "GET /healthz HTTP/1.1\r\nHost: localhost\r\nX-Padding: ";
    let endless = format!("{start}{}", "x".repeat((64 << 10) - start.len()));
    let answer = async |request: &str| {
        let (mut stream, mut reply) = (dial(&process.url).await?, String::new());
        stream.write_all(request.as_bytes()).await?;
        timeout(PATIENCE, stream.read_to_string(&mut reply)).await.context("the connection stayed open")??;
        anyhow::Ok(reply)
    };
    let (silent, unfinished, endless) = tokio::try_join!(answer(""), answer(start), answer(&endless))?;
    assert_eq!([silent, unfinished], ["", ""]);
    assert!(endless.starts_with("HTTP/1.1 431"), "{endless}");
    scraper.reaches("stalled_readers_total", 1).await
}
