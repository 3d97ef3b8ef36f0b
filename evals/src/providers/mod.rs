//! Simulated providers that refuse what the real ones are documented to refuse.
//!
//! The HTTP ones share one gateway origin. The mail server is on loopback, so reaching it takes
//! `allow_private_hosts` and [`Providers::root_certificate`].

mod ai;
mod calendar;
mod cases;
mod channels;
mod checkout;
mod dns;
mod email;
mod exchange;
mod imap;
mod mail_page;
mod marketing;
mod outlook;
mod payments;
mod sign_in;
mod smtp;
pub mod workspace;

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use serde_json::Value;
use url::Url;
use wiremock::{Mock, MockServer, Request, ResponseTemplate, matchers::any};

pub(crate) use self::ai::read_website;
pub use self::cases::{Case, SHEETS, Sheet};
pub use self::channels::{APP_SECRET, media};
pub use self::dns::Dns;
pub use self::payments::{WEBHOOK_SECRET, stripe_signature};
use self::{exchange::Exchange, smtp::MailServer};

type Simulation = fn(&mut Exchange<'_>) -> ResponseTemplate;

const SIMULATIONS: [&[(&str, Simulation)]; 7] = [
    ai::SIMULATIONS,
    channels::SIMULATIONS,
    email::SIMULATIONS,
    payments::SIMULATIONS,
    calendar::SIMULATIONS,
    marketing::SIMULATIONS,
    &[(imap::SLUG, outlook::answer)],
];

/// Values to copy from the demo's banner.
#[derive(Clone, Debug)]
pub struct Sample {
    pub slug: String,
    pub label: String,
    pub good: bool,
    pub values: BTreeMap<String, String>,
}

/// What one provider has seen and been told.
#[derive(Default)]
struct Record {
    outage: bool,
    revoked: bool,
    holds_reviews: bool,
    calls: usize,
    deliveries: Vec<Value>,
    /// What can be read back, by id.
    objects: BTreeMap<String, Value>,
    /// The payment links at which a customer has paid.
    paid: Vec<String>,
    /// Where a browser can pay, if anywhere.
    checkout_url: Option<String>,
    clear_text_logins: usize,
    inbox: Vec<imap::Mail>,
    /// The case that each token it issued belongs to.
    tokens: BTreeMap<String, &'static str>,
}

impl Record {
    /// The named case that a secret belongs to. One that the provider never issued is "bad".
    fn case(&self, slug: &str, secret: &str) -> &'static str {
        match case_of(slug, secret).or(self.tokens.get(secret).copied()) {
            Some("good") if self.revoked => "bad",
            case => case.unwrap_or("bad"),
        }
    }
}

fn case_of(slug: &str, secret: &str) -> Option<&'static str> {
    SHEETS[slug].secrets().find(|(_, known)| known == secret).map(|(case, _)| case)
}

/// Hands a request to the provider at its host. Of two that share one, to the one that issued its secret, or whose
/// app a sign-in names.
fn serve(records: &Records, request: &Request) -> ResponseTemplate {
    let host = request.url.path().split('/').nth(1).unwrap_or_default();
    let hosted =
        SIMULATIONS.into_iter().flatten().filter(|(slug, _)| SHEETS[*slug].hosts.iter().any(|own| own == host));
    let issued = |slug: &str| {
        let sent = exchange::secret(slug, request);
        let (app, asked) = (SHEETS[slug].app(), |name| exchange::query(request, name));
        let is_its_app = asked("state").is_some()
            && app.get("clientId") == asked("client_id").as_ref()
            && app.get("configId") == asked("config_id").as_ref();
        is_its_app
            || SHEETS[slug].secrets().any(|(_, known)| sent.contains(&known))
            || records.with(slug, |record| record.tokens.contains_key(&sent))
    };
    let hosted: Vec<_> = hosted.collect();
    let Some((slug, simulation)) = hosted.iter().find(|(slug, _)| hosted.len() > 1 && issued(slug)).or(hosted.first())
    else {
        return ResponseTemplate::new(404);
    };
    records.with(slug, |record| {
        record.calls += 1;
        Exchange::new(slug, host, request, record).answer(*simulation)
    })
}

#[derive(Clone, Default)]
struct Records(Arc<Mutex<BTreeMap<String, Record>>>);

impl Records {
    fn with<T>(&self, slug: &str, work: impl FnOnce(&mut Record) -> T) -> T {
        let mut records: MutexGuard<'_, _> = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        work(records.entry(slug.to_owned()).or_default())
    }
}

pub struct Providers {
    server: MockServer,
    mail: MailServer,
    records: Records,
}

impl Providers {
    pub async fn start() -> Providers {
        let server = MockServer::builder().start().await;
        let records = Records::default();
        let served = records.clone();
        Mock::given(any())
            .respond_with(move |request: &Request| serve(&served, request))
            .with_priority(6)
            .mount(&server)
            .await;
        let mail = MailServer::start(records.clone()).await.expect("the simulated mail server starts");
        Providers { server, mail, records }
    }

    pub fn gateway(&self) -> Url {
        self.server.uri().parse().expect("the mock server's address is a URL")
    }

    /// The mail server's certificate, as PEM.
    pub fn root_certificate(&self) -> String {
        self.mail.certificate.clone()
    }

    /// For mounting other mocks on the gateway. A priority below 5 goes before the simulations.
    pub fn server(&self) -> &MockServer {
        &self.server
    }

    /// The access tokens that a provider has handed out.
    pub fn tokens(&self, slug: &str) -> Vec<String> {
        self.records.with(slug, |record| record.tokens.keys().cloned().collect())
    }

    pub fn good_values(&self, slug: &str) -> BTreeMap<String, String> {
        self.credential(slug, "good")
    }

    /// What an agency enters to register its app.
    pub fn app_values(&self, slug: &str) -> BTreeMap<String, String> {
        SHEETS[slug].app()
    }

    /// Every module has "good", "bad", "outage", "rate_limited" and "nonsense"; `evals/providers/` has the rest.
    ///
    /// # Panics
    /// If the module has no such case.
    pub fn credential(&self, slug: &str, name: &str) -> BTreeMap<String, String> {
        let mut values = SHEETS[slug].typed(name).unwrap_or_else(|| panic!("{slug} has no case `{name}`"));
        let ports = &self.mail.ports;
        for value in values.values_mut() {
            for (placeholder, port) in
                [("{starttls}", ports.starttls), ("{tls}", ports.tls), ("{plain}", ports.plain), ("{imap}", ports.imap)]
            {
                *value = value.replace(placeholder, &port.to_string());
            }
            *value = value.replace("{gateway}", &self.server.uri());
        }
        values
    }

    pub fn samples(&self) -> Vec<Sample> {
        let cases = SHEETS.iter().flat_map(|(slug, sheet)| sheet.cases.iter().map(move |case| (slug, case)));
        let samples = cases.filter_map(|(slug, (name, case))| {
            let (label, values) = (case.sample.clone()?, self.credential(slug, name));
            Some(Sample { slug: slug.clone(), label, good: case.cause.is_none(), values })
        });
        let mut samples: Vec<_> = samples.collect();
        samples.sort_by_key(|sample| (sample.slug.clone(), !sample.good));
        samples
    }

    /// Every secret value of every case.
    pub fn secrets(&self) -> Vec<String> {
        SHEETS
            .values()
            .flat_map(|sheet| sheet.secrets().map(|(_, secret)| secret))
            .chain([WEBHOOK_SECRET.to_owned(), APP_SECRET.to_owned()])
            .collect()
    }

    pub fn set_outage(&self, slug: &str, down: bool) {
        self.records.with(slug, |record| record.outage = down);
    }

    /// While they are held, a submitted template stays in review.
    pub fn hold_reviews(&self, slug: &str, are_held: bool) {
        self.records.with(slug, |record| record.holds_reviews = are_held);
    }

    /// The "good" secret stops working. "second" still does.
    pub fn revoke(&self, slug: &str) {
        self.records.with(slug, |record| record.revoked = true);
    }

    /// A customer pays at a payment link or, with PayPal, approves the payment.
    pub fn pay_link(&self, slug: &str, url: &str) {
        self.records.with(slug, |record| record.paid.push(url.to_owned()));
    }

    /// Lets a browser pay at Stripe's links, and read at `/mail` what the mail server was sent.
    pub async fn serve_checkout(&self) {
        mail_page::mock(&self.records).mount(&self.server).await;
        checkout::for_subscriptions(&self.records).mount(&self.server).await;
        checkout::portal().mount(&self.server).await;
        checkout::mock(&self.records, &self.server.uri()).mount(&self.server).await;
    }

    /// A mail arrives in the mailbox's inbox.
    pub fn deliver_mail(&self, mail: &str) {
        self.deliver_mail_at(mail, jiff::Timestamp::now());
    }

    pub fn deliver_mail_at(&self, mail: &str, received_at: jiff::Timestamp) {
        let mail = imap::Mail { received_at, content: mail.replace('\n', "\r\n") };
        self.records.with(imap::SLUG, |record| record.inbox.push(mail));
    }

    /// Requests, or for the mail server connections.
    pub fn calls(&self, slug: &str) -> usize {
        self.records.with(slug, |record| record.calls)
    }

    /// Messages and mails sent, links and bookings made, prompts answered.
    pub fn deliveries(&self, slug: &str) -> Vec<Value> {
        self.records.with(slug, |record| record.deliveries.clone())
    }

    /// Something that a provider keeps, such as a registered webhook.
    pub fn object(&self, slug: &str, key: &str) -> Option<Value> {
        self.records.with(slug, |record| record.objects.get(key).cloned())
    }

    /// How often the mail server was sent a login with no encryption.
    pub fn clear_text_logins(&self) -> usize {
        self.records.with("smtp", |record| record.clear_text_logins)
    }
}
