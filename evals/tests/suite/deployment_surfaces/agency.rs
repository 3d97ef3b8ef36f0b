use anyhow::Result;
use evals::world::World;
use serde_json::json;

use super::{agency_with, assert_shows, path, share};

#[tokio::test]
async fn the_form_deploys_only_what_was_previewed_and_can_be_undone() -> Result<()> {
    let world = World::guided().await?;
    let (agency, client) = agency_with(&world, "anthropic").await?;
    let mut pages = world.admin_pages().await?;
    let rules = async || world.db.value("SELECT count(*) FROM deployments", &[]).await;
    let form = pages.get(&path(&agency, "modules/anthropic/deploy")).await?;

    let search = [("who", "selected"), ("clients", &*client.account_id), ("search", "zzz"), ("searching", "true")];
    let searched = pages.submit(&form, ">Preview<", &search).await?;
    assert_shows(&searched, 200, "No client matches");
    assert_shows(&searched, 200, &format!("value=\"{}\" checked", client.account_id));
    assert_shows(&pages.submit(&form, ">Preview<", &[("who", "selected")]).await?, 422, "Tick at least one");

    let preview = pages.submit(&form, ">Preview<", &[("who", "all"), ("credentialMode", "shared")]).await?;
    assert_shows(&preview, 200, "<dd>Bright Dental</dd>");
    agency.create_account("Luna Bakery", &["anthropic"]).await?;
    let stale = pages.submit(&preview, ">Deploy<", &[]).await?;
    assert_shows(&stale, 409, "Bright Dental and Luna Bakery");
    assert_eq!(rules().await?, 0);
    assert_shows(&pages.submit(&stale, ">Deploy<", &[]).await?, 200, "All clients, with your key");

    assert_shows(&pages.get(&path(&agency, "modules/anthropic/deployments")).await?, 200, "In force: All clients");
    let history = agency.call("listDeployments", json!({})).await?;
    let undo = format!("modules/anthropic/deployments/{}/undo", history["history"][0]["id"].as_str().unwrap());
    let preview = pages.get(&path(&agency, &undo)).await?;
    assert_shows(&preview, 200, "Will lose it");
    assert_eq!(rules().await?, 1);
    pages.submit(&preview, ">Undo<", &[]).await?;
    assert_eq!(rules().await?, 0);
    Ok(())
}

#[tokio::test]
async fn an_agency_caps_a_client_and_gives_it_its_own_calendar() -> Result<()> {
    let world = World::guided().await?;
    let (agency, client) = agency_with(&world, "calcom").await?;
    share(&agency, "calcom", false).await?;
    let mut pages = world.admin_pages().await?;
    let list = pages.get(&path(&agency, "modules/calcom/clients")).await?;
    let capped = pages.submit(&list, ">Save cap<", &[("monthlyOperations", "100")]).await?;
    assert_shows(&capped, 200, "0 uses of 100, the default cap");

    let own = pages.get(&path(&agency, &format!("modules/calcom/clients/{}", client.account_id))).await?;
    assert_shows(&pages.submit(&own, ">Save cap<", &[("monthlyOperations", "lots")]).await?, 422, "lots");
    assert_shows(&pages.submit(&own, ">Save cap<", &[("monthlyOperations", "5")]).await?, 200, "of 5, its own cap");

    let input = json!({ "slug": "calcom", "accountId": client.account_id });
    let offered = agency.call("getClientIdentity", input.clone()).await?;
    let event = offered["fields"][0]["options"][0]["value"].as_str().unwrap();
    pages.submit(&own, ">Save<", &[("eventTypeId", event)]).await?;
    assert_eq!(agency.call("getClientIdentity", input).await?["fields"][0]["value"], event);
    Ok(())
}

#[tokio::test]
async fn an_agency_with_no_key_writes_a_prompt_and_the_profile_asks_for_its_values() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic"]).await?;
    let mut pages = world.admin_pages().await?;
    let module = pages.get(&path(&agency, "modules/anthropic")).await?;
    assert_shows(&module, 200, "New instructions");
    assert_shows(&pages.submit(&module, ">Save settings<", &[("model", "claude-haiku-5-5")]).await?, 200, "are saved");
    let context = json!({ "name": "Desk", "systemPrompt": "Book at {{business.link}}.", "model": "claude-haiku-5-5" });
    agency.call("saveAgent", context).await?;

    let settings = pages.get(&path(&agency, "settings")).await?;
    assert_shows(&settings, 200, "The AI instructions use this, and it has no value yet");
    assert_shows(&pages.submit(&settings, ">Save profile<", &[("currency", "pounds")]).await?, 422, "three-letter");
    let values = [("custom-link", "book.test"), ("new-name", "csrf"), ("new-value", "kept"), ("currency", "gbp")];
    pages.submit(&settings, ">Save profile<", &values).await?;
    let values = json!({ "name": "Northwind", "link": "book.test", "csrf": "kept", "currency": "GBP" });
    assert_eq!(agency.call("getBusinessProfile", json!({})).await?, json!({ "values": values, "missing": [] }));
    Ok(())
}
