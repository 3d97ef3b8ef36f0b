//! Contacts, their import and export, deals, and their pages.

mod addresses;
mod belongings;
mod deals;
mod details;
mod files;
mod folding;
mod numbers;
mod pages;
mod upgrade;

use anyhow::{Context, Result};
use evals::world::{Api, World};
use serde_json::{Value, json};

async fn agency() -> Result<(World, Api)> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["whatsapp", "stripe", "calcom", "website", "reminders"]).await?;
    Ok((world, agency))
}

/// Runs an action, and returns the id of what it made.
async fn make(api: &Api, action: &str, input: Value) -> Result<String> {
    Ok(api.call(action, input).await?["id"].as_str().context("no id came back")?.to_owned())
}

async fn contacts(api: &Api, filter: Value) -> Result<Vec<Value>> {
    Ok(serde_json::from_value(api.call("listContacts", filter).await?["contacts"].take())?)
}

async fn names(api: &Api, filter: Value) -> Result<Vec<Value>> {
    Ok(contacts(api, filter).await?.iter().map(|contact| contact["name"].clone()).collect())
}

async fn everyone(api: &Api) -> Result<Vec<Value>> {
    contacts(api, json!({})).await
}
