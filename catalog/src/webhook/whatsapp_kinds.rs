//! What each kind of WhatsApp message holds.

use fos_language::{english, say};
use serde_json::Value as Json;

use super::content::{Content, labelled, texts};
use super::event::{items, text};
use super::{Part, Voice, id_text};

const ADDRESS: [&str; 5] = ["street", "city", "state", "zip", "country"];

pub(super) fn read(item: &Json) -> Content {
    let (mut content, context) = (held(item), &item["context"]);
    if content.voice != Voice::Customer {
        return content;
    }
    let product = text(&context["referred_product"]["product_retailer_id"]);
    content.lines.extend(product.map(|product| say!("about-the-product", product)));
    if let Some(referral) = item.get("referral") {
        let source = if referral["source_type"] == "post" { say!("from-a-post") } else { say!("from-an-ad") };
        content.lines.push(labelled(source, texts(referral, &["headline", "body", "source_url"])));
    }
    if context["forwarded"] == true || context["frequently_forwarded"] == true {
        content = content.marked(say!("forwarded-mark"));
    }
    // An answer would go to the person alone.
    if item["group_id"].is_string() {
        content = Content { voice: Voice::Aside, ..content.marked(say!("in-a-group")) };
    }
    content
}

fn held(item: &Json) -> Content {
    let kind = item["type"].as_str().unwrap_or_default();
    let body = &item[kind];
    let media = |kind| {
        Content::of(text(&body["caption"])).with(Part::media(kind, text(&body["filename"]), id_text(&body["id"])))
    };
    match kind {
        "text" => Content::of(text(&body["body"])),
        "button" => Content::of(text(&body["text"])),
        "interactive" => interactive(body),
        "reaction" => Content::reaction(text(&body["emoji"])),
        "contacts" => Content::of(items(body).map(card)),
        "image" | "sticker" => media("image"),
        "audio" | "video" => media(kind),
        "document" => media("file"),
        "location" => {
            let place = Part::location(&body["latitude"], &body["longitude"], &body["name"], &body["address"]);
            Content::of(text(&body["url"])).with(place)
        }
        "order" => Content::order(&body["product_items"], "product_retailer_id", "item_price", &body["text"]),
        "edit" => held(&body["message"])
            .edited()
            .unwrap_or_else(|| Content::notice(english!("a-message-was-edited-in-whatsapp"))),
        "revoke" => Content::notice(english!("a-message-was-deleted-in-whatsapp")),
        "request_welcome" => Content::notice(english!("opened-the-chat")),
        "system" => Content::notice(match texts(body, &["wa_id", "new_wa_id"]).next() {
            Some(number) => english!("changed-their-whatsapp-number-to", number),
            None => text(&body["body"]).unwrap_or_else(|| english!("their-whatsapp-account-has-changed").to_owned()),
        }),
        "unsupported" | "unknown" => Content::unknown(text(&body["type"]), body),
        _ => Content::unknown(text(&item["type"]), body),
    }
}

fn interactive(body: &Json) -> Content {
    if let Some(form) = body.get("nfm_reply") {
        let given = form["response_json"].as_str().and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        let answers = answers(&given);
        if !answers.is_empty() {
            return Content::of([say!("form-answers").to_owned()].into_iter().chain(answers));
        }
        return Content::of([labelled(say!("sent-a-form"), text(&form["body"]))]);
    }
    match body["call_permission_reply"]["response"].as_str() {
        Some("accept") => Content::notice(english!("allowed-calls-from-you")),
        Some(_) => Content::notice(english!("did-not-allow-calls-from")),
        None => Content::unknown(text(&body["type"]), body),
    }
}

/// A line for each field of a form, however it is nested.
fn answers(form: &Json) -> Vec<String> {
    let plain = |value: &Json| text(value).or(value.as_bool().map(|is_on| if is_on { "yes" } else { "no" }.to_owned()));
    let mut lines = Vec::new();
    for (name, value) in form.as_object().into_iter().flatten().filter(|(name, _)| *name != "flow_token") {
        let given: Vec<_> = plain(value).into_iter().chain(items(value).filter_map(plain)).collect();
        lines.extend((!given.is_empty()).then(|| labelled(&name.replace(['_', '\0'], " "), given)));
        lines.extend(items(value).chain([value]).flat_map(answers));
    }
    lines
}

fn card(one: &Json) -> String {
    let all = |list: &str, key: &str| items(&one[list]).filter_map(|entry| text(&entry[key])).collect::<Vec<_>>();
    let details = [
        Vec::from_iter(text(&one["name"]["formatted_name"])),
        all("phones", "phone"),
        all("emails", "email"),
        texts(&one["org"], &["title", "company"]).collect(),
        items(&one["addresses"]).flat_map(|address| texts(address, &ADDRESS)).collect(),
        all("urls", "url"),
    ];
    labelled(say!("contact"), details.concat())
}
