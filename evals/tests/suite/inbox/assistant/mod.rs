//! The assistant, judged by what the model is sent and what reaches the customer.

mod asked;
mod by_itself;
mod front_desk;

use std::time::Duration;

use anyhow::Result;
use evals::{
    model::MockModel,
    world::{Api, Line, World},
};
use fos_catalog::model::Wire;
use serde_json::{Value, json};

const ANA: &str = "15550100123";
const AI_LINE: &str = "\n\n(I am the AI assistant of Bright Dental.)";
const BOB: &str = "15550100456";

/// A client with WhatsApp and an AI module of its own, in a world whose operator has a model too.
struct Desk {
    world: World,
    agency: Api,
    client: Api,
    line: Line,
    /// Behind Anthropic's sample key.
    model: MockModel,
}

impl Desk {
    async fn without_ai() -> Result<Self> {
        let world = World::with_model(Wire::Anthropic).await?;
        let held = ["anthropic", "whatsapp", "website", "mailbox"];
        let agency = world.agency("Northwind", &held).await?;
        let client = agency.client("Bright Dental", &held).await?;
        let line = client.line(&world, "whatsapp").await?;
        let key = &world.providers.good_values("anthropic")["apiKey"];
        let model = MockModel::mount(world.providers.server(), "/api.anthropic.com", Wire::Anthropic, key).await?;
        Ok(Self { world, agency, client, line, model })
    }

    async fn new() -> Result<Self> {
        let desk = Self::without_ai().await?;
        desk.client.install(&desk.world, "anthropic").await?;
        Ok(desk)
    }

    async fn answering(budget: u32) -> Result<Self> {
        let desk = Self::new().await?;
        desk.client.call("setAutoReply", json!({ "enabled": true, "dailyBudget": budget })).await?;
        Ok(desk)
    }

    /// Gives the thread's id.
    async fn hear(&self, from: &str, text: &str) -> Result<Value> {
        let name = if from == ANA { "Ana" } else { "Bob" };
        Ok(self.line.write(&self.client, from, name, text).await?["id"].take())
    }

    /// The customer stops writing for long enough.
    async fn pause(&self) -> Result<()> {
        self.world.db.drained(&["hook"]).await?;
        self.world.app()?.clock().advance(Duration::from_secs(4));
        Ok(())
    }

    /// Waits until nothing more will be answered or sent, and gives all that WhatsApp has been sent, less the line
    /// that says that it is an AI.
    async fn sent(&self) -> Result<Vec<String>> {
        self.pause().await?;
        self.world.db.drained(&["assistant_answer", "send"]).await?;
        let sent = self.world.providers.deliveries("whatsapp");
        Ok(sent.iter().filter_map(|message| Some(message["text"]["body"].as_str()?.replace(AI_LINE, ""))).collect())
    }

    /// Each reason that the thread shows for a stop.
    async fn stops(&self, thread: &Value) -> Result<Vec<String>> {
        let page = self.client.call("getThread", json!({ "threadId": thread })).await?;
        let texts = page["messages"].as_array().unwrap().iter().filter_map(|message| message["text"].as_str());
        Ok(texts.filter_map(|text| Some(text.strip_prefix("The assistant stopped. ")?.to_owned())).collect())
    }

    fn last_request(&self) -> Value {
        self.model.requests().pop().expect("the model was called").body
    }
}

/// The JSON in a request's one user turn.
fn material(request: &Value) -> Value {
    assert_eq!(request["messages"].as_array().unwrap().len(), 1);
    let content = &request["messages"][0]["content"];
    serde_json::from_str(content.as_str().or(content[0]["text"].as_str()).unwrap()).unwrap()
}
