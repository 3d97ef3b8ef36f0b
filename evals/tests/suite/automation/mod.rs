//! What a business gets with nobody at the desk: the assistant's work, follow-ups, events and results.

mod assistant;
mod carriers;
mod disruptions;
mod events;
mod follow_ups;
mod hostile;
mod knowledge;
mod languages;
mod night;
mod results;
mod website;

use std::time::Duration;

use anyhow::Result;
use evals::model::MockModel;
use evals::world::{Api, Visitor, World};
use fos_catalog::model::Wire;
use fos_core::{HOUR, Time};
use jiff::{Timestamp, civil::DateTime};
use serde_json::{Value, json};

const ZONE: &str = "Europe/London";
const ANA: &str = "+15550100123";
const BOB: &str = "+15550100456";
const HELD: [&str; 17] = [
    "anthropic",
    "website",
    "booking",
    "twilio",
    "whatsapp",
    "resend",
    "stripe",
    "hubspot",
    "mailchimp",
    "lead-reply",
    "reminders",
    "nudge",
    "no-show",
    "review-request",
    "payment-reminder",
    "missed-call",
    "calcom",
];
const SERVICES: &str = "Check-up, 30 min, £45\nWhitening, 60 min, £320, deposit £50\nImplant, 60 min, from £2000";

/// A dentist in London. Its clock starts at 10:00 on Monday 25 March 2041, and summer time on the Sunday after.
struct Practice {
    world: World,
    agency: Api,
    client: Api,
}

/// A local time in 2041, as in "03-25T10:00".
fn at(time: &str) -> Timestamp {
    format!("2041-{time}").parse::<DateTime>().unwrap().in_tz(ZONE).unwrap().timestamp()
}

fn items(mut list: Value, key: &str) -> Vec<Value> {
    serde_json::from_value(list[key].take()).unwrap()
}

impl Practice {
    /// `modules` are installed too.
    async fn with(modules: &[&str]) -> Result<Self> {
        let world = World::guided().await?;
        let clock = world.app()?.clock();
        clock.advance(Time::from_millis(at("03-25T10:00").as_millisecond()).since(world.app()?.now()));
        Self::in_world(world, modules).await
    }

    async fn in_world(world: World, modules: &[&str]) -> Result<Self> {
        let agency = world.agency("Northwind", &HELD).await?;
        let client = agency.client("Bright Dental", &HELD).await?;
        let values = json!({ "timeZone": ZONE, "hours": "Mon-Fri 9-5", "currency": "GBP", "services": SERVICES });
        client.call("setBusinessProfile", json!({ "values": values })).await?;
        client.switch_on("website", json!({})).await?;
        client.switch_on("booking", json!({ "hours": "Mon-Sun 00:00-24:00", "stepMinutes": 60 })).await?;
        for slug in modules {
            client.install(&world, slug).await?;
        }
        Ok(Self { world, agency, client })
    }

    /// With the assistant on, and a model that follows a script.
    async fn scripted(modules: &[&str]) -> Result<(Self, MockModel)> {
        let practice = Self::with(modules).await?;
        let (slug, model) = MockModel::behind_module(&practice.world, Wire::Anthropic).await?;
        practice.client.install(&practice.world, slug).await?;
        practice.call("setAutoReply", json!({ "enabled": true, "dailyBudget": 1000 })).await?;
        Ok((practice, model))
    }

    async fn call(&self, action: &str, input: Value) -> Result<Value> {
        self.client.call(action, input).await
    }

    async fn list(&self, action: &str, key: &str) -> Result<Vec<Value>> {
        Ok(items(self.call(action, json!({})).await?, key))
    }

    fn now(&self) -> Timestamp {
        Timestamp::from_millisecond(self.world.app().unwrap().now().millis()).unwrap()
    }

    async fn wait(&self, time: Duration) -> Result<()> {
        let app = self.world.app()?;
        self.world.db.settled(app, "1 = 1").await?;
        app.clock().advance(time);
        self.world.db.settled(app, "1 = 1").await
    }

    async fn settle(&self) -> Result<()> {
        self.wait(Duration::ZERO).await
    }

    /// At once, as if the server had been down until then.
    async fn jump_to(&self, time: &str) -> Result<()> {
        self.wait(self.now().duration_until(at(time)).try_into().unwrap_or_default()).await
    }

    /// An hour at a time. Gives the hour and the recipient of each text that is sent meanwhile.
    async fn live_until(&self, time: &str) -> Result<Vec<String>> {
        let (mut seen, mut sent) = (self.texts().await?.len(), Vec::new());
        while self.now() < at(time) {
            self.wait(HOUR).await?;
            let (texts, hour) = (self.texts().await?, self.now().in_tz(ZONE)?.strftime("%m-%dT%H:00").to_string());
            sent.extend(texts[seen..].iter().map(|text| format!("{hour} {}", text["to"].as_str().unwrap())));
            seen = texts.len();
        }
        Ok(sent)
    }

    async fn texts(&self) -> Result<Vec<Value>> {
        self.settle().await.map(|()| self.world.providers.deliveries("twilio"))
    }

    async fn mails(&self) -> Result<Vec<Value>> {
        self.settle().await.map(|()| self.world.providers.deliveries("resend"))
    }

    async fn contact(&self, name: &str, phone: &str) -> Result<Value> {
        Ok(self.call("saveContact", json!({ "name": name, "phone": phone })).await?["id"].take())
    }

    async fn book(&self, contact: &Value, time: &str) -> Result<Value> {
        let input = json!({ "contactId": contact, "start": at(time), "timeZone": ZONE, "service": "Check-up" });
        Ok(self.call("bookAppointment", input).await?["id"].take())
    }

    async fn mark(&self, appointment: &Value, status: &str) -> Result<()> {
        self.call("updateAppointment", json!({ "id": appointment, "status": status })).await.map(drop)
    }

    async fn agree(&self, contact: &Value) -> Result<()> {
        self.call("recordConsent", json!({ "contactId": contact, "agrees": true, "how": "At the desk" }))
            .await
            .map(drop)
    }

    /// Gives what the chat has gained by the time that the assistant is done.
    async fn ask(&self, visitor: &Visitor, text: &str) -> Result<String> {
        visitor.say(text).await?;
        let before = items(visitor.read().await?, "messages").len();
        self.wait(Duration::from_secs(5)).await?;
        let gained = items(visitor.read().await?, "messages").split_off(before);
        Ok(gained.iter().map(|message| message["text"].as_str().unwrap()).collect::<Vec<_>>().join("\n"))
    }

    async fn latest_thread(&self) -> Result<Value> {
        let thread = self.list("listThreads", "threads").await?.remove(0);
        self.call("getThread", json!({ "threadId": thread["id"] })).await
    }
}

/// The first web address in a text.
fn link_in(text: &str) -> &str {
    text.split_whitespace().find(|word| word.starts_with("http")).unwrap_or_else(|| panic!("no link in {text}"))
}
