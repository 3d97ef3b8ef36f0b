//! Messages for a history. None holds blank text, which would spoil every later request.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use rig_core::message::{ImageMediaType, Message, MimeType, ToolResultContent, UserContent};

#[derive(Clone, Debug, PartialEq)]
pub struct ToolAnswer {
    pub text: String,
    pub is_error: bool,
}

pub fn user_message(text: &str) -> Message {
    Message::user(or_placeholder(text))
}

/// `pictures` are media types with their content. One of a type that models do not read is left out.
pub fn user_message_with(text: &str, pictures: &[(&str, &[u8])]) -> Message {
    let picture = |(media_type, content): &(&str, &[u8])| {
        let known = ImageMediaType::from_mime_type(media_type)?;
        Some(UserContent::image_base64(BASE64_STANDARD.encode(content), Some(known), None))
    };
    let content = [UserContent::text(or_placeholder(text))].into_iter().chain(pictures.iter().filter_map(picture));
    Message::User { content: content.collect() }
}

pub fn assistant_message(text: &str) -> Message {
    Message::assistant(or_placeholder(text))
}

/// The results for every call of `calls_message`, in order. A call beyond the last answer is
/// answered as not run, so the history stays valid when a turn is cut short.
pub fn tool_answers(calls_message: &Message, answers: Vec<ToolAnswer>) -> Message {
    let Message::Assistant(turn) = calls_message else { return user_message("") };
    let mut answers = answers.into_iter();
    let results: Vec<_> = turn
        .tool_calls()
        .map(|call| match answers.next() {
            Some(ToolAnswer { text, is_error: false }) => call.result(content(or_placeholder(&text))),
            // OpenAI's wire has no error flag, so the text says it too.
            Some(ToolAnswer { text, is_error: true }) => call.error_result(content(&format!("Error: {text}"))),
            None => call.error_result(content("Error: this call was not run.")),
        })
        .collect();
    if results.is_empty() { user_message("") } else { Message::tool_results(results) }
}

fn content(text: &str) -> Vec<ToolResultContent> {
    vec![ToolResultContent::text(text)]
}

fn or_placeholder(text: &str) -> &str {
    if text.trim().is_empty() { "(empty)" } else { text }
}
