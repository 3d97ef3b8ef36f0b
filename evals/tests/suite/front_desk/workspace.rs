use anyhow::Result;
use evals::world::assert_fits;
use fos_core::DAY;
use serde_json::{Value, json};

use super::{Desk, at, monday, request, texts};

async fn with_three_threads() -> Result<(Desk, Vec<Value>)> {
    let desk = Desk::new().await?;
    for _ in 0..3 {
        desk.client.visitor().await?.say("Hello").await?;
    }
    let ids = desk.threads().await?.iter().map(|thread| thread["id"].clone()).collect();
    Ok((desk, ids))
}

#[tokio::test]
async fn several_threads_change_together_or_not_at_all() -> Result<()> {
    let (desk, ids) = with_three_threads().await?;
    let sam = desk.world.user(&desk.client.account_id, "subaccount_member", "Sam").await?;
    let counts = async || sam.api.call("countThreads", json!({})).await;
    let partly = json!({ "threadIds": [ids[0], "thr_zzz"], "status": "done" });
    assert_eq!(sam.api.send("updateThreads", partly).await?.status, 404);
    assert_eq!(counts().await?, json!({ "mine": 0, "unassigned": 3, "all": 3, "snoozed": 0 }));
    sam.api.call("updateThreads", json!({ "threadIds": ids[..2], "assigneeId": sam.id, "addLabel": "VIP" })).await?;
    sam.api
        .call("updateThreads", json!({ "threadIds": [ids[0]], "snoozeUntil": desk.world.app()?.now() + DAY }))
        .await?;
    assert_eq!(counts().await?, json!({ "mine": 1, "unassigned": 1, "all": 2, "snoozed": 1 }));
    assert_eq!(desk.agency.call("countThreads", json!({ "withClients": true })).await?["all"], 2);
    Ok(())
}

#[tokio::test]
async fn a_label_that_was_made_in_a_thread_or_renamed_can_be_filtered_by() -> Result<()> {
    let (desk, ids) = with_three_threads().await?;
    let preset = desk.client.call("savePreset", json!({ "kind": "label", "name": "Gold" })).await?;
    desk.client.call("labelThread", json!({ "threadId": ids[0], "labels": ["Gold", "Made here"] })).await?;
    desk.client.call("savePreset", json!({ "id": preset["id"], "kind": "label", "name": "Platinum" })).await?;
    assert_eq!(desk.client.call("listPresets", json!({})).await?["otherLabels"], json!(["Made here"]));
    for label in ["Platinum", "Made here"] {
        assert_eq!(desk.client.call("listThreads", json!({ "label": label })).await?["threads"][0]["id"], ids[0]);
    }
    Ok(())
}

#[tokio::test]
async fn a_snooze_is_written_in_the_businesss_zone() -> Result<()> {
    let (desk, ids) = with_three_threads().await?;
    desk.client.call("setBusinessProfile", json!({ "values": { "timeZone": "Asia/Tokyo" } })).await?;
    desk.client.call("snoozeThread", json!({ "threadId": ids[0], "until": at("09:00") })).await?;
    assert_fits(&desk.messages(&json!({ "id": ids[0] })).await?, json!([{ "kind": "event", "text": "*18:00*" }]));
    Ok(())
}

#[tokio::test]
async fn a_customer_is_told_of_a_move_or_a_cancellation_only_when_asked() -> Result<()> {
    let desk = Desk::new().await?;
    let (visitor, mut booking) = (desk.client.visitor().await?, request("Ana", "09:00"));
    visitor.say("Hello").await?;
    booking["visitor"] = visitor.token.clone().into();
    visitor.book(booking).await?;
    let id = &desk.appointments().await?[0]["id"];
    desk.client.call("moveAppointment", json!({ "id": id, "start": at("10:00") })).await?;
    desk.client.call("moveAppointment", json!({ "id": id, "start": at("11:00"), "tellCustomer": true })).await?;
    let mut sam = desk.world.user(&desk.client.account_id, "subaccount_member", "Sam").await?;
    let week = sam.pages.get(&format!("/a/{}/appointments?from={}", desk.client.account_id, monday())).await?;
    assert!(week.html.contains("Ana") && week.html.contains("11:00"), "{}", week.html);
    for _ in 0..2 {
        desk.client.call("updateAppointment", json!({ "id": id, "status": "cancelled", "tellCustomer": true })).await?;
    }
    desk.settle().await?;
    let chat = visitor.read().await?;
    let [_, moved, cancelled] = texts(&chat["messages"])[..] else { panic!("{chat}") };
    assert!(moved.contains("moved to") && moved.contains("11:00") && cancelled.contains("is cancelled"), "{chat}");
    Ok(())
}

#[tokio::test]
async fn the_calendar_says_when_a_customer_could_not_be_told() -> Result<()> {
    let desk = Desk::new().await?;
    // Ana has a thread, and there is no email module to write in it. Bob has none.
    desk.client.passer_by().book(request("Ana", "09:00")).await?;
    let bob = desk.client.call("saveContact", json!({ "name": "Bob" })).await?;
    desk.client
        .call("bookAppointment", json!({ "contactId": bob["id"], "start": at("10:00"), "timeZone": "UTC" }))
        .await?;
    let mut sam = desk.world.user(&desk.client.account_id, "subaccount_member", "Sam").await?;
    for appointment in desk.appointments().await? {
        let page = sam
            .pages
            .get(&format!("/a/{}/appointments/{}", desk.client.account_id, appointment["id"].as_str().unwrap()))
            .await?;
        let saved = sam.pages.submit(&page, "tellCustomer", &[("status", "cancelled"), ("tellCustomer", "on")]).await?;
        assert!(saved.status == 200 && saved.html.contains("They have not been told"), "{}", saved.html);
    }
    assert!(desk.appointments().await?.iter().all(|appointment| appointment["status"] == "cancelled"));
    Ok(())
}
