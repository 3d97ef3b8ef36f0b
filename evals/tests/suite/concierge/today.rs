//! What a person is shown when they come back, and a client's card while they are away.

use anyhow::Result;
use evals::world::{Api, World, assert_fits};
use serde_json::{Value, json};

use super::desk;

async fn today(person: &Api) -> Result<Value> {
    Ok(person.chat().await?.frames.like(json!({ "type": "today" })).pop().cloned().unwrap_or_default())
}

#[tokio::test]
async fn it_is_shown_once_the_set_up_is_finished_and_follows_the_day() -> Result<()> {
    let world = World::guided().await?;
    let unfinished = world.agency("Rival", &["stripe"]).await?;
    assert_eq!(today(&unfinished).await?, Value::Null);

    let (admin, thread) = desk(&world, "Are you open?").await?;
    let inbox = format!("/a/{}/inbox", admin.account_id);
    assert_fits(&today(&admin).await?, json!({ "rows": [{ "title": "*1 customer is waiting*", "href": inbox }] }));

    let sam = world.user(&admin.account_id, "subaccount_member", "Sam Park").await?;
    admin.call("assignThread", json!({ "threadId": thread["id"], "assigneeId": sam.id })).await?;
    assert_fits(&today(&sam.api).await?, json!({ "rows": [{ "title": "*1 customer of yours*" }] }));
    assert_eq!(today(&admin).await?["title"], "Nothing needs you just now");

    sam.api.call("markThreadRead", json!({ "threadId": thread["id"] })).await?;
    assert_eq!(today(&sam.api).await?["rows"].as_array().unwrap().len(), 1, "reading is no answer");
    sam.api.call("sendReply", json!({ "threadId": thread["id"], "text": "Until six." })).await?;
    assert_eq!(today(&sam.api).await?["rows"], json!([]));
    Ok(())
}

#[tokio::test]
async fn a_clients_card_follows_that_client_and_not_the_agency() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe", "calcom"]).await?;
    let client = agency.client("Bright Dental", &["stripe", "calcom"]).await?;
    let mut chat = agency.chat().await?;
    chat.say("set up bright").await?;
    let card = chat.card()?;

    agency.install(&world, "stripe").await?;
    assert_eq!(agency.chat().await?.card()?["cardId"], card["cardId"]);
    client.install(&world, "stripe").await?;
    chat.until(json!({ "type": "card", "title": "Bright Dental: Connect Cal.com" })).await?;
    chat.until(json!({ "type": "idle" })).await?;

    agency.call("deleteAccount", json!({ "accountId": client.account_id, "name": "Bright Dental" })).await?;
    let turn = chat.submit(world.good_values("calcom")).await?;
    assert_eq!(turn.like(json!({ "role": "notice", "text": "*no such account*" })).len(), 1, "{turn}");
    assert_eq!(world.db.module_status(&agency.account_id, "calcom").await?, "needs_setup");
    chat.open("calcom").await?;
    assert_fits(&chat.card()?, json!({ "title": "Connect Cal.com", "account": { "name": "Northwind" } }));
    Ok(())
}

#[tokio::test]
async fn a_customer_who_has_been_answered_is_not_waiting() -> Result<()> {
    let world = World::guided().await?;
    let (admin, thread) = desk(&world, "Are you open?").await?;
    let waiting = async || anyhow::Ok(admin.call("listThreads", json!({ "waiting": true })).await?["threads"].take());
    assert_fits(&waiting().await?, json!([{ "id": thread["id"] }]));
    admin.call("markThreadRead", json!({ "threadId": thread["id"] })).await?;
    admin.call("sendReply", json!({ "threadId": thread["id"], "text": "Until six." })).await?;
    assert_eq!(waiting().await?, json!([]));

    let mut chat = admin.chat().await?;
    for question in ["Who is booked today?", "what is the weather today"] {
        assert!(chat.say(question).await?.like(json!({ "type": "rows" })).is_empty(), "{question}");
    }
    Ok(())
}
