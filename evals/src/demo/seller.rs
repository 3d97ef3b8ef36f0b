//! An agency that sells by a public link, and whose clients connect by signing in.

use anyhow::{Context, Result};
use serde_json::json;

use crate::world::World;

const SOLD: [&str; 9] =
    ["website", "booking", "whatsapp", "stripe", "anthropic", "smtp", "reminders", "lead-reply", "no-show"];
const APPS: [&str; 6] = ["whatsapp", "messenger", "instagram", "stripe", "calendly", "mailbox"];

/// The agency's id, and its link.
pub(super) async fn seed(world: &World) -> Result<(String, String)> {
    let held: Vec<_> = SOLD.into_iter().chain(APPS).collect();
    let agency = world.platform.entering(&world.platform.create_account("Summit Practice Growth", &held).await?);
    agency.call("setBrand", json!({ "name": "Summit", "colour": "#0f766e" })).await?;
    for slug in ["smtp", "stripe", "anthropic"] {
        agency.install(world, slug).await?;
    }
    for slug in APPS {
        agency.register_app(world, slug).await?;
    }
    for slug in ["anthropic", "smtp"] {
        agency.call("deployModule", json!({ "slug": slug, "deployTo": "all", "credentialMode": "shared" })).await?;
    }
    let blueprint = agency.call("saveBlueprint", json!({ "name": "Dentist", "starter": "clinic" })).await?;
    let plan = agency.call("savePlan", json!({ "name": "Front desk", "modules": SOLD })).await?;
    agency.call("setPlanPrice", json!({ "planId": plan["id"], "amount": "£149" })).await?;
    let first = json!({ "name": "Harbour Dental", "planId": plan["id"], "blueprintId": blueprint["id"] });
    agency.call("createAccount", first).await?;
    let link = json!({ "planId": plan["id"], "enabled": true, "blueprintId": blueprint["id"] });
    let url = agency.call("setPlanSignUp", link).await?["signUpUrl"].as_str().context("no link came back")?.to_owned();
    Ok((agency.account_id, url))
}
