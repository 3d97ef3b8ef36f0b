//! Tells a request for no more messages from other uses of the same words.

use fos_catalog::webhook::Keyword;
use fos_core::App;

use super::phrases::Phrase;

/// What Twilio and the carriers act on, when one is the whole text. Elsewhere, most are ordinary answers.
const SMS_STOP: [&str; 4] = ["cancel", "end", "quit", "revoke"];
const SMS_HELP: [&str; 2] = ["help", "info"];
const START: [&str; 2] = ["start", "unstop"];

const COURTESIES: [&str; 15] = [
    "please", "pls", "plz", "kindly", "thanks", "thank", "thx", "you", "hi", "hello", "ok", "just", "can", "could",
    "would",
];
/// A request where it opens the message.
const BARE: [&str; 4] = ["stop", "stop now", "stop all", "stop wrong number"];
/// A request in any sentence that it opens.
const PLAIN: [&str; 8] = [
    "unsubscribe",
    "stopall",
    "optout",
    "opt out",
    "opt me out",
    "i want to unsubscribe",
    "id like to unsubscribe",
    "i want to opt out",
];
/// A request only with one of the [`TOPICS`].
const OPENINGS: [&str; 8] =
    ["stop", "dont", "do not", "never", "no more", "remove me", "remove my number", "take me off"];
const TOPICS: [&str; 13] = [
    "text",
    "texts",
    "texting",
    "message",
    "messages",
    "messaging",
    "contact",
    "contacting",
    "writing",
    "sms",
    "list",
    "promotions",
    "notifications",
];
const FILLERS: [&str; 20] = [
    "me", "us", "my", "this", "these", "the", "your", "all", "any", "more", "anymore", "again", "now", "from", "of",
    "to", "send", "sending", "number", "mailing",
];

pub(crate) fn read(app: &App, text: &str, is_sms: bool) -> Option<Keyword> {
    let whole = if text.contains('?') { String::new() } else { words(text).concat() };
    let (whole, phrase) = (whole.as_str(), Phrase::read(app, text));
    // Carriers know only START, so no other language's word counts by SMS.
    let is_start = START.contains(&whole) || !is_sms && phrase == Some(Phrase::OptIn);
    if is_sms && SMS_STOP.contains(&whole) || asks_to_stop(text) || phrase == Some(Phrase::OptOut) {
        Some(Keyword::Stop)
    } else if is_start {
        Some(Keyword::Start)
    } else {
        (is_sms && SMS_HELP.contains(&whole)).then_some(Keyword::Help)
    }
}

/// Twilio takes it for START, but only from someone who has opted out.
pub(super) fn is_yes(text: &str) -> bool {
    words(text) == ["yes"]
}

fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace(['\'', '’'], "");
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn asks_to_stop(text: &str) -> bool {
    let sentences = text.split_inclusive(['.', '!', '?', ';', '\n']).map(|sentence| {
        let mut words = words(sentence);
        words.retain(|word| !COURTESIES.contains(&word.as_str()));
        (words.join(" "), sentence.ends_with('?'))
    });
    sentences.filter(|(words, _)| !words.is_empty() && words != "no").enumerate().any(
        |(place, (words, is_question))| {
            place == 0 && !is_question && BARE.contains(&words.as_str())
                || PLAIN.iter().filter_map(|start| rest(&words, start)).any(|rest| !is_question || !rest.is_empty())
                || OPENINGS.iter().filter_map(|start| rest(&words, start)).flatten().any(|word| TOPICS.contains(&word))
        },
    )
}

/// The words after `start`, if they speak of nothing but messages.
fn rest<'a>(words: &'a str, start: &str) -> Option<Vec<&'a str>> {
    let rest = words.strip_prefix(start).filter(|rest| rest.is_empty() || rest.starts_with(' '))?;
    let rest: Vec<_> = rest.split_whitespace().collect();
    rest.iter().all(|word| TOPICS.contains(word) || FILLERS.contains(word)).then_some(rest)
}
