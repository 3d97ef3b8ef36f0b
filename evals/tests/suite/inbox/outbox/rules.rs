//! Whom a business may write to, and when.

use anyhow::Result;
use evals::world::assert_fits;
use fos_core::{DAY, MINUTE};
use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::{Desk, PHONE};

fn hello(thread: &Value) -> Value {
    json!({ "threadId": thread, "text": "Hello" })
}

async fn replying(desk: &Desk, thread: &Value) -> Result<Value> {
    desk.api.call("describeReplying", json!({ "threadId": thread })).await
}

#[tokio::test]
async fn a_day_after_the_last_message_each_channel_allows_what_its_provider_does() -> Result<()> {
    for (slug, can_send, needs_template) in
        [("whatsapp", true, true), ("messenger", false, false), ("telegram", true, false)]
    {
        let desk = Desk::with(&[slug]).await?;
        let line = desk.api.line(&desk.world, slug).await?;
        let thread = line.write(&desk.api, PHONE, "Ann", "Hi").await?["id"].take();
        desk.pass(DAY - 5 * MINUTE).await?;
        desk.reply(&thread, "In time").await?;
        desk.pass(5 * MINUTE).await?;
        desk.shows(&thread, json!({ "text": "In time", "delivery": "sent" })).await?;
        assert_fits(&replying(&desk, &thread).await?, json!({ "canSend": can_send, "needsTemplate": needs_template }));
        if slug != "telegram" {
            desk.refuses("sendReply", hello(&thread), 409, "24 hours").await?;
            line.write(&desk.api, PHONE, "Ann", "Still there?").await?;
        }
        desk.api.call("sendReply", hello(&thread)).await?;
    }
    Ok(())
}

#[tokio::test]
async fn a_template_opens_a_thread_and_shows_as_the_customer_reads_it() -> Result<()> {
    let desk = Desk::with(&["whatsapp"]).await?;
    let mut start = json!({ "contactId": desk.contact, "channel": "whatsapp", "text": "Hello" });
    desk.refuses("startThread", start.clone(), 409, "approved template").await?;
    assert_eq!(desk.api.call("listThreads", json!({})).await?["threads"], json!([]));

    start["text"].take();
    start["template"] = json!({ "name": "reminder", "language": "en_US", "parameters": ["{{2}}"] });
    desk.refuses("startThread", start.clone(), 422, "takes 2 values").await?;
    start["template"]["parameters"] = json!(["{{2}}", "Monday"]);
    let thread = desk.api.call("startThread", start).await?["id"].take();
    desk.shows(&thread, json!({ "text": "Hi {{2}}, a reminder of your visit on Monday.", "delivery": "sent" })).await?;

    let offered = replying(&desk, &thread).await?["templates"].take();
    let names: Vec<_> = offered.as_array().unwrap().iter().map(|template| &template["name"]).collect();
    assert_eq!(names, ["hello_world", "reminder", "follow_up"]);
    let named = json!({ "name": "follow_up", "language": "en_US", "parameters": ["Ann"] });
    desk.api.call("sendReply", json!({ "threadId": thread, "template": named })).await?;
    desk.shows(&thread, json!({ "text": "Hi Ann, can we help with anything else?", "delivery": "sent" }))
        .await
        .map(drop)
}

#[tokio::test]
async fn stop_ends_texts_until_start_and_outlives_erasure() -> Result<()> {
    let mut desk = Desk::with(&["twilio"]).await?;
    let line = desk.api.line(&desk.world, "twilio").await?;
    let thread = line.write(&desk.api, PHONE, "Ann", "Please stop by later").await?["id"].take();
    for (word, is_allowed) in
        [("Thanks", true), (" stop. ", false), ("Hello?", false), ("Start", true), ("QUIT", false)]
    {
        line.deliver(&line.text(PHONE, "Ann", word)).await?;
        desk.pass(MINUTE).await?;
        assert_eq!(desk.api.send("sendReply", hello(&thread)).await?.status == 200, is_allowed, "{word}");
    }
    desk.shows(&thread, json!({ "kind": "event", "text": "Ann opted out of texts." })).await?;

    desk.api.call("eraseContact", json!({ "contactId": desk.contact })).await?;
    desk.contact = desk.api.call("saveContact", json!({ "name": "Ann", "phone": PHONE })).await?["id"].take();
    let start = json!({ "contactId": desk.contact, "channel": "twilio", "text": "Hello" });
    desk.refuses("startThread", start, 409, "opted out").await
}

#[tokio::test]
async fn an_opt_out_that_only_twilio_knew_of_is_remembered() -> Result<()> {
    let desk = Desk::with(&["twilio"]).await?;
    desk.intercept(1, ResponseTemplate::new(400).set_body_json(json!({ "code": 21610 }))).await;
    let thread = desk.text("Hello").await?;
    let failed = desk.shows(&thread, json!({ "delivery": "failed", "cause": "opted_out" })).await?;
    assert_fits(&replying(&desk, &thread).await?, json!({ "canSend": false, "reason": "*START*" }));
    desk.refuses("retryMessage", json!({ "messageId": failed["id"] }), 409, "opted out").await
}

#[tokio::test]
async fn do_not_disturb_also_stops_a_message_that_is_waiting() -> Result<()> {
    let desk = Desk::with(&["twilio"]).await?;
    desk.intercept(1, ResponseTemplate::new(429)).await;
    let thread = desk.text("Hello").await?;
    desk.shows(&thread, json!({ "cause": "rate_limited" })).await?;
    desk.api.call("saveContact", json!({ "id": desk.contact, "doNotDisturb": true })).await?;
    desk.pass(MINUTE).await?;
    desk.shows(&thread, json!({ "delivery": "failed", "cause": "do_not_disturb" })).await?;
    desk.refuses("sendReply", hello(&thread), 409, "do not disturb").await?;
    assert!(desk.texts_sent().is_empty());
    Ok(())
}

#[tokio::test]
async fn on_a_shared_number_only_the_first_client_writes_and_within_its_cap() -> Result<()> {
    let mut desk = Desk::with(&["twilio"]).await?;
    let agency = desk.api.clone();
    let rule = json!({ "slug": "twilio", "deployTo": "all", "credentialMode": "shared", "allowCustomize": false });
    agency.call("deployModule", rule).await?;
    agency.call("setUsageCap", json!({ "slug": "twilio", "monthlyOperations": 1 })).await?;
    let mut clients = Vec::new();
    for name in ["Second", "First"] {
        desk.api = agency.client(name, &["twilio"]).await?;
        desk.contact = desk.api.call("saveContact", json!({ "name": "Ann", "phone": PHONE })).await?["id"].take();
        clients.push((desk.api.clone(), desk.contact.clone()));
    }
    let (thread, first) = (desk.text("one").await?, desk.api.clone());
    desk.reply(&thread, "two").await?;
    desk.shows(&thread, json!({ "text": "two", "delivery": "failed", "problem": "*monthly cap*" })).await?;

    (desk.api, desk.contact) = clients.remove(0);
    let start = json!({ "contactId": desk.contact, "channel": "twilio", "text": "Hello" });
    desk.refuses("startThread", start, 409, "another of them").await?;
    let input = json!({ "to": "+1 (555) 010-0123", "text": "Hello" });
    let run = json!({ "slug": "twilio", "operation": "sendMessage", "input": input });
    desk.refuses("runOperation", run, 409, "another of them").await?;
    assert_eq!(desk.texts_sent(), ["one"]);

    agency.call("moveContact", json!({ "contactId": clients[0].1, "accountId": desk.api.account_id })).await?;
    desk.api = first;
    assert_fits(&replying(&desk, &thread).await?, json!({ "canSend": false, "reason": "*another of them*" }));
    Ok(())
}

#[tokio::test]
async fn an_opt_out_and_its_end_follow_a_contact_who_is_moved() -> Result<()> {
    let mut desk = Desk::with(&["twilio"]).await?;
    let agency = desk.api.clone();
    let line = agency.line(&desk.world, "twilio").await?;
    let client = agency.client("Dental", &["twilio"]).await?;
    agency.client("Bakery", &["twilio"]).await?;
    let rule = json!({ "slug": "twilio", "deployTo": "all", "credentialMode": "shared", "allowCustomize": false });
    agency.call("deployModule", rule).await?;

    for (from, word, to, can_send) in [(&agency, "STOP", &client, false), (&client, "START", &agency, true)] {
        let contact = line.write(from, PHONE, "Ann", word).await?["contactId"].take();
        let moved = agency.call("moveContact", json!({ "contactId": contact, "accountId": to.account_id })).await?;
        desk.api = to.clone();
        let now = replying(&desk, &moved["threads"][0]["id"]).await?;
        assert_eq!((&now["canSend"], now.to_string().contains("opted out")), (&json!(can_send), !can_send), "{now}");
    }
    Ok(())
}
