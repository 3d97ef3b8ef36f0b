//! The schedule, and what it finds.

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use evals::world::{World, assert_fits};
use fos_core::{DAY, HOUR, MINUTE};
use serde_json::json;
use tokio::sync::Notify;
use wiremock::{Mock, Request, ResponseTemplate, matchers::method};

use super::{A_ROUND, Receiver, message, minutes_to_rechecks, pass, settle, with_live};

#[tokio::test]
async fn a_revoked_key_is_found_and_each_change_is_told_once() -> Result<()> {
    let (world, agency) = with_live(&["stripe", "smtp"]).await?;
    let admin = world.user(&agency.account_id, "agency_admin", "Ada").await?;
    world.user(&agency.account_id, "agency_member", "Max").await?;
    let receiver = Receiver::of(&agency).await?;
    world.providers.revoke("stripe");
    for _ in 0..3 {
        pass(&world, A_ROUND).await?;
    }
    assert_eq!(world.db.module_status(&agency.account_id, "stripe").await?, "failing");

    agency
        .call("installModule", json!({ "slug": "stripe", "values": world.providers.credential("stripe", "second") }))
        .await?;
    pass(&world, A_ROUND).await?;
    assert_eq!(receiver.types().await, ["module.failing", "module.recovered"]);
    let module = json!({ "slug": "stripe", "status": "failing", "cause": "bad_credential" });
    assert_fits(&receiver.events().await[0]["data"], json!({ "account": { "name": "Northwind" }, "module": module }));
    let mails: Vec<_> = world.providers.deliveries("smtp").iter().map(ToString::to_string).collect();
    assert_eq!(mails.len(), 2);
    assert!(mails.iter().all(|mail| mail.contains(&admin.email)), "{mails:?}");
    assert!(mails[0].contains("Stripe has stopped working") && mails[1].contains("Stripe is working again"));
    Ok(())
}

#[tokio::test]
async fn an_outage_backs_off_and_alerts_nobody() -> Result<()> {
    let (world, agency) = with_live(&["stripe"]).await?;
    let receiver = Receiver::of(&agency).await?;
    world.providers.set_outage("stripe", true);
    for (expected, is_down) in
        [10, 20, 40, 80, 160, 320, 360].map(|wait| (wait, true)).into_iter().chain([(360, false), (10, true)])
    {
        world.providers.set_outage("stripe", is_down);
        pass(&world, A_ROUND).await?;
        let ratio = minutes_to_rechecks(&world).await?[0] / f64::from(expected);
        assert!((0.7..=1.2).contains(&ratio), "{ratio} of {expected} minutes");
    }
    assert_eq!(world.db.module_status(&agency.account_id, "stripe").await?, "connected");
    assert_eq!(receiver.types().await, [""; 0]);
    Ok(())
}

#[tokio::test]
async fn a_first_attempt_is_no_alert_and_goes_live_when_the_provider_is_back() -> Result<()> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    let receiver = Receiver::of(&agency).await?;
    agency
        .call("installModule", json!({ "slug": "stripe", "values": world.providers.credential("stripe", "bad") }))
        .await?;
    world.providers.set_outage("stripe", true);
    agency.call("installModule", json!({ "slug": "stripe", "values": world.good_values("stripe") })).await?;
    world.providers.set_outage("stripe", false);
    pass(&world, 7 * MINUTE).await?;
    assert_eq!(world.db.module_status(&agency.account_id, "stripe").await?, "connected");
    assert_eq!(receiver.types().await, ["setup.completed"]);
    Ok(())
}

#[tokio::test]
async fn a_shared_credential_is_checked_once_and_only_its_owner_is_told() -> Result<()> {
    let (world, agency) = with_live(&["whatsapp"]).await?;
    let one_check = world.providers.calls("whatsapp");
    let client = agency.client("Bright Dental", &["whatsapp"]).await?;
    agency.client("Corner Cafe", &["whatsapp"]).await?;
    let rule = json!({ "slug": "whatsapp", "deployTo": "all", "credentialMode": "shared", "allowCustomize": false });
    agency.call("deployModule", rule).await?;
    let (ours, theirs) = (Receiver::of(&agency).await?, Receiver::of(&client).await?);
    pass(&world, A_ROUND).await?;
    assert_eq!(world.providers.calls("whatsapp"), 2 * one_check);

    world.providers.revoke("whatsapp");
    for _ in 0..2 {
        assert_eq!(client.call("runOperation", message("Hi")).await?["ok"], false);
    }
    settle(&world).await?;
    assert_eq!((ours.types().await, theirs.types().await), (vec!["module.failing".to_owned()], vec![]));
    assert_eq!(client.call("listAlerts", json!({})).await?["alerts"], json!([]));
    Ok(())
}

#[tokio::test]
async fn what_is_suspended_locked_or_uninstalled_is_left_alone() -> Result<()> {
    let (world, agency) = with_live(&["stripe", "calcom", "whatsapp"]).await?;
    let waits = minutes_to_rechecks(&world).await?;
    assert!(waits.iter().any(|wait| (wait - waits[0]).abs() > 0.1), "no jitter in {waits:?}");
    let calls = || ["stripe", "calcom", "whatsapp"].map(|slug| world.providers.calls(slug));
    let before = calls();
    let set_status = |status| json!({ "accountId": agency.account_id, "status": status });
    agency.call("uninstallModule", json!({ "slug": "stripe" })).await?;
    world.platform.call("setAccountStatus", set_status("suspended")).await?;
    pass(&world, A_ROUND).await?;
    assert_eq!(calls(), before);

    world.platform.call("setAccountStatus", set_status("active")).await?;
    world.platform.call("setEntitlements", json!({ "accountId": agency.account_id, "modules": ["whatsapp"] })).await?;
    pass(&world, A_ROUND).await?;
    assert_eq!(calls(), [before[0], before[1], 2 * before[2]]);
    assert_eq!(minutes_to_rechecks(&world).await?.len(), 2);
    Ok(())
}

#[tokio::test]
async fn a_short_lived_token_is_warned_of_once_at_half_its_life() -> Result<()> {
    let (world, agency) = with_live(&["whatsapp"]).await?;
    let receiver = Receiver::of(&agency).await?;
    let values = world.providers.credential("whatsapp", "temporary");
    agency.call("installModule", json!({ "slug": "whatsapp", "values": values })).await?;
    pass(&world, 11 * HOUR).await?;
    assert_eq!(receiver.types().await, [""; 0]);
    pass(&world, 61 * MINUTE).await?;
    assert_eq!(receiver.types().await, ["module.expiring"]);
    pass(&world, A_ROUND).await?;
    assert_eq!(receiver.types().await.len(), 1);
    assert_fits(&agency.call("listAlerts", json!({})).await?, json!({ "alerts": [{ "kind": "expiring" }] }));

    agency.install(&world, "whatsapp").await?;
    assert_eq!(agency.call("listAlerts", json!({})).await?["alerts"], json!([]));
    Ok(())
}

#[tokio::test]
async fn a_passing_recheck_does_not_hide_that_sends_are_refused() -> Result<()> {
    let (world, agency) = with_live(&["whatsapp"]).await?;
    let receiver = Receiver::of(&agency).await?;
    let unpaid = wiremock::ResponseTemplate::new(400).set_body_json(json!({ "error": { "code": 131_042 } }));
    let sends = wiremock::Mock::given(wiremock::matchers::method("POST")).respond_with(unpaid);
    sends.up_to_n_times(1).with_priority(1).mount(world.providers.server()).await;
    assert_eq!(agency.call("runOperation", message("One")).await?["cause"], "billing");
    pass(&world, 2 * DAY).await?;
    assert_eq!(receiver.types().await, ["module.failing"]);

    assert_eq!(agency.call("runOperation", message("Two")).await?["ok"], true);
    settle(&world).await?;
    assert_eq!(receiver.types().await, ["module.failing", "module.recovered"]);
    Ok(())
}

#[tokio::test]
async fn a_newly_required_field_is_noticed_with_no_call() -> Result<()> {
    let (world, agency) = with_live(&["whatsapp"]).await?;
    let (receiver, calls) = (Receiver::of(&agency).await?, world.providers.calls("whatsapp"));
    // As if it had been saved before the manifest had this field.
    let mut fields: serde_json::Value = world.db.text("SELECT fields FROM installations", &[]).await?.parse()?;
    fields.as_object_mut().unwrap().remove("phoneNumberId");
    world.db.rows("UPDATE installations SET fields = $1", &[&fields.to_string()]).await?;
    pass(&world, A_ROUND).await?;
    let module = json!({ "status": "needs_setup", "message": "*also needs: Phone number ID*" });
    assert_fits(&json!(receiver.events().await), json!([{ "type": "module.failing", "data": { "module": module } }]));
    assert_eq!(world.providers.calls("whatsapp"), calls);

    let mut chat = agency.chat().await?;
    super::chat::repair_card(&mut chat, "whatsapp").await?;
    assert_eq!(chat.card()?["fields"].as_array().unwrap().len(), 1);
    Ok(())
}

#[tokio::test]
async fn mail_that_is_refused_during_a_recheck_brings_another() -> Result<()> {
    let (world, agency) = with_live(&["resend"]).await?;
    let (providers, asked) = (world.providers.server(), Arc::new(Notify::new()));
    let tell = asked.clone();
    let slow_outage = move |_: &Request| {
        tell.notify_one();
        ResponseTemplate::new(503).set_delay(Duration::from_secs(2))
    };
    Mock::given(method("GET")).respond_with(slow_outage).up_to_n_times(1).with_priority(1).mount(providers).await;
    settle(&world).await?;
    world.app()?.clock().advance(A_ROUND);
    tokio::time::timeout(evals::PATIENCE, asked.notified()).await?;

    world.providers.revoke("resend");
    agency.call("inviteUser", json!({ "email": "zoe@example.com", "role": "agency_admin" })).await?;
    settle(&world).await?;
    assert_eq!(world.db.module_status(&agency.account_id, "resend").await?, "failing");
    Ok(())
}

#[tokio::test]
async fn the_audit_log_tells_an_operation_that_was_done_from_one_that_was_not() -> Result<()> {
    let (world, agency) = with_live(&["whatsapp"]).await?;
    agency.call("runOperation", message("Done")).await?;
    world.providers.set_outage("whatsapp", true);
    agency.call("runOperation", message("Down")).await?;
    world.providers.set_outage("whatsapp", false);
    world.providers.revoke("whatsapp");
    agency.call("runOperation", message("Refused")).await?;

    let rows = world.db.rows("SELECT outcome FROM audit WHERE action = 'runOperation' ORDER BY id", &[]).await?;
    assert_eq!(rows, ["ok", "failed", "refused"].map(|outcome| json!({ "outcome": outcome })));
    Ok(())
}
