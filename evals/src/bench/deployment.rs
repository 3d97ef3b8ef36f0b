//! Deploying a shared module to 10 entitled clients and to 10,000, and changing their blueprint.

use anyhow::{Result, ensure};
use serde_json::json;

use super::{Timer, seed, settle};
use crate::world::World;

const SLUG: &str = "anthropic";

pub async fn run(world: &World, timer: &mut Timer) -> Result<()> {
    for clients in [10, 10_000] {
        let agency = world.agency(&format!("Agency of {clients}"), &[SLUG]).await?;
        agency.install(world, SLUG).await?;
        let id = &agency.account_id;
        let accounts = format!(
            "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, created_at)
             SELECT '{id}-' || t, '{id}', 'subaccount', 'Client ' || t, 'client ' || t, 'active', 0 FROM numbers"
        );
        let entitlements =
            format!("INSERT INTO entitlements (account_id, slug) SELECT '{id}-' || t, '{SLUG}' FROM numbers");
        for statement in [accounts, entitlements] {
            seed(world, clients, &statement).await?;
        }
        settle(world).await?;

        let calls = world.providers.calls(SLUG);
        let preview = async || {
            let input = json!({ "slug": SLUG, "deployTo": "all", "dryRun": true });
            let output = agency.call("deployModule", input).await?;
            ensure!(output["changes"]["gains"]["count"] == clients, "the preview is wrong");
            Ok(())
        };
        timer.time(&format!("{clients} clients: the preview"), preview).await?;
        let mut allow = false;
        for (skip, label) in [(true, "deploying"), (false, "deploying, with the preview in its reply")] {
            let deploy = async || {
                allow = !allow;
                let input = json!({ "slug": SLUG, "deployTo": "all", "allowCustomize": allow, "skipPreview": skip });
                agency.call("deployModule", input).await.map(drop)
            };
            timer.time(&format!("{clients} clients: {label}"), deploy).await?;
        }

        let blueprint =
            agency.call("saveBlueprint", json!({ "name": "Dentist", "starter": "clinic" })).await?["id"].take();
        let members = format!(
            "INSERT INTO account_blueprints (account_id, blueprint_id) SELECT '{id}-' || t, '{}' FROM numbers",
            blueprint.as_str().unwrap_or_default()
        );
        seed(world, clients, &members).await?;
        settle(world).await?;
        let mut hours = 0;
        let change = async || {
            hours = hours % 48 + 1;
            let input = json!({ "id": blueprint, "slug": "booking", "config": { "noticeHours": hours } });
            agency.call("changeBlueprint", input).await.map(drop)
        };
        timer.time(&format!("{clients} clients: changing their blueprint"), change).await?;

        let last = agency.entering(&format!("{id}-{clients}"));
        let checklist = async || {
            ensure!(last.call("listEntitlements", json!({})).await?["live"] == 1, "the last client is not live");
            Ok(())
        };
        timer.time(&format!("{clients} clients: one client's checklist"), checklist).await?;
        ensure!(world.providers.calls(SLUG) == calls, "deploying called the provider");
    }
    Ok(())
}
