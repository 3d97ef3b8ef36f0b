use anyhow::Result;
use evals::providers::APP_SECRET;
use evals::world::{World, assert_fits, eventually};
use fos_catalog::model::Wire;
use serde_json::json;

use super::{PIN, codes, counts, diary_key, install, send_only, state, with_diary};
use crate::marketplace::assert_shows;

async fn has_finished(world: &World, account: &str) -> Result<bool> {
    Ok(world.db.count("SELECT COUNT(*) FROM finished_setups WHERE account_id = $1", &[account]).await? == 1)
}

#[tokio::test]
async fn a_channel_that_cannot_receive_is_connected_and_not_working() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["whatsapp"]).await?;
    let installed = install(&agency, "whatsapp", send_only(&world)).await?;
    assert_fits(
        &installed,
        json!({ "status": "connected", "todo": [{ "field": "appSecret", "message": "*App secret*" }] }),
    );
    assert_eq!((codes(&installed), counts(&agency).await?), (vec!["missing_secret"], [1, 0, 1, 0]));
    assert!(!has_finished(&world, &agency.account_id).await?);

    // Only the provider can tell that a secret is another app's.
    let another_apps = json!({ "appSecret": "0123456789abcdef0123456789abcdef" });
    let wrong = install(&agency, "whatsapp", another_apps.clone()).await?;
    assert_eq!((codes(&wrong), &wrong["todo"][0]["field"]), (vec!["wrong_secret"], &json!("appSecret")));
    world.db.drained(&["webhook registration"]).await?;
    assert_eq!(codes(&state(&agency, "whatsapp").await?), ["wrong_secret"]);
    assert!(!has_finished(&world, &agency.account_id).await?);

    let mended = install(&agency, "whatsapp", json!({ "appSecret": APP_SECRET })).await?;
    assert_eq!((codes(&mended), counts(&agency).await?), (vec![], [1, 1, 1, 100]));
    let refused = install(&agency, "whatsapp", another_apps).await?;
    assert_fits(&refused, json!({ "keptPrevious": true, "field": "appSecret", "cause": "bad_credential" }));
    assert_eq!(counts(&agency).await?, [1, 1, 1, 100]);
    eventually("the finish", async || Ok(has_finished(&world, &agency.account_id).await?.then_some(()))).await
}

#[tokio::test]
async fn the_walk_asks_for_what_is_missing_with_no_model_call_and_finishes_only_then() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["whatsapp"]).await?;
    let mut chat = agency.chat().await?;
    chat.choose("auto").await?;
    let frames = chat.submit(send_only(&world)).await?;
    let verdict = json!({ "type": "tool", "text": "*connected, but not working yet*", "unfinished": true });
    assert_eq!(frames.like(verdict).len(), 1, "{frames}");
    assert_fits(&chat.card()?, json!({ "kind": "credentials", "todo": "missing_secret", "text": "*App secret*" }));
    assert_eq!((chat.card()?["fields"].as_array().unwrap().len(), world.model()?.requests().len()), (1, 1));
    assert!(chat.frames.like(json!({ "text": "*100% live*" })).is_empty());

    let frames = chat.submit(json!({ "appSecret": APP_SECRET })).await?;
    assert_eq!(frames.like(json!({ "text": "*Send it a message now*" })).len(), 1, "{frames}");
    assert_eq!(frames.like(json!({ "text": "*100% live*" })).len(), 1, "{frames}");
    assert!(!chat.frames.to_string().contains(APP_SECRET));
    Ok(())
}

#[tokio::test]
async fn a_todo_can_be_put_off_or_waived_and_a_waiver_taken_back() -> Result<()> {
    let world = World::guided().await?;
    let client = world.agency("Northwind", &["whatsapp"]).await?.client("Dental", &["whatsapp"]).await?;
    let mut ada = world.user(&client.account_id, "subaccount_admin", "Ada").await?;
    let mut chat = client.chat().await?;
    chat.choose("auto").await?;
    chat.submit(send_only(&world)).await?;
    assert!(ada.pages.get("/").await?.url.path().ends_with("/chat"));
    let frames = chat.choose("skip").await?;
    assert_eq!(frames.like(json!({ "text": "*Pick WhatsApp from the checklist*" })).len(), 1, "{frames}");
    assert_eq!(counts(&client).await?, [1, 0, 1, 0]);
    assert!(ada.pages.get("/").await?.url.path().ends_with("/inbox"));

    chat.open("whatsapp").await?;
    assert_fits(&chat.card()?, json!({ "choices": [{ "choice": "not_needed", "label": "I only send" }] }));
    let frames = chat.choose("not_needed").await?;
    assert_eq!(frames.like(json!({ "text": "*100% live*" })).len(), 1, "{frames}");
    assert!(frames.like(json!({ "text": "*Send it a message*" })).is_empty());
    client.call("checkModuleStatus", json!({ "slug": "whatsapp" })).await?;
    assert_eq!(counts(&client).await?, [1, 1, 1, 100]);

    let page = ada.pages.get(&format!("/a/{}/modules/whatsapp", client.account_id)).await?;
    assert_shows(&ada.pages.submit(&page, "Finish this after all", &[]).await?, 200, "Not working yet");
    assert_eq!(counts(&client).await?, [1, 0, 1, 0]);
    assert_eq!(client.send("waiveTodo", json!({ "slug": "whatsapp", "code": "other" })).await?.status, 422);
    Ok(())
}

#[tokio::test]
async fn a_local_public_url_waits_for_the_operator_and_does_not_hold_the_walk_up() -> Result<()> {
    let world = World::start(None, |settings| settings.local_providers = false).await?;
    let agency = world.agency("Northwind", &["telegram", "stripe"]).await?;
    let mut chat = agency.chat().await?;
    chat.choose("auto").await?;
    let frames = chat.submit(world.good_values("telegram")).await?;
    assert_eq!(frames.like(json!({ "role": "notice", "text": "*FEEDBACK_OS_PUBLIC_URL*" })).len(), 1, "{frames}");
    assert_eq!(chat.card()?["slug"], "stripe");
    let frames = chat.finish(&world).await?;
    assert_eq!(frames.like(json!({ "text": "*what Telegram must wait for*" })).len(), 1, "{frames}");
    assert_fits(
        &state(&agency, "telegram").await?,
        json!({ "todo": [{ "code": "unreachable_url", "waiting": true }] }),
    );
    assert_eq!(counts(&agency).await?, [2, 1, 2, 50]);

    agency.line(&world, "telegram").await?.write(&agency, "5550002", "Nia", "Hello").await?;
    assert_eq!(counts(&agency).await?, [2, 2, 2, 100]);
    eventually("the finish", async || Ok(has_finished(&world, &agency.account_id).await?.then_some(()))).await?;
    Ok(())
}

#[tokio::test]
async fn an_operation_mends_a_todo_from_its_card_and_the_log_keeps_no_pin() -> Result<()> {
    let world = with_diary(json!({ "name": "Acme", "inactive": true })).await?;
    let agency = world.agency("Northwind", &["diary"]).await?;
    let mut chat = agency.chat().await?;
    chat.choose("auto").await?;
    chat.submit(diary_key()).await?;
    chat.submit(json!({})).await?;
    assert_fits(
        &chat.card()?,
        json!({ "todo": "inactive", "text": "*The diary of Acme*", "fields": [{ "name": "pin" }] }),
    );
    chat.submit(json!({ "pin": "771204" })).await?;
    assert_fits(&chat.card()?, json!({ "todo": "inactive", "error": { "message": "*Wrong PIN*" } }));
    let frames = chat.submit(json!({ "pin": PIN })).await?;
    assert_eq!(frames.like(json!({ "text": "*100% live*" })).len(), 1, "{frames}");
    assert!(["\"771204\"", &format!("\"{PIN}\"")].iter().all(|pin| !chat.frames.to_string().contains(pin)));

    // A second click finds nothing left to do.
    let again = agency.call("resolveTodo", json!({ "slug": "diary", "code": "inactive" })).await?;
    assert!(codes(&again).is_empty());
    Ok(())
}

#[tokio::test]
async fn the_page_mends_a_todo_and_the_open_card_closes() -> Result<()> {
    let world = with_diary(json!({ "name": "Acme", "inactive": true, "in_review": true })).await?;
    let agency = world.agency("Northwind", &["diary"]).await?;
    install(&agency, "diary", diary_key()).await?;
    let mut chat = agency.chat().await?;
    chat.open("diary").await?;
    let mut ada = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    let page = ada.pages.get(&format!("/a/{}/modules/diary", agency.account_id)).await?;
    assert_shows(&page, 200, "Not working yet");
    assert_shows(&ada.pages.submit(&page, "Do it now", &[("pin", "1")]).await?, 409, "Wrong PIN");
    assert_shows(&ada.pages.submit(&page, "Do it now", &[("pin", PIN)]).await?, 200, "still reviewing");
    assert_eq!(codes(&state(&agency, "diary").await?), ["in_review"]);
    chat.until(json!({ "type": "cardClosed", "outcome": "done_elsewhere" })).await.map(drop)
}

#[tokio::test]
async fn the_fleet_counts_working_modules_and_a_client_learns_nothing_of_its_agencys_todo() -> Result<()> {
    let world = with_diary(json!({ "name": "Acme", "inactive": true })).await?;
    let agency = world.agency("Northwind", &["diary", "whatsapp", "stripe"]).await?;
    let (dental, gym) = (agency.client("Dental", &["diary"]).await?, agency.client("Gym", &["whatsapp"]).await?);
    agency.client("Bakery", &["stripe"]).await?.install(&world, "stripe").await?;
    install(&gym, "whatsapp", send_only(&world)).await?;
    install(&agency, "diary", diary_key()).await?;
    agency.call("deployModule", json!({ "slug": "diary", "deployTo": "all", "credentialMode": "shared" })).await?;

    let lent = state(&dental, "diary").await?;
    assert_fits(&lent, json!({ "status": "connected", "todo": [{ "waiting": true, "message": "*Your agency*" }] }));
    assert!(!lent.to_string().contains("Acme"));
    for action in ["waiveTodo", "resolveTodo"] {
        assert_eq!(dental.send(action, json!({ "slug": "diary", "code": "inactive" })).await?.status, 403);
    }
    let unfinished = async || {
        let fleet = agency.call("listFleet", json!({ "filter": "not_finished" })).await?;
        let row = |client: &serde_json::Value| json!([client["name"], client["live"], client["working"]]);
        anyhow::Ok(fleet["clients"].as_array().unwrap().iter().map(row).collect::<Vec<_>>())
    };
    assert_eq!(unfinished().await?, [json!(["Dental", 1, 0]), json!(["Gym", 1, 0])]);

    agency.call("resolveTodo", json!({ "slug": "diary", "code": "inactive", "values": { "pin": PIN } })).await?;
    assert_eq!(unfinished().await?, [json!(["Gym", 1, 0])]);
    // After an upgrade, any module may have a todo, and a page of clients that have none must not end the list.
    world.db.rows("UPDATE installations SET may_have_todo = 1", &[]).await?;
    let first = agency.call("listFleet", json!({ "filter": "not_finished", "limit": 1 })).await?;
    assert_eq!(first["clients"][0]["name"], "Gym");
    Ok(())
}

#[tokio::test]
async fn a_number_that_can_do_nothing_has_no_button_that_calls_it_live() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["whatsapp"]).await?;
    install(&agency, "whatsapp", json!(world.providers.credential("whatsapp", "banned"))).await?;
    let mut chat = agency.chat().await?;
    chat.open("whatsapp").await?;
    let card = chat.card()?;
    let choices: Vec<_> = card["choices"].as_array().unwrap().iter().map(|one| one["choice"].clone()).collect();
    assert_eq!((&card["todo"], json!(choices)), (&json!("number_unavailable"), json!(["skip", "manual"])));
    let page = world.admin_pages().await?.get(&format!("/a/{}/modules/whatsapp", agency.account_id)).await?;
    assert!(page.html.contains("neither send nor receive") && !page.html.contains("number_unavailable/waive"));
    Ok(())
}
