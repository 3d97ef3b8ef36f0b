//! The channels' APIs for registering a webhook and fetching an attachment.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::whatsapp::error;
use crate::providers::exchange::{Exchange, reply};

pub(super) const APP_ID: &str = "670843887433847";
/// The secret of the one Meta app.
pub const APP_SECRET: &str = "5f0c1d2e3a4b59687766554433221100";
/// A PNG of one pixel.
const PICTURE: &str =
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

/// What the attachment with this name holds. `script` passes itself off as a picture.
pub fn media(name: &str) -> Option<Vec<u8>> {
    match name {
        "picture" => BASE64_STANDARD.decode(PICTURE).ok(),
        "script" => Some(b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>".into()),
        // Several chunks and two parts of an upload, with no two chunks alike.
        "video" => Some((0..6_000_001_u32).map(|at| at.wrapping_mul(2_654_435_761).to_be_bytes()[0]).collect()),
        "huge" => Some(vec![0; 21 << 20]),
        _ => None,
    }
}

fn file(name: &str) -> ResponseTemplate {
    media(name)
        .map_or(ResponseTemplate::new(410), |content| ResponseTemplate::new(200).set_body_raw(content, "image/png"))
}

fn keep(exchange: &mut Exchange<'_>, key: &str, value: Value) -> ResponseTemplate {
    exchange.objects().insert(key.to_owned(), value);
    reply(200, json!({ "success": true, "ok": true, "sid": "PN1" }))
}

pub(super) fn meta(exchange: &mut Exchange<'_>) -> Option<ResponseTemplate> {
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    Some(match (exchange.method(), path.as_slice()) {
        (_, [_, APP_ID, "subscriptions"]) if exchange.secret != format!("{APP_ID}|{APP_SECRET}") => {
            error(190, None, "Invalid OAuth access token signature.")
        }
        ("GET", [_, APP_ID, "subscriptions"]) => {
            reply(200, json!({ "data": Vec::from_iter(exchange.objects().get("whatsapp_business_account")) }))
        }
        ("POST", [_, APP_ID, "subscriptions"]) => {
            let [object, fields, url, token] = ["object", "fields", "callback_url", "verify_token"]
                .map(|name| exchange.form(name).unwrap_or_default());
            let known = exchange.objects().get(&object).cloned().filter(|_| url.is_empty());
            let (url, token) =
                known.map_or((json!(url), json!(token)), |old| (old["url"].clone(), old["token"].clone()));
            let fields: Vec<_> = fields.split(',').map(|name| json!({ "name": name })).collect();
            keep(
                exchange,
                &object,
                json!({ "object": object, "active": true, "fields": fields, "url": url, "token": token }),
            )
        }
        ("GET", ["v", name]) if exchange.secret.is_empty() && exchange.query("oh").is_some() => file(name),
        _ if exchange.case == "bad" => return None,
        ("GET", ["whatsapp_business", "attachments"]) => file(&exchange.query("mid")?),
        ("GET", [_, id]) if id.starts_with("media-") => {
            let url =
                format!("https://lookaside.fbsbx.com/whatsapp_business/attachments/?mid={}", &id["media-".len()..]);
            reply(200, json!({ "url": url }))
        }
        ("POST", [_, id, "subscribed_apps"]) => {
            let fields = exchange.form("subscribed_fields");
            keep(exchange, id, json!({ "subscribed": true, "fields": fields }))
        }
        ("POST", [_, number]) => {
            let given = exchange.json().get("webhook_configuration")?.clone();
            keep(exchange, number, json!({ "url": given["override_callback_uri"], "token": given["verify_token"] }))
        }
        _ => return None,
    })
}

pub(super) fn twilio(exchange: &mut Exchange<'_>) -> Option<ResponseTemplate> {
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    Some(match (exchange.method(), path.as_slice()) {
        // The store behind the redirect refuses a request that brings the credential along.
        ("GET", ["store", name]) if exchange.secret.is_empty() => file(name),
        _ if exchange.case == "bad" => return None,
        ("GET", [.., "Media", name]) => {
            ResponseTemplate::new(307).insert_header("location", format!("https://mms.twiliocdn.com/store/{name}"))
        }
        ("POST", [.., "IncomingPhoneNumbers", sid]) => {
            let number = format!("+{}", sid.strip_prefix("PN")?.strip_suffix(".json")?);
            match exchange.form("VoiceUrl") {
                Some(url) => keep(exchange, &format!("calls to {number}"), json!({ "url": url })),
                None => keep(exchange, &number, json!({ "url": exchange.form("SmsUrl") })),
            }
        }
        _ => return None,
    })
}

pub(super) fn telegram(exchange: &mut Exchange<'_>) -> Option<ResponseTemplate> {
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    Some(match path.as_slice() {
        _ if exchange.case == "bad" => return None,
        [_, "setWebhook"] => {
            let given = exchange.json();
            keep(exchange, "bot", json!({ "url": given["url"], "token": given["secret_token"] }))
        }
        [_, "getWebhookInfo"] => {
            let hook = match exchange.case {
                "undelivered" => json!({
                    "url": "https://inbox.example.test/hooks/1", "pending_update_count": 3,
                    "last_error_message": "SSL error: certificate verify failed",
                }),
                _ => json!({ "url": "", "pending_update_count": 0 }),
            };
            reply(200, json!({ "ok": true, "result": hook }))
        }
        [_, "getFile"] => reply(
            200,
            json!({ "ok": true, "result": { "file_path": format!("photos/{}", exchange.query("file_id")?) } }),
        ),
        ["file", _, "photos", name] => file(name),
        _ => return None,
    })
}
