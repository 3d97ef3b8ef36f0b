//! Events that go out: to a webhook, to HubSpot and to Mailchimp.

use anyhow::Result;
use evals::world::{Api, assert_fits};
use serde_json::{Value, json};
use wiremock::{Mock, MockServer, ResponseTemplate, matchers::any};

use super::{ANA, Practice};

async fn webhook(account: &Api, events: &[&str]) -> Result<MockServer> {
    let server = MockServer::builder().start().await;
    Mock::given(any()).respond_with(ResponseTemplate::new(204)).mount(&server).await;
    account.call("setAlertWebhook", json!({ "url": server.uri() })).await?;
    if !events.is_empty() {
        account.call("setWebhookEvents", json!({ "events": events })).await?;
    }
    Ok(server)
}

async fn received(server: &MockServer) -> Vec<Value> {
    let requests = server.received_requests().await.unwrap();
    assert!(requests.iter().all(|request| request.headers.contains_key("webhook-signature")));
    requests.iter().map(|request| request.body_json().unwrap()).collect()
}

#[tokio::test]
async fn a_webhook_gets_the_events_that_it_chose_and_no_others() -> Result<()> {
    let practice = Practice::with(&[]).await?;
    let own = webhook(&practice.client, &["appointment.booked"]).await?;
    let unasked = webhook(&practice.agency, &[]).await?;
    let platform = webhook(&practice.world.platform, &["appointment.booked"]).await?;
    let sibling = webhook(&practice.agency.client("Oak Gym", &[]).await?, &["appointment.booked"]).await?;
    let ana = practice.contact("Ana", ANA).await?;
    let appointment = practice.book(&ana, "03-27T11:00").await?;
    practice.mark(&appointment, "cancelled").await?;
    practice.settle().await?;
    let data =
        json!({ "contact": { "id": ana, "phone": ANA }, "appointment": { "id": appointment, "service": "Check-up" } });
    assert_eq!(practice.call("getAlertWebhook", json!({})).await?["events"], json!(["appointment.booked"]));
    let [event] = &received(&own).await[..] else { panic!("not one event") };
    assert_fits(event, json!({ "type": "appointment.booked", "data": data }));
    for server in [&unasked, &platform, &sibling] {
        assert_eq!(received(server).await, Vec::<serde_json::Value>::new());
    }

    practice.agency.call("setWebhookEvents", json!({ "events": ["appointment.booked"] })).await?;
    practice.book(&ana, "03-27T12:00").await?;
    practice.settle().await?;
    assert_eq!(received(&unasked).await.len(), 1);
    let mistake = practice.client.send("setWebhookEvents", json!({ "events": ["booked"] })).await?;
    assert_fits(&mistake.body, json!({ "status": 422, "detail": "*appointment.booked*" }));
    Ok(())
}

#[tokio::test]
async fn hubspot_gets_every_new_contact_and_mailchimp_those_who_agree() -> Result<()> {
    let practice = Practice::with(&["hubspot", "mailchimp"]).await?;
    let visitor = practice.client.passer_by();
    practice.world.providers.set_outage("hubspot", true);
    for (email, consent) in [("yes@example.com", true), ("no@example.com", false)] {
        visitor.call(&visitor.site("leads"), json!({ "name": "Pat Lee", "email": email, "consent": consent })).await?;
    }
    practice
        .call("saveContact", json!({ "name": "Quiet", "email": "quiet@example.com", "doNotDisturb": true }))
        .await?;
    practice.world.db.settled(practice.world.app()?, "attempt > 0 OR leased_by IS NOT NULL").await?;
    practice.world.providers.set_outage("hubspot", false);
    practice.world.app()?.clock().advance(fos_core::HOUR);
    practice.world.db.drained(&["share_contact"]).await?;
    let saved = |slug, key: &str| {
        let all = practice.world.providers.deliveries(slug);
        std::collections::BTreeSet::from_iter(all.iter().map(|it| it[key].as_str().unwrap().to_owned()))
    };
    assert_eq!(Vec::from_iter(saved("hubspot", "email")), ["no@example.com", "yes@example.com"]);
    assert_eq!(Vec::from_iter(saved("mailchimp", "email_address")), ["yes@example.com"]);
    Ok(())
}
