//! `SIGTERM` lets a turn finish, and leaves one that takes too long to the next start.

use std::sync::mpsc;

use anyhow::Result;
use evals::{
    PATIENCE,
    model::Scripted,
    world::{Process, World, eventually},
};
use fos_catalog::model::Wire;
use serde_json::json;
use tokio::net::TcpStream;

use crate::EVALS;

/// The close code that tells a client to connect again.
const RESTARTING: u16 = 1012;
const CLIENTS: &str = "SELECT count(*) FROM accounts WHERE name = 'Bright Dental'";

#[tokio::test]
async fn a_turn_in_flight_finishes_and_its_socket_sees_the_end() -> Result<()> {
    let mut world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &[]).await?;
    world.stop_server().await;
    // The model has a thread of its own, so its first reply can wait there until the stop has begun.
    let ((asked, mut was_asked), (release, released)) = (tokio::sync::mpsc::unbounded_channel(), mpsc::channel::<()>());
    let first = std::sync::Mutex::new(Some(released));
    world.model()?.answer_by(move |_| match first.lock().unwrap().take() {
        Some(released) => {
            asked.send(()).unwrap();
            released.recv().ok();
            Scripted::call("createAccount", json!({ "name": "Bright Dental" }))
        }
        None => Scripted::text("They are in."),
    });

    let mut process = Process::start_with(&world, EVALS, &[("RUST_LOG", "warn")]).await?;
    let mut chat = agency.at(&process.url).chat().await?;
    let id = chat.start(json!({ "type": "message", "text": "Add Bright Dental as a client." })).await?;
    tokio::time::timeout(PATIENCE, was_asked.recv()).await?;
    process.terminate().await?;
    let address = process.url.trim_start_matches("http://");
    eventually("the listener to close", async || Ok(TcpStream::connect(address).await.err())).await?;
    drop(release);

    assert_eq!(chat.closed().await?.map(|(code, _)| code), Some(RESTARTING));
    assert!(process.ended().await?.success());
    for frame in [json!({ "type": "message", "text": "They are in." }), json!({ "type": "turnEnd", "id": id })] {
        assert_eq!(chat.frames.like(frame).len(), 1, "{}", chat.frames);
    }
    assert_eq!(world.db.count(CLIENTS, &[]).await?, 1);
    assert_eq!(world.db.count("SELECT count(*) FROM jobs WHERE kind = 'turn'", &[]).await?, 0);
    let stored = world.db.count("SELECT count(*) FROM conversation_events", &[]).await?;
    assert_eq!(usize::try_from(stored)?, chat.frames.stored().len());
    Ok(())
}

#[tokio::test]
async fn a_turn_too_long_for_the_drain_is_finished_by_the_next_start() -> Result<()> {
    let mut world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &[]).await?;
    world.stop_server().await;
    let model = world.model()?;
    model.play([Scripted::call("createAccount", json!({ "name": "Bright Dental" })), Scripted::silence()]);

    let mut process = Process::start(&world, EVALS).await?;
    let mut before = agency.at(&process.url).chat().await?;
    let id = before.start(json!({ "type": "message", "text": "Add Bright Dental as a client." })).await?;
    model.wait_for_calls(2).await?;
    process.terminate().await?;
    assert_eq!(before.closed().await?.map(|(code, _)| code), Some(RESTARTING));
    assert!(process.ended().await?.success());
    let handed_back = "SELECT count(*) FROM jobs WHERE kind = 'turn' AND leased_by IS NULL";
    assert_eq!(world.db.count(handed_back, &[]).await?, 1);

    let next = world.second_node().await?;
    let mut after = agency.at(&next.url()).chat().await?;
    after.wait_for_turn(&id).await?;
    assert!(after.frames.stored().starts_with(&before.frames.stored()));
    assert_eq!(after.frames.like(json!({ "type": "tool", "name": "createAccount" })).len(), 1, "{}", after.frames);
    assert_eq!(world.db.count(CLIENTS, &[]).await?, 1);
    assert_eq!((model.calls(), model.refusals()), (3, Vec::new()));
    next.stop().await;
    Ok(())
}
