//! Messages out, payment links and appointments.

mod appointments;
mod direct;
mod failures;
mod payments;
mod receipts;
mod rules;
mod sending;

use std::time::Duration;

use anyhow::Result;
use evals::world::{Api, World, assert_fits, eventually, fits};
use fos_core::signals::Signal;
use serde_json::{Value, json};
use wiremock::matchers::{method, path_regex};
use wiremock::{Mock, ResponseTemplate};

const PHONE: &str = "+15550100123";

/// An agency with some modules live, and one contact.
struct Desk {
    world: World,
    api: Api,
    contact: Value,
}

impl Desk {
    async fn with(slugs: &[&str]) -> Result<Self> {
        Self::in_world(World::guided().await?, slugs).await
    }

    async fn in_world(world: World, slugs: &[&str]) -> Result<Self> {
        let api = world.agency("Northwind", slugs).await?;
        for slug in slugs {
            match world.app()?.catalog().get(slug).is_some_and(|manifest| manifest.oauth.is_some()) {
                true => api.connect(&world, slug).await?,
                false => api.install(&world, slug).await?,
            };
        }
        let contact = api.call("saveContact", json!({ "name": "Ann", "phone": PHONE })).await?["id"].take();
        Ok(Self { world, api, contact })
    }

    /// Opens the contact's thread with a first text, and gives its id.
    async fn text(&self, text: &str) -> Result<Value> {
        let input = json!({ "contactId": self.contact, "channel": "twilio", "text": text });
        Ok(self.api.call("startThread", input).await?["id"].take())
    }

    async fn reply(&self, thread: &Value, text: &str) -> Result<Value> {
        self.api.call("sendReply", json!({ "threadId": thread, "text": text })).await
    }

    /// Waits for an outbound message that fits the pattern.
    async fn shows(&self, thread: &Value, pattern: Value) -> Result<Value> {
        eventually(&pattern.to_string(), async || {
            let found = self.api.call("getThread", json!({ "threadId": thread })).await?;
            Ok(found["messages"].as_array().unwrap().iter().find(|message| fits(message, &pattern)).cloned())
        })
        .await
    }

    async fn refuses(&self, action: &str, input: Value, status: u16, words: &str) -> Result<()> {
        let answer = self.api.send(action, input).await?;
        assert_fits(&answer.body, json!({ "status": status, "detail": format!("*{words}*") }));
        Ok(())
    }

    /// Answers the next sends in the provider's place.
    async fn intercept(&self, times: u64, reply: ResponseTemplate) {
        let sends = Mock::given(method("POST")).and(path_regex("/(messages|Messages.json)$"));
        sends.respond_with(reply).up_to_n_times(times).with_priority(1).mount(self.world.providers.server()).await;
    }

    /// Moves the clock on, and waits until no job is running or due.
    async fn pass(&self, time: Duration) -> Result<()> {
        let app = self.world.app()?;
        for step in [Duration::ZERO, time] {
            app.clock().advance(step);
            app.signals().publish(Signal::Jobs);
            self.world
                .db
                .settled(app, "NOT EXISTS (SELECT 1 FROM jobs e WHERE e.lane = j.lane AND e.position < j.position)")
                .await?;
        }
        Ok(())
    }

    fn texts_sent(&self) -> Vec<Value> {
        self.world.providers.deliveries("twilio").iter().map(|sent| sent["text"].clone()).collect()
    }
}
