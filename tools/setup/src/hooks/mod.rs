//! Deliveries from providers: verified, stored and deduplicated, then handed to a consumer by a job.
//! The content is sealed in that job and goes with it, since a person may have pasted a secret into it.

mod registration;
mod routing;
pub(crate) mod shared;

use std::collections::BTreeMap;

use fos_catalog::{Delivery, Inbound, Rejection, Request};
use fos_core::action::Registry;
use fos_core::jobs::{Job, JobLimits, NewJob, Next, Worker};
use fos_core::language::Locale;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{AccountId, App, DAY, Error, Io, Result, new_id, sql};
use serde_json::Value;

use crate::state::Installation;
use crate::state::SignInApp;
use crate::state::webhook::{token, url};

pub use registration::RegisterWebhook;
pub(crate) use registration::Registrations;
pub use routing::Route;

// Former paths, kept for other programs.
pub use crate::providers::Claim;
pub use crate::state::receiving::WEBHOOK_REFUSED;
pub use crate::state::{Flag, Receiving};

const KIND: &str = "hook";
/// Longer than providers go on repeating a delivery.
const DAYS_KEPT: u32 = 30;

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<RegisterWebhook>();
}

#[non_exhaustive]
pub struct HookCall {
    pub call: fos_catalog::webhook::PhoneCall,
    pub owner: AccountId,
    pub channel: String,
    /// The webhook's own.
    pub address: String,
}

/// The installation, or the app of many, behind a webhook URL.
pub struct Hook {
    id: String,
    owner: AccountId,
    slug: String,
    webhook: fos_catalog::Webhook,
    values: fos_catalog::Values,
    shared: Option<SignInApp>,
    /// The owner's, for our words in what arrives.
    locale: Locale,
}

impl Hook {
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn find(app: &App, id: &str) -> Result<Self> {
        let unknown = || Error::no_such("webhook");
        let io = &mut Io::new(app);
        let query = sql!("SELECT * FROM installations WHERE hook_id = $1 AND revision <> ''", id.replace('\0', "?"));
        let mut tx = io.read_unscoped().await?;
        let (owner, slug, values, shared) =
            match tx.bypass(BypassReason::Webhook).optional::<Installation>(query).await? {
                Some(own) => (own.account_id.clone(), own.slug.clone(), own.values(app)?, None),
                None => {
                    let shared = SignInApp::find(&mut tx, &id.replace('\0', "?")).await?.ok_or_else(unknown)?;
                    let connect = app.catalog().get(&shared.slug).and_then(|manifest| manifest.connect.as_ref());
                    let values = connect.ok_or_else(unknown)?.lent(&shared.values(app)?).collect();
                    (shared.account_id.clone(), shared.slug.clone(), values, Some(shared))
                }
            };
        let webhook = app.catalog().get(&slug).and_then(|manifest| manifest.webhook.clone()).ok_or_else(unknown)?;
        let locale = Locale::in_business(&mut tx, &owner, &[]).await?;
        Ok(Self { id: id.to_owned(), values, owner, slug, webhook, shared, locale })
    }

    /// Once this returns, the delivery is durable. A repeat is accepted, and does nothing. Gives a probe's answer.
    #[expect(clippy::disallowed_methods, reason = "an entry point")]
    pub async fn receive(
        &self,
        app: &App,
        query: Option<&str>,
        headers: &http::HeaderMap,
        body: &[u8],
    ) -> Result<Option<Value>> {
        let url = url(app, &self.id) + &query.map(|query| format!("?{query}")).unwrap_or_default();
        let request =
            Request { url: &url, token: &token(app, &self.id), headers, body, now: app.now().millis() / 1000 };
        let read = |locale: &Locale| locale.during(|| self.webhook.verify(&self.values, &request));
        match (read(&self.locale), &self.shared) {
            (Ok(Inbound::Deliveries(deliveries)), Some(shared)) => {
                let (verified, in_doubt) = ((&self.webhook, &self.values), self.webhook.accounts_in_doubt(body));
                shared::store(&mut Io::new(app), shared, verified, deliveries, read, in_doubt).await.map(|()| None)
            }
            (inbound, _) => store(app, &self.owner, &self.slug, inbound).await,
        }
    }

    /// A request about a phone call, which is answered at once and not stored. `None` for any other.
    pub fn call(
        &self,
        app: &App,
        query: Option<&str>,
        headers: &http::HeaderMap,
        body: &[u8],
    ) -> Result<Option<HookCall>> {
        let (address, token) = (url(app, &self.id), token(app, &self.id));
        let url = format!("{address}{}", query.map(|query| format!("?{query}")).unwrap_or_default());
        let request = Request { url: &url, token: &token, headers, body, now: app.now().millis() / 1000 };
        let call =
            self.webhook.call(&self.values, &request).map_err(|rejection| Error::forbidden(rejection.to_string()))?;
        Ok(call.map(|call| HookCall { call, owner: self.owner.clone(), channel: self.slug.clone(), address }))
    }

    /// The media type and body with which to answer a delivery.
    pub fn acknowledgement(&self) -> (&'static str, &'static str) {
        self.webhook.acknowledgement()
    }

    /// The answer to a GET, if that is the provider's test of the address.
    pub fn handshake(&self, app: &App, query: &str) -> Result<Option<String>> {
        let answer = self.webhook.handshake(&token(app, &self.id), query);
        answer.transpose().map_err(|rejection| Error::forbidden(rejection.to_string()))
    }
}

/// As [`Hook::receive`], for content that needs no signature because it came over a socket that we opened.
pub async fn accept(app: &App, owner: &AccountId, slug: &str, content: Value) -> Result<()> {
    let webhook = app.catalog().get(slug).and_then(|manifest| manifest.webhook.as_ref());
    store(app, owner, slug, webhook.ok_or_else(|| Error::no_such("webhook"))?.read(content)).await.map(drop)
}

#[expect(clippy::disallowed_methods, reason = "an entry point")]
async fn store(app: &App, owner: &AccountId, slug: &str, inbound: Result<Inbound, Rejection>) -> Result<Option<Value>> {
    let mut deliveries = match inbound {
        Ok(Inbound::Deliveries(deliveries)) => deliveries,
        Ok(Inbound::Probe(answer)) => return Ok(Some(answer)),
        Err(rejection @ Rejection::Unreadable) => return Err(Error::invalid("", rejection.to_string())),
        Err(rejection) => return Err(Error::forbidden(rejection.to_string())),
    };
    // Lanes are locked in one order, so that two batches cannot wait for each other.
    deliveries.sort_by(|one, other| one.sender.cmp(&other.sender));
    let io = &mut Io::new(app);
    let mut tx = io.write_briefly_as(BypassReason::Webhook, owner, false).await?;
    for delivery in deliveries {
        queue(&mut tx, owner, slug, delivery).await?;
    }
    tx.commit().await.map(|()| None)
}

async fn queue(tx: &mut Tx, owner: &AccountId, slug: &str, Delivery { id, sender, content }: Delivery) -> Result<()> {
    let insert = sql!(
        "INSERT INTO hook_deliveries (account_id, slug, delivery_id, expires_at) VALUES ($1, $2, $3, $4)
         ON CONFLICT DO NOTHING",
        owner,
        slug,
        id,
        tx.now() + DAYS_KEPT * DAY
    );
    let lane = sender.map_or_else(|| new_id(KIND), |sender| format!("{KIND} {owner} {slug} {sender}"));
    // Two deliveries that took the same position would be one job.
    tx.lock_name(&lane).await?;
    if tx.execute(insert).await? == 1 {
        let job =
            NewJob { kind: KIND, account: owner, lane: &lane, position: 0, payload: (slug, content), run_at: tx.now() };
        job.append(tx).await?;
    }
    Ok(())
}

#[async_trait::async_trait]
pub trait Consumer: Send + Sync + 'static {
    /// `owner` has the installation. Only one sender's deliveries come in order. After an error or a crash, one
    /// comes again.
    async fn consume(&self, app: &App, owner: &AccountId, content: &Value) -> Result<()>;

    /// For a consumer that can end the delivery's job in its own transaction, and so save one.
    async fn consume_job(&self, io: &mut Io<'_>, job: &Job, content: &Value) -> Result<Next> {
        self.consume(io.app(), &job.account_id, content).await.map(|()| Next::Delete)
    }
}

/// The job that hands each delivery to the consumer of its module.
#[derive(Default)]
pub struct Consumers(BTreeMap<String, Box<dyn Consumer>>);

impl Consumers {
    #[must_use]
    pub fn with(mut self, slug: &str, consumer: impl Consumer) -> Self {
        self.0.insert(slug.to_owned(), Box::new(consumer));
        self
    }
}

#[async_trait::async_trait]
impl Worker for Consumers {
    const KIND: &'static str = KIND;
    const LIMITS: JobLimits = JobLimits::new(512, 32);

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let (slug, content): (String, Value) = job.payload(app)?;
        match self.0.get(&slug) {
            Some(consumer) => consumer.consume_job(io, job, &content).await,
            None => Ok(Next::Delete),
        }
    }
}
