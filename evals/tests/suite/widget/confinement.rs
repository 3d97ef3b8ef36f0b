//! A widget token is good for one account's set-up, and nothing else.

use anyhow::Result;
use evals::model::Scripted;
use evals::world::{World, assert_fits};
use fos_catalog::model::Wire;
use fos_setup::embed::SET_UP_ACTIONS;
use fos_setup::slack::Workspace;
use serde_json::json;

use super::{embed, host};

fn is_for_set_up(name: &str) -> bool {
    SET_UP_ACTIONS.contains(&name) || ["findActions", "searchHelp", "runAction", "startSetUp"].contains(&name)
}

#[tokio::test]
async fn its_model_acts_for_no_client_and_finds_only_the_set_up() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let client = agency.client("Luna Bakery", &["stripe"]).await?;
    let holder = embed(&agency, json!({ "role": "agency_admin" })).await?;
    let calls =
        Scripted::call("skipModule", json!({ "slug": "stripe", "status": "skipped", "forAccount": client.account_id }))
            .and_call("installModule", json!({ "slug": "stripe", "forAccount": client.account_id }))
            .and_call("runAction", json!({ "name": "listContacts" }));
    world.model()?.play([calls]);
    let turn = holder.chat().await?.say("Do it for Luna").await?;
    assert_eq!(turn.like(json!({ "type": "tool", "outcome": "refused" })).len(), 3, "{turn}");
    assert!(world.model()?.requests()[1].body.to_string().contains("cannot act for another account"));
    assert_eq!(holder.mcp("listEntitlements", json!({})).await?.status, 403);

    let found = holder.call("findActions", json!({ "query": "send a message to a contact" })).await?;
    assert!(found["actions"].as_array().unwrap().iter().all(|action| is_for_set_up(action["name"].as_str().unwrap())));
    Ok(())
}

#[tokio::test]
async fn every_other_action_account_and_page_refuses_it() -> Result<()> {
    let world = World::guided().await?;
    let client = host(&world).await?;
    let holder = embed(&client.entering(""), json!({ "role": "agency_admin" })).await?;

    let registry = feedback_os::registry();
    assert!(SET_UP_ACTIONS.iter().all(|name| registry.get(name).is_some()));
    for name in registry.actions().map(|action| action.spec.name).filter(|name| !is_for_set_up(name)) {
        assert_fits(&holder.send(name, json!({})).await?.body, json!({ "status": 403, "detail": "*not meant for*" }));
    }
    assert_eq!(holder.entering(&client.account_id).send("listEntitlements", json!({})).await?.status, 404);
    assert!(holder.entering(&client.account_id).chat().await.is_err());

    let mut pages = world.pages()?;
    pages.set_cookie("fos_session", &holder.token);
    assert_eq!(pages.get("/").await?.url.path(), "/sign-in");
    Ok(())
}

#[tokio::test]
async fn the_concierge_offers_nothing_that_it_cannot_use() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    // Elsewhere, the first would be offered a deployment, and the second a first client.
    for has_client in [true, false] {
        let agency = world.agency("Northwind", &["stripe"]).await?;
        if has_client {
            agency.create_account("Luna Bakery", &["stripe"]).await?;
        }
        let mut chat = embed(&agency, json!({ "role": "agency_admin" })).await?.chat().await?;
        let walk = chat.finish(&world).await?;
        assert!(walk.iter().any(|frame| frame["proved"].is_array()), "{walk}");
        assert!(walk.iter().all(|frame| frame["action"].is_null() && frame["trial"].is_null()), "{walk}");
        assert!(walk.like(json!({ "role": "notice", "text": "*not meant for*" })).is_empty(), "{walk}");
    }
    let requests = world.model()?.requests();
    let tools: Vec<_> = requests.iter().flat_map(|request| request.body["tools"].as_array().unwrap()).collect();
    assert!(!tools.is_empty());
    assert!(tools.iter().all(|tool| is_for_set_up(tool["name"].as_str().unwrap())));
    assert!(tools.iter().all(|tool| tool["input_schema"]["properties"]["forAccount"].is_null()));
    Ok(())
}

#[tokio::test]
async fn it_fits_its_own_accounts_widget_and_its_agencys() -> Result<()> {
    let world = World::guided().await?;
    let (rival, host) = (host(&world).await?, host(&world).await?);
    let sibling = host.entering("").create_account("Sibling", &[]).await?;
    let agency = world.db.text("SELECT parent_id FROM accounts WHERE id = $1", &[&sibling]).await?;
    let holder = embed(&host, json!({})).await?;
    for (account, status) in [
        (&host.account_id, 200),
        (&agency, 200),
        (&sibling, 403),
        (&rival.account_id, 403),
        (&world.platform.account_id, 403),
    ] {
        assert_eq!(holder.send("describeEmbedSession", json!({ "accountId": account })).await?.status, status);
    }
    Ok(())
}

#[tokio::test]
async fn a_slack_secret_of_its_own_choosing_ends_peoples_links() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["slack"]).await?;
    agency.install(&world, "slack").await?;
    let (app, owner) = (world.app()?, world.user(&agency.account_id, "agency_admin", "Nora").await?);
    let workspace = Workspace::find(app, &agency.account_id.as_str().into()).await?.unwrap();
    // A link to a channel that the simulation does not know would end by itself.
    let identity =
        json!({ "team_id": "T1", "team_name": "N", "user_id": "U1", "user_name": "N", "channel": "C01GENERAL" });
    let holder = embed(&agency, json!({ "role": "agency_admin" })).await?;
    let secret = |digit: &str| json!({ "signingSecret": digit.repeat(32) });
    let links = async || world.db.count("SELECT COUNT(*) FROM credentials WHERE kind = 'slack'", &[]).await;
    let link = async || {
        let offer = workspace.offer(app, &serde_json::from_value(identity.clone())?).await?;
        owner.api.call("linkSlack", json!({ "offer": offer.rsplit('/').next() })).await
    };

    link().await?;
    agency.call("installModule", json!({ "slug": "slack", "values": secret("a") })).await?;
    assert_eq!(links().await?, 1);
    holder.call("installModule", json!({ "slug": "slack", "values": secret("b") })).await?;
    assert_eq!(links().await?, 0);

    link().await?;
    let handoff = holder.call("createHandoffLink", json!({ "slug": "slack" })).await?;
    let mut pages = world.pages()?;
    let card = pages.get(handoff["url"].as_str().unwrap()).await?;
    let token = world.good_values("slack")["botToken"].take();
    pages.submit(&card, "botToken", &[("botToken", token.as_str().unwrap()), ("channelId", "C01GENERAL")]).await?;
    assert_eq!(links().await?, 0);
    Ok(())
}
