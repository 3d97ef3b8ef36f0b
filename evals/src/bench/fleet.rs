//! The list of clients of an agency with 10,000 clients. Each has five modules: three shared, and two of its own.

use anyhow::{Result, ensure};
use serde_json::json;

use super::{Timer, seed, settle};
use crate::world::{MODULES, World};

const SHARED: [&str; 3] = ["anthropic", "whatsapp", "smtp"];

pub async fn run(world: &World, timer: &mut Timer) -> Result<()> {
    let agency = fill(world).await?;
    let mut admin = world.user(&agency, "agency_admin", "Agency admin").await?;
    let all_live = [
        ("first page", "", "Next page"),
        ("search", "?search=9876", "Client 9876"),
        ("failing, none of them", "?filter=failing", "Nothing matches"),
        ("not finished, none of them", "?filter=not_finished", "Nothing matches"),
    ];
    timer.visit("Clients", &mut admin, "accounts", &all_live).await?;

    let expire = "UPDATE installations SET status = 'failing', cause = 'expired'
                  WHERE slug = 'stripe' AND account_id LIKE 'client%000'";
    world.db.rows(expire, &[]).await?;
    let ten_failing = [
        ("failing, 10 of them", "?filter=failing", "Client 9000"),
        ("not finished, 10 of them", "?filter=not_finished", "Client 9000"),
        ("not finished with Stripe, 10 of them", "?filter=not_finished&slug=stripe", "Client 9000"),
    ];
    timer.visit("Clients", &mut admin, "accounts", &ten_failing).await?;

    let expire = "UPDATE installations SET status = 'failing', cause = 'expired' WHERE slug = 'smtp'";
    world.db.rows(expire, &[]).await?;
    timer
        .visit(
            "Clients",
            &mut admin,
            "accounts",
            &[("failing, all of them", "?filter=failing", "Your key: it has expired")],
        )
        .await
}

/// Returns the agency's id.
async fn fill(world: &World) -> Result<String> {
    let agency = world.agency("Northwind", &MODULES).await?;
    for slug in MODULES {
        let mode = if SHARED.contains(&slug) { "shared" } else { "byo" };
        let state = agency.call("installModule", json!({ "slug": slug, "values": world.full_values(slug) })).await?;
        // A todo on a shared module would leave every client unfinished.
        ensure!(state["status"] == "connected" && state["todo"][0].is_null(), "{slug} does not work: {state}");
        agency.call("deployModule", json!({ "slug": slug, "deployTo": "all", "credentialMode": mode })).await?;
    }
    let id = agency.account_id;
    let clients = format!(
        "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, created_at)
         SELECT 'client' || t, '{id}', 'subaccount', 'Client ' || t, 'client ' || t, 'active', 0 FROM numbers"
    );
    let entitlements = format!(
        "INSERT INTO entitlements (account_id, slug)
         SELECT 'client' || t, slug FROM numbers, entitlements WHERE account_id = '{id}'"
    );
    let installations = format!(
        "INSERT INTO installations (account_id, slug, status, warnings, fields, revision, choices, defaults, config)
         SELECT 'client' || t, slug, 'connected', '[]', '{{}}', 'seeded', '{{}}', '{{}}', '{{}}' FROM numbers, deployments
         WHERE account_id = '{id}' AND credential_mode = 'byo'"
    );
    let contacts = "INSERT INTO client_contacts SELECT 'client' || t, 'owner' || t || '@example.com' FROM numbers";
    for statement in [&clients, &entitlements, &installations, contacts] {
        seed(world, 10_000, statement).await?;
    }
    settle(world).await?;
    Ok(id)
}
