//! The assistant's work and its settings.

use std::time::Duration;

use anyhow::Result;
use evals::model::Scripted;
use evals::world::assert_fits;
use serde_json::json;

use super::{ANA, Practice, at};

async fn answering(modules: &[&str]) -> Result<Practice> {
    let practice = Practice::with(&[modules, &["anthropic"]].concat()).await?;
    practice.call("setAutoReply", json!({ "enabled": true })).await.map(|_| practice)
}

#[tokio::test]
async fn it_books_moves_and_cancels_and_sends_one_link_for_a_listed_price() -> Result<()> {
    let practice = answering(&["stripe"]).await?;
    let visitor = practice.client.visitor().await?;
    practice.ask(&visitor, "I am Ana, ana@example.com. Book a check-up on Tuesday at 11:00").await?;
    practice.ask(&visitor, "Please move it to Wednesday 14:00").await?;
    let appointment = practice.list("listAppointments", "appointments").await?.remove(0);
    assert_eq!(appointment["start"].as_str().unwrap().parse::<jiff::Timestamp>()?, at("03-27T14:00"));
    for asked in ["I want to pay for the check-up", "Where do I pay again"] {
        assert!(practice.ask(&visitor, asked).await?.contains("Check-up: 45.00 GBP\nhttp"));
    }
    assert_eq!(practice.world.db.count("SELECT COUNT(*) FROM payment_links", &[]).await?, 1);
    assert!(practice.ask(&visitor, "Cancel it").await?.contains("cancelled"));
    assert_eq!(practice.world.db.text("SELECT status FROM appointments", &[]).await?, "cancelled");
    Ok(())
}

#[tokio::test]
async fn the_team_is_shown_only_what_it_really_did() -> Result<()> {
    let practice = answering(&["stripe"]).await?;
    let visitor = practice.client.visitor().await?;
    assert!(!practice.ask(&visitor, "How much is whitening?").await?.contains("Visitor"));
    practice.ask(&visitor, "I am Ana, ana@example.com. Book whitening on Tuesday at 11:00").await?;
    assert_fits(&visitor.read().await?, json!({ "appointments": [{ "isHeld": true }] }));
    assert!(practice.ask(&visitor, "I want to pay for whitening").await?.contains("did not work"));
    let thread = practice.latest_thread().await?;
    assert_fits(&thread, json!({ "messages": [{ "sources": [{ "title": "*Held a time*", "isDeed": true }] }] }));
    assert!(!thread.to_string().contains("Sent a payment link"));
    assert!(practice.ask(&visitor, "Cancel it").await?.contains("cancelled"));
    assert_fits(&practice.call("getResults", json!({})).await?, json!({ "appointments": 0, "cancellations": 0 }));
    Ok(())
}

#[tokio::test]
async fn it_hands_over_to_the_named_person_with_a_summary_that_the_customer_never_sees() -> Result<()> {
    let practice = answering(&[]).await?;
    let jo = practice.world.user(&practice.client.account_id, "subaccount_member", "Jo").await?;
    practice.call("setAutoReply", json!({ "handOverTo": jo.id })).await?;
    let visitor = practice.client.visitor().await?;
    assert!(!practice.ask(&visitor, "I want a refund").await?.contains("They wrote"));
    let note = json!({ "kind": "note", "text": "They wrote: I want a refund" });
    assert_fits(&practice.latest_thread().await?, json!({ "thread": { "assigneeName": "Jo" }, "messages": [note] }));
    let listed = json!([{ "preview": "Needs a person: They wrote: I want a refund" }]);
    assert_fits(&json!(practice.list("listThreads", "threads").await?), listed);
    assert!(visitor.read().await?["handedOverAt"].is_string());
    assert_eq!(practice.ask(&visitor, "How much is a check-up?").await?, "");
    Ok(())
}

#[tokio::test]
async fn it_keeps_to_its_hours_and_a_draft_neither_sends_nor_books() -> Result<()> {
    let practice = answering(&[]).await?;
    practice.call("setAutoReply", json!({ "mode": "when_closed" })).await?;
    let visitor = practice.client.visitor().await?;
    assert_eq!(practice.ask(&visitor, "How much is a check-up?").await?, "");
    practice.jump_to("03-25T17:00").await?;
    assert!(practice.ask(&visitor, "The price of a check-up?").await?.contains("£45"));

    practice.call("setAutoReply", json!({ "channels": { "website": "drafts" } })).await?;
    assert_eq!(practice.ask(&visitor, "I am Ana, ana@example.com. Book Tuesday 11:00").await?, "");
    assert_fits(&practice.latest_thread().await?, json!({ "draft": "*we have*" }));
    assert_eq!(practice.list("listAppointments", "appointments").await?.len(), 0);
    Ok(())
}

#[tokio::test]
async fn a_client_takes_its_agencys_settings_until_it_chooses() -> Result<()> {
    let Practice { world, agency, client } = Practice::with(&[]).await?;
    agency.install(&world, "anthropic").await?;
    agency.call("setAutoReply", json!({ "forClients": true, "enabled": true, "may": ["book"] })).await?;
    assert_eq!(client.call("getAutoReply", json!({})).await?["enabled"], false);
    let rule = json!({ "slug": "anthropic", "deployTo": "all", "credentialMode": "shared", "allowCustomize": false });
    agency.call("deployModule", rule).await?;
    assert_eq!(agency.call("getAutoReply", json!({})).await?["enabled"], false);
    let (visitor, practice) = (client.visitor().await?, Practice { world, agency, client });
    assert!(practice.ask(&visitor, "How much is a check-up?").await?.contains("£45"));
    assert_fits(
        &practice.call("setAutoReply", json!({ "enabled": false })).await?,
        json!({ "enabled": false, "may": ["book"] }),
    );
    assert_eq!(practice.ask(&visitor, "How much is whitening?").await?, "");
    assert_eq!(practice.call("setAutoReply", json!({ "reset": true })).await?["enabled"], true);
    Ok(())
}

#[tokio::test]
async fn it_is_shown_a_picture_and_says_once_that_it_is_an_ai() -> Result<()> {
    let (practice, model) = Practice::scripted(&[]).await?;
    let line = practice.client.line(&practice.world, "whatsapp").await?;
    model.play(["That looks chipped.", "You are welcome."].map(Scripted::text));
    line.deliver(&line.photo(ANA, "picture")).await?;
    practice.wait(Duration::from_secs(5)).await?;
    let picture = json!({ "type": "image", "source": { "media_type": "image/png" } });
    assert_fits(&model.requests().pop().unwrap().body["messages"][0]["content"], json!([picture]));
    line.write(&practice.client, ANA, "Ana", "Thanks").await?;
    practice.wait(Duration::from_secs(5)).await?;
    let sent = practice.world.providers.deliveries("whatsapp");
    let sent: Vec<_> = sent.iter().filter_map(|message| message["text"]["body"].as_str()).collect();
    assert_eq!(sent, ["That looks chipped.\n\n(I am the AI assistant of Bright Dental.)", "You are welcome."]);
    Ok(())
}

#[tokio::test]
async fn a_set_up_ends_with_a_rehearsal_that_keeps_nothing() -> Result<()> {
    let world = evals::world::World::guided().await?;
    let held = ["anthropic", "booking"];
    let client = world.agency("Northwind", &held).await?.client("Bright Dental", &held).await?;
    let mut chat = client.chat().await?;
    chat.choose("auto").await?;
    chat.choose("manual").await?;
    let details = json!({ "hours": "Mon-Sun 9-5", "timeZone": "UTC", "services": "Check-up, 60 min, £45" });
    chat.submit(details).await?;
    chat.finish(&world).await?;
    assert_eq!(chat.card()?["title"], "Try your assistant");

    let mut said = Vec::new();
    let later = jiff::Timestamp::now() + jiff::SignedDuration::from_hours(48);
    let wish = later.strftime("Book %A 10:00").to_string();
    for message in ["How much is a check-up?", &wish, "I am Ana, ana@example.com", &wish] {
        said.extend(chat.submit(json!({ "message": message })).await?.0);
    }
    let said: Vec<_> =
        said.iter().filter(|frame| frame["type"] == "message").map(|it| it["text"].to_string()).collect();
    assert_fits(&json!(said[..3]), json!(["*£45*", "*your name and email*", "*booked an appointment*"]));
    assert!(!said[3].contains("booked an appointment"), "{}", said[3]);
    for table in ["appointments", "contacts", "messages", "events"] {
        assert_eq!(world.db.count(&format!("SELECT COUNT(*) FROM {table}"), &[]).await?, 0, "{table}");
    }
    assert_eq!(client.call("getAutoReply", json!({})).await?["enabled"], false);
    chat.choose("approve").await?;
    assert_eq!(client.call("getAutoReply", json!({})).await?["enabled"], true);
    Ok(())
}
