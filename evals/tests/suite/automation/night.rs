use anyhow::Result;
use evals::world::assert_fits;
use fos_core::MINUTE;
use serde_json::json;

use super::{Practice, at, link_in};

#[tokio::test]
async fn a_visitor_at_night_asks_books_pays_is_reminded_comes_and_is_asked_for_a_review() -> Result<()> {
    let practice = Practice::with(&["anthropic", "stripe", "resend", "reminders"]).await?;
    practice.client.switch_on("review-request", json!({ "reviewUrl": "https://reviews.example/bright" })).await?;
    practice.call("setAutoReply", json!({ "enabled": true, "mode": "when_closed" })).await?;
    practice.jump_to("03-25T23:00").await?;

    let visitor = practice.client.visitor().await?;
    assert!(practice.ask(&visitor, "How much is whitening?").await?.contains("£320"));
    assert!(practice.ask(&visitor, "Please book Thursday 11:00").await?.contains("your name and email"));
    let held = practice.ask(&visitor, "I am Ana Silva, ana@example.com").await?;
    assert!(held.contains("deposit of 50.00 GBP") && held.contains("11:00"), "{held}");
    let checkout = practice.client.http().get(link_in(&held)).send().await?;
    practice.world.providers.pay_link("stripe", checkout.headers()["location"].to_str()?);
    practice.wait(2 * MINUTE).await?;
    let appointment = practice.list("listAppointments", "appointments").await?.remove(0);
    assert_fits(&appointment, json!({ "status": "booked", "service": "Whitening", "contactName": "Ana Silva" }));
    assert_eq!(appointment["start"].as_str().unwrap().parse::<jiff::Timestamp>()?, at("03-28T11:00"));

    practice.live_until("03-28T12:00").await?;
    practice.agree(&appointment["contactId"]).await?;
    practice.mark(&appointment["id"], "attended").await?;
    practice.live_until("03-29T12:00").await?;
    let mails = practice.mails().await?;
    for words in ["this is a reminder", "https://reviews.example/bright"] {
        let sent: Vec<_> = mails.iter().filter(|mail| mail["body"].as_str().unwrap().contains(words)).collect();
        assert!(matches!(sent[..], [mail] if mail["to"] == "ana@example.com"), "{words}: {mails:#?}");
    }

    let results = practice.call("getResults", json!({})).await?;
    let expected = json!({
        "leads": 1, "leadsBySource": [{ "source": "chat", "count": 1 }], "leadsUnanswered": 0, "appointments": 1,
        "attended": 1, "noShows": 0, "cancellations": 0, "dealsWon": 0, "collected": [{ "amount": "50.00", "currency": "GBP" }],
        "assistant": { "answers": 3, "appointments": 1, "handOvers": 0 },
        "followUps": [{ "slug": "reminders", "sent": 1, "notSent": 0 }, { "slug": "review-request", "sent": 1, "notSent": 0 }],
    });
    assert_fits(&results, expected);
    Ok(())
}
