//! What each kind of Telegram message holds.

use fos_language::{english, say};
use serde_json::Value as Json;

use super::content::{Content, checkbox, labelled, texts, words_in};
use super::event::{items, text};
use super::{Part, rich_text};

/// An animation comes with a `document` too, so the order matters.
const MEDIA: [(&str, &str); 9] = [
    ("animation", "video"),
    ("video", "video"),
    ("video_note", "video"),
    ("live_photo", "video"),
    ("voice", "audio"),
    ("voice_note", "audio"),
    ("audio", "audio"),
    ("sticker", "image"),
    ("document", "file"),
];
const WORDLESS: [&str; 4] = ["story", "paid_media", "giveaway", "passport_data"];

pub(super) fn read(item: &Json) -> Content {
    let mut content = said(item);
    let hidden_links = items(&item["entities"]).chain(items(&item["caption_entities"]));
    content.lines.extend(hidden_links.filter_map(|entity| text(&entity["url"])));
    content.parts.extend(attachment(item));
    if content.is_empty() {
        match WORDLESS.into_iter().find(|kind| item.get(kind).is_some()) {
            Some(kind) => content = Content::unknown(Some(kind.to_owned()), &item[kind]),
            None => return service(item).map(Content::notice).unwrap_or_default(),
        }
    }
    content.lines.extend(text(&item["quote"]["text"]).map(|quote| say!("in-reply-to", quote)));
    let Some(origin) = item.get("forward_origin") else { return content };
    let sender = ["sender_user", "sender_chat", "chat"].into_iter().find_map(|key| name_of(&origin[key]));
    let sender = sender.or_else(|| text(&origin["sender_user_name"]));
    content.marked(
        &sender.map_or_else(|| say!("forwarded-mark").to_owned(), |sender| say!("forwarded-from-sender", sender)),
    )
}

fn said(item: &Json) -> Content {
    let mut content = Content::of(texts(item, &["text", "caption"]));
    for (kind, body) in item.as_object().into_iter().flatten() {
        let lines = match kind.as_str() {
            "rich_message" => return rich_text::blocks(&body["blocks"]),
            "contact" => {
                vec![labelled(say!("contact"), name_of(body).into_iter().chain(text(&body["phone_number"])))]
            }
            "poll" => {
                let options =
                    items(&body["options"]).filter_map(|option| Some(format!("• {}", text(&option["text"])?)));
                [labelled(say!("poll"), texts(body, &["question", "description"]))].into_iter().chain(options).collect()
            }
            "checklist" => text(&body["title"]).into_iter().chain(items(&body["tasks"]).filter_map(task)).collect(),
            "dice" => vec![texts(body, &["emoji", "value"]).collect::<Vec<_>>().join(" ")],
            "game" | "invoice" => vec![labelled(&sentence(kind), texts(body, &["title", "description"]))],
            "web_app_data" => vec![labelled(&text(&body["button_text"]).unwrap_or_default(), text(&body["data"]))],
            _ => continue,
        };
        content.lines.extend(lines);
    }
    content
}

fn task(task: &Json) -> Option<String> {
    let is_done = task["completion_date"].as_i64().is_some_and(|date| date > 0);
    Some(format!("{} {}", checkbox(is_done), text(&task["text"])?))
}

/// Of a message, or of a block in a rich one.
pub(super) fn attachment(item: &Json) -> Option<Part> {
    // A photo comes in several sizes, the largest last.
    let photo = items(&item["photo"]).last().map(|largest| (largest, "image"));
    if let Some((file, kind)) = photo.or_else(|| MEDIA.iter().find_map(|(key, kind)| Some((item.get(key)?, *kind)))) {
        return Some(Part::media(kind, text(&file["file_name"]), text(&file["file_id"])));
    }
    let (venue, spot) = (&item["venue"], item.get("location").or(item["venue"].get("location"))?);
    Some(Part::location(&spot["latitude"], &spot["longitude"], &venue["title"], &venue["address"]))
}

/// Telegram's own word of something, under a key that names it.
fn service(item: &Json) -> Option<String> {
    let names = |people: &Json| items(people).filter_map(name_of).collect::<Vec<_>>().join(", ");
    let (kind, body) = item.as_object()?.iter().find(|(key, _)| !is_envelope(key))?;
    Some(match kind.as_str() {
        "new_chat_members" => english!("joined-the-group", name = names(body)),
        "left_chat_member" => english!("left-the-group", name = name_of(body).unwrap_or_default()),
        "migrate_to_chat_id" => english!("the-group-became-a-supergroup").to_owned(),
        "pinned_message" => labelled(say!("pinned-a-message"), texts(body, &["text", "caption"])),
        "users_shared" => labelled(say!("shared-people"), items(&body["users"]).filter_map(name_of)),
        _ => labelled(&sentence(kind), text(body).into_iter().chain(words_in(body))),
    })
}

/// Whether a key says where a message is, and not what. The `participant` ones repeat others, for old bots.
fn is_envelope(key: &str) -> bool {
    const KEYS: [&str; 7] =
        ["from", "chat", "date", "new_chat_member", "direct_messages_topic", "receiver_user", "edit_date"];
    KEYS.contains(&key)
        || ["is_", "has_", "sender_", "reply_", "author_", "forward_", "external_", "via_"]
            .iter()
            .any(|start| key.starts_with(start))
        || key.ends_with("_participant")
        || key.ends_with("_id") && key != "migrate_to_chat_id"
}

/// `new_chat_title` gives "New chat title".
fn sentence(key: &str) -> String {
    let mut letters = key.chars().map(|letter| if letter.is_alphanumeric() { letter } else { ' ' });
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// Of a person or a chat.
pub(super) fn name_of(one: &Json) -> Option<String> {
    let first = texts(one, &["title", "first_name", "username"]).next()?;
    Some(text(&one["last_name"]).map_or(first.clone(), |last| format!("{first} {last}")))
}
