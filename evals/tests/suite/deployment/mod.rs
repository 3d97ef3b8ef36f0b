//! Deployment, over the API.

mod blueprints;
mod inheritance;
mod model;
mod previews;
mod sequences;
mod sharing;

use anyhow::{Context, Result};
use evals::world::{Api, World};
use serde_json::{Value, json};

/// An agency with `slug` live, and a client that is entitled to it.
async fn agency_and_client(slug: &str) -> Result<(World, Api, Api)> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[slug]).await?;
    agency.install(&world, slug).await?;
    let client = agency.client("Bright Dental", &[slug]).await?;
    Ok((world, agency, client))
}

async fn deploy_to_all(agency: &Api, slug: &str, mode: &str, allow_customize: bool) -> Result<Value> {
    let rule = json!({ "slug": slug, "deployTo": "all", "credentialMode": mode, "allowCustomize": allow_customize });
    agency.call("deployModule", rule).await
}

async fn state_of(account: &Api, slug: &str) -> Result<Value> {
    let checklist = account.call("listEntitlements", json!({})).await?;
    let mut modules = checklist["modules"].as_array().into_iter().flatten();
    modules.find(|module| module["slug"] == slug).cloned().with_context(|| format!("{slug} is not listed"))
}

/// The key of each request that the providers got since the last call.
async fn keys_used(world: &World, seen: &mut usize) -> Vec<String> {
    let requests = world.providers.server().received_requests().await.unwrap();
    let fresh = &requests[std::mem::replace(seen, requests.len())..];
    let headers =
        fresh.iter().filter_map(|request| request.headers.get("authorization").or(request.headers.get("x-api-key")));
    let mut keys: Vec<_> = headers.map(|key| key.to_str().unwrap().trim_start_matches("Bearer ").to_owned()).collect();
    keys.dedup();
    keys
}
