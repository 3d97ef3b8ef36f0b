//! The demo, started as its users start it.

use std::process::Stdio;

use anyhow::{Context, Result};
use evals::{
    PATIENCE,
    world::{Api, Pages, eventually, fits},
};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};

use crate::EVALS;

async fn start(flags: &[&str]) -> Result<(Child, TempDir, Value)> {
    let temporary = tempfile::tempdir()?;
    let mut command = Command::new(EVALS);
    command
        .args(["demo", "--json"])
        .args(flags)
        .env("TMPDIR", temporary.path())
        .stdout(Stdio::piped())
        .kill_on_drop(true);
    let mut process = command.spawn()?;
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
    let line = tokio::time::timeout(PATIENCE, lines.next_line()).await??.context("the demo printed nothing")?;
    Ok((process, temporary, serde_json::from_str(&line)?))
}

#[tokio::test]
async fn the_printed_link_and_the_sample_keys_lead_to_100_percent() -> Result<()> {
    let (_process, _folder, demo) = start(&["--empty"]).await?;
    let text = |key: &str| demo[key].as_str().unwrap();

    let mut pages = Pages::new(text("url"))?;
    let page = pages.follow_sign_in_link(text("signInUrl")).await?;
    assert_eq!(page.url.path(), format!("/a/{}/chat", text("agencyId")));

    let mut chat = pages.chat(text("agencyId")).await?;
    chat.choose("auto").await?;
    let answer = chat.say("Are you a real model?").await?;
    assert_eq!(answer.like(json!({ "type": "message", "text": "*simulated*" })).len(), 1, "{answer}");
    let samples = demo["samples"].as_array().unwrap();
    while let Ok(card) = chat.card() {
        let good = samples.iter().find(|sample| sample["slug"] == card["slug"] && sample["good"] == true);
        assert!(card["error"].is_null(), "{card}");
        let values = good.filter(|_| card["kind"] == "credentials").map_or(json!({}), |good| good["values"].clone());
        chat.submit(values).await?;
    }
    assert!(!chat.frames.like(json!({ "type": "progress", "live": 5, "percent": 100 })).is_empty());

    let key = samples.iter().find_map(|sample| sample["values"]["secretKey"].as_str()).unwrap();
    assert!(page.html.contains(key), "the banner offers no key");
    Ok(())
}

#[tokio::test]
async fn a_client_set_up_with_the_samples_hears_a_customer_drafts_charges_and_books() -> Result<()> {
    let (_process, _folder, demo) = start(&["--empty"]).await?;
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let agency = Api::new(&text(&demo["url"]), &text(&demo["token"]), &text(&demo["agencyId"]))?;
    let checklist = agency.call("listEntitlements", json!({})).await?;
    assert!(checklist["modules"].as_array().unwrap().iter().all(|module| module["status"] != "locked"));
    let modules = ["anthropic", "whatsapp", "stripe", "calcom"];
    let new = agency.entering(&agency.create_account("Harbour Yoga", &modules).await?);
    for slug in modules {
        let samples = demo["samples"].as_array().unwrap();
        let good = samples.iter().find(|sample| sample["slug"] == slug && sample["good"] == true).unwrap();
        new.call("installModule", json!({ "slug": slug, "values": good["values"] })).await?;
    }

    let phone = text(&demo["customerUrl"]).replace("localhost", "127.0.0.1");
    for (client, later) in [(agency.entering(&text(&demo["clientIds"][0])), 0), (new, 1)] {
        let fields = [("accountId", client.account_id.as_str()), ("text", "Can I book?")];
        client.http().post(&phone).form(&fields).send().await?.error_for_status()?;
        let first = async || Ok(client.call("listThreads", json!({})).await?["threads"].get(0).cloned());
        let thread = eventually("the thread", first).await?;
        let (id, contact) = (&thread["id"], &thread["contactId"]);
        assert_eq!(thread["messageCount"], 1);
        let draft = text(&client.call("draftReply", json!({ "threadId": id })).await?["text"]);
        assert!(draft.starts_with("Hi Ana") && draft.contains("Which day"), "{draft}");
        client.call("sendReply", json!({ "threadId": id, "text": draft })).await?;
        let payment = json!({ "contactId": contact, "threadId": id, "amount": "20", "currency": "GBP", "description": "Deposit" });
        client.call("requestPayment", payment).await?;
        let day = jiff::Timestamp::now() + jiff::SignedDuration::from_hours(48 + 24 * later);
        let start = day.strftime("%FT09:00:00Z").to_string();
        let booking = json!({ "contactId": contact, "start": start, "timeZone": "UTC", "email": "ana@example.com" });
        client.call("bookAppointment", booking).await?;

        let expected = json!([{ "own": false, "text": draft }, { "own": false, "text": "*/pay/*" }]);
        let shown = format!("{phone}messages?accountId={}", client.account_id);
        let has_replies =
            async || Ok(fits(&client.http().get(&shown).send().await?.json().await?, &expected).then_some(()));
        eventually("the replies", has_replies).await?;
        let read = json!({ "messages": [{ "text": draft, "delivery": "read" }] });
        let is_read =
            async || Ok(fits(&client.call("getThread", json!({ "threadId": id })).await?, &read).then_some(()));
        eventually("the read receipt", is_read).await?;
    }
    Ok(())
}
