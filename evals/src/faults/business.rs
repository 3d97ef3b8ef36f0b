//! The inbox's load: an account whose customers write, and whose team replies, takes notes and asks for money.

use std::{sync::atomic::Ordering::SeqCst, time::Duration};

use anyhow::{Result, ensure};
use rand::{Rng, rngs::StdRng, seq::IndexedRandom};
use serde_json::{Value, json};

use super::{
    ledger::{Entry, Kind},
    stage::Stage,
};
use crate::world::{Answer, Api, Line, World, fits};

/// WhatsApp's ids for a number and its business account.
pub(super) const NUMBERS: [(&str, &str); 2] =
    [("106540352242922", "102290129340398"), ("107777777777777", "109876543210987")];
/// A business has one client for each.
pub(super) const WORK: [Kind; 4] = [Kind::Inbound, Kind::Outbound, Kind::Note, Kind::PaymentLink];
/// They write to every business.
const CUSTOMERS: [&str; 3] = ["15550100001", "15550100002", "15550100003"];

pub(super) struct Business {
    pub api: Api,
    pub line: Line,
    /// One for each customer.
    threads: Vec<Value>,
}

impl Business {
    pub async fn open(world: &World, (number, waba): (&str, &str)) -> Result<Business> {
        let api = world.agency(number, &["whatsapp", "stripe"]).await?;
        api.install(world, "stripe").await?;
        let line = api.line_with(world, "whatsapp", json!({ "phoneNumberId": number, "wabaId": waba })).await?;
        let mut threads = Vec::new();
        for customer in CUSTOMERS {
            threads.push(line.write(&api, customer, "Ana", "Hello").await?);
        }
        Ok(Business { api, line, threads })
    }

    /// Makes one request after another until the run is over. Now and then it repeats an old one, as providers do.
    pub async fn work(&self, stage: &Stage, kind: Kind, mut random: StdRng) -> Result<()> {
        let mut answered = Vec::new();
        loop {
            let mark = stage.mark();
            let input = self.input(kind, &mark, random.random_range(0..CUSTOMERS.len()));
            let Answer { status, body } = self.send(stage, kind, &mark, &input).await?;
            let is_unknown = fits(&body, &json!({ "status": 409, "detail": "*outcome is unknown*" }));
            let in_doubt = kind == Kind::PaymentLink && is_unknown;
            ensure!(status == 200 || in_doubt, "{kind:?} {mark} got {status}: {body}");
            stage.record(Entry { in_doubt, ..Entry::new(kind, &mark, &self.api.account_id) });

            // Most are never repeated, since a repeat could make good a loss.
            if random.random_ratio(1, 4) {
                answered.push((mark, input, body));
            }
            if let Some((mark, input, first)) = answered.choose(&mut random).filter(|_| random.random_ratio(1, 4)) {
                let again = self.send(stage, kind, mark, input).await?.body;
                ensure!(again == *first, "{kind:?} {mark} was answered {first}, and later {again}");
            }
            if stage.over.load(SeqCst) {
                return Ok(());
            }
            tokio::time::sleep(Duration::from_millis(random.random_range(0..40))).await;
        }
    }

    fn input(&self, kind: Kind, mark: &str, customer: usize) -> Value {
        let thread = &self.threads[customer];
        match kind {
            Kind::Inbound => self.line.text(CUSTOMERS[customer], "Ana", mark),
            Kind::PaymentLink => {
                json!({ "contactId": thread["contactId"], "amount": "19.99", "currency": "USD", "description": mark })
            }
            _ => json!({ "threadId": thread["id"], "text": mark }),
        }
    }

    async fn send(&self, stage: &Stage, kind: Kind, mark: &str, input: &Value) -> Result<Answer> {
        let action = match kind {
            Kind::Inbound => return stage.send(|url| self.line_at(url).request(input)).await,
            Kind::PaymentLink => "requestPayment",
            Kind::Note => "addNote",
            _ => "sendReply",
        };
        stage.send(|url| Ok(self.api.at(url).request(action).header("idempotency-key", mark).json(input))).await
    }

    /// Each process has a port of its own.
    fn line_at(&self, url: &str) -> Line {
        let mut line = self.line.clone();
        line.url = line.url.replace(self.api.url(), url);
        line
    }
}
