//! Connecting by signing in with a provider.

mod apps;
mod calendars;
mod flow;
mod mock_server;
mod refresh;
mod shared_apps;

use anyhow::Result;
use evals::world::{Api, World};
use serde_json::{Value, json};

const GOOGLE: &str = "google-calendar";
const MICROSOFT: &str = "microsoft-calendar";

/// An agency that is entitled to `slug`, under a platform that has registered its app.
async fn ready(slug: &str) -> Result<(World, Api)> {
    let world = World::guided().await?;
    world.platform.register_app(&world, slug).await?;
    let agency = world.agency("Northwind", &[slug]).await?;
    Ok((world, agency))
}

async fn state(api: &Api, slug: &str) -> Result<Value> {
    Ok(api.call("describeModule", json!({ "slug": slug })).await?["state"].take())
}

async fn check(api: &Api, slug: &str) -> Result<Value> {
    api.call("checkModuleStatus", json!({ "slug": slug })).await
}

/// Of a Monday morning.
async fn list_slots(api: &Api, slug: &str) -> Result<Value> {
    let input = json!({ "start": "2030-03-04T00:00:00Z", "end": "2030-03-04T11:00:00Z" });
    api.call("runOperation", json!({ "slug": slug, "operation": "listSlots", "input": input })).await
}
