//! Anyone can type a customer's address.

use anyhow::Result;
use evals::world::assert_fits;
use serde_json::{Value, json};

use super::{Desk, at, texts};

const EMAIL: &str = "ana@example.com";
const PHONE: &str = "+447700900123";

#[tokio::test]
async fn typing_a_customers_address_shows_nothing_and_changes_nothing() -> Result<()> {
    let desk = Desk::new().await?;
    desk.client.install(&desk.world, "resend").await?;
    let ana = desk.client.call("saveContact", json!({ "name": "Ana Secret", "email": EMAIL, "phone": PHONE })).await?;
    let about_ana = json!({ "contactId": ana["id"] });
    desk.client
        .call("bookAppointment", json!({ "contactId": ana["id"], "start": at("09:00"), "timeZone": "UTC" }))
        .await?;
    desk.client
        .call("startThread", json!({ "contactId": ana["id"], "channel": "resend", "text": "Secret results" }))
        .await?;
    let before = desk.client.call("getContact", about_ana.clone()).await?["contact"].take();

    let mut shapes = Vec::new();
    for (email, time) in [(EMAIL, "10:00"), ("nobody@example.org", "11:00")] {
        let visitor = desk.client.visitor().await?;
        let typed =
            json!({ "name": "Mallory", "email": email, "phone": PHONE, "Address": "Elsewhere", "start": at(time) });
        visitor.say("Hello").await?;
        let details = visitor.call(&visitor.site("details"), typed.clone()).await?;
        let lead = visitor.call(&visitor.site("leads"), typed.clone()).await?;
        let own = visitor.book(typed).await?;
        let (chat, mut state) = (visitor.read().await?, visitor.get(&format!("{own}/state")).await?.body);
        let (page, event) = (visitor.get(&own).await?.body, visitor.get(&format!("{own}/appointment.ics")).await?.body);
        let seen = json!([chat, state, page, event]).to_string();
        assert!(!seen.contains("Secret") && !seen.contains(ana["id"].as_str().unwrap()), "{seen}");
        (state["start"], state["end"]) = (Value::Null, Value::Null);
        shapes.push(json!([details, lead, texts(&chat["messages"]), chat["appointments"], state]));
    }
    assert_eq!(shapes[0], shapes[1], "a known address is answered as an unknown one is");
    assert_eq!(desk.client.call("getContact", about_ana.clone()).await?["contact"], before);

    // A reply to what was typed in her name goes to her.
    let threads = desk.client.call("listThreads", about_ana).await?["threads"].take();
    let typed = threads.as_array().unwrap().iter().find(|thread| thread["channel"] == "website").unwrap();
    assert_fits(&desk.messages(typed).await?, json!([{ "text": "*A visitor typed this contact's address*" }]));
    desk.reply(typed, "Was that you?").await?;
    assert_fits(desk.mails().await?.last().unwrap(), json!({ "to": EMAIL, "body": "Was that you?" }));
    Ok(())
}

#[tokio::test]
async fn a_customer_whose_number_was_typed_first_is_out_of_the_typists_reach() -> Result<()> {
    let desk = Desk::new().await?;
    let (visitor, line) = (desk.client.visitor().await?, desk.client.line(&desk.world, "whatsapp").await?);
    visitor.say("Hello").await?;
    visitor.call(&visitor.site("details"), json!({ "name": "Mallory", "phone": PHONE })).await?;
    let thread = line.write(&desk.client, &PHONE[1..], "Ana", "My results?").await?;
    assert_fits(&desk.messages(&thread).await?, json!([{ "kind": "event", "text": "*on a visitor's word*" }]));
    visitor.call(&visitor.site("details"), json!({ "email": "mallory@example.com" })).await?;
    let contact = desk.client.call("getContact", json!({ "contactId": thread["contactId"] })).await?;
    assert_eq!(contact["contact"]["email"], Value::Null);
    assert_eq!(texts(&visitor.read().await?["messages"]), ["Hello"]);
    Ok(())
}

#[tokio::test]
async fn a_chat_that_was_merged_into_a_customer_cannot_change_them() -> Result<()> {
    let desk = Desk::new().await?;
    let ana = desk.client.call("saveContact", json!({ "name": "Ana", "email": EMAIL })).await?;
    let visitor = desk.client.visitor().await?;
    visitor.say("It is me").await?;
    let merge = json!({ "contactId": ana["id"], "duplicateId": desk.threads().await?[0]["contactId"] });
    desk.client.call("mergeContacts", merge).await?;
    visitor.call(&visitor.site("details"), json!({ "name": "Mallory", "email": "mallory@example.com" })).await?;
    let contact = desk.client.call("getContact", json!({ "contactId": ana["id"] })).await?["contact"].take();
    assert!(contact["name"] == "Ana" && !contact.to_string().contains("mallory"), "{contact}");
    Ok(())
}
