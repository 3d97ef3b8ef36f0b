//! Two people edit one thing.

use anyhow::Result;
use evals::world::{Api, assert_fits};
use serde_json::{Value, json};

use super::sheet::Sheet;
use super::{agency, at, make};

async fn contact(api: &Api, id: &str) -> Result<Value> {
    Ok(api.call("getContact", json!({ "contactId": id })).await?["contact"].take())
}

#[tokio::test]
async fn a_contacts_form_saves_only_what_was_changed() -> Result<()> {
    let (_world, api, mut ada) = agency(&[]).await?;
    let id = make(&api, "saveContact", json!({ "name": "Ana", "tags": ["new", "braces"] })).await?;
    let sheet = Sheet::open(&mut ada.pages, &at(&api, &format!("contacts/{id}/edit")), "Save contact").await?;
    let theirs =
        json!({ "id": id, "doNotDisturb": true, "email": "ana@example.com", "tags": ["new", "braces", "vip"] });
    api.call("saveContact", theirs).await?;

    assert_eq!(sheet.with("name", "Ana Silva").with("tags", "braces, kids").send(&mut ada.pages).await?.status, 200);
    let saved = contact(&api, &id).await?;
    assert_fits(&saved, json!({ "name": "Ana Silva", "doNotDisturb": true, "email": "ana@example.com" }));
    assert_eq!(saved["tags"], json!(["braces", "vip", "kids"]));
    Ok(())
}

#[tokio::test]
async fn a_conflict_shows_both_values_and_loses_nothing_typed() -> Result<()> {
    let (_world, api, mut ada) = agency(&[]).await?;
    let ana = make(&api, "saveContact", json!({ "name": "Ana" })).await?;
    let id = make(&api, "saveDeal", json!({ "contactId": ana, "title": "Braces", "currency": "GBP" })).await?;
    let deal = async || anyhow::Ok(api.call("listDeals", json!({})).await?["deals"][0].take());
    let sheet = Sheet::open(&mut ada.pages, &at(&api, &format!("contacts/{ana}/deals/{id}")), "Save deal").await?;
    api.call("saveDeal", json!({ "id": id, "stageId": "stage_won", "amount": "900" })).await?;

    let refused = sheet.with("stageId", "stage_lost").with("title", "Crown").send(&mut ada.pages).await?;
    assert!(refused.status == 409 && refused.html.contains("Someone else changed this to “Won”"), "{}", refused.html);
    assert_fits(&deal().await?, json!({ "title": "Braces", "stageId": "stage_won" }));
    let again = Sheet::on(&refused, "Save deal")?;
    assert_eq!([again.get("title"), again.get("stageId"), again.get("amount")], ["Crown", "stage_lost", "900.00"]);
    again.send(&mut ada.pages).await?;
    assert_fits(&deal().await?, json!({ "title": "Crown", "stageId": "stage_lost", "amount": "900.00" }));

    let card = Sheet::open(&mut ada.pages, &at(&api, "pipeline"), "Stage of Crown").await?;
    api.call("saveDeal", json!({ "id": id, "stageId": "stage_won" })).await?;
    assert!(card.with("stageId", "stage_new").send(&mut ada.pages).await?.html.contains("has moved Crown to Won"));
    assert_eq!(deal().await?["stageId"], "stage_won");
    Ok(())
}

#[tokio::test]
async fn of_saves_at_the_same_moment_each_keeps_its_change_or_is_told() -> Result<()> {
    let (world, api, _) = agency(&[]).await?;
    let mut people = Vec::new();
    for number in 0..4 {
        let mut pages = world.user(&api.account_id, "agency_admin", "Bo").await?.pages;
        let sites = Sheet::open(&mut pages, &at(&api, "widget"), "Save sites").await?;
        let name = Sheet::open(&mut pages, &at(&api, "settings"), "Save profile").await?;
        let sites = sites.with("origins", &format!("https://site{number}.example"));
        people.push((pages, sites, name.with("hours", &format!("From {number}"))));
    }
    let saves = people.iter_mut().map(async |(pages, sites, hours)| {
        sites.send(pages).await?;
        anyhow::Ok(hours.send(pages).await?.status)
    });
    let mut statuses = futures::future::try_join_all(saves).await?;
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 409, 409, 409]);
    assert_eq!(api.call("getWidgetOrigins", json!({})).await?["origins"].as_array().map(Vec::len), Some(4));
    Ok(())
}

#[tokio::test]
async fn an_appointments_row_keeps_a_colleagues_status_and_shows_their_note() -> Result<()> {
    let (world, api, mut ada) = agency(&["calcom"]).await?;
    api.install(&world, "calcom").await?;
    let ana = make(&api, "saveContact", json!({ "name": "Ana", "email": "ana@example.com" })).await?;
    let booking = json!({ "contactId": ana, "start": "2040-07-02T14:00", "timeZone": "UTC" });
    let id = make(&api, "bookAppointment", booking).await?;
    let row = Sheet::open(&mut ada.pages, &at(&api, "appointments"), "Note for Ana").await?;
    api.call("updateAppointment", json!({ "id": id, "status": "attended" })).await?;

    row.clone().with("note", "Bring X-rays").send(&mut ada.pages).await?;
    let listed = api.call("listAppointments", json!({})).await?;
    assert_fits(&listed["appointments"][0], json!({ "status": "attended", "note": "Bring X-rays" }));
    let refused = row.with("note", "Came late").send(&mut ada.pages).await?;
    assert!(refused.status == 409 && refused.html.contains("“Bring X-rays”") && refused.html.contains("Came late"));
    Ok(())
}

#[tokio::test]
async fn every_form_of_settings_keeps_a_colleagues_change() -> Result<()> {
    let (world, api, mut ada) = agency(&["anthropic", "stripe", "smtp", "caldav"]).await?;
    api.install(&world, "anthropic").await?;
    api.install(&world, "caldav").await?;
    let (one, other) = (api.create_account("One", &["smtp"]).await?, api.create_account("Other", &[]).await?);
    let max = world.user(&api.account_id, "agency_member", "Max").await?.id;
    let plan = make(&api, "savePlan", json!({ "name": "Basic", "modules": ["smtp"] })).await?;
    let reply =
        make(&api, "savePreset", json!({ "kind": "saved_reply", "name": "Hours", "text": "9 to 5\nDaily" })).await?;
    let agent = api.call("listAgents", json!({})).await?["agents"][0]["id"].as_str().unwrap().to_owned();
    let here = |rest: &str| at(&api, rest);

    // A page, its form, and what each of two people sets in it.
    let forms = [
        (here("settings"), "Save profile", ("hours", "9 to 5"), ("phone", "020 7946 0000")),
        (here("brand"), "Save brand", ("name", "North"), ("conciergeName", "Nora")),
        (here("assistant"), "dailyBudget", ("enabled", "true"), ("dailyBudget", "7")),
        (here(&format!("plans/{plan}")), "Save plan", ("modules", "stripe"), ("name", "Starter")),
        (here(&format!("plans/{plan}")), "Save plan", ("isDefault", "true"), ("modules", "anthropic")),
        (here(&format!("presets/saved_reply/{reply}")), "position", ("text", "8 to 4"), ("name", "Open")),
        (here(&format!("presets/saved_reply/{reply}")), "position", ("name", "Times"), ("text", "7 to 3")),
        (here("presets/stage/stage_won"), "position", ("position", "0"), ("name", "Signed")),
        (here(&format!("people/users/{max}")), "Save clients", ("grants", one.as_str()), ("grants", other.as_str())),
        (format!("/a/{one}/settings"), "Save modules", ("modules", "stripe"), ("modules", "anthropic")),
        (here("modules/caldav"), "Save settings", ("dayStart", "08:00"), ("dayEnd", "19:00")),
        (
            here(&format!("modules/anthropic/agents/{agent}")),
            "Save instructions",
            ("systemPrompt", "Be kind."),
            ("name", "Desk"),
        ),
    ];
    let mut undone = Vec::new();
    for (path, marker, first, second) in forms {
        let mut sheets = Vec::new();
        for (name, value) in [first, second] {
            let sheet = Sheet::open(&mut ada.pages, &path, marker).await?;
            sheets.push(if matches!(name, "modules" | "grants") {
                sheet.ticking(name, value)
            } else {
                sheet.with(name, value)
            });
        }
        for sheet in sheets {
            assert_eq!(sheet.send(&mut ada.pages).await?.status, 200, "{path}");
        }
        let now = Sheet::open(&mut ada.pages, &path, marker).await?.values;
        let is_lost = |(name, value): &(&str, &str)| !now.iter().any(|held| held.0 == *name && held.1 == *value);
        undone.extend([first, second].iter().filter(|set| is_lost(set)).map(|set| format!("{set:?} at {path}")));
    }
    assert_eq!(undone, [""; 0]);
    Ok(())
}

#[tokio::test]
async fn a_value_that_a_colleague_removed_is_not_lost_from_the_form() -> Result<()> {
    let (_world, api, mut ada) = agency(&[]).await?;
    api.call("setBusinessProfile", json!({ "values": { "parking": "Free", "door": "Blue" } })).await?;
    let sheet = Sheet::open(&mut ada.pages, &at(&api, "settings"), "Save profile").await?;
    api.call("setBusinessProfile", json!({ "values": { "parking": "", "door": "" } })).await?;
    let refused = sheet.with("custom-parking", "Paid").send(&mut ada.pages).await?;
    assert!(refused.html.contains("Someone else emptied this"));
    Sheet::on(&refused, "Save profile")?.send(&mut ada.pages).await?;
    let values = api.call("getBusinessProfile", json!({})).await?["values"].take();
    assert_eq!(values, json!({ "name": "Northwind", "parking": "Paid" }));
    Ok(())
}

#[tokio::test]
async fn a_deployment_keeps_the_client_that_a_colleague_added() -> Result<()> {
    let (world, api, mut ada) = agency(&["anthropic"]).await?;
    api.install(&world, "anthropic").await?;
    let mut clients = Vec::new();
    for name in ["One", "Two", "Three"] {
        clients.push(api.create_account(name, &["anthropic"]).await?);
    }
    let rule = |clients: &[String], customize: bool| {
        json!({
            "slug": "anthropic", "deployTo": "selected", "subAccounts": clients, "credentialMode": "shared",
            "allowCustomize": customize,
        })
    };
    api.call("deployModule", rule(&clients[..1], false)).await?;
    let path = at(&api, "modules/anthropic/deploy");
    let sheet = Sheet::open(&mut ada.pages, &path, "Preview").await?;
    api.call("deployModule", rule(&clients[..2], true)).await?;

    let preview = sheet.ticking("clients", &clients[2]).send(&mut ada.pages).await?;
    Sheet::on(&preview, ">Deploy<")?.send(&mut ada.pages).await?;
    let now = Sheet::open(&mut ada.pages, &path, "Preview").await?;
    assert_eq!(now.values.iter().filter(|(name, _)| name == "clients").count(), 3);
    assert_eq!(now.get("allowCustomize"), "true");
    Ok(())
}
