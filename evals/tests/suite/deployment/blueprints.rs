//! What travels in a blueprint, what a change costs, and making a client from one.

use anyhow::Result;
use evals::world::{World, assert_fits, eventually};
use serde_json::json;

use base64::prelude::*;
use fos_catalog::model::Wire;

use super::state_of;

const HELD: [&str; 7] = ["booking", "website", "reminders", "anthropic", "stripe", "lead-reply", "no-show"];

#[tokio::test]
async fn a_blueprint_takes_a_clients_set_up_and_nothing_of_its_own() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &HELD).await?;
    let (source, other) = (agency.client("Bright Dental", &HELD).await?, agency.client("Harbour Dental", &HELD).await?);
    let profile = json!({ "phone": "020 7946 0142", "address": "7 Quince Lane", "timeZone": "Europe/London", "doorCode": "zebra crossing" });
    source.call("setBusinessProfile", json!({ "values": profile })).await?;
    for slug in ["anthropic", "stripe", "booking", "website", "reminders"] {
        source.install(&world, slug).await?;
    }
    let settings = [
        ("booking", json!({ "services": "Whitening, 45 min", "noticeHours": 7, "staff": "Dr Wexford" })),
        ("reminders", json!({ "text": "Bright Dental expects you soon. Ring 020 7946 0142 to change it." })),
        ("anthropic", json!({ "model": "claude-haiku-5-5" })),
    ];
    for (slug, config) in settings {
        source.call("configureModule", json!({ "slug": slug, "config": config })).await?;
    }
    source.call("saveContact", json!({ "name": "Priya Lindqvist", "email": "priya@example.com" })).await?;
    let key = world.providers.good_values("stripe").remove("secretKey").unwrap();
    let texts = [
        "Avoid coffee for a day after whitening.",
        "Ask for Wexford.",
        "Priya Lindqvist pays late.",
        "We are at 7 Quince Lane.",
        "Say zebra crossing.",
        "Mail us at desk@bright.example.",
    ];
    for (place, text) in texts.into_iter().enumerate() {
        source.call("saveKnowledge", json!({ "title": format!("Note {place}"), "text": text })).await?;
    }

    let saved = agency.call("saveBlueprint", json!({ "name": "Dentist", "fromAccountId": source.account_id })).await?;
    assert_eq!(saved["leftOut"].as_array().unwrap().len(), 5, "{saved}");
    let moved =
        agency.call("applyBlueprint", json!({ "blueprintId": saved["id"], "accountIds": [other.account_id] })).await?;
    let booking = state_of(&other, "booking").await?;
    assert_fits(
        &booking,
        json!({ "status": "connected", "config": { "noticeHours": 7 }, "inherited": { "blueprint": "Dentist" } }),
    );
    assert_fits(
        &state_of(&other, "reminders").await?,
        json!({ "config": { "text": "*{{business.name}} expects you*" } }),
    );
    assert_eq!(
        [state_of(&other, "stripe").await?["status"].take(), state_of(&other, "anthropic").await?["status"].take()],
        ["needs_setup", "needs_setup"]
    );

    let mut seen = agency.call("getBlueprint", json!({ "id": saved["id"] })).await?.to_string();
    for action in ["listEntitlements", "listKnowledge", "listContacts", "getBusinessProfile"] {
        seen += &other.call(action, json!({})).await?.to_string();
    }
    seen +=
        &json!(world.db.rows("SELECT modules, contexts, presets, assistant FROM blueprints", &[]).await?).to_string();
    assert!(seen.contains("Whitening") && seen.contains("Note 0"));
    for private in ["Bright", "7946", "Quince", "Wexford", "Priya", "zebra", "Note 5", &key, &source.account_id] {
        assert!(!seen.contains(private), "{private} travelled");
    }

    let mut pages = world.user(&other.account_id, "subaccount_admin", "Ada").await?.pages;
    let path = format!("/a/{}/modules/booking", other.account_id);
    assert!(pages.get(&path).await?.html.contains("From your blueprint"));
    other.call("configureModule", json!({ "slug": "booking", "config": { "noticeHours": 1 } })).await?;
    agency.call("changeBlueprint", json!({ "id": saved["id"], "slug": "booking", "config": { "noticeHours": 9, "services": "Polish, 20 min" } })).await?;
    assert_fits(&state_of(&other, "booking").await?["config"], json!({ "noticeHours": 1, "services": "*Polish*" }));
    assert!(pages.get(&path).await?.html.contains("From your blueprint: 9"));

    agency.call("changeBlueprint", json!({ "id": saved["id"], "assistantEnabled": true })).await?;
    let assistant = other.call("setAutoReply", json!({ "dailyBudget": 5 })).await?;
    assert_eq!(assistant["sources"], json!({ "enabled": "blueprint", "dailyBudget": "own" }));

    other.call("uninstallModule", json!({ "slug": "reminders" })).await?;
    assert_eq!(state_of(&other, "reminders").await?["status"], "not_needed");
    agency.call("undoBlueprint", json!({ "id": moved["id"] })).await?;
    assert_eq!(state_of(&other, "website").await?["status"], "needs_setup");
    assert!(!other.call("listKnowledge", json!({})).await?.to_string().contains("Note 0"));
    Ok(())
}

#[tokio::test]
async fn each_starter_works_from_an_import_and_a_change_writes_to_no_client() -> Result<()> {
    let world = World::guided().await?;
    let all: Vec<_> =
        world.app()?.catalog().modules().filter(|it| it.is_keyless()).map(|it| it.slug.as_str()).collect();
    let agency = world.agency("Northwind", &all).await?;
    agency.call("savePlan", json!({ "name": "All", "modules": all, "isDefault": true })).await?;
    for starter in ["clinic", "gym", "home_service"] {
        let id = agency.call("saveBlueprint", json!({ "name": starter, "starter": starter })).await?["id"].take();
        agency
            .call("importAccounts", json!({ "file": BASE64_STANDARD.encode(format!("Name,Blueprint\nA {starter},{}", starter.to_uppercase())) }))
            .await?;
        let row = agency.call("listAccounts", json!({ "search": starter })).await?["accounts"][0].take();
        assert_eq!(row["blueprintName"], starter);
        let client = agency.entering(row["id"].as_str().unwrap());
        client.call("setBusinessProfile", json!({ "values": { "timeZone": "Europe/London" } })).await?;
        assert_eq!(state_of(&client, "booking").await?["status"], "connected");
        let soon = world.app()?.now() + fos_core::DAY;
        assert!(
            !client.passer_by().times(&format!("from={soon}&until={}", soon + 7 * fos_core::DAY)).await?.is_empty()
        );

        let before = world.db.rows_of(&client.account_id).await?;
        agency
            .call(
                "changeBlueprint",
                json!({ "id": id, "slug": "booking", "config": { "noticeHours": 30 }, "instructions": "Be brief." }),
            )
            .await?;
        assert_eq!(world.db.rows_of(&client.account_id).await?, before);
        assert_eq!(state_of(&client, "booking").await?["config"]["noticeHours"], 30);
    }
    Ok(())
}

#[tokio::test]
async fn another_like_my_dentists_is_one_message_and_one_approval() -> Result<()> {
    let world = World::with_model(Wire::Anthropic).await?;
    let site = wiremock::MockServer::start().await;
    let home = wiremock::ResponseTemplate::new(200)
        .set_body_raw("<h1>Bright Dental</h1><a href='mailto:ada@bright.example'>Write</a>", "text/html");
    wiremock::Mock::given(wiremock::matchers::path("/")).respond_with(home).mount(&site).await;
    let agency = world.agency("Northwind", &["booking", "smtp"]).await?;
    agency.install(&world, "smtp").await?;
    let plan = agency.call("savePlan", json!({ "name": "Pro", "modules": ["booking"] })).await?["id"].take();
    let blueprint = agency.call("saveBlueprint", json!({ "name": "Dentist", "starter": "clinic" })).await?["id"].take();
    agency.call("createAccount", json!({ "name": "Harbour Dental", "planId": plan, "blueprintId": blueprint })).await?;

    let mut chat = world.user(&agency.account_id, "agency_admin", "Ada").await?.api.chat().await?;
    chat.say(&format!("Add Bright Dental, {}, like my other dentists, and invite the owner", site.uri())).await?;
    let card = chat.card()?.to_string();
    assert!(["Dentist", "Pro", "ada@bright.example"].iter().all(|words| card.contains(words)), "{card}");
    let find =
        async || anyhow::Ok(agency.call("listAccounts", json!({ "search": "Bright" })).await?["accounts"][0].clone());
    assert!(find().await?.is_null());
    let said = chat.choose("approve").await?;
    assert_eq!(said.like(json!({ "type": "message", "text": "*is invited*" })).len(), 1);

    let row = find().await?;
    assert_fits(&row, json!({ "planName": "Pro", "blueprintName": "Dentist" }));
    assert!(
        agency
            .entering(row["id"].as_str().unwrap())
            .call("getBusinessProfile", json!({}))
            .await?
            .to_string()
            .contains(&site.uri())
    );
    let mail = eventually("the invitation", async || Ok(world.providers.mails_to("ada@bright.example").pop())).await?;
    assert!(mail.contains("/invitation/"));
    Ok(())
}

#[tokio::test]
async fn the_pages_make_change_and_delete_one() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &HELD).await?;
    let mut pages = world.user(&agency.account_id, "agency_admin", "Ada").await?.pages;
    let list = pages.get(&format!("/a/{}/blueprints", agency.account_id)).await?;
    let preview = pages.submit(&list, "Preview", &[("name", "Dentist"), ("from", "clinic")]).await?;
    let made = pages.submit(&preview, "Save blueprint", &[]).await?;
    let id = made.url.path().rsplit('/').next().unwrap();
    let held = async || agency.call("getBlueprint", json!({ "id": id })).await;

    let form = pages.get(&format!("{}/modules/booking", made.url.path())).await?;
    assert_eq!(pages.submit(&form, "Save", &[("switchedOn", "true"), ("noticeHours", "soon")]).await?.status, 422);
    let preview = pages.submit(&form, "Save", &[("noticeHours", ""), ("services", "Polish, 20 min")]).await?;
    assert_eq!(held().await?["modules"]["booking"]["switchedOn"], true);
    pages.submit(&preview, "Switch it off", &[]).await?;
    let typo =
        pages.submit(&made, "instructions", &[("instructions", "{{business.nme}} of {{business.name}}")]).await?;
    assert!(typo.html.contains("(not given)”: nme."));
    assert_eq!(pages.submit(&list, "Preview", &[("name", "dentist"), ("from", "gym")]).await?.status, 409);
    let booking = held().await?["modules"]["booking"].take();
    assert_fits(&booking, json!({ "switchedOn": false, "config": { "services": "*Polish*" } }));
    assert!(booking["config"]["noticeHours"].is_null());

    let form = pages.get(made.link("Add a text")?.as_str()).await?;
    assert_eq!(pages.submit(&form, "Save", &[("title", "Aftercare"), ("text", "Rinse gently.")]).await?.url, made.url);
    assert_fits(&held().await?["knowledge"], json!([{ "name": "Aftercare" }]));
    let form = pages.get(&format!("/a/{}/accounts/new", agency.account_id)).await?;
    let added = pages.submit(&form, "Create client", &[("name", "Pine Dental"), ("blueprintId", id)]).await?;
    assert!(added.html.contains("its blueprint does nothing yet"));

    let preview = pages.submit(&made, "Delete blueprint", &[]).await?;
    assert!(preview.html.contains("1 client") && preview.html.contains("stop at once"));
    pages.submit(&preview, "Delete blueprint", &[]).await?;
    assert!(held().await.is_err() && world.db.count("SELECT COUNT(*) FROM knowledge", &[]).await? == 0);
    Ok(())
}

#[tokio::test]
async fn an_import_moves_the_clients_that_exist_only_when_asked() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &HELD).await?;
    agency.call("savePlan", json!({ "name": "Pro", "modules": ["booking"] })).await?;
    agency.call("saveBlueprint", json!({ "name": "Dentist", "starter": "clinic" })).await?;
    agency.create_account("Bright Dental", &[]).await?;
    let file = BASE64_STANDARD.encode("Name,Plan,Blueprint\nBright Dental,Pro,Dentist\nElm Dental,,Dentist");
    let first = agency.call("importAccounts", json!({ "file": file })).await?;
    assert_fits(&first, json!({ "new": 1, "updated": 0, "notes": ["*Elm Dental has no plan*"] }));
    let row =
        async || anyhow::Ok(agency.call("listAccounts", json!({ "search": "Bright" })).await?["accounts"][0].clone());
    assert!(row().await?["planName"].is_null());
    agency.call("importAccounts", json!({ "file": file, "updateExisting": true })).await?;
    assert_fits(&row().await?, json!({ "planName": "Pro", "blueprintName": "Dentist" }));

    let unknown = agency
        .send("importAccounts", json!({ "file": BASE64_STANDARD.encode("Name,Blueprint\nOak,Dentists") }))
        .await?;
    assert!(unknown.status == 422 && unknown.body.to_string().contains("Dentists"), "{unknown:?}");
    Ok(())
}

#[tokio::test]
async fn an_owner_is_shown_the_blueprints_services_and_follows_it_if_they_leave_them() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["booking"]).await?;
    let blueprint = agency.call("saveBlueprint", json!({ "name": "Any", "starter": "clinic" })).await?["id"].take();
    let new = json!({ "name": "Elm", "entitlements": ["booking"], "blueprintId": blueprint });
    let client = agency.entering(agency.call("createAccount", new).await?["id"].as_str().unwrap());
    client.call("setBusinessProfile", json!({ "values": { "timeZone": "Europe/London" } })).await?;
    let shown = client.call("readWebsite", json!({})).await?["values"].take();
    assert_fits(&shown, json!({ "services": "*Check-up, 30 min*", "hours": "*09:00*" }));

    client.call("confirmBusiness", json!({ "services": shown["services"] })).await?;
    agency.call("saveBlueprint", json!({ "id": blueprint, "name": "Any", "starter": "gym" })).await?;
    assert_fits(&state_of(&client, "booking").await?["config"]["services"], json!("*Trial session*"));
    Ok(())
}
