//! Plans, billing and the inbound route.

mod billing;
mod failed_debits;
mod hooks;
mod managing;
mod selling;

use anyhow::{Context, Result};
use evals::providers::{WEBHOOK_SECRET, stripe_signature};
use evals::world::{Api, World, eventually};
use serde_json::{Value, json};

/// An agency that sells Basic (Cal.com) and Pro (Cal.com and WhatsApp).
struct Shop {
    world: World,
    agency: Api,
    hook: String,
    basic: Value,
    pro: Value,
}

impl Shop {
    async fn open() -> Result<Self> {
        let world = World::guided().await?;
        let agency = world.agency("Northwind", &["stripe", "smtp", "calcom", "whatsapp"]).await?;
        let hook = connect(&world, &agency).await?;
        let sell = async |name: &str, modules: &[&str], price: &str| {
            let id = agency.call("savePlan", json!({ "name": name, "modules": modules })).await?["id"].take();
            agency.call("setPlanPrice", json!({ "planId": id, "priceId": price })).await.map(|_| id)
        };
        let basic = sell("Basic", &["calcom"], "price_basic").await?;
        let pro = sell("Pro", &["calcom", "whatsapp"], "price_pro").await?;
        Ok(Self { world, agency, hook, basic, pro })
    }

    /// The session and the subscription. No event is sent.
    async fn pay(&self, buyer: &Api, plan: &Value) -> Result<(Value, Value)> {
        let page = buyer.call("startCheckout", json!({ "planId": plan })).await?;
        self.world.providers.pay(page["url"].as_str().unwrap_or_default()).context("no such checkout")
    }

    fn sign(&self, secret: &str, age: i64, body: &str) -> Result<String> {
        Ok(stripe_signature(secret, self.world.app()?.now().millis() / 1000 - age, body))
    }

    async fn post(&self, url: &str, signature: &str, body: &str) -> Result<u16> {
        let request = self.agency.http().post(url).header("stripe-signature", signature).body(body.to_owned());
        Ok(request.send().await?.status().as_u16())
    }

    async fn send(&self, url: &str, event: &str) -> Result<()> {
        assert_eq!(self.post(url, &self.sign(WEBHOOK_SECRET, 0, event)?, event).await?, 200);
        Ok(())
    }

    async fn announce(&self, object: &Value) -> Result<()> {
        self.send(&self.hook, &event(object)).await?;
        self.rest().await
    }

    /// Waits until every job that is left lies an hour or so ahead, or is a poll that is not due.
    async fn rest(&self) -> Result<()> {
        let now = self.world.app()?.now().millis();
        let soon = now + 30 * 60_000;
        let due = format!(
            "SELECT COUNT(*) FROM jobs WHERE kind <> 'sweep' AND (leased_by IS NOT NULL
             OR run_at < CASE WHEN lane LIKE 'billing.poll.%' THEN {now} ELSE {soon} END)"
        );
        eventually("the jobs", async || Ok((self.world.db.count(&due, &[]).await? == 0).then_some(()))).await
    }
}

/// Returns the webhook's URL.
async fn connect(world: &World, seller: &Api) -> Result<String> {
    let mut values = world.good_values("stripe");
    values["webhookSecret"] = WEBHOOK_SECRET.into();
    let state = seller.call("installModule", json!({ "slug": "stripe", "values": values })).await?;
    Ok(state["webhookUrl"].as_str().context("no webhook URL")?.to_owned())
}

fn event(object: &Value) -> String {
    json!({ "id": format!("evt_{}", rand::random::<u64>()), "data": { "object": object } }).to_string()
}

/// The slugs that are not locked, in order.
async fn held(account: &Api) -> Result<String> {
    let checklist = account.call("listEntitlements", json!({})).await?;
    let open = checklist["modules"].as_array().into_iter().flatten().filter(|module| module["status"] != "locked");
    let mut slugs: Vec<_> = open.filter_map(|module| module["slug"].as_str()).collect();
    slugs.sort_unstable();
    Ok(slugs.join(" "))
}
