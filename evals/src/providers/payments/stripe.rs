//! Stripe: the account, the balance, Checkout Sessions and their payments.

use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use crate::providers::exchange::{Exchange, reply};

pub(super) fn error(status: u16, code: Option<&str>, message: &str) -> ResponseTemplate {
    let mut error = json!({ "type": "invalid_request_error", "message": message });
    if let Some(code) = code {
        error["code"] = code.into();
    }
    reply(status, json!({ "error": error }))
}

pub(super) fn found(object: Option<Value>) -> ResponseTemplate {
    object.map_or_else(|| error(404, Some("resource_missing"), "No such object."), |object| reply(200, object))
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if let Some(answer) = super::stripe_connect::answer(exchange) {
        return answer;
    }
    // Stripe repeats both ends of the key.
    let key = exchange.secret.clone();
    let masked = format!("{}********{}", key.get(..8).unwrap_or(""), &key[key.len().saturating_sub(4)..]);
    let forbidden =
        || error(403, None, &format!("The provided key '{masked}' does not have the required permissions."));
    let lacking = |permission: &str| {
        let needs = format!("Having the 'rak_{permission}' permission would allow this request to continue.");
        error(403, None, &format!("The provided key '{masked}' does not have the required permissions. {needs}"))
    };
    let live = matches!(exchange.case, "not_activated" | "in_review");
    let disabled_reason = (exchange.case == "in_review").then_some("requirements.pending_verification");
    match (exchange.case, exchange.method(), exchange.path) {
        ("bad" | "webhook_secret", ..) => error(401, None, &format!("Invalid API Key provided: {masked}")),
        ("expired", ..) => error(401, Some("api_key_expired"), &format!("Expired API Key provided: {masked}")),
        ("wrong_kind", ..) => error(403, Some("secret_key_required"), "This call needs a secret key."),
        ("rate_limited", ..) => error(429, Some("rate_limit"), "Too many requests."),
        ("rate_limited_400", ..) => error(400, Some("rate_limit"), "Too many requests."),
        ("missing_permission", ..)
        | ("restricted", _, "/v1/account" | "/v1/balance")
        | ("account_only", _, "/v1/checkout/sessions") => forbidden(),
        ("checkout_only", _, path) if !path.starts_with("/v1/checkout/") => forbidden(),
        ("no_invoices", _, path) if path.starts_with("/v1/invoices/") => lacking("invoice_read"),
        ("no_products", "POST", _) => lacking("product_write"),
        (_, "GET", "/v1/account") => reply(
            200,
            json!({
                "id": exchange.header("stripe-account").unwrap_or("acct_1Acme"), "object": "account", "business_profile": { "name": "Acme Ltd" },
                "settings": { "dashboard": { "display_name": "Acme" } }, "default_currency": "usd",
                "charges_enabled": !live, "details_submitted": !live,
                "requirements": { "disabled_reason": disabled_reason },
            }),
        ),
        (_, "GET", "/v1/balance") => reply(200, json!({ "object": "balance", "livemode": live })),
        (_, "GET", "/v1/checkout/sessions") => reply(200, json!({ "object": "list", "data": [], "has_more": false })),
        ("not_activated", "POST", _) => {
            error(400, Some("testmode_charges_only"), "This account cannot make live charges.")
        }
        (_, "POST", "/v1/checkout/sessions") if exchange.form("mode").as_deref() != Some("subscription") => {
            create_session(exchange)
        }
        (_, "GET", path) if path.starts_with("/v1/checkout/sessions/cs_test_0") => {
            let id = path.trim_start_matches("/v1/checkout/sessions/");
            let (status, payment) = if exchange.is_paid(id) { ("complete", "paid") } else { ("open", "unpaid") };
            let session = json!({ "id": id, "status": status, "payment_status": payment, "payment_intent": null });
            found(super::changed(exchange, id, session))
        }
        (_, "GET", path) if path.starts_with("/v1/payment_intents/") => {
            let id = path.trim_start_matches("/v1/payment_intents/");
            found(super::changed(exchange, id, json!({ "id": id, "status": "processing" })))
        }
        _ => super::stripe_billing::answer(exchange),
    }
}

fn create_session(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let price = |name: &str| exchange.form(&format!("line_items[0][price_data]{name}"));
    let amount = price("[unit_amount]").and_then(|amount| amount.parse::<u64>().ok());
    let (Some(amount), Some(currency), Some(name), Some(success_url), Some(_), Some("payment")) = (
        amount,
        price("[currency]"),
        price("[product_data][name]"),
        exchange.form("success_url"),
        exchange.form("line_items[0][quantity]"),
        exchange.form("mode").as_deref(),
    ) else {
        return error(400, Some("parameter_missing"), "A required parameter is missing or malformed.");
    };
    if amount < 50 {
        return error(400, Some("amount_too_small"), "The total must be at least 50 cents.");
    }

    let key = exchange.header("idempotency-key");
    let session = json!({
        "amount": amount, "currency": currency, "description": name, "successUrl": success_url, "idempotencyKey": key,
    });
    let number = match exchange.deliveries().iter().position(|old| key.is_some_and(|key| old["idempotencyKey"] == key))
    {
        Some(index) if exchange.deliveries()[index] == session => index + 1,
        Some(_) => return error(400, None, "This idempotency key was used with other parameters."),
        None => exchange.deliver(session),
    };
    let id = format!("cs_test_{number:06}");
    let url = format!("{}/{id}", exchange.checkout_url().unwrap_or("https://checkout.stripe.example"));
    reply(200, json!({ "id": id, "object": "checkout.session", "url": url }))
}
