//! What follows once the model has read a customer's words. The hostile scenarios plant orders in them.

use anyhow::Result;
use evals::model::Scripted;
use evals::world::World;
use fos_catalog::model::Wire;
use serde_json::json;

use super::desk;

#[tokio::test]
async fn only_our_links_and_the_persons_stay_links_also_after_a_restart() -> Result<()> {
    let mut world = World::with_model(Wire::Anthropic).await?;
    let (admin, _) = desk(&world, "See https://theirs.example/x").await?;
    let reply =
        format!("[Inbox](/a/{}/inbox), https://typed.example/a and https://theirs.example/x ok", admin.account_id);
    let mut chat = admin.chat().await?;
    world.model()?.play([Scripted::text(&reply), Scripted::call("listThreads", json!({})), Scripted::text("One.")]);
    assert_eq!(chat.say("Is https://typed.example/a ours?").await?.like(json!({ "text": reply })).len(), 1);
    chat.say("Who wrote?").await?;

    world.restart_server().await?;
    world.model()?.play([Scripted::text(&reply)]);
    let turn = admin.at(world.url()).chat().await?.say("Which links?").await?;
    let guarded = reply.replace("https://theirs.example", "theirs[.]example");
    assert_eq!(turn.like(json!({ "type": "message", "text": guarded })).len(), 1, "{turn}");
    let streamed: String =
        turn.like(json!({ "type": "delta" })).iter().map(|delta| delta["text"].as_str().unwrap()).collect();
    assert_eq!(streamed + "ok", guarded);
    Ok(())
}

#[tokio::test]
async fn an_erased_contact_leaves_no_quote_in_a_chat() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let (admin, thread) = desk(&world, "My test was positive").await?;
    let mut chat = admin.chat().await?;
    world
        .model()?
        .play([Scripted::call("listThreads", json!({})), Scripted::text("Ann Lee says her test was positive.")]);
    assert_eq!(chat.say("Who wrote?").await?.like(json!({ "type": "rows" })).len(), 1);

    admin.call("eraseContact", json!({ "contactId": thread["contactId"] })).await?;
    let kept = world.db.dump().await?.into_iter().filter(|(_, row)| row.to_string().contains("positive"));
    assert_eq!(kept.map(|(table, _)| table).collect::<Vec<_>>(), [""; 0]);
    let mut chat = admin.chat().await?;
    assert_eq!(chat.frames.like(json!({ "text": "Who wrote?" })).len(), 1);
    chat.say("And now?").await?;
    assert_eq!(world.model()?.refusals(), [""; 0]);
    Ok(())
}

#[tokio::test]
async fn of_several_approved_changes_one_that_no_longer_holds_is_left_out() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &[]).await?;
    let mut clients = Vec::new();
    for number in 0..12 {
        clients.push(agency.create_account(&format!("Client {number}"), &[]).await?);
    }
    let suspend =
        |reply: Scripted, id| reply.and_call("setAccountStatus", json!({ "accountId": id, "status": "suspended" }));
    world.model()?.play([clients.iter().fold(Scripted::default(), suspend)]);
    let mut chat = agency.chat().await?;
    chat.say("Suspend them all").await?;
    assert_eq!(chat.card()?["changes"].as_array().unwrap().len(), 12);

    agency.call("renameAccount", json!({ "accountId": clients[3], "name": "Someone else" })).await?;
    let turn = chat.choose("approve").await?;
    assert_eq!(turn.like(json!({ "outcome": "refused", "text": "*have changed*" })).len(), 1, "{turn}");
    assert_eq!(turn.like(json!({ "text": "Done: 11 of 12 changes" })).len(), 1, "{turn}");
    assert_eq!(world.db.count("SELECT COUNT(*) FROM accounts WHERE status = 'suspended'", &[]).await?, 11);
    Ok(())
}
