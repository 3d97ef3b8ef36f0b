use anyhow::Result;
use evals::providers::APP_SECRET;
use evals::world::{World, assert_fits};
use fos_catalog::Engine;
use fos_catalog::model::Wire;
use serde_json::json;
use wiremock::matchers::{method, path_regex};
use wiremock::{Mock, ResponseTemplate};

use super::{ANA, CHANNELS, settled, state};

#[tokio::test]
async fn each_webhook_is_registered_and_metas_handshake_takes_its_token_alone() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &CHANNELS).await?;
    for (slug, keeper, key) in [
        ("whatsapp", "whatsapp", "whatsapp_business_account"),
        ("whatsapp", "whatsapp", "106540352242922"),
        ("messenger", "whatsapp", "page"),
        ("twilio", "twilio", "+15550100199"),
        ("telegram", "telegram", "bot"),
    ] {
        let line = agency.line(&world, slug).await?;
        settled(&world).await?;
        let state = state(&agency, slug).await?;
        assert_fits(&state["receiving"], json!({ "registered": true, "problem": null }));
        assert!(!state.to_string().contains(&line.secret));
        let told = world.providers.object(keeper, key).unwrap();
        assert_eq!(told["url"], line.url);
        let shake = |token: &str| {
            let query = [("hub.mode", "subscribe"), ("hub.verify_token", token), ("hub.challenge", "1158201444")];
            agency.http().get(&line.url).query(&query).send()
        };
        if keeper == "whatsapp" {
            assert_eq!(shake(told["token"].as_str().unwrap()).await?.text().await?, "1158201444");
        }
        assert_eq!(shake("a guess").await?.status(), if keeper == "whatsapp" { 403 } else { 405 });
    }

    // A second number on the app leaves the first one's address alone.
    let second = json!({ "phoneNumberId": "107777777777777", "wabaId": "" });
    let second = world.agency("Other", &["whatsapp"]).await?.line_with(&world, "whatsapp", second).await?;
    settled(&world).await?;
    assert_eq!(world.providers.object("whatsapp", "107777777777777").unwrap()["url"], second.url);
    assert_ne!(world.providers.object("whatsapp", "whatsapp_business_account").unwrap()["url"], second.url);
    Ok(())
}

#[tokio::test]
async fn the_concierge_asks_for_a_message_and_walks_on_with_no_extra_model_call() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let agency = world.agency("Northwind", &["whatsapp", "stripe"]).await?;
    let mut chat = agency.chat().await?;
    chat.choose("auto").await?;
    let mut values = world.good_values("whatsapp");
    values["appSecret"] = APP_SECRET.into();
    let frames = chat.submit(values).await?;
    assert_eq!(frames.like(json!({ "text": "*is set to deliver here. Send it a message now*" })).len(), 1, "{frames}");
    assert_eq!((&chat.card()?["slug"], world.model()?.requests().len()), (&json!("stripe"), 2));
    assert_fits(&state(&agency, "whatsapp").await?, json!({ "status": "connected", "flags": ["not_receiving"] }));

    agency.line(&world, "whatsapp").await?.write(&agency, ANA, "Ana", "Hello").await?;
    while chat.until(json!({ "type": "progress" })).await?.last().unwrap().to_string().contains("not_receiving") {}
    assert_fits(&state(&agency, "whatsapp").await?, json!({ "status": "connected", "flags": ["unreachable_url"] }));
    Ok(())
}

#[tokio::test]
async fn where_registering_fails_the_concierge_says_what_to_paste_or_what_is_missing() -> Result<()> {
    let world = World::guided().await?;
    let refusal = json!({ "error": { "code": 2200, "message": "Callback verification failed" } });
    let subscribing = Mock::given(method("POST")).and(path_regex("/subscriptions$"));
    let refusing = subscribing.respond_with(ResponseTemplate::new(400).set_body_json(refusal));
    refusing.with_priority(1).mount(world.providers.server()).await;
    for (slug, case, secret, words) in [
        ("whatsapp", "good", None, "*add the App secret*"),
        ("whatsapp", "good", Some(APP_SECRET), "*Press Verify and save*"),
        ("twilio", "service", None, "*Integration page*"),
        ("twilio", "standard_key", None, "*an API key cannot check*"),
    ] {
        let agency = world.agency("Northwind", &[slug]).await?;
        let mut values = world.providers.credential(slug, case);
        values.extend(secret.map(|secret| ("appSecret".to_owned(), secret.to_owned())));
        let mut chat = agency.chat().await?;
        chat.choose("auto").await?;
        let frames = chat.submit(json!(values)).await?;
        assert_fits(&chat.card()?, json!({ "slug": slug, "title": "*Finish setting up*" }));
        let said = frames.like(json!({ "text": words }));
        assert_eq!(said.len(), 1, "{frames}");
        let (said, state) = (said[0]["text"].as_str().unwrap(), state(&agency, slug).await?);
        assert_fits(&state, json!({ "status": "connected", "receiving": { "registered": false } }));
        assert_eq!(said.contains(state["webhookUrl"].as_str().unwrap()), state["receiving"]["steps"].is_array());
        assert!(secret.is_none() || said.contains(state["receiving"]["verifyToken"].as_str().unwrap()));
    }
    Ok(())
}

#[tokio::test]
async fn the_fleet_table_shows_the_flags_until_they_end() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["twilio"]).await?;
    let client = agency.client("Dental", &["twilio"]).await?;
    let flags = async || {
        anyhow::Ok(agency.call("listFleet", json!({})).await?["clients"][0]["modules"]["twilio"]["flags"].take())
    };
    assert_eq!(flags().await?, json!(null));
    let line = client.line_with(&world, "twilio", json!(world.providers.credential("twilio", "trial"))).await?;
    assert_eq!(flags().await?, json!(["test_mode", "not_receiving", "unreachable_url"]));
    let mut admin = world.user(&agency.account_id, "agency_admin", "Pat").await?;
    let page = admin.pages.get(&format!("/a/{}/fleet", agency.account_id)).await?.html;
    assert!(
        ["Test mode", "Not receiving yet", "Cannot be reached from the internet"]
            .iter()
            .all(|flag| page.contains(flag))
    );

    line.write(&client, ANA, "Ana", "Hello").await?;
    client.install(&world, "twilio").await?;
    assert_eq!(flags().await?, json!(["unreachable_url"]));
    Ok(())
}

#[test]
fn only_a_public_https_address_counts_as_reachable() {
    let is_public = |url: &str| Engine::is_public(&url.parse().unwrap());
    assert!(is_public("https://inbox.example.com") && is_public("https://inbox.example.com:8443/os"));
    for url in
        ["http://inbox.example.com", "https://localhost", "https://box.local", "https://10.0.0.5", "https://[::1]"]
    {
        assert!(!is_public(url), "{url}");
    }
}
