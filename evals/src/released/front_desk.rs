//! The workload's visitors, mail, knowledge and follow-ups, in an account of their own.

use anyhow::Result;
use fos_core::DAY;
use serde_json::json;

use super::workload::Cast;
use crate::world::{Api, eventually};

pub(super) async fn work(cast: &mut Cast) -> Result<Api> {
    let (world, now) = (&cast.world, cast.world.app()?.now());
    let salon = world.agency("Salon", &["website", "booking", "mailbox", "reminders"]).await?;
    salon.switch_on("reminders", json!({})).await?;
    salon.switch_on("website", json!({ "sites": "salon.example" })).await?;
    salon.switch_on("booking", json!({ "services": "Cut, 45 min, £30", "staff": "Priya" })).await?;
    let visitor = salon.visitor().await?;
    visitor.say("Hello").await?;
    let start = visitor.times(&format!("from={}&until={}", now + 2 * DAY, now + 7 * DAY)).await?[0];
    let booking =
        json!({ "name": "Ana", "email": "ana@example.com", "start": start, "consent": true, "visitor": visitor.token });
    visitor.book(booking).await?;

    salon.install(world, "mailbox").await?;
    let received_at = jiff::Timestamp::from_millisecond(world.app()?.now().millis())?;
    world
        .providers
        .deliver_mail_at("From: bob@example.com\nSubject: Hi\nContent-Type: text/html\n\n<b>Hi</b>", received_at);
    let mail = eventually("the mail", async || Ok(world.db.text("SELECT message_id FROM mail_bodies", &[]).await.ok()))
        .await?;
    // It names a loopback port. Its cursor goes with it, and counts need the rate limits, so both are written here.
    salon.call("uninstallModule", json!({ "slug": "mailbox" })).await?;
    world.db.drained(&["read_mailbox"]).await?;
    let cursor =
        "INSERT INTO mail_cursors (account_id, mailbox, connected_at, earlier_days, uid_validity, last_uid, read_at)
                  VALUES ($1, 'imap.example.com hello', 0, 0, 1, 1, 0)";
    world.db.rows(cursor, &[&salon.account_id]).await?;
    world.db.rows(&format!("INSERT INTO visitor_counts VALUES ('digest', 1, {})", (now + DAY).millis()), &[]).await?;

    salon.call("saveKnowledge", json!({ "title": "Parking", "text": "Behind the building." })).await?;
    salon.call("setMonthlyReport", json!({ "enabled": true })).await?;
    // A website would name a loopback port too, and the last two wait on a provider.
    for insert in [
        "INSERT INTO websites VALUES ($1, 'https://salon.example/', 0, NULL, '[]')",
        "INSERT INTO website_readings VALUES ($1, 'web_2', 'https://salon.example/', NULL, '[]')",
        "INSERT INTO business_logos VALUES ($1, 'web_1', 'iVBORw0KGgo=')",
        "INSERT INTO provider_requests VALUES ($1, 'reminders_0123456789', 'accepted', '')",
        "INSERT INTO questions SELECT 'que_1', account_id, contact_id, id, 'Do you cut beards?', 0 FROM threads WHERE account_id = $1 LIMIT 1",
    ] {
        world.db.rows(insert, &[&salon.account_id]).await?;
    }

    cast.will_read("salon", &["listThreads", "listAppointments", "listServices"], json!({}));
    cast.will_read("salon", &["listKnowledge", "listQuestions", "listFollowUps", "getResults"], json!({}));
    cast.will_read("salon", &["getMailHtml"], json!({ "messageId": mail }));
    Ok(salon)
}
