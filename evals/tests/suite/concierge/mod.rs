//! The concierge beyond the set-up. The scenarios cover its conversations.

mod context;
mod finding;
mod other_words;
mod today;
mod typed;

use anyhow::Result;
use evals::world::{Api, World};
use serde_json::Value;

/// A client's admin, and the thread in which Ann Lee has written this.
async fn desk(world: &World, text: &str) -> Result<(Api, Value)> {
    let admin = world.agency("Northwind", &["whatsapp"]).await?.client("Bright Dental", &["whatsapp"]).await?;
    let thread = admin.line(world, "whatsapp").await?.write(&admin, "447700900123", "Ann Lee", text).await?;
    Ok((admin, thread))
}
