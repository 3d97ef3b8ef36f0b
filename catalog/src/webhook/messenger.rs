use fos_language::say;
use jiff::{Timestamp, tz::TimeZone};
use serde_json::Value as Json;

use super::content::{Content, labelled, texts, words_in};
use super::event::{items, text};
use super::{ChannelEvent, Happening, Part, ReceiptStatus, Rejection, Report, Request, Scheme, Voice, id_text, meta};

/// How the `metadata` of this server's own sends begins. Their key follows.
const OWN_SEND: &str = "outbox:";

pub(super) struct Messenger;

impl Scheme for Messenger {
    fn verify(&self, secret: &str, request: &Request<'_>) -> Result<(), Rejection> {
        meta::verify(secret, request)
    }

    fn events(&self, content: &Json, now: i64) -> Vec<Report> {
        let mut reports = Vec::new();
        for item in items(&content["entry"]).flat_map(|entry| items(&entry["messaging"])) {
            // An echo is what the Page itself sent.
            let is_echo = item["message"]["is_echo"] == true;
            let (ours, theirs) = if is_echo { ("sender", "recipient") } else { ("recipient", "sender") };
            let Some((page, address)) = id_text(&item[ours]["id"]).zip(id_text(&item[theirs]["id"])) else { continue };
            let at = item["read"]["watermark"].as_i64().or(item["timestamp"].as_i64()).unwrap_or(now * 1000);
            let mut report = |what, voice| {
                let event = ChannelEvent { receivers: vec![page.clone()], address: address.clone(), at, what };
                reports.push(Report::new(event, voice));
            };
            for id in items(&item["delivery"]["mids"]).filter_map(id_text) {
                report(Happening::Receipt { id, status: ReceiptStatus::Delivered, reference: None }, Voice::Notice);
            }
            if item["read"].is_object() {
                report(Happening::ReadAll, Voice::Notice);
            }
            let Some((id, content)) = message(item) else { continue };
            let own_key =
                text(&item["message"]["metadata"]).and_then(|given| Some(given.strip_prefix(OWN_SEND)?.to_owned()));
            let voice = if is_echo { Voice::Business } else { content.voice };
            match own_key.filter(|_| is_echo) {
                None => report(content.into_message(id, None), voice),
                reference => report(Happening::Receipt { id, status: ReceiptStatus::Sent, reference }, voice),
            }
        }
        reports
    }
}

/// With its id. Of the kinds that have none of their own, the time tells one from another.
fn message(item: &Json) -> Option<(String, Content)> {
    if let Some(body) = item.get("message").or(item.get("postback")) {
        let mut content = Content::of(texts(body, &["text", "title"]).take(1));
        items(&body["attachments"]).for_each(|one| content.extend(attachment(one)));
        content.lines.extend(text(&body["reply_to"]["story"]["url"]).map(|url| say!("in-reply-to-your-story", url)));
        content.lines.extend(body.get("referral").or(item.get("referral")).map(origin));
        return Some((id_text(&body["mid"]).or(text(&item["timestamp"]))?, content));
    }
    let mut kinds = ["message_edit", "reaction", "order", "referral"].into_iter();
    let (kind, body) = kinds.find_map(|kind| Some((kind, item.get(kind)?)))?;
    let content = match kind {
        "message_edit" => Content::of(text(&body["text"])).edited()?,
        "reaction" => {
            Content::reaction(texts(body, &["emoji", "reaction"]).next().filter(|_| body["action"] != "unreact"))
        }
        "order" => Content::order(&body["products"], "name", "unit_price", &body["note"]),
        _ => Content::notice(origin(body)),
    };
    Some((format!("{kind} {} {}", item["timestamp"].as_i64()?, id_text(&body["mid"]).unwrap_or_default()), content))
}

fn origin(referral: &Json) -> String {
    if let Some(product) = text(&referral["product"]["id"]) {
        return say!("about-the-product", product);
    }
    let source = if referral["source"] == "ADS" { say!("from-an-ad") } else { say!("from-a-link") };
    let title = text(&referral["ads_context_data"]["ad_title"]);
    labelled(source, title.into_iter().chain(texts(referral, &["ref", "referer_uri"])))
}

fn attachment(attachment: &Json) -> Content {
    let payload = &attachment["payload"];
    let label = match attachment["type"].as_str().unwrap_or_default() {
        kind @ ("image" | "audio" | "video" | "file") => {
            return Content::default().with(Part::media(kind, None, text(&payload["url"])));
        }
        "sticker" => return Content::default().with(Part::media("image", None, text(&payload["url"]))),
        "location" => {
            let spot = &payload["coordinates"];
            return Content::default().with(Part::location(
                &spot["lat"],
                &spot["long"],
                &attachment["title"],
                &Json::Null,
            ));
        }
        "appointment_booking" => return Content::of([appointment(payload)]),
        "fallback" => say!("shared-a-link"),
        "post" | "ig_post" => say!("shared-a-post"),
        "story_mention" => say!("mentioned-you-in-a-story"),
        "reel" | "ig_reel" => say!("shared-a-reel"),
        _ => say!("shared"),
    };
    match words_in(attachment) {
        words if words.is_empty() => Content::default().with(Part::unsupported(text(&attachment["type"]))),
        words => Content::of([labelled(label, words)]),
    }
}

fn appointment(booking: &Json) -> String {
    let zone = booking["timezone"].as_str().and_then(|name| TimeZone::get(name).ok()).unwrap_or(TimeZone::UTC);
    let time = |key: &str, format: &str| {
        let time = Timestamp::from_second(booking[key].as_i64()?).ok()?.to_zoned(zone.clone());
        Some(time.strftime(format).to_string())
    };
    let period = time("start_time", "%-d %B %Y at %H:%M %Z")
        .map(|start| start + &time("end_time", " to %H:%M").unwrap_or_default());
    labelled(say!("appointment-booking", booking = text(&booking["status"]).unwrap_or_default()).trim_end(), period)
}
