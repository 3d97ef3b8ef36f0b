use serde_json::Value as Json;

use super::content::{Content, texts};
use super::event::{end_of_second, international, items, text};
use super::{
    ChannelEvent, Happening, ReceiptStatus, Rejection, Report, Request, Scheme, Voice, id_text, meta, whatsapp_kinds,
};

pub(super) struct Whatsapp;

impl Scheme for Whatsapp {
    fn verify(&self, secret: &str, request: &Request<'_>) -> Result<(), Rejection> {
        meta::verify(secret, request)
    }

    fn events(&self, content: &Json, now: i64) -> Vec<Report> {
        let mut reports = Vec::new();
        for change in items(&content["entry"]).flat_map(|entry| items(&entry["changes"])) {
            let value = &change["value"];
            let Some(number) = id_text(&value["metadata"]["phone_number_id"]) else { continue };
            let batch = Batch { number, people: &value["contacts"], now };
            reports.extend(items(&value["messages"]).filter_map(|item| batch.message(item)));
            reports.extend(items(&value["message_echoes"]).filter_map(|item| batch.echo(item)));
            reports.extend(items(&value["user_preferences"]).filter_map(|item| batch.preference(item)));
            reports.extend(items(&value["statuses"]).filter_map(|item| {
                batch.report(item, ["recipient_id", "recipient_user_id"], Voice::Notice, |_| receipt(item))
            }));
        }
        reports
    }

    /// `entry.id` is the business account only where the change names none.
    fn accounts_in_doubt(&self, content: &Json) -> Vec<String> {
        let changes =
            items(&content["entry"]).flat_map(|entry| items(&entry["changes"]).map(move |change| (entry, change)));
        let updates = changes.filter(|(_, change)| change["field"] == "account_update");
        updates
            .filter_map(|(entry, change)| id_text(&change["value"]["waba_info"]["waba_id"]).or(id_text(&entry["id"])))
            .collect()
    }

    fn address(&self, typed: &str) -> String {
        international(typed)
    }
}

/// What one number is told at once.
struct Batch<'a> {
    number: String,
    people: &'a Json,
    now: i64,
}

impl Batch<'_> {
    fn message(&self, item: &Json) -> Option<Report> {
        let (content, system) = (whatsapp_kinds::read(item), &item["system"]);
        let voice = content.voice;
        let what = |name| Some(content.into_message(id_text(&item["id"])?, name));
        let mut report = match id_text(&system["previous_user_id"]).filter(|_| item["from"].is_null()) {
            Some(_) => self.report(system, ["customer", "previous_user_id"], voice, what),
            None => self.report(item, ["from", "from_user_id"], voice, what),
        }?;
        report.new_address = phone(&system["wa_id"]).or_else(|| phone(&system["new_wa_id"]));
        report.new_user_id = id_text(&system["user_id"]);
        Some(report)
    }

    /// What was typed in the Business app on the phone.
    fn echo(&self, item: &Json) -> Option<Report> {
        let content = whatsapp_kinds::read(item);
        let voice = if content.voice == Voice::Notice { Voice::Notice } else { Voice::Business };
        self.report(item, ["to", "to_user_id"], voice, |name| Some(content.into_message(id_text(&item["id"])?, name)))
    }

    /// Meta itself holds marketing back from someone who has stopped it.
    fn preference(&self, item: &Json) -> Option<Report> {
        let content = Content::notice(text(&item["detail"])?);
        let id = format!("preference {} {}", item["timestamp"], id_text(&item["value"])?);
        self.report(item, ["wa_id", "user_id"], Voice::Notice, |name| Some(content.into_message(id, name)))
    }

    /// The keys are those of the customer's number and user id. Someone who goes by a username may have no number.
    fn report(
        &self,
        item: &Json,
        [number, user]: [&str; 2],
        voice: Voice,
        what: impl FnOnce(Option<String>) -> Option<Happening>,
    ) -> Option<Report> {
        let is = |one: &Json, other: &Json| id_text(one).is_some() && one == other;
        let person =
            items(self.people).find(|one| is(&one["wa_id"], &item[number]) || is(&one["user_id"], &item[user]));
        let person = person.unwrap_or(&Json::Null);
        let user_id = id_text(&item[user]).or_else(|| id_text(&person["user_id"]));
        let event = ChannelEvent {
            receivers: vec![self.number.clone()],
            address: phone(&item[number]).or_else(|| user_id.clone())?,
            at: end_of_second(&item["timestamp"], self.now),
            what: what(texts(&person["profile"], &["name", "username"]).next())?,
        };
        Some(Report { user_id, ..Report::new(event, voice) })
    }
}

/// WhatsApp's own form of a number is kept, whatever a numbering plan says of it.
fn phone(wa_id: &Json) -> Option<String> {
    id_text(wa_id).map(|id| if id.bytes().all(|byte| byte.is_ascii_digit()) { format!("+{id}") } else { id })
}

fn receipt(item: &Json) -> Option<Happening> {
    let error = &item["errors"][0];
    let status = match item["status"].as_str()? {
        "sent" => ReceiptStatus::Sent,
        "delivered" => ReceiptStatus::Delivered,
        "read" | "played" => ReceiptStatus::Read,
        "failed" => ReceiptStatus::Failed {
            code: text(&error["code"]),
            words: text(&error["error_data"]["details"]).or(text(&error["title"])),
        },
        _ => return None,
    };
    Some(Happening::Receipt {
        id: id_text(&item["id"])?,
        status,
        reference: id_text(&item["biz_opaque_callback_data"]),
    })
}
