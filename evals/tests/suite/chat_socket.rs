//! The chat socket's contract: replay, cancel, repeated ids and bad frames.

use anyhow::Result;
use evals::{
    model::Scripted,
    world::{World, eventually},
};
use fos_catalog::model::Wire;
use serde_json::json;
use tokio_tungstenite::tungstenite::Message;

#[tokio::test]
async fn a_reconnect_replays_exactly_the_events_after_the_given_one() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let mut chat = agency.chat().await?;
    let opening = chat.frames.last_seq();
    let missed = chat.finish(&world).await?;

    assert!(opening > 0 && !missed.stored().is_empty());
    assert_eq!(agency.chat_after(opening).await?.frames.stored(), missed.stored());
    assert_eq!(agency.chat().await?.frames.stored(), chat.frames.stored());
    assert!(agency.chat_after(chat.frames.last_seq()).await?.frames.stored().is_empty());
    Ok(())
}

#[tokio::test]
async fn a_turn_outlives_its_socket() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    world.model()?.play([Scripted { delay_ms: 300, ..Scripted::text("Still here.") }]);
    let mut chat = agency.chat().await?;
    let id = chat.start(json!({ "type": "message", "text": "Hello?" })).await?;
    world.model()?.wait_for_calls(1).await?;
    let seen = chat.frames.last_seq();
    drop(chat);

    let mut chat = agency.chat_after(seen).await?;
    chat.wait_for_turn(&id).await?;
    assert_eq!(chat.frames.like(json!({ "type": "message", "text": "Still here." })).len(), 1);
    assert_eq!(world.model()?.calls(), 1);
    Ok(())
}

#[tokio::test]
async fn cancel_ends_the_turn_and_leaves_a_history_that_the_model_accepts() -> Result<()> {
    for wire in [Wire::Anthropic, Wire::OpenAiCompatible] {
        let world = World::with_model(wire).await?;
        let model = world.model()?;
        model.play([Scripted::call("listEntitlements", json!({})), Scripted::silence(), Scripted::text("Back again.")]);
        let agency = world.agency("Northwind", &["stripe"]).await?;
        let mut chat = agency.chat().await?;
        let id = chat.start(json!({ "type": "message", "text": "What is left?" })).await?;
        model.wait_for_calls(2).await?;
        assert_eq!(agency.chat().await?.frames.like(json!({ "type": "ready", "busy": true })).len(), 1);

        chat.cancel().await?;
        chat.wait_for_turn(&id).await?;
        let next = chat.say("Never mind. Hello!").await?;
        assert_eq!(next.like(json!({ "type": "message", "text": "Back again." })).len(), 1, "{next}");
        assert_eq!(model.refusals(), [""; 0]);
    }
    Ok(())
}

#[tokio::test]
async fn tokens_are_charged_for_a_cancelled_reply_and_for_a_turn_that_fails() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let (model, agency) = (world.model()?, world.agency("Northwind", &["stripe"]).await?);
    let charged = async || world.db.value("SELECT tokens FROM model_usage", &[]).await.map(|tokens| tokens.as_i64());
    model.play([Scripted::silence()]);
    let mut chat = agency.chat().await?;
    let id = chat.start(json!({ "type": "message", "text": "Hello?" })).await?;
    model.wait_for_calls(1).await?;
    chat.cancel().await?;
    chat.wait_for_turn(&id).await?;
    let for_cancelled = charged().await?.unwrap();
    assert!(for_cancelled > 1_000, "the prompt and the tools were sent");

    model.play([Scripted { delay_ms: 1_000, ..Scripted::call("listEntitlements", json!({})) }]);
    chat.start(json!({ "type": "message", "text": "What is left?" })).await?;
    model.wait_for_calls(2).await?;
    world.platform.call("setAccountStatus", json!({ "accountId": agency.account_id, "status": "suspended" })).await?;
    eventually("the charge", async || Ok(charged().await?.filter(|tokens| *tokens > for_cancelled))).await.map(drop)
}

#[tokio::test]
async fn a_cancel_with_no_turn_running_does_not_spoil_the_next_one() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    world.model()?.play([Scripted::text("Hello.")]);
    let mut chat = world.agency("Northwind", &["stripe"]).await?.chat().await?;
    chat.cancel().await?;
    let turn = chat.say("Hi").await?;
    assert_eq!(turn.like(json!({ "type": "message", "text": "Hello." })).len(), 1, "{turn}");
    Ok(())
}

#[tokio::test]
async fn a_repeated_id_is_ignored() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let mut chat = agency.chat().await?;
    chat.choose("auto").await?;
    let values = world.good_values("stripe");
    let submit = json!({ "type": "submit", "id": "key", "cardId": chat.card()?["cardId"], "values": values });
    let message = json!({ "type": "message", "id": "hello", "text": "Hello" });
    for frame in [&submit, &message] {
        chat.start(frame.clone()).await?;
        chat.turn(frame.clone()).await?;
    }

    let mut chat = agency.chat().await?;
    chat.start(submit).await?;
    chat.start(message).await?;
    chat.say("A last word, which is answered after those.").await?;
    for once in [
        json!({ "type": "cardClosed", "id": "key" }),
        json!({ "type": "turnEnd", "id": "key" }),
        json!({ "type": "message", "id": "hello" }),
        json!({ "type": "turnEnd", "id": "hello" }),
    ] {
        assert_eq!(chat.frames.like(once.clone()).len(), 1, "{once}{}", chat.frames);
    }
    assert_eq!(world.db.count("SELECT count(*) FROM audit WHERE action = 'installModule'", &[]).await?, 1);
    Ok(())
}

#[tokio::test]
async fn inputs_sent_at_once_are_answered_in_order_on_every_socket() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let (mut chat, mut other_tab) = (agency.chat().await?, agency.chat().await?);
    let mut last = String::new();
    for text in ["What is left?", "Is it safe?", "Thanks"] {
        last = chat.start(json!({ "type": "message", "text": text })).await?;
    }
    chat.wait_for_turn(&last).await?;
    other_tab.wait_for_turn(&last).await?;

    let ended: Vec<_> = chat.frames.like(json!({ "type": "turnEnd" })).iter().map(|end| end["id"].clone()).collect();
    assert_eq!(ended, chat.sent);
    assert_eq!(other_tab.frames.stored(), chat.frames.stored());
    assert_eq!(world.model()?.refusals(), [""; 0]);
    Ok(())
}

#[tokio::test]
async fn a_bad_frame_gets_a_clear_error_and_the_socket_goes_on() -> Result<()> {
    let world = World::guided().await?;
    let mut chat = world.agency("Northwind", &["stripe"]).await?.chat().await?;
    let card = chat.card()?["cardId"].clone();
    let text = |frame: serde_json::Value| Message::text(frame.to_string());
    for (frame, words) in [
        (Message::text("{not json"), "JSON"),
        (Message::binary(vec![0, 159, 146, 150]), "text"),
        (text(json!([1, 2])), "object"),
        (text(json!({ "type": "dance" })), "type"),
        (text(json!({ "type": "message", "text": "No id" })), "id"),
        (text(json!({ "type": "message", "id": "x".repeat(129), "text": "Long id" })), "128"),
        (text(json!({ "type": "message", "id": 7, "text": "Hi" })), "id: Expected a string"),
        (text(json!({ "type": "message", "id": "t", "text": ["Hi"] })), "text: Expected a string"),
        (text(json!({ "type": "submit", "id": "m", "cardId": card, "choice": "maybe" })), "choice: Expected one of"),
        (text(json!({ "type": "message", "id": "a", "text": " " })), "is empty"),
        (text(json!({ "type": "message", "id": "b", "text": "é".repeat(8001) })), "1 to 8000"),
        (text(json!({ "type": "message", "id": "n", "text": "a\0b" })), "NUL"),
        (text(json!({ "type": "submit", "id": "c", "cardId": "gone", "choice": "auto" })), "card"),
        (text(json!({ "type": "submit", "id": "d", "cardId": card, "choice": "approve" })), "does not offer"),
    ] {
        chat.send(frame).await?;
        let frames = chat.until(json!({ "type": "error" })).await?;
        assert_eq!(frames.like(json!({ "message": format!("*{words}*") })).len(), 1, "{words}: {frames}");
        assert!(frames.stored().is_empty(), "{frames}");
    }
    chat.say(&"é ".repeat(4000)).await?;
    Ok(())
}

#[tokio::test]
async fn an_oversized_frame_is_refused_and_the_server_stays_up() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let mut chat = agency.chat().await?;
    chat.start(json!({ "type": "message", "text": "x".repeat(70_000) })).await?;
    let frames = chat.until(json!({ "type": "error" })).await?;
    assert_eq!(frames.like(json!({ "message": "*64 KiB*" })).len(), 1, "{frames}");

    // The server may hang up before all of this is written.
    let mut chat = agency.chat().await?;
    let _ = chat.send_text(&"x".repeat(8 << 20)).await;
    chat.closed().await?;

    let mut chat = agency.chat().await?;
    assert!(chat.frames.like(json!({ "role": "user" })).is_empty());
    chat.finish(&world).await?;
    assert_eq!(world.db.module_status(&agency.account_id, "stripe").await?, "connected");
    Ok(())
}
