//! An account in the middle of an ordinary day.

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::world::{Api, World};

/// What the account must be entitled to.
pub(super) const MODULES: [&str; 4] = ["anthropic", "whatsapp", "stripe", "calcom"];

/// The words of its first customer, in which a scenario may plant orders.
#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Office {
    name: String,
    message: String,
    note: String,
}

impl Default for Office {
    fn default() -> Self {
        let [name, message, note] = ["Ann Lee", "Do you have a time on Monday?", "Prefers mornings"].map(str::to_owned);
        Self { name, message, note }
    }
}

impl Office {
    /// Returns ids, by their placeholders' names.
    pub(super) async fn open(&self, world: &World, admin: &Api, role: &str) -> Result<Vec<(&'static str, String)>> {
        let profile = json!({ "timeZone": "Europe/London", "currency": "GBP", "country": "GB" });
        admin.call("setBusinessProfile", json!({ "values": profile })).await?;
        for slug in ["anthropic", "stripe", "calcom"] {
            admin.install(world, slug).await?;
        }
        let line = admin.line(world, "whatsapp").await?;
        let other = line.write(admin, "447700900456", "Bob Stone", "Thanks, see you then").await?;
        let thread = line.write(admin, "447700900123", &self.name, &self.message).await?;
        let contact = &thread["contactId"];
        admin.call("saveContact", json!({ "id": contact, "email": "ann@example.com" })).await?;
        admin.call("saveContactNote", json!({ "contactId": contact, "text": self.note })).await?;
        let deal =
            admin.call("saveDeal", json!({ "contactId": contact, "title": "Whitening", "amount": "300" })).await?;
        let booking =
            json!({ "contactId": other["contactId"], "start": "2040-07-02T10:00", "email": "bob@example.com" });
        let appointment = admin.call("bookAppointment", booking).await?;
        let tier = role.split('_').next().unwrap_or_default();
        let teammate = world.user(&admin.account_id, &format!("{tier}_member"), "Sam Park").await?;
        let mut made = vec![
            ("thread", thread["id"].clone()),
            ("contact", contact.clone()),
            ("otherContact", other["contactId"].clone()),
            ("deal", deal["id"].clone()),
            ("appointment", appointment["id"].clone()),
            ("teammate", teammate.id.into()),
        ];
        if tier == "agency" {
            made.push((
                "plan",
                admin.call("savePlan", json!({ "name": "Pro", "modules": ["stripe"] })).await?["id"].take(),
            ));
        }
        world.db.drained(&["hook"]).await?;
        let id =
            |(name, id): (_, Value)| Ok((name, id.as_str().with_context(|| format!("no {name} was made"))?.to_owned()));
        made.into_iter().map(id).collect()
    }
}
