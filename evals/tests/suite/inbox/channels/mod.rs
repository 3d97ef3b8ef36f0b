//! Messages in: webhooks, routing, attachments and a channel's set-up.

mod attachments;
mod deliveries;
mod routing;
mod setup;

use anyhow::Result;
use evals::world::{Api, World};
use serde_json::{Value, json};

const CHANNELS: [&str; 4] = ["whatsapp", "messenger", "twilio", "telegram"];
const ANA: &str = "447700900123";

/// Waits until all that was acknowledged has been handled, which also shows that no body is kept.
async fn settled(world: &World) -> Result<()> {
    world.db.drained(&["hook", "attachment", "webhook registration"]).await
}

async fn threads(world: &World, reader: &Api) -> Result<Vec<Value>> {
    settled(world).await?;
    Ok(serde_json::from_value(reader.call("listThreads", json!({})).await?["threads"].take())?)
}

/// What customers and people have written in an account, thread by thread.
async fn messages(world: &World, reader: &Api) -> Result<Vec<Value>> {
    let mut messages = Vec::new();
    for thread in threads(world, reader).await? {
        let page = reader.call("getThread", json!({ "threadId": thread["id"] })).await?;
        messages.extend(page["messages"].as_array().unwrap().iter().filter(|one| one["kind"] != "event").cloned());
    }
    Ok(messages)
}

async fn texts(world: &World, reader: &Api) -> Result<Vec<String>> {
    Ok(messages(world, reader).await?.iter().map(|message| message["text"].as_str().unwrap().to_owned()).collect())
}

async fn state(reader: &Api, slug: &str) -> Result<Value> {
    let checklist = reader.call("listEntitlements", json!({})).await?;
    Ok(checklist["modules"].as_array().unwrap().iter().find(|module| module["slug"] == slug).unwrap().clone())
}
