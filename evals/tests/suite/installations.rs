//! What the module actions store, over the API.

use anyhow::Result;
use evals::world::{Api, World, assert_fits};
use serde_json::json;

async fn with_live(slug: &str) -> Result<(World, Api)> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &[slug]).await?;
    agency.install(&world, slug).await?;
    Ok((world, agency))
}

#[tokio::test]
async fn a_refused_edit_keeps_the_working_values() -> Result<()> {
    let (world, agency) = with_live("stripe").await?;
    let edit = json!({ "slug": "stripe", "values": world.providers.credential("stripe", "bad") });
    let state = agency.call("installModule", edit).await?;
    assert_fits(&state, json!({ "status": "failing", "cause": "bad_credential", "keptPrevious": true }));
    assert_eq!(agency.call("checkModuleStatus", json!({ "slug": "stripe" })).await?["status"], "connected");
    Ok(())
}

#[tokio::test]
async fn an_outage_leaves_a_live_module_live_and_a_new_one_unverified() -> Result<()> {
    let (world, agency) = with_live("stripe").await?;
    let client = agency.client("Bright Dental", &["stripe"]).await?;
    let check = json!({ "slug": "stripe" });

    world.providers.set_outage("stripe", true);
    assert_fits(&agency.call("checkModuleStatus", check.clone()).await?, json!({ "status": "connected" }));
    let state =
        client.call("installModule", json!({ "slug": "stripe", "values": world.good_values("stripe") })).await?;
    assert_fits(&state, json!({ "status": "unverified", "cause": "unreachable" }));

    world.providers.set_outage("stripe", false);
    assert_eq!(client.call("checkModuleStatus", check.clone()).await?["status"], "connected");
    world.providers.revoke("stripe");
    assert_fits(&agency.call("checkModuleStatus", check).await?, json!({ "status": "failing" }));
    Ok(())
}

#[tokio::test]
async fn a_saved_secret_shows_only_when_it_was_saved_and_how_it_ends() -> Result<()> {
    let (world, agency) = with_live("stripe").await?;
    let key = world.providers.good_values("stripe").remove("secretKey").unwrap();
    let field = &agency.call("describeModule", json!({ "slug": "stripe" })).await?["fields"][0];
    assert_eq!(field["saved"], format!("Saved {}, ends {}", world.app()?.now().date(), &key[key.len() - 4..]));
    assert!(field["value"].is_null());
    Ok(())
}

#[tokio::test]
async fn a_send_with_a_dead_token_fails_and_marks_the_module() -> Result<()> {
    let (world, agency) = with_live("whatsapp").await?;
    world.providers.revoke("whatsapp");
    let send = json!({ "slug": "whatsapp", "operation": "sendMessage", "input": { "to": "+15550100", "text": "Hi" } });
    assert_fits(&agency.call("runOperation", send).await?, json!({ "ok": false, "cause": "bad_credential" }));
    assert_eq!(world.db.module_status(&agency.account_id, "whatsapp").await?, "failing");
    Ok(())
}

#[tokio::test]
async fn a_new_host_needs_the_password_again() -> Result<()> {
    let (_world, agency) = with_live("smtp").await?;
    let answer = agency.send("installModule", json!({ "slug": "smtp", "values": { "host": "localhost" } })).await?;
    assert_eq!(answer.status, 422);
    assert_fits(&answer.body, json!({ "errors": [{ "field": "password", "message": "*enter this again*" }] }));
    Ok(())
}

#[tokio::test]
async fn an_ai_module_brings_a_context_and_exactly_one_is_the_default() -> Result<()> {
    let (_world, agency) = with_live("anthropic").await?;
    let agent = |model| json!({ "name": "Sales", "systemPrompt": "Sell.", "model": model, "isDefault": true });
    assert_eq!(agency.send("saveAgent", agent("gpt-2")).await?.status, 422);
    agency.call("saveAgent", agent("claude-haiku-5-5")).await?;
    let agents = agency.call("listAgents", json!({})).await?;
    let defaults: Vec<_> = agents["agents"].as_array().unwrap().iter().map(|agent| &agent["isDefault"]).collect();
    assert_eq!(defaults, [false, true]);
    Ok(())
}

#[tokio::test]
async fn a_choice_that_a_new_key_does_not_offer_goes_back_to_the_default() -> Result<()> {
    let world = World::guided().await?;
    for (chosen, is_kept) in [("claude-haiku-5-5", true), ("claude-mistyped", false)] {
        let agency = world.agency(chosen, &["anthropic"]).await?;
        agency.call("configureModule", json!({ "slug": "anthropic", "config": { "model": chosen } })).await?;
        let install = json!({ "slug": "anthropic", "values": world.good_values("anthropic") });
        let state = agency.call("installModule", install).await?;
        assert_eq!(state["config"]["model"] == chosen, is_kept, "{state}");
        assert_eq!(state["warnings"].to_string().contains("back at its default"), !is_kept, "{state}");
        assert_eq!(agency.call("listAgents", json!({})).await?["agents"][0]["model"], state["config"]["model"]);
    }
    Ok(())
}

#[tokio::test]
async fn only_an_account_that_can_sell_is_asked_for_stripes_signing_secret() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &["stripe"]).await?;
    for (account, is_asked) in [(&agency, true), (&agency.client("Sol", &["stripe"]).await?, false)] {
        let fields = account.call("describeModule", json!({ "slug": "stripe" })).await?["fields"].take();
        assert_eq!(fields.as_array().unwrap().iter().any(|field| field["name"] == "webhookSecret"), is_asked);
    }
    Ok(())
}

#[tokio::test]
async fn the_profile_and_online_booking_keep_one_list_of_services() -> Result<()> {
    let world = World::guided().await?;
    let client = world.agency("Norte", &["booking"]).await?.client("Sol", &["booking"]).await?;
    let in_profile =
        async |list: &str| client.call("setBusinessProfile", json!({ "values": { "services": list } })).await;
    let both = async || -> Result<_> {
        let booking = client.call("describeModule", json!({ "slug": "booking" })).await?["state"]["config"].take();
        Ok([
            client.call("getBusinessProfile", json!({})).await?["values"]["services"].take(),
            booking["services"].clone(),
        ])
    };
    in_profile("Cut, 30 min").await?;
    client.call("installModule", json!({ "slug": "booking", "values": {} })).await?;
    client.call("configureModule", json!({ "slug": "booking", "config": { "services": "Cut, 45 min" } })).await?;
    assert_eq!(both().await?, ["Cut, 45 min"; 2]);
    in_profile("Cut, 60 min").await?;
    assert_eq!(both().await?, ["Cut, 60 min"; 2]);
    let log = client.call("listAudit", json!({ "action": "setBusinessProfile" })).await?;
    assert_eq!(log["entries"][0]["detail"], "services (was Cut, 45 min)");
    Ok(())
}

#[tokio::test]
async fn the_alerts_page_names_a_module_that_never_worked() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Norte", &["stripe"]).await?;
    agency
        .call("installModule", json!({ "slug": "stripe", "values": world.providers.credential("stripe", "bad") }))
        .await?;
    let page = world.admin_pages().await?.get(&format!("/a/{}/alerts", agency.account_id)).await?;
    assert!(page.html.contains(">Stripe</a>: ") && !page.html.contains("Nothing in this account"), "{}", page.html);
    Ok(())
}
