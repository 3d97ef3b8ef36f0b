//! The modules that need no key, as a business and its visitors use them.

mod booking;
mod calendars;
mod chat;
mod deposits;
#[cfg(unix)]
mod dovecot;
mod files;
mod flood;
mod leads;
mod mail;
mod set_up;
mod strangers;
mod workspace;

use anyhow::Result;
use evals::world::{Api, Visitor, World};
use feedback_os::Settings;
use jiff::{ToSpan, civil::Date, civil::Weekday};
use serde_json::{Value, json};

const SITE: &str = "https://www.bright.example";
const HELD: [&str; 15] = [
    "website",
    "booking",
    "mailbox",
    "resend",
    "postmark",
    "sendgrid",
    "mailgun",
    "stripe",
    "whatsapp",
    "messenger",
    "telegram",
    "twilio",
    "google-calendar",
    "microsoft-calendar",
    "caldav",
];

/// A client with its chat and its booking page, which is open from 9 to 12 on weekdays, in UTC.
struct Desk {
    world: World,
    agency: Api,
    client: Api,
}

impl Desk {
    async fn new() -> Result<Self> {
        Self::with(|_| {}).await
    }

    async fn with(adjust: impl FnOnce(&mut Settings)) -> Result<Self> {
        Self::in_world(World::start(None, adjust).await?).await
    }

    async fn in_world(world: World) -> Result<Self> {
        let agency = world.agency("Northwind", &HELD).await?;
        let client = agency.client("Bright Dental", &HELD).await?;
        client.switch_on("website", json!({ "sites": SITE })).await?;
        client
            .switch_on(
                "booking",
                json!({ "services": "Check-up, 60 min, £45", "hours": "Mon-Fri 9-12", "stepMinutes": 60 }),
            )
            .await?;
        Ok(Self { world, agency, client })
    }

    async fn configure(&self, slug: &str, config: Value) -> Result<()> {
        self.client.call("configureModule", json!({ "slug": slug, "config": config })).await.map(drop)
    }

    async fn list(&self, action: &str, key: &str) -> Result<Vec<Value>> {
        Ok(serde_json::from_value(self.client.call(action, json!({})).await?[key].take())?)
    }

    async fn threads(&self) -> Result<Vec<Value>> {
        self.list("listThreads", "threads").await
    }

    async fn appointments(&self) -> Result<Vec<Value>> {
        self.list("listAppointments", "appointments").await
    }

    async fn messages(&self, thread: &Value) -> Result<Value> {
        Ok(self.client.call("getThread", json!({ "threadId": thread["id"] })).await?["messages"].take())
    }

    /// Of the latest thread.
    async fn latest(&self) -> Result<Value> {
        self.messages(&self.threads().await?[0]).await
    }

    async fn reply(&self, thread: &Value, text: &str) -> Result<()> {
        self.client.call("sendReply", json!({ "threadId": thread["id"], "text": text })).await?;
        self.settle().await
    }

    async fn settle(&self) -> Result<()> {
        self.world.db.settled(self.world.app()?, "kind <> 'read_mailbox'").await
    }

    async fn wait(&self, time: std::time::Duration) -> Result<()> {
        self.world.app()?.clock().advance(time);
        self.settle().await
    }

    /// What the account's email module has sent.
    async fn mails(&self) -> Result<Vec<Value>> {
        self.settle().await.map(|()| self.world.providers.deliveries("resend"))
    }
}

/// One that is over a week away.
fn monday() -> Date {
    (jiff::Timestamp::now().in_tz("UTC").unwrap().date() + 7.days()).nth_weekday(1, Weekday::Monday).unwrap()
}

fn at(time: &str) -> String {
    format!("{}T{time}:00Z", monday())
}

fn request(name: &str, time: &str) -> Value {
    json!({ "name": name, "email": format!("{}@example.com", name.to_lowercase()), "start": at(time) })
}

/// As times of day in UTC. `more` is added to the query.
async fn free_on(visitor: &Visitor, day: Date, more: &str) -> Result<String> {
    let times = visitor.times(&format!("from={day}T00:00:00Z&until={}T00:00:00Z{more}", day + 1.day())).await?;
    Ok(times.iter().map(|time| time.strftime("%H:%M").to_string()).collect::<Vec<_>>().join(" "))
}

async fn free(visitor: &Visitor) -> Result<String> {
    free_on(visitor, monday(), "").await
}

fn texts(messages: &Value) -> Vec<&str> {
    messages.as_array().unwrap().iter().map(|message| message["text"].as_str().unwrap()).collect()
}
