//! Microsoft's sign-in for a mailbox. The mail servers take the tokens that it issues.

use base64::prelude::*;
use serde_json::json;
use wiremock::ResponseTemplate;

use super::exchange::{Exchange, reply};
use super::imap::SLUG;
use super::sign_in;
use super::smtp::MAILBOX;

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let tokens = match exchange.method() {
        "GET" => return sign_in::consent(exchange, SLUG, "Microsoft"),
        _ if !sign_in::knows_secret(exchange, SLUG) => {
            return reply(401, json!({ "error": "invalid_client", "error_codes": [7_000_215] }));
        }
        _ if exchange.case == "bad" => None,
        _ if exchange.form("code").is_some() => sign_in::redeem(exchange),
        _ => sign_in::refresh(exchange),
    };
    let Some(mut tokens) = tokens else {
        return reply(400, json!({ "error": "invalid_grant", "error_codes": [70_000] }));
    };
    let claims = json!({ "preferred_username": MAILBOX, "tid": "72f988bf-0000-0000-0000-2d7cd011db47" });
    tokens["id_token"] = format!("e30.{}.c2ln", BASE64_URL_SAFE_NO_PAD.encode(claims.to_string())).into();
    reply(200, tokens)
}

/// The access token in an XOAUTH2 login to the one mailbox.
pub(super) fn token_in(encoded: &str) -> Option<String> {
    let login = String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?).ok()?;
    Some(login.strip_prefix(&format!("user={MAILBOX}\x01auth=Bearer "))?.strip_suffix("\x01\x01")?.to_owned())
}
