//! Nothing is deleted by age, unless the operator asks for it.

use anyhow::Result;
use evals::world::{World, assert_fits};
use fos_core::DAY;
use serde_json::json;

/// The counts of audit rows, chat events and files, once the jobs that delete them have run.
async fn after(world: &World, days: u32) -> Result<[i64; 3]> {
    world.app()?.clock().advance(days * DAY);
    world.db.settled(world.app()?, "1 = 1").await?;
    let count = async |table: &str| world.db.count(&format!("SELECT COUNT(*) FROM {table}"), &[]).await;
    Ok([count("audit").await?, count("conversation_events").await?, count("files").await?])
}

#[tokio::test]
async fn only_what_is_named_and_old_enough_is_deleted() -> Result<()> {
    let mut world = World::guided().await?;
    let agency = world.agency("Northwind", &["whatsapp", "stripe"]).await?;
    let line = agency.line(&world, "whatsapp").await?;
    line.deliver(&line.photo("447700900123", "picture")).await?;
    agency.chat().await?.open("stripe").await?;
    let before = after(&world, 0).await?;
    assert!(before.iter().all(|count| *count > 0));
    assert_eq!(after(&world, 4_000).await?, before);

    world
        .restart_with(|settings| {
            let kept = &mut settings.retention;
            (kept.audit_days, kept.chat_days, kept.attachment_days) = (Some(400), Some(90), Some(30));
        })
        .await?;
    // The clock of the new server is the real one again.
    world.db.rows("UPDATE jobs SET run_at = 0", &[]).await?;
    assert_eq!(after(&world, 29).await?, before);
    assert_eq!(after(&world, 2).await?, [before[0], before[1], 0]);
    let thread = json!({ "threadId": world.db.text("SELECT id FROM threads", &[]).await? });
    let gone = json!([{ "attachments": [{ "label": "Photo was deleted after 30 days.", "path": null }] }]);
    assert_fits(&agency.call("getThread", thread).await?["messages"], gone);

    assert_eq!(after(&world, 60).await?, [before[0], 0, 0]);
    let replay = agency.chat().await?.frames;
    assert_eq!(replay.like(json!({ "type": "progress", "total": 2 })).len(), 1);
    assert_eq!(replay.like(json!({ "type": "message", "text": "*no longer kept*" })).len(), 1);
    assert_eq!(replay.like(json!({ "type": "card", "slug": "stripe" })).len(), 1);

    agency.call("saveContact", json!({ "name": "Bo" })).await?;
    assert_eq!(after(&world, 310).await?[0], 1);
    assert!(world.db.rows("DELETE FROM audit", &[]).await.is_err());
    Ok(())
}
