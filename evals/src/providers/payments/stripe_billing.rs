//! Stripe's prices and subscriptions, and what a buyer or a bank does to them.

use hmac::{Hmac, Mac};
use serde_json::{Value, json};
use sha2::Sha256;
use wiremock::ResponseTemplate;

use super::stripe::error;
use crate::providers::Providers;
use crate::providers::Record;
use crate::providers::exchange::Exchange;

pub const WEBHOOK_SECRET: &str = "whsec_Sim7Qm2Xv9Lp4Rt8Kd3Wb6Zn1Hc5Yf0";

/// A `Stripe-Signature` header, at `time` in Unix seconds.
pub fn stripe_signature(secret: &str, time: i64, body: &str) -> String {
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).expect("HMAC takes any key");
    format!("t={time},v1={}", hex::encode(mac.chain_update(format!("{time}.{body}")).finalize().into_bytes()))
}

fn price(exchange: &mut Exchange<'_>, id: &str) -> Option<Value> {
    let monthly = json!({ "interval": "month", "interval_count": 1, "usage_type": "licensed" });
    let (amount, recurring) = match id {
        "price_basic" | "price_archived" => (1900, monthly),
        "price_pro" => (4900, monthly),
        "price_once" => (900, Value::Null),
        _ => return exchange.objects().get(id).cloned(),
    };
    Some(
        json!({ "id": id, "active": id != "price_archived", "currency": "usd", "unit_amount": amount, "recurring": recurring }),
    )
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let path: Vec<_> = exchange.path.split('/').skip(2).collect();
    let found = match (exchange.method(), path.as_slice()) {
        ("GET", ["prices", id]) => price(exchange, id),
        ("POST", ["prices"]) => create_price(exchange),
        ("POST", ["checkout", "sessions", id, "expire"]) => {
            exchange.objects().get_mut(*id).filter(|found| found["status"] == "open").map(|found| {
                (found["status"], found["url"]) = ("expired".into(), Value::Null);
                found.clone()
            })
        }
        ("GET", ["subscriptions", id] | ["checkout", "sessions", id]) => {
            exchange.objects().get(*id).cloned().and_then(|object| super::changed(exchange, id, object))
        }
        ("GET", ["invoices", id]) => {
            let paid = if id.starts_with("in_trial") { 0 } else { 1900 };
            super::changed(
                exchange,
                id,
                json!({ "id": id, "status": "paid", "billing_reason": "subscription_create", "amount_paid": paid }),
            )
        }
        ("DELETE", ["subscriptions", id]) => {
            let credited = exchange.query("prorate").as_deref() == Some("true");
            exchange.objects().get_mut(*id).filter(|found| found["status"] != "canceled").map(|found| {
                (found["status"], found["credited"]) = ("canceled".into(), credited.into());
                found.clone()
            })
        }
        ("POST", ["checkout", "sessions"]) => create_session(exchange),
        ("POST", ["billing_portal", "sessions"]) => exchange
            .form("customer")
            .map(|customer| json!({ "url": format!("https://billing.stripe.example/{customer}") })),
        _ => return error(404, None, "Unrecognized request URL."),
    };
    super::stripe::found(found)
}

fn create_price(exchange: &mut Exchange<'_>) -> Option<Value> {
    let id = format!("price_made{}", exchange.objects().len());
    let price = json!({
        "id": id, "active": true, "currency": exchange.form("currency")?, "name": exchange.form("product_data[name]")?,
        "unit_amount": exchange.form("unit_amount")?.parse::<u64>().ok()?,
        "recurring": { "interval": exchange.form("recurring[interval]")?, "interval_count": 1, "usage_type": "licensed" },
    });
    exchange.objects().insert(id, price.clone());
    Some(price)
}

fn create_session(exchange: &mut Exchange<'_>) -> Option<Value> {
    let price = price(exchange, &exchange.form("line_items[0][price]")?)?;
    let id = format!("cs_test_sub{}", exchange.objects().len());
    let session = json!({
        "id": id, "object": "checkout.session", "url": format!("https://checkout.stripe.example/{id}"),
        "customer": exchange.form("customer"), "status": "open", "subscription": null, "price": price,
        "success_url": exchange.form("success_url")?, "customer_email": exchange.form("customer_email"),
        "trial_days": exchange.form("subscription_data[trial_period_days]").and_then(|days| days.parse::<i64>().ok()),
        "subscription_metadata": { "checkout": exchange.form("subscription_data[metadata][checkout]") },
    });
    exchange.objects().insert(id, session.clone());
    Some(session)
}

/// Only an open session can be paid.
pub(in crate::providers) fn subscribe(record: &mut Record, url: &str) -> Option<(Value, Value)> {
    let number = record.objects.len();
    let session = record.objects.get_mut(url.rsplit('/').next()?).filter(|session| session["status"] == "open")?;
    let id = format!("sub_{number}");
    (session["status"], session["subscription"]) = ("complete".into(), id.as_str().into());
    let trial_end = session["trial_days"].as_i64().map(|days| jiff::Timestamp::now().as_second() + days * 86_400);
    let (status, invoice) = if trial_end.is_some() { ("trialing", "in_trial") } else { ("active", "in") };
    let subscription = json!({
        "id": id, "object": "subscription", "status": status, "created": 1_800_000_000 + number, "cancel_at": null,
        "customer": session["customer"].as_str().map_or_else(|| format!("cus_{number}"), str::to_owned),
        "latest_invoice": format!("{invoice}_{number}"), "trial_end": trial_end,
        "metadata": session["subscription_metadata"], "items": { "data": [{ "price": session["price"] }] },
    });
    let session = session.clone();
    record.objects.insert(id, subscription.clone());
    Some((session, subscription))
}

impl Providers {
    /// Pays at a checkout's URL. Returns the session and its subscription, and sends no event.
    pub fn pay(&self, url: &str) -> Option<(Value, Value)> {
        self.records.with("stripe", |record| subscribe(record, url))
    }

    /// A subscription as it now is, after giving it `status` if there is one.
    pub fn subscription(&self, known: &Value, status: Option<&str>) -> Value {
        self.records.with("stripe", |record| {
            let found =
                record.objects.entry(known["id"].as_str().unwrap_or_default().to_owned()).or_insert(known.clone());
            if let Some(status) = status {
                found["status"] = status.into();
            }
            found.clone()
        })
    }
}
