//! What an agent context says and tries is what a customer gets.

use std::time::Duration;

use anyhow::Result;
use evals::world::{World, assert_fits};
use serde_json::json;

#[tokio::test]
async fn a_context_follows_a_change_of_provider_and_a_try_is_what_a_customer_gets() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic", "gemini", "whatsapp"]).await?;
    let line = agency.line(&world, "whatsapp").await?;
    agency.install(&world, "anthropic").await?;
    agency.call("uninstallModule", json!({ "slug": "anthropic" })).await?;
    agency.install(&world, "gemini").await?;
    agency.call("setBusinessProfile", json!({ "values": { "hours": "9 to 5" } })).await?;

    let agent = agency.call("listAgents", json!({})).await?["agents"][0].take();
    assert_eq!(agent["model"], "gemini-flash-latest");
    let tried = agency.call("tryAgent", json!({ "id": agent["id"], "message": "When are you open?" })).await?;
    assert_fits(&tried, json!({ "ok": true, "text": "*9 to 5*" }));

    agency.call("setAutoReply", json!({ "enabled": true })).await?;
    line.write(&agency, "15550100123", "Ana", "When are you open?").await?;
    world.db.drained(&["hook"]).await?;
    world.app()?.clock().advance(Duration::from_secs(4));
    world.db.drained(&["assistant_answer"]).await?;
    let sent = world.providers.deliveries("gemini");
    let setup = |index: usize| json!([sent[index]["model"], sent[index]["max_tokens"], sent[index]["messages"][0]]);
    assert_eq!(setup(0), setup(1));

    let asked = agency.call("tryAgent", json!({ "id": agent["id"], "message": "I want a human" })).await?;
    assert!(asked["handsOver"] == true && !asked["text"].to_string().contains("HAND OVER"), "{asked}");
    Ok(())
}

#[tokio::test]
async fn a_context_follows_a_key_that_lacks_its_model() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic"]).await?;
    agency.install(&world, "anthropic").await?;
    let values = world.providers.credential("anthropic", "no_sonnet");
    let state = agency.call("installModule", json!({ "slug": "anthropic", "values": values })).await?;
    let agent = agency.call("listAgents", json!({})).await?["agents"][0].take();
    assert_ne!(agent["model"], "claude-sonnet-5-5");
    assert_eq!(agent["model"], state["config"]["model"]);
    let tried = agency.call("tryAgent", json!({ "id": agent["id"], "message": "Hi" })).await?;
    assert_fits(&tried, json!({ "ok": true, "model": agent["model"] }));
    Ok(())
}

#[tokio::test]
async fn an_edited_prompt_is_tried_kept_on_the_page_and_not_saved() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic"]).await?;
    agency.install(&world, "anthropic").await?;
    let before = agency.call("listAgents", json!({})).await?["agents"][0].take();
    let path = format!("/a/{}/modules/anthropic/agents/{}", agency.account_id, before["id"].as_str().unwrap());
    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;

    let mut page = pages.get(&path).await?;
    let edited =
        [("name", "Desk"), ("model", "claude-sonnet-5-5"), ("systemPrompt", "Speak for {{business.name}} in rhyme.")];
    // A try with no message is refused, and loses nothing either.
    for (message, status) in [("", 422), ("Hi", 200)] {
        assert!(page.html.contains(&format!(r#"formaction="{path}/try""#)));
        page.html = page.html.replace(&format!(r#" action="{path}""#), &format!(r#" action="{path}/try""#));
        page = pages.submit(&page, "Try it</button>", &[&edited[..], &[("message", message)]].concat()).await?;
        assert!(page.status == status && page.html.contains("in rhyme."), "{}", page.html);
    }
    assert!(world.providers.deliveries("anthropic")[0]["system"].to_string().contains("Speak for Northwind in rhyme."));
    assert_eq!(agency.call("listAgents", json!({})).await?["agents"][0], before);

    pages.submit(&page, "Save instructions", &[&edited[..], &[("message", "Hi")]].concat()).await?;
    assert_fits(&agency.call("listAgents", json!({})).await?["agents"][0], json!({ "systemPrompt": "*in rhyme*" }));
    Ok(())
}

#[tokio::test]
async fn of_two_contexts_that_claim_a_channel_the_one_that_answers_is_named() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["anthropic"]).await?;
    agency.install(&world, "anthropic").await?;
    for (name, scope, answers_on) in [
        ("Sales", json!(["whatsapp"]), json!(["whatsapp"])),
        ("Care", json!(["telegram", "whatsapp"]), json!(["telegram"])),
    ] {
        let input = json!({ "name": name, "systemPrompt": "Be kind.", "model": "claude-sonnet-5-5", "scope": scope });
        assert_eq!(agency.call("saveAgent", input).await?["answersOn"], answers_on);
    }
    let page = world.admin_pages().await?.get(&format!("/a/{}/modules/anthropic", agency.account_id)).await?;
    assert!(page.html.contains("“Sales” answers on WhatsApp in its place"), "{}", page.html);
    Ok(())
}
