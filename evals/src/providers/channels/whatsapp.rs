//! Meta's Graph API, as far as WhatsApp uses it. Like the real one, it answers 400 to most faults.

use jiff::Timestamp;
use serde_json::{Value, json};
use wiremock::ResponseTemplate;

use super::inbound::APP_ID;
use crate::providers::exchange::{Exchange, reply};

const NUMBER_ID: &str = "106540352242922";
/// Another number on the same app, in the other business account.
const OTHER_NUMBER_ID: &str = "107777777777777";
pub(super) const WABA_ID: &str = "102290129340398";
pub(super) const OTHER_WABA_ID: &str = "109876543210987";
const LONGEST_PAGE: usize = 100;
/// The number's two-step verification PIN.
const PIN: &str = "012345";

pub(super) fn error(code: u32, subcode: Option<u32>, message: &str) -> ResponseTemplate {
    let mut error = json!({ "message": message, "type": "OAuthException", "code": code, "fbtrace_id": "Az8" });
    if let Some(subcode) = subcode {
        error["error_subcode"] = subcode.into();
    }
    reply(400, json!({ "error": error }))
}

fn number(id: &str, display: &str) -> Value {
    json!({ "id": id, "display_phone_number": display, "verified_name": "Acme Ltd", "quality_rating": "GREEN" })
}

pub(super) fn answer(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    if let Some(answer) = super::meta_sign_in::answer(exchange, "whatsapp").or_else(|| super::inbound::meta(exchange)) {
        return answer;
    }
    let mut ours = number(NUMBER_ID, "+1 555-010-0199");
    ours["is_on_biz_app"] = (exchange.case == "business_app").into();
    let is_pending =
        matches!(exchange.case, "pending" | "new_number") && !exchange.objects().contains_key("registered");
    ours["status"] = match exchange.case {
        _ if is_pending => "PENDING",
        "banned" => "BANNED",
        _ => "CONNECTED",
    }
    .into();
    let is_page_too_long = exchange.query("limit").and_then(|limit| limit.parse().ok()) > Some(LONGEST_PAGE);
    let fields = exchange.query("fields").unwrap_or_default();
    let path: Vec<_> = exchange.path.split('/').skip(1).collect();
    match (exchange.case, exchange.method(), path.as_slice()) {
        ("bad" | "wrong_kind", ..) => error(190, None, &format!("Malformed access token {}", exchange.secret)),
        ("expired", ..) => error(190, Some(463), "Error validating access token: Session has expired."),
        ("missing_permission", ..) => error(200, None, "(#200) Permissions error"),
        ("blocked", ..) => error(368, None, "Temporarily blocked for policies violations"),
        ("rate_limited", ..) => error(80007, None, "There have been too many calls."),
        (case, "GET", ["v27.0", "debug_token"])
            if exchange.query("input_token").as_deref() == Some(&exchange.secret) =>
        {
            let expires_at = if case == "temporary" { Timestamp::now().as_second() + 24 * 3600 } else { 0 };
            let scopes = ["whatsapp_business_messaging", "whatsapp_business_management"];
            let scopes = &scopes[usize::from(case == "cannot_send")..];
            // A token that may use all of a business's accounts names none.
            let granted = |scope: &&str| match case {
                "all_accounts" | "unlisted" => json!({ "scope": scope }),
                _ => json!({ "scope": scope, "target_ids": [OTHER_WABA_ID, WABA_ID] }),
            };
            let token = json!({
                "is_valid": true, "app_id": APP_ID, "expires_at": expires_at, "scopes": scopes,
                "granular_scopes": Vec::from_iter(scopes.iter().map(granted)),
            });
            reply(200, json!({ "data": token }))
        }
        _ if is_page_too_long => error(100, None, "(#100) The limit must be at most 100"),
        (case, "GET", ["v27.0", NUMBER_ID]) if fields == "health_status" => health(case),
        (case, "GET", ["v27.0", NUMBER_ID]) if fields == "is_on_biz_app" => {
            reply(200, json!({ "id": NUMBER_ID, "is_on_biz_app": case == "business_app" }))
        }
        (_, "GET", ["v27.0", NUMBER_ID]) => {
            if let Some(all) = ours.as_object_mut() {
                all.retain(|name, _| name == "id" || fields.split(',').any(|asked| asked == name));
            }
            reply(200, ours)
        }
        (_, "POST", ["v27.0", NUMBER_ID, "register"]) => register(exchange),
        ("business_app", "POST", ["v27.0", NUMBER_ID, "smb_app_data"]) => {
            let kind = exchange.json()["sync_type"].as_str().unwrap_or_default().to_owned();
            exchange.objects().insert(kind, true.into());
            reply(200, json!({ "messaging_product": "whatsapp", "request_id": "1" }))
        }
        _ if is_pending && exchange.method() == "POST" => error(133010, None, "(#133010) Account not registered"),
        (_, "GET", ["v27.0", OTHER_NUMBER_ID]) => reply(200, number(OTHER_NUMBER_ID, "+1 555-010-0142")),
        (_, "GET", ["v27.0", WABA_ID | OTHER_WABA_ID]) => {
            error(100, None, "(#100) Tried accessing nonexisting field (display_phone_number)")
        }
        (_, "GET", ["v27.0", WABA_ID, "phone_numbers"]) => reply(200, json!({ "data": [ours] })),
        (_, "GET", ["v27.0", OTHER_WABA_ID, "phone_numbers"]) => {
            reply(200, json!({ "data": [number(OTHER_NUMBER_ID, "+1 555-010-0142")] }))
        }
        (_, "GET", ["v27.0", WABA_ID | OTHER_WABA_ID, "message_templates"]) if fields.contains("status") => {
            review_template(exchange)
        }
        (_, "POST", ["v27.0", WABA_ID | OTHER_WABA_ID, "message_templates"]) => submit_template(exchange),
        (_, "GET", ["v27.0", WABA_ID | OTHER_WABA_ID, "message_templates"]) => page_of_templates(exchange),
        ("billing", "POST", _) => error(131042, None, "Business eligibility payment issue"),
        (_, "POST", ["v27.0", NUMBER_ID | OTHER_NUMBER_ID, "media"]) => upload(exchange),
        (_, "POST", ["v27.0", NUMBER_ID | OTHER_NUMBER_ID, "messages"]) => send(exchange),
        _ => error(100, Some(33), "Unsupported request. The object does not exist, or cannot be loaded."),
    }
}

fn health(case: &str) -> ResponseTemplate {
    let errors = match case {
        "listed_only" | "unlisted" => return error(100, None, "(#100) Missing permission"),
        "unpaid" => vec![json!({ "error_code": 141_006, "error_description": "The payment method has an error." })],
        "inactive" => vec![json!({ "error_code": 141_008, "error_description": "The account is not active." })],
        _ => Vec::new(),
    };
    let can_send = if errors.is_empty() { "AVAILABLE" } else { "BLOCKED" };
    let entities = json!([
        { "entity_type": "PHONE_NUMBER", "id": NUMBER_ID, "can_send_message": "AVAILABLE" },
        { "entity_type": "WABA", "id": WABA_ID, "can_send_message": can_send, "errors": errors },
    ]);
    reply(200, json!({ "id": NUMBER_ID, "health_status": { "can_send_message": can_send, "entities": entities } }))
}

fn register(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    // A number that has no PIN yet takes any.
    let sent = exchange.json()["pin"]
        .as_str()
        .filter(|pin| pin.len() == 6 && exchange.case == "new_number")
        .map(str::to_owned);
    if exchange.json() != json!({ "messaging_product": "whatsapp", "pin": sent.as_deref().unwrap_or(PIN) }) {
        return error(133005, None, "(#133005) Two step verification PIN Mismatch");
    }
    exchange.objects().insert("registered".to_owned(), true.into());
    reply(200, json!({ "success": true }))
}

/// What WhatsApp calls a number. One with no plus is taken to be in the business's own country. Brazilian mobiles
/// lose their ninth digit, and one that ends in 7001 stands for any other that has been renumbered.
fn wa_id(to: &str) -> String {
    match to.strip_prefix('+') {
        None => format!("1{to}"),
        Some(digits) if digits.starts_with("55") && digits.len() == 13 => format!("{}{}", &digits[..4], &digits[5..]),
        Some(digits) => digits.strip_suffix("7001").map_or_else(|| digits.to_owned(), |start| format!("{start}7002")),
    }
}

fn upload(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let is_whole = |file: &Value| {
        exchange.form("messaging_product").as_deref() == Some("whatsapp")
            && file["type"] == json!(exchange.form("type"))
    };
    let Some(file) = exchange.uploads("file").pop().filter(is_whole) else {
        return error(100, None, "(#100) Invalid parameter");
    };
    let id = format!("{}", 4_000 + exchange.objects().len());
    exchange.objects().insert(id.clone(), file);
    reply(200, json!({ "id": id }))
}

/// The recipient's last digits pick the fault: 1030, 1047 and 1026 give Meta's codes that end so.
fn send(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let mut message = exchange.json();
    let media = message[message["type"].as_str().unwrap_or_default()]["id"].as_str();
    let file = media.and_then(|id| exchange.objects().get(id).cloned());
    let is_file = file.is_some();
    if let Some(file) = file {
        message["files"] = json!([file]);
    }
    let to = message["to"].as_str().unwrap_or_default().to_owned();
    let is_text = message["type"] == "text" && message["text"]["body"].is_string();
    let is_template = message["type"] == "template" && message["template"]["language"]["code"].is_string();
    let user = message["recipient"].as_str().filter(|id| id.contains('.')).map(str::to_owned);
    if message["messaging_product"] != "whatsapp"
        || to.is_empty() == user.is_none()
        || !(is_text || is_file || is_template)
    {
        error(100, None, "(#100) Invalid parameter")
    } else if to.ends_with("1030") {
        error(131030, None, "Recipient phone number not in allowed list")
    } else if to.ends_with("1047") && !is_template {
        error(131047, None, "Re-engagement message")
    } else if to.ends_with("1026") {
        error(131026, None, "Message undeliverable")
    } else if let Some(refusal) = is_template.then(|| refuse_template(exchange, &message["template"])).flatten() {
        refusal
    } else {
        let id = format!("wamid.{:06}", exchange.deliver(message));
        let person = match user {
            Some(user) => json!({ "input": user, "user_id": user }),
            None => json!({ "input": to, "wa_id": wa_id(&to) }),
        };
        reply(200, json!({ "messaging_product": "whatsapp", "contacts": [person], "messages": [{ "id": id }] }))
    }
}

/// Each one's name, body and number of variables. The last also has a picture.
const TEMPLATES: [(&str, &str, usize); 4] = [
    ("hello_world", "Hello! Reply to this message to chat with us.", 0),
    ("reminder", "Hi {{1}}, a reminder of your visit on {{2}}.", 2),
    ("follow_up", "Hi {{first_name}}, can we help with anything else?", 1),
    ("offer", "See this month's offer.", 0),
];

fn templates() -> Vec<Value> {
    let listed = TEMPLATES.map(|(name, body, _)| {
        let mut components = vec![json!({ "type": "BODY", "text": body })];
        components.extend((name == "offer").then(|| json!({ "type": "HEADER", "format": "IMAGE" })));
        json!({ "name": name, "language": "en_US", "components": components })
    });
    listed.into()
}

fn page_of_templates(exchange: &Exchange<'_>) -> ResponseTemplate {
    let mut all = templates();
    if exchange.case == "many_templates" {
        let body = json!([{ "type": "BODY", "text": "Hello" }]);
        all.extend(
            (0..250).map(|nth| json!({ "name": format!("extra_{nth}"), "language": "en_US", "components": body })),
        );
    }
    let asked = |name, usual| exchange.query(name).and_then(|number| number.parse().ok()).unwrap_or(usual);
    let (start, size): (usize, usize) = (asked("after", 0), asked("limit", 25));
    let next = (start + size < all.len()).then_some("https://graph.facebook.com/next");
    let paging = json!({ "cursors": { "after": (start + size).to_string() }, "next": next });
    reply(200, json!({ "data": Vec::from_iter(all.into_iter().skip(start).take(size)), "paging": paging }))
}

/// Each variable needs an example, and none may begin or end the text.
fn submit_template(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let mut template = exchange.json();
    let (body, name) = (&template["components"][0], template["name"].as_str().unwrap_or_default().to_owned());
    let (text, examples) = (body["text"].as_str().unwrap_or_default(), &body["example"]["body_text"][0]);
    let is_whole = examples.as_array().map_or(0, Vec::len) == text.matches("{{").count();
    let is_named = name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_');
    if !is_whole
        || !is_named
        || text.starts_with("{{")
        || text.ends_with("}}")
        || exchange.objects().contains_key(&name)
    {
        return error(100, None, "(#100) Invalid parameter");
    }
    template["status"] = "PENDING".into();
    exchange.objects().insert(name, template);
    reply(200, json!({ "id": "594425479261596", "status": "PENDING" }))
}

/// The review is over when it is next asked about. A text that promises a prize is refused.
fn review_template(exchange: &mut Exchange<'_>) -> ResponseTemplate {
    let (name, is_held) = (exchange.query("name").unwrap_or_default(), exchange.holds_reviews());
    let found = exchange.objects().get_mut(&name).map(|template| {
        let is_refused = template["components"].to_string().contains("prize");
        if !is_held {
            template["status"] = if is_refused { "REJECTED" } else { "APPROVED" }.into();
        }
        json!({ "name": name, "status": template["status"], "rejected_reason": if is_refused { "SCAM" } else { "NONE" } })
    });
    reply(200, json!({ "data": Vec::from_iter(found) }))
}

fn refuse_template(exchange: &mut Exchange<'_>, sent: &Value) -> Option<ResponseTemplate> {
    let submitted = sent["name"].as_str().and_then(|name| exchange.objects().get(name));
    let approved = submitted.filter(|it| it["status"] == "APPROVED" && it["language"] == sent["language"]["code"]);
    let own = approved.and_then(|it| Some(("", "", it["components"][0]["text"].as_str()?.matches("{{").count())));
    let Some((name, _, variables)) = own.or(TEMPLATES.into_iter().find(|(name, ..)| sent["name"] == *name)) else {
        return Some(error(132001, None, "Template name does not exist in the translation"));
    };
    let given = sent["components"][0]["parameters"].as_array().cloned().unwrap_or_default();
    let are_named = given.iter().all(|value| value["parameter_name"].is_string() == (name == "follow_up"));
    (given.len() != variables || !are_named).then(|| error(132000, None, "Number of parameters does not match"))
}
