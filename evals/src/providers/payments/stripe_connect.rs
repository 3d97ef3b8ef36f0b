//! Stripe Connect: its sign-in, calls in another account's name, and webhook endpoints.

use serde_json::json;
use wiremock::ResponseTemplate;

use super::WEBHOOK_SECRET;
use super::stripe::error;
use crate::providers::exchange::{Exchange, reply};
use crate::providers::sign_in;

pub(super) fn answer(exchange: &mut Exchange<'_>) -> Option<ResponseTemplate> {
    if let Some(account) = exchange.header("stripe-account") {
        let is_granted =
            exchange.objects().contains_key(account) && super::changed(exchange, account, json!({})).is_some();
        return (!is_granted)
            .then(|| error(403, Some("account_invalid"), "The provided key does not have access to this account."));
    }
    Some(match (exchange.method(), exchange.path) {
        ("GET", "/oauth/authorize") => sign_in::consent(exchange, "stripe", "Stripe"),
        ("POST", "/oauth/token") if exchange.case == "bad" => reply(401, json!({ "error": "invalid_client" })),
        ("POST", "/oauth/token") => {
            let code = exchange.form("code").unwrap_or_default();
            let Some(case) =
                exchange.objects().remove(&code).and_then(|_| exchange.case_of(&code)).filter(|case| *case != "late")
            else {
                return Some(reply(
                    400,
                    json!({ "error": "invalid_grant", "error_description": "Authorization code expired" }),
                ));
            };
            let account = if case == "second" { "acct_2Other" } else { "acct_1Acme" };
            exchange.objects().insert(account.to_owned(), true.into());
            reply(
                200,
                json!({ "stripe_user_id": account, "scope": "read_write", "livemode": false, "token_type": "bearer" }),
            )
        }
        ("POST", "/v1/webhook_endpoints") if matches!(exchange.case, "good" | "second") => {
            let endpoint = json!({ "id": "we_1", "url": exchange.form("url")?, "connect": exchange.form("connect"), "secret": WEBHOOK_SECRET });
            exchange.form("enabled_events[0]")?;
            exchange.objects().insert("webhook".to_owned(), endpoint.clone());
            reply(200, endpoint)
        }
        _ => return None,
    })
}
