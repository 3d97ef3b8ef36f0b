//! Pages and the audit log say what is so.

use anyhow::Result;
use evals::world::{Api, assert_fits};
use serde_json::{Value, json};

use super::sheet::Sheet;
use super::{agency, at, make};

async fn last_logged(api: &Api, action: &str) -> Result<Value> {
    Ok(api.call("listAudit", json!({ "action": action })).await?["entries"][0]["detail"].take())
}

#[tokio::test]
async fn deleting_a_stage_needs_an_admin_who_has_seen_what_it_holds() -> Result<()> {
    let (world, api, mut ada) = agency(&[]).await?;
    let client = api.client("Dental", &[]).await?;
    let ana = make(&client, "saveContact", json!({ "name": "Ana" })).await?;
    let won = json!({ "contactId": ana, "title": "Braces", "stageId": "stage_won" });
    let deal = make(&client, "saveDeal", won.clone()).await?;
    let mut max = world.user(&client.account_id, "subaccount_member", "Max").await?;
    assert_eq!(max.api.send("deletePreset", json!({ "id": "stage_won" })).await?.status, 403);
    assert!(!max.pages.get(&at(&client, "presets/stage/stage_won")).await?.html.contains("Delete"));

    let delete = Sheet::open(&mut ada.pages, &at(&api, "presets/stage/stage_won"), "Delete").await?;
    let preview = delete.send(&mut ada.pages).await?;
    assert!(preview.html.contains("1 deal will be kept") && preview.html.contains("all its clients"));
    client.call("saveDeal", won).await?;
    let preview = Sheet::on(&preview, "Delete stage")?.send(&mut ada.pages).await?;
    assert!(preview.status == 409 && preview.html.contains("2 deals will be kept"));
    Sheet::on(&preview, "Delete stage")?.send(&mut ada.pages).await?;

    let card = Sheet::open(&mut max.pages, &at(&client, "pipeline"), "Stage of Braces").await?;
    let form = Sheet::open(&mut max.pages, &at(&client, &format!("contacts/{ana}/deals/{deal}")), "Save deal").await?;
    assert_eq!([card.get("stageId"), form.get("stageId")], ["", ""]);
    form.with("title", "Crown").send(&mut max.pages).await?;
    let deals = client.call("listDeals", json!({})).await?;
    assert_fits(&deals["stages"][0], json!({ "name": "No stage", "count": 2 }));
    Ok(())
}

#[tokio::test]
async fn the_list_of_modules_shows_what_the_plan_gives() -> Result<()> {
    let (_world, api, mut ada) = agency(&["stripe", "smtp", "calcom"]).await?;
    let plan = make(&api, "savePlan", json!({ "name": "Pro", "modules": ["stripe", "smtp"] })).await?;
    let client = api.client("Dental", &["smtp", "calcom"]).await?;
    api.call("setAccountPlan", json!({ "accountId": client.account_id, "planId": plan })).await?;

    let page = ada.pages.get(&at(&client, "settings")).await?;
    assert!(page.html.contains("value=\"stripe\" checked disabled>") && page.html.contains("Stripe (in its plan)"));
    assert!(page.html.contains("value=\"smtp\" checked disabled>") && page.html.contains("Its plan is Pro"));
    Sheet::on(&page, "Save modules")?.unticking("modules", "calcom").send(&mut ada.pages).await?;
    assert_eq!(last_logged(&api, "setEntitlements").await?, "Removed Cal.com.");

    api.call("setEntitlements", json!({ "accountId": client.account_id, "modules": [] })).await?;
    assert_eq!(last_logged(&api, "setEntitlements").await?, "Now has only by its plan: Email (SMTP).");
    Ok(())
}

#[tokio::test]
async fn the_export_panel_names_the_customer_data_in_the_file() -> Result<()> {
    let (_world, api, mut ada) = agency(&[]).await?;
    let html = ada.pages.get(&at(&api, "settings")).await?.html;
    let (held, left_out) = html.split_once("One JSON file").unwrap().1.split_once("</p>").unwrap();
    let export = api.call("exportAccount", json!({})).await?;
    for (list, words) in [
        ("contacts", "contact details"),
        ("messages", "messages"),
        ("attachments", "attached files"),
        ("contactNotes", "notes"),
        ("deals", "deals"),
        ("appointments", "appointments"),
        ("paymentLinks", "payment links"),
    ] {
        assert!(export[list].is_array() && held.contains(words), "{list}");
    }
    assert!(export.get("conversations").is_none() && left_out.contains("chats with the concierge are left out"));
    Ok(())
}

#[tokio::test]
async fn the_log_names_only_what_changed_in_the_profile() -> Result<()> {
    let (_world, api, mut ada) = agency(&[]).await?;
    api.call("setBusinessProfile", json!({ "values": { "hours": "9 to 5", "currency": "GBP" } })).await?;
    let sheet = Sheet::open(&mut ada.pages, &at(&api, "settings"), "Save profile").await?;
    sheet.with("phone", "020 7946 0000").send(&mut ada.pages).await?;
    assert_eq!(last_logged(&api, "setBusinessProfile").await?, "phone");
    Ok(())
}

#[tokio::test]
async fn an_impersonation_shows_on_error_pages_and_with_its_reason_in_the_log() -> Result<()> {
    let (world, api, ada) = agency(&[]).await?;
    let mut pat = world.user(&world.platform.account_id, "platform_admin", "Pat").await?;
    assert!(!pat.pages.get("/nowhere").await?.html.contains("You are acting as"));
    let start =
        Sheet::open(&mut pat.pages, &at(&api, &format!("people/users/{}/impersonate", ada.id)), "Start").await?;
    start.with("reason", "Ticket 42").send(&mut pat.pages).await?;
    for path in ["/nowhere".to_owned(), at(&api, "contacts/con_unknown"), at(&api, "catalog")] {
        let page = pat.pages.get(&path).await?;
        assert!(page.status >= 400 && page.html.contains("You are acting as Ada"), "{path}");
    }
    let ended = Sheet::open(&mut pat.pages, "/nowhere", "Stop acting as them").await?.send(&mut pat.pages).await?;
    assert!(ended.status == 200 && !ended.html.contains("You are acting as"));
    let log = api.call("listAudit", json!({ "impersonated": true })).await?;
    assert_fits(&log["entries"], json!([{ "action": "startImpersonation", "detail": "*Ticket 42*" }]));
    Ok(())
}
