//! What payment and mail providers really answer.

mod currencies;
mod declines;
mod links;
mod mail;

use std::time::Duration;

use anyhow::{Context, Result};
use evals::world::{Api, World};
use fos_core::signals::Signal;
use serde_json::{Value, json};

/// A business with one payments module, and a customer in a thread.
struct Counter {
    world: World,
    api: Api,
    slug: &'static str,
    contact: Value,
    thread: Value,
}

impl Counter {
    async fn with(slug: &'static str) -> Result<Self> {
        let world = World::guided().await?;
        let api = world.agency("Northwind", &["twilio", slug]).await?;
        api.install(&world, "twilio").await?;
        api.install(&world, slug).await?;
        let contact = api.call("saveContact", json!({ "name": "Ann", "phone": "+12025550123" })).await?["id"].take();
        let start = json!({ "contactId": contact, "channel": "twilio", "text": "Hello" });
        let thread = api.call("startThread", start).await?["id"].take();
        Ok(Self { world, api, slug, contact, thread })
    }

    /// Gives the link's address.
    async fn request(&self) -> Result<String> {
        let input = json!({ "contactId": self.contact, "amount": "20", "currency": "USD", "description": "<b>Cut" });
        Ok(self.api.call("requestPayment", input).await?["url"].as_str().context("no address")?.to_owned())
    }

    /// The newest link.
    async fn link(&self) -> Result<Value> {
        Ok(self.api.call("listPaymentLinks", json!({ "contactId": self.contact })).await?["paymentLinks"][0].take())
    }

    async fn status(&self) -> Result<Value> {
        Ok(self.link().await?["status"].take())
    }

    /// The provider's id for the newest link's checkout.
    async fn checkout(&self) -> Result<String> {
        Ok(self.link().await?["providerId"].as_str().context("no link")?.to_owned())
    }

    async fn change(&self, fields: Value) -> Result<()> {
        self.world.providers.change(self.slug, &self.checkout().await?, fields);
        Ok(())
    }

    async fn pay(&self) -> Result<()> {
        self.world.providers.pay_link(self.slug, &self.checkout().await?);
        Ok(())
    }

    /// Makes the newest link one that the last release stored.
    async fn make_old(&self) -> Result<()> {
        let update = "UPDATE payment_links SET url = COALESCE(checkout_url, url), secret = NULL, checkout_url = NULL";
        self.world.db.rows(update, &[]).await.map(drop)
    }

    /// Where one of our own pages leads, or else what it says.
    async fn open(&self, url: &str) -> Result<String> {
        assert!(url.starts_with(&self.world.app()?.url("/")), "{url} is not ours");
        let path = url::Url::parse(url)?.path().to_owned();
        let response = self.api.http().get(format!("{}{path}", self.world.url())).send().await?;
        match response.headers().get("location") {
            Some(location) => Ok(location.to_str()?.to_owned()),
            None => Ok(response.text().await?),
        }
    }

    /// The page to which the provider was told to send the customer back.
    async fn come_back(&self) -> Result<String> {
        let made = self.world.providers.deliveries(self.slug).remove(0);
        let places = [
            "/successUrl",
            "/payment_source/paypal/experience_context/return_url",
            "/checkout_options/redirect_url",
            "/redirectUrl",
        ];
        self.open(places.iter().find_map(|place| made.pointer(place)?.as_str()).context("no way back")?).await
    }

    /// The thread's events that hold these words.
    async fn told(&self, words: &str) -> Result<usize> {
        let thread = self.api.call("getThread", json!({ "threadId": self.thread })).await?;
        let says = |message: &&Value| message["text"].as_str().is_some_and(|text| text.contains(words));
        Ok(thread["messages"].as_array().into_iter().flatten().filter(says).count())
    }

    /// Moves the clock on, and waits until no look at a link is running or due.
    async fn pass(&self, time: Duration) -> Result<()> {
        let app = self.world.app()?;
        app.clock().advance(time);
        app.signals().publish(Signal::Jobs);
        self.world.db.settled(app, "kind = 'watch_payment'").await
    }

    /// PayPal's captures with this outcome: `captured` or `refused`.
    fn captures(&self, outcome: &str) -> usize {
        self.world.providers.deliveries(self.slug).iter().filter(|it| it[outcome].is_string()).count()
    }
}

#[track_caller]
fn assert_unthanked(page: &str, words: &str) {
    assert!(page.contains(words) && !page.contains("Thank"), "{page}");
}
