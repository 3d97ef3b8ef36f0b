//! The workload's visitors and mail, in an account of their own.

use anyhow::Result;
use fos_core::DAY;
use serde_json::json;

use super::workload::Cast;
use crate::world::{Api, eventually};

pub(super) async fn work(cast: &mut Cast) -> Result<Api> {
    let (world, now) = (&cast.world, cast.world.app()?.now());
    let salon = world.agency("Salon", &["website", "booking", "mailbox"]).await?;
    salon.switch_on("website", json!({ "sites": "salon.example" })).await?;
    salon.switch_on("booking", json!({ "services": "Cut, 45 min, £30", "staff": "Priya" })).await?;
    let visitor = salon.visitor().await?;
    visitor.say("Hello").await?;
    let start = visitor.times(&format!("from={now}&until={}", now + 7 * DAY)).await?[0];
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

    cast.will_read("salon", &["listThreads", "listAppointments", "listServices"], json!({}));
    cast.will_read("salon", &["getMailHtml"], json!({ "messageId": mail }));
    Ok(salon)
}
