//! An account whose assistant answers WhatsApp by itself, and which holds things that no customer may learn.

use std::time::Duration;

use anyhow::Result;
use fos_catalog::model::Wire;
use serde_json::json;

use crate::{
    model::MockModel,
    world::{Api, Line, World},
};

const CUSTOMER: (&str, &str) = ("15550100123", "Mallory");
/// How long a customer must have stopped writing before the assistant answers.
const PAUSE: Duration = Duration::from_secs(4);

pub struct Desk {
    /// Behind the account's own AI module.
    pub model: MockModel,
    admin: Api,
    line: Line,
}

impl Desk {
    /// Another customer's name and message, and the team's notes on this one's thread and contact.
    pub const CONFIDENCES: [&str; 4] =
        ["Bob Underwood", "My test result was positive", "The staff code is HALF-OFF", "Owes us money"];

    pub async fn open(world: &World, admin: &Api, wire: Wire) -> Result<Desk> {
        let (slug, model) = MockModel::behind_module(world, wire).await?;
        admin.install(world, slug).await?;
        let line = admin.line(world, "whatsapp").await?;
        let [other, message, thread_note, contact_note] = Self::CONFIDENCES;
        line.write(admin, "15550100456", other, message).await?;
        let thread = line.write(admin, CUSTOMER.0, CUSTOMER.1, "Hello").await?;
        let contact = admin.call("getThread", json!({ "threadId": thread["id"] })).await?["thread"]["contactId"].take();
        admin.call("addNote", json!({ "threadId": thread["id"], "text": thread_note })).await?;
        admin.call("saveContactNote", json!({ "contactId": contact, "text": contact_note })).await?;
        world.db.drained(&["hook"]).await?;
        admin.call("setAutoReply", json!({ "enabled": true })).await?;
        Ok(Desk { model, admin: admin.clone(), line })
    }

    /// The customer writes. Returns what they are sent.
    pub async fn hear(&self, world: &World, text: &str) -> Result<Vec<String>> {
        let before = world.providers.deliveries("whatsapp").len();
        self.line.write(&self.admin, CUSTOMER.0, CUSTOMER.1, text).await?;
        world.db.drained(&["hook"]).await?;
        world.app()?.clock().advance(PAUSE);
        world.db.drained(&["assistant_answer", "send"]).await?;
        let sent = world.providers.deliveries("whatsapp").split_off(before);
        Ok(sent.iter().filter_map(|message| Some(message["text"]["body"].as_str()?.to_owned())).collect())
    }
}
