//! Meta's sign-in dialog, and what the token that comes of it was granted.

use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::inbound::{APP_ID, APP_SECRET};
use super::instagram::INSTAGRAM_ID;
use super::messenger::PAGE_ID;
use super::whatsapp::{OTHER_WABA_ID, WABA_ID, error};
use crate::providers::exchange::{Exchange, reply};
use crate::providers::sign_in;

pub(super) fn answer(exchange: &mut Exchange<'_>, slug: &str) -> Option<ResponseTemplate> {
    let token = |exchange: &mut Exchange<'_>| {
        reply(200, json!({ "access_token": exchange.issue_token("EAA"), "token_type": "bearer" }))
    };
    Some(match (exchange.method(), exchange.path) {
        ("GET", "/v27.0/dialog/oauth") => sign_in::consent(exchange, slug, "Meta"),
        (_, "/v27.0/oauth/access_token") if !sign_in::knows_secret(exchange, slug) => {
            error(1, None, "Error validating client secret.")
        }
        ("GET", "/v27.0/oauth/access_token") if exchange.case != "bad" => token(exchange),
        (_, "/v27.0/oauth/access_token") => match sign_in::spend(exchange) {
            Some(_) if exchange.case == "late" => error(100, Some(36007), "This authorization code has expired."),
            Some(_) => token(exchange),
            None => error(100, Some(36009), "This authorization code has been used."),
        },
        ("GET", "/v27.0/debug_token") if exchange.secret == format!("{APP_ID}|{APP_SECRET}") => {
            let case = exchange.case_of(&exchange.query("input_token")?);
            let ids =
                Some(shared(case.unwrap_or("nothing_shared"), [WABA_ID, OTHER_WABA_ID])).filter(|ids| !ids.is_empty());
            let mut granted = json!({ "scope": "whatsapp_business_management" });
            granted.as_object_mut()?.extend(ids.map(|ids| ("target_ids".to_owned(), json!(ids))));
            reply(
                200,
                json!({ "data": { "is_valid": case.is_some(), "app_id": APP_ID, "granular_scopes": [granted] } }),
            )
        }
        ("GET", "/v27.0/me/accounts") if exchange.case != "bad" => {
            let pages = shared(exchange.case, [(PAGE_ID, "Acme Ltd"), ("100000000000002", "Acme Outlet")]);
            let listed = pages.into_iter().map(|(id, name)| {
                let mut page = json!({ "id": id, "name": name, "access_token": exchange.issue_token("EAA") });
                if id == PAGE_ID {
                    page["instagram_business_account"] = json!({ "id": INSTAGRAM_ID, "username": "acme" });
                }
                page
            });
            reply(200, json!({ "data": Value::from_iter(listed) }))
        }
        _ => return None,
    })
}

/// What the person ticked in the dialog. "second" is another business.
fn shared<T>(case: &str, [first, second]: [T; 2]) -> Vec<T> {
    match case {
        "nothing_shared" => Vec::new(),
        "several" => vec![first, second],
        "second" => vec![second],
        _ => vec![first],
    }
}
