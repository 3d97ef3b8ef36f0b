//! Staying live: rechecks, alerts, webhooks and trying a module out.

mod chat;
mod rechecks;
mod repeats;
mod trials;
mod webhooks;

use std::time::Duration;

use anyhow::Result;
use evals::world::{Api, World};
use fos_core::{HOUR, MINUTE, signals::Signal};
use serde_json::{Value, json};
use wiremock::{Mock, MockServer, Request, ResponseTemplate, matchers::method};

/// Longer than the longest wait between two checks of a live module.
const A_ROUND: Duration = Duration::from_secs(8 * HOUR.as_secs());

async fn with_live(slugs: &[&str]) -> Result<(World, Api)> {
    let world = World::guided().await?;
    let agency = world.agency("Northwind", slugs).await?;
    for slug in slugs {
        agency.install(&world, slug).await?;
    }
    Ok((world, agency))
}

/// Waits until no job is running or due.
async fn settle(world: &World) -> Result<()> {
    world.app()?.signals().publish(Signal::Jobs);
    world.db.settled(world.app()?, "1 = 1").await
}

async fn pass(world: &World, time: Duration) -> Result<()> {
    settle(world).await?;
    world.app()?.clock().advance(time);
    settle(world).await
}

/// The wait for each queued recheck.
async fn minutes_to_rechecks(world: &World) -> Result<Vec<f64>> {
    let (rows, now) = (world.db.rows("SELECT run_at FROM jobs WHERE kind = 'recheck'", &[]).await?, world.app()?.now());
    let minutes = |row: &Value| (row["run_at"].as_i64().unwrap() - now.millis()) as f64 / MINUTE.as_millis() as f64;
    Ok(rows.iter().map(minutes).collect())
}

fn message(text: &str) -> Value {
    json!({ "slug": "whatsapp", "operation": "sendMessage", "input": { "to": "+15550100", "text": text } })
}

/// An account's webhook.
struct Receiver {
    server: MockServer,
    secret: String,
}

impl Receiver {
    async fn of(account: &Api) -> Result<Self> {
        let server = MockServer::builder().start().await;
        Mock::given(method("POST")).respond_with(ResponseTemplate::new(204)).mount(&server).await;
        let made = account.call("setAlertWebhook", json!({ "url": format!("{}/in/t0ken", server.uri()) })).await?;
        Ok(Self { server, secret: made["secret"].as_str().unwrap().to_owned() })
    }

    async fn refuse(&self, status: u16, times: u64) {
        let refusal = Mock::given(method("POST")).respond_with(ResponseTemplate::new(status));
        refusal.up_to_n_times(times).with_priority(1).mount(&self.server).await;
    }

    async fn requests(&self) -> Vec<Request> {
        self.server.received_requests().await.unwrap()
    }

    async fn events(&self) -> Vec<Value> {
        self.requests().await.iter().map(|request| request.body_json().unwrap()).collect()
    }

    async fn types(&self) -> Vec<String> {
        self.events().await.iter().map(|event| event["type"].as_str().unwrap().to_owned()).collect()
    }
}
