use anyhow::Result;
use evals::world::World;
use serde_json::json;

use super::{agency_with, assert_shows, path, share};

#[tokio::test]
async fn a_client_edits_only_when_allowed_and_can_go_back_to_the_agencys_values() -> Result<()> {
    let world = World::guided().await?;
    let (agency, client) = agency_with(&world, "anthropic").await?;
    share(&agency, "anthropic", false).await?;
    let mut pages = world.admin_pages().await?;
    let inherited = client.call("listAgents", json!({})).await?["agents"][0].clone();
    let module_path = path(&client, "modules/anthropic");
    let context_path = format!("{module_path}/agents/{}", inherited["id"].as_str().unwrap());

    let (module, context) = (pages.get(&module_path).await?, pages.get(&context_path).await?);
    for page in [&module, &context] {
        assert_shows(page, 200, "Your agency manages these");
        for control in
            [">Connect<", "Make the link", "Save settings", "New instructions", "Save instructions", "Disconnect"]
        {
            assert!(!page.html.contains(control), "{control} is on {}", page.url);
        }
    }
    assert_shows(&pages.submit(&module, ">Check now<", &[]).await?, 200, "Anthropic works");
    assert_shows(&pages.submit(&context, ">Try it<", &[("message", "Hello")]).await?, 200, "Done.");

    share(&agency, "anthropic", true).await?;
    let module = pages.get(&module_path).await?;
    assert_shows(&module, 200, ">Connect<");
    let changed = pages.submit(&module, ">Save settings<", &[("model", "claude-haiku-5-5")]).await?;
    assert_shows(&changed, 200, "Changed here");
    assert!(!pages.submit(&changed, "Go back to that", &[]).await?.html.contains("Changed here"));

    let fields =
        [("name", "Front desk"), ("systemPrompt", "Be kind."), ("model", inherited["model"].as_str().unwrap())];
    let context = pages.get(&context_path).await?;
    let changed = pages.submit(&context, ">Save instructions<", &fields).await?;
    pages.submit(&changed, "value=\"systemPrompt\"", &[]).await?;
    let now = client.call("listAgents", json!({})).await?["agents"][0].clone();
    assert_eq!((&now["name"], &now["systemPrompt"]), (&json!("Front desk"), &inherited["systemPrompt"]));
    Ok(())
}
