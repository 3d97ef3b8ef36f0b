//! Text in each reader's language. The German here is model-written, and only for these tests.

mod built_in;
mod catalogs;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use evals::world::{Api, Chat, World, assert_fits};
use fos_catalog::model::Wire;
use serde_json::{Value, json};

const GERMAN: &str = "\u{feff}language-unknown = Unbekannte Sprache.\r
token-quota-agency = Das Kontingent ist aufgebraucht.\r
module-stripe-secretKey-label = Geheimer Schlüssel\r
attachment-failed = { $name } fehlt.\r
";

async fn with_german(wire: Option<Wire>) -> Result<World> {
    let folder = tempfile::tempdir()?;
    std::fs::create_dir(folder.path().join("de"))?;
    std::fs::write(folder.path().join("de/test.ftl"), GERMAN)?;
    World::start(wire, |settings| (settings.locales_dir, settings.rate_limits) = (Some(folder.path().into()), true))
        .await
}

async fn asking(api: &Api, language: &str, action: &str, input: Value) -> Result<Value> {
    Ok(api.request(action).header("accept-language", language).json(&input).send().await?.json().await?)
}

#[tokio::test]
async fn the_api_stays_english_unless_it_is_asked() -> Result<()> {
    let world = with_german(None).await?;
    let agency = world.agency("Nordwind", &["stripe", "twilio"]).await?;
    let profile = agency.call("setBusinessProfile", json!({ "values": { "language": "de_de" } })).await?;
    assert_eq!(profile["values"]["language"], "de-DE");
    let line = agency.line(&world, "twilio").await?;
    let thread = json!({ "threadId": line.write(&agency, "447700900123", "Ana", "Hallo").await?["id"] });
    let failed =
        r#"[{"kind": "image", "label": "Photo", "wording": {"id": "attachment-failed", "values": {"name": "Photo"}}}]"#;
    world.db.rows("UPDATE messages SET attachments = $1", &[failed]).await?;

    let english = ["Use a language code such as en, es or pt-BR.", "Secret key", "Photo could not be fetched."];
    let german = ["Unbekannte Sprache.", "Geheimer Schlüssel", "Photo fehlt."];
    for (language, [refusal, label, file]) in [("", english), ("fr", english), ("fr, de-AT;q=0.8", german)] {
        let saved = asking(&agency, language, "saveContact", json!({ "name": "Bo", "language": "Klingon" })).await?;
        assert_fits(&saved, json!({ "status": 422, "errors": [{ "field": "language", "message": refusal }] }));
        let described = asking(&agency, language, "describeModule", json!({ "slug": "stripe" })).await?;
        assert_fits(&described["fields"], json!([{ "name": "secretKey", "label": label }]));
        assert_eq!(
            asking(&agency, language, "getThread", thread.clone()).await?["messages"][0]["attachments"][0]["label"],
            file
        );
    }
    assert_eq!(agency.call("saveContact", json!({ "name": "Bo", "language": "PT-br" })).await?["language"], "pt-BR");
    Ok(())
}

#[tokio::test]
async fn a_stored_line_is_drawn_in_the_persons_language_else_the_browsers_else_the_businesss() -> Result<()> {
    let world = with_german(Some(Wire::Anthropic)).await?;
    let agency = world.agency("Nordwind", &[]).await?;
    let spent = format!("INSERT INTO quota_usage VALUES ($1, 'tokens', 1, {}, 999999999)", world.app()?.now().day());
    world.db.rows(&spent, &[&agency.account_id]).await?;
    let client = agency.client("Zahnarzt", &[]).await?;
    let ana = world.user(&client.account_id, "subaccount_admin", "Ana").await?.api;
    ana.chat().await?.say("Hallo").await?;
    let reads_german = async |browser: &str| -> Result<bool> {
        let (url, token) = (format!("{}/api/v1/chat", world.url()), format!("Bearer {}", ana.token));
        let replay = Chat::connect(&url, &[("authorization", &token), ("accept-language", browser)]).await?.frames;
        let line = replay.like(json!({ "wording": { "id": "token-quota-agency" } }))[0]["text"].clone();
        Ok(line == "Das Kontingent ist aufgebraucht.")
    };
    assert_eq!([reads_german("").await?, reads_german("de").await?], [false, true]);
    ana.call("setBusinessProfile", json!({ "values": { "language": "de" } })).await?;
    assert_eq!([reads_german("ja").await?, reads_german("en-GB").await?], [true, false]);
    ana.call("updateProfile", json!({ "language": "en" })).await?;
    assert!(!reads_german("de").await?);
    assert_eq!(ana.call("getProfile", json!({})).await?["language"], "en");
    Ok(())
}

#[tokio::test]
async fn a_person_and_a_business_choose_their_language_in_the_forms() -> Result<()> {
    let world = with_german(None).await?;
    let agency = world.agency("Nordwind", &[]).await?;
    let mut ana = world.user(&agency.account_id, "agency_admin", "Ana").await?;
    let settings = format!("/a/{}/settings", agency.account_id);
    for (typed, status, saved) in
        [("de_at", 200, json!("de-AT")), ("German", 422, json!("de-AT")), ("", 200, json!(null))]
    {
        for (path, button, name) in [("/me", "Save name and language", "Ana"), (&settings, "Save profile", "")] {
            let page = ana.pages.get(path).await?;
            let answer = ana.pages.submit(&page, button, &[("name", name), ("language", typed)]).await?;
            let is_told = [">Use a language code", ">Unbekannte Sprache"].iter().any(|why| answer.html.contains(why));
            assert_eq!((answer.status, is_told), (status, status == 422), "{path}");
        }
        assert_eq!(ana.api.call("getProfile", json!({})).await?["language"], saved);
        assert_eq!(ana.api.call("getBusinessProfile", json!({})).await?["values"]["language"], saved);
    }
    Ok(())
}

#[tokio::test]
async fn a_contacts_language_is_exported_and_imported() -> Result<()> {
    let world = World::guided().await?;
    let (from, to) = (world.agency("Nordwind", &[]).await?, world.agency("Southwind", &[]).await?);
    from.call("saveContact", json!({ "name": "Bo", "language": "pt-BR", "extra": { "Language": "Fluent" } })).await?;
    let file = BASE64_STANDARD.encode(from.call("exportContacts", json!({})).await?["csv"].as_str().unwrap());
    to.call("importContacts", json!({ "file": file })).await?;
    let id = world.db.text("SELECT id FROM contacts WHERE account_id = $1", &[&to.account_id]).await?;
    let saved = to.call("saveContact", json!({ "id": id })).await?;
    assert_fits(&saved, json!({ "language": "pt-BR", "extra": { "Language": "Fluent" } }));
    Ok(())
}
