//! The workload's threads and contacts, all in the dentist's account.

use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::json;

use super::workload::{Cast, run, text};

const ANA: &str = "447700900123";

/// Gives the webhook's path and token.
pub(super) async fn telegram(cast: &Cast) -> Result<(String, String)> {
    let line = cast.dental.line(&cast.world, "telegram").await?;
    line.write(&cast.dental, "5550001", "Дмитрий", "Здравствуйте!\nЕсть время в пятницу?").await?;
    Ok((url::Url::parse(&line.url)?.path().to_owned(), line.secret))
}

/// Gives the thread's id.
pub(super) async fn opt_out(cast: &Cast) -> Result<String> {
    let line = cast.dental.line(&cast.world, "twilio").await?;
    text(&line.write(&cast.dental, "+15550100456", "Bob", "STOP").await?["id"])
}

/// A customer on the agency's shared number is answered, billed and booked. Gives the path of their photo.
pub(super) async fn work(cast: &mut Cast) -> Result<String> {
    let Cast { world, agency, dental, sam, .. } = &*cast;
    let line = agency.line(world, "whatsapp").await?;
    let ana = json!({ "name": "Ana Ruiz", "phone": format!("+{ANA}"), "email": "ana@example.com" });
    let contact = dental.call("saveContact", ana).await?["id"].take();
    let template = json!({ "name": "hello_world", "language": "en_US" });
    let start = json!({ "contactId": contact, "channel": "whatsapp", "template": template });
    let thread = dental.call("startThread", start).await?["id"].take();
    cast.settle().await?;

    dental.call("setAutoReply", json!({ "enabled": true, "dailyBudget": 20 })).await?;
    line.write(dental, ANA, "Ana", "Do you do whitening on Tuesdays?").await?;
    cast.settle().await?;
    // The assistant waits for a pause.
    world.app()?.clock().advance(Duration::from_secs(4));
    cast.settle().await?;
    line.deliver(&line.photo(ANA, "picture")).await?;
    cast.settle().await?;

    let steps = [
        ("sendReply", json!({ "threadId": thread, "text": "Yes, from nine. C:\\back\\slash, \"quotes\" and 🦷" })),
        ("summariseThread", json!({ "threadId": thread })),
        ("assignThread", json!({ "threadId": thread, "assigneeId": sam.id })),
        ("addNote", json!({ "threadId": thread, "text": "She prefers mornings", "mentions": [sam.id] })),
        ("labelThread", json!({ "threadId": thread, "labels": ["VIP"] })),
        ("savePreset", json!({ "kind": "label", "name": "Follow up" })),
        ("saveContactNote", json!({ "contactId": contact, "text": "Nervous of needles" })),
        ("saveDeal", json!({ "contactId": contact, "title": "Whitening", "amount": "250" })),
        (
            "requestPayment",
            json!({ "contactId": contact, "amount": "20", "currency": "GBP", "description": "Deposit" }),
        ),
        ("bookAppointment", json!({ "contactId": contact, "start": "2100-01-12T09:00", "timeZone": "UTC" })),
    ];
    run(dental, steps).await?;
    cast.settle().await?;
    let shown = dental.call("getThread", json!({ "threadId": thread })).await?;
    let mut messages = shown["messages"].as_array().into_iter().flatten();
    let photo = messages.find_map(|message| message["attachments"][0]["path"].as_str());
    let photo = photo.with_context(|| format!("no photo came: {shown}"))?.to_owned();

    cast.will_read("dental", &["listThreads", "listContacts", "listPresets", "getAutoReply"], json!({}));
    for search in ["whitening", "пятницу", "ruiz"] {
        cast.will_read("dental", &["listThreads"], json!({ "search": search }));
    }
    cast.will_read("dental", &["listThreads"], json!({ "label": "VIP" }));
    cast.will_read("agency", &["listThreads"], json!({ "withClients": true }));
    cast.will_read("dental", &["getThread"], json!({ "threadId": thread }));
    let of_ana = ["getContact", "listDeals", "listPaymentLinks", "listAppointments"];
    cast.will_read("dental", &of_ana, json!({ "contactId": contact }));
    cast.will_read("sam", &["listNotices"], json!({}));
    Ok(photo)
}
