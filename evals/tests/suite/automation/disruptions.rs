//! Whatever happens between an event and its follow-up, none goes twice, outside its hours or to the wrong person.

use std::collections::BTreeSet;

use anyhow::Result;
use evals::world::{Process, World, assert_fits, eventually};
use fos_core::{DAY, HOUR};
use serde_json::{Value, json};
use wiremock::{Mock, ResponseTemplate, matchers::path_regex};

use super::{ANA, BOB, Practice, at};

/// With Ana's contact, and her appointment at that time.
async fn booked(time: &str) -> Result<(Practice, Value, Value)> {
    let practice = Practice::with(&["twilio", "reminders"]).await?;
    let contact = practice.contact("Ana", ANA).await?;
    let appointment = practice.book(&contact, time).await?;
    Ok((practice, contact, appointment))
}

#[tokio::test]
async fn a_moved_appointment_is_recalled_for_its_new_time_and_a_cancelled_one_never() -> Result<()> {
    let (practice, _, moved) = booked("03-26T12:00").await?;
    let cancelled = practice.book(&practice.contact("Bob", BOB).await?, "03-26T13:00").await?;
    practice.mark(&cancelled, "cancelled").await?;
    for time in ["03-27T15:00", "03-26T12:00", "03-26T16:00"] {
        practice.call("moveAppointment", json!({ "id": moved, "start": at(time) })).await?;
    }
    assert_eq!(practice.live_until("03-26T17:00").await?, [format!("03-25T16:00 {ANA}")]);
    Ok(())
}

#[tokio::test]
async fn the_sending_hours_follow_the_clocks() -> Result<()> {
    // Due at 06:00 on the day that summer time begins, and at 22:00 the night before.
    let (practice, ..) = booked("04-01T06:00").await?;
    practice.book(&practice.contact("Bob", BOB).await?, "03-31T23:00").await?;
    practice.jump_to("03-30T19:00").await?;
    let sent = BTreeSet::from_iter(practice.live_until("03-31T12:00").await?);
    assert_eq!(sent, [ANA, BOB].map(|to| format!("03-31T09:00 {to}")).into());
    Ok(())
}

#[tokio::test]
async fn after_a_merge_it_goes_once_to_the_contact_that_is_left() -> Result<()> {
    let (practice, duplicate, _) = booked("03-26T12:00").await?;
    let kept = practice.contact("Ana Silva", BOB).await?;
    practice.call("mergeContacts", json!({ "contactId": kept, "duplicateId": duplicate })).await?;
    assert_eq!(practice.live_until("03-25T15:00").await?, [format!("03-25T12:00 {BOB}")]);
    Ok(())
}

#[tokio::test]
async fn it_goes_to_a_corrected_number_and_not_after_an_opt_out_or_an_erasure() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let line = practice.client.line(&practice.world, "twilio").await?;
    practice.client.install(&practice.world, "reminders").await?;
    let corrected = line.write(&practice.client, "+15550100700", "", "Hello").await?["contactId"].take();
    let erased = practice.contact("Cy", "+15550100701").await?;
    for (contact, time) in [(&corrected, "12"), (&erased, "13"), (&practice.contact("Bob", BOB).await?, "14")] {
        practice.book(contact, &format!("03-26T{time}:00")).await?;
    }
    practice.call("saveContact", json!({ "id": corrected, "phone": ANA })).await?;
    practice.call("eraseContact", json!({ "contactId": erased })).await?;
    line.write(&practice.client, BOB, "", "STOP").await?;
    assert_eq!(practice.live_until("03-25T16:00").await?, [format!("03-25T12:00 {ANA}")]);
    Ok(())
}

#[tokio::test]
async fn nothing_goes_during_a_suspension_or_is_made_up_for_after_it() -> Result<()> {
    let (practice, ..) = booked("03-26T12:00").await?;
    practice.book(&practice.contact("Bob", BOB).await?, "03-26T16:00").await?;
    let set = async |status| {
        practice
            .world
            .platform
            .call("setAccountStatus", json!({ "accountId": practice.agency.account_id, "status": status }))
            .await
    };
    set("suspended").await?;
    assert_eq!(practice.live_until("03-25T14:00").await?, [""; 0]);
    set("active").await?;
    assert_eq!(practice.live_until("03-25T18:00").await?, [format!("03-25T16:00 {BOB}")]);
    Ok(())
}

#[tokio::test]
async fn after_a_days_outage_only_what_is_still_true_goes_and_within_the_hours() -> Result<()> {
    let (practice, ..) = booked("03-26T12:00").await?;
    practice.book(&practice.contact("Bob", BOB).await?, "03-27T15:00").await?;
    practice.jump_to("03-26T23:00").await?;
    assert_eq!(practice.texts().await?, Vec::<serde_json::Value>::new());
    assert_eq!(practice.live_until("03-27T16:00").await?, [format!("03-27T09:00 {BOB}")]);
    Ok(())
}

#[tokio::test]
async fn one_that_a_provider_kept_refusing_is_not_sent_at_night() -> Result<()> {
    let (practice, ..) = booked("03-26T19:00").await?;
    practice.jump_to("03-25T18:00").await?;
    let busy = ResponseTemplate::new(429).set_body_json(json!({ "code": 20429, "status": 429 }));
    let refusal = Mock::given(path_regex("Messages.json")).respond_with(busy).with_priority(1);
    let refusal = refusal.mount_as_scoped(practice.world.providers.server()).await;
    practice.live_until("03-25T20:00").await?;
    drop(refusal);
    assert_eq!(practice.live_until("03-26T08:00").await?, [""; 0]);
    assert_fits(&practice.call("getResults", json!({})).await?["followUps"], json!([{ "sent": 0, "notSent": 1 }]));
    Ok(())
}

/// Sixty people, each with an appointment and an email address, and reminders at any hour.
async fn crowd(world: World) -> Result<Practice> {
    let practice = Practice::in_world(world, &["resend"]).await?;
    practice.client.switch_on("reminders", json!({ "sendingHours": "Mon-Sun 00:00-24:00", "delay": 168 })).await?;
    let first = (practice.now().as_second() / 3_600 + 170) * 3_600;
    for n in 0..60 {
        let contact =
            practice.call("saveContact", json!({ "name": "Pat", "email": format!("p{n}@example.com") })).await?;
        let start = jiff::Timestamp::from_second(first + n * 3_600)?;
        let input = json!({ "contactId": contact["id"], "start": start, "timeZone": "UTC", "service": "Check-up" });
        practice.call("bookAppointment", input).await?;
    }
    practice.settle().await.map(|()| practice)
}

fn reminded(world: &World) -> Vec<String> {
    let mails =
        world.providers.deliveries("resend").into_iter().filter(|mail| mail["body"].to_string().contains("reminder"));
    mails.map(|mail| mail["to"].to_string()).collect()
}

/// Returns how many did not arrive.
async fn assert_nobody_is_reminded_twice(world: &World) -> Result<usize> {
    let left = "SELECT COUNT(*) FROM follow_ups WHERE status = 'pending'";
    eventually("the reminders", async || Ok((world.db.count(left, &[]).await? == 0).then_some(()))).await?;
    world.db.drained(&["send"]).await?;
    let sent = reminded(world);
    assert_eq!(sent.len(), BTreeSet::from_iter(&sent).len());
    Ok(60 - sent.len())
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set FEEDBACK_OS_TEST_POSTGRES"]
async fn two_nodes_send_each_once() -> Result<()> {
    let practice = crowd(World::guided().await?).await?;
    let second = practice.world.second_node().await?;
    [practice.world.app()?, second.app()].iter().for_each(|app| app.clock().advance(3 * DAY + HOUR));
    assert_eq!(assert_nobody_is_reminded_twice(&practice.world).await?, 0);
    Ok(())
}

#[tokio::test]
async fn a_server_that_is_killed_while_sending_sends_each_once() -> Result<()> {
    let Practice { mut world, .. } = crowd(World::guided().await?).await?;
    let now = world.app()?.now().millis();
    world.stop_server().await;
    world.db.rows(&format!("UPDATE follow_ups SET due_at = {now}"), &[]).await?;
    // As if each lease had run out.
    let release = "UPDATE jobs SET run_at = 0, leased_by = NULL WHERE kind IN ('send', 'follow_ups')";
    for least in [1, 10, 25] {
        world.db.rows(release, &[]).await?;
        let server = Process::start(&world, env!("CARGO_BIN_EXE_evals")).await?;
        eventually("some reminders", async || Ok((reminded(&world).len() >= least).then_some(()))).await?;
        server.kill().await?;
    }
    world.db.rows(release, &[]).await?;
    world.restart_server().await?;
    let missing = i64::try_from(assert_nobody_is_reminded_twice(&world).await?)?;
    // One that was being handed to the provider at a kill is not sent again, and its thread says so.
    let count = "SELECT COUNT(*) FROM follow_ups f JOIN messages m ON m.id = f.message_id WHERE m.delivery = $1";
    let (sent, unknown) = (world.db.count(count, &["sent"]).await?, world.db.count(count, &["unknown"]).await?);
    assert!(
        sent + unknown == 60 && missing <= unknown && unknown < 30,
        "{sent} sent, {unknown} unknown, {missing} missing"
    );
    Ok(())
}
