//! `kill -9` at two exact moments of a turn, which a short fault run may miss.

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use evals::{
    PATIENCE,
    model::Scripted,
    world::{Process, World},
};
use fos_catalog::model::Wire;
use serde_json::json;
use tokio::sync::Notify;
use wiremock::{Mock, Request, ResponseTemplate, matchers::path_regex};

use crate::EVALS;

#[tokio::test]
async fn an_acknowledged_card_survives_a_kill_during_its_check() -> Result<()> {
    let mut world = World::guided().await?;
    let agency = world.agency("Northwind", &["stripe", "calcom"]).await?;
    world.stop_server().await;
    let checking = stall_stripe_once(&world).await;

    let process = Process::start(&world, EVALS).await?;
    let mut before = agency.at(&process.url).chat().await?;
    before.open("calcom").await?;
    before.submit(world.good_values("calcom")).await?;
    before.open("stripe").await?;
    let values = world.good_values("stripe");
    let id = before.start(json!({ "type": "submit", "cardId": before.card()?["cardId"], "values": values })).await?;
    before.until(json!({ "type": "cardClosed", "id": id })).await?;
    tokio::time::timeout(PATIENCE, checking.notified()).await?;
    process.kill().await?;

    let process = Process::start(&world, EVALS).await?;
    let mut after = agency.at(&process.url).chat().await?;
    after.wait_for_turn(&id).await?;

    assert!(after.frames.stored().starts_with(&before.frames.stored()));
    for slug in ["calcom", "stripe"] {
        assert_eq!(world.db.module_status(&agency.account_id, slug).await?, "connected", "{slug}{}", after.frames);
    }
    assert_eq!(world.db.count("SELECT count(*) FROM audit WHERE action = 'installModule'", &[]).await?, 2);
    Ok(())
}

#[tokio::test]
async fn a_kill_between_two_calls_of_one_reply_does_each_once() -> Result<()> {
    let mut world = World::with_model(Wire::OpenAiCompatible).await?;
    let agency = world.agency("Northwind", &["stripe"]).await?;
    agency.install(&world, "stripe").await?;
    world.stop_server().await;
    let checking = stall_stripe_once(&world).await;
    let create = Scripted::call("createAccount", json!({ "name": "Bright Dental" }));
    world.model()?.play([create.and_call("checkModuleStatus", json!({ "slug": "stripe" }))]);
    let clients = "SELECT count(*) FROM accounts WHERE name = 'Bright Dental'";

    let process = Process::start(&world, EVALS).await?;
    let mut chat = agency.at(&process.url).chat().await?;
    let id = chat.start(json!({ "type": "message", "text": "Add Bright Dental, and check Stripe." })).await?;
    tokio::time::timeout(PATIENCE, checking.notified()).await?;
    process.kill().await?;
    assert_eq!(world.db.count(clients, &[]).await?, 1);

    let process = Process::start(&world, EVALS).await?;
    let mut chat = agency.at(&process.url).chat().await?;
    chat.wait_for_turn(&id).await?;
    assert_eq!(world.db.count(clients, &[]).await?, 1);
    for name in ["createAccount", "checkModuleStatus"] {
        let told = chat.frames.like(json!({ "type": "tool", "name": name, "outcome": "ok" }));
        assert_eq!(told.len(), 1, "{name}{}", chat.frames);
    }
    assert_eq!(world.model()?.refusals(), [""; 0]);
    Ok(())
}

/// Stripe never answers its next request. The result tells when that has arrived.
async fn stall_stripe_once(world: &World) -> Arc<Notify> {
    let checking = Arc::new(Notify::new());
    let signal = Arc::clone(&checking);
    Mock::given(path_regex("^/api.stripe.com/"))
        .respond_with(move |_: &Request| {
            signal.notify_one();
            ResponseTemplate::new(500).set_delay(Duration::from_secs(3600))
        })
        .up_to_n_times(1)
        .with_priority(1)
        .mount(world.providers.server())
        .await;
    checking
}
