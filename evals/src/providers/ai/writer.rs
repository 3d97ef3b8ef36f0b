//! What a simulated model writes: a few rules for the assistant's tasks, and a fixed line for anything else.

use serde_json::Value;

use super::receptionist::{Receptionist, Step};

const FIXED: &str = "Hello from the simulated model.";

/// The first row with a word that the customer used gives the reply.
const REPLIES: [(&[&str], &str); 5] = [
    (&["human", "person", "someone", "refund", "complain"], "a colleague will take over from here."),
    (&["book", "appointment", "slot", "free", "availab"], "we'd be glad to see you. Which day and time suit you best?"),
    (&["pay", "deposit", "invoice", "card"], "you can pay online. We'll send you a secure link here."),
    (&["price", "cost", "how much"], "the price depends on what you need. Could you tell us a little more?"),
    (&["thank"], "you're very welcome. Write any time."),
];

/// `request` is the body of a call in any wire format. It calls no tool.
pub(super) fn text_for(request: &Value) -> String {
    match step_for(request, Vec::new()) {
        Step::Say(text) => text,
        Step::Call(..) => FIXED.to_owned(),
    }
}

/// `tools` are those that it may call, with their calls and results in Anthropic's format.
pub(super) fn step_for(request: &Value, tools: Vec<&str>) -> Step {
    let messages = request["messages"].as_array().map_or(&[][..], Vec::as_slice);
    let system = text_of(request.get("system").unwrap_or(&request["messages"][0]["content"]));
    let prompt = messages.iter().find(|message| message["role"] == "user").map_or("", |it| text_of(&it["content"]));
    let task: Value = serde_json::from_str(prompt).unwrap_or_default();
    let blocks = |kind: &'static str| {
        messages.iter().filter_map(|it| it["content"].as_array()).flatten().filter(move |block| block["type"] == kind)
    };
    let results = blocks("tool_use").zip(blocks("tool_result"));
    let results = results.map(|(call, result)| (text_of(&call["name"]), text_of(&result["content"]))).collect();
    let thread = task["messages"].as_array().map_or(&[][..], Vec::as_slice);
    let said = |from: &str| thread.iter().rfind(|entry| entry["from"] == from).map(|entry| text_of(&entry["text"]));
    let (name, asked) = (text_of(&task["customer"]), said("customer").unwrap_or_default());
    Step::Say(match text_of(&task["task"]) {
        "reply" => {
            let first_name = name.split(' ').next().filter(|word| word.starts_with(char::is_alphabetic));
            let body = match (Receptionist { task: &task, tools, results }).step() {
                Some(Step::Say(body)) => body,
                Some(call) => return call,
                None => reply(system, &asked.to_lowercase()),
            };
            format!("Hi {}, {body}", first_name.unwrap_or("there"))
        }
        "summarise" => {
            let answer = said("business").map_or("Nobody has answered yet.".into(), |text| format!("We wrote: {text}"));
            format!("{name} wrote: {asked}\n{answer}")
        }
        "translate" => format!("({}, simulated) {}", text_of(&task["language"]), text_of(&task["text"])),
        _ => super::read_website(prompt).unwrap_or_else(|| FIXED.to_owned()),
    })
}

fn reply(system: &str, asked: &str) -> String {
    let hours = system.lines().find_map(|line| line.strip_prefix("Opening hours: "));
    let rule = REPLIES.iter().position(|(words, _)| words.iter().any(|word| asked.contains(word)));
    match (rule, hours) {
        (Some(0), _) if system.contains("[HAND OVER]") => format!("{} [HAND OVER]", REPLIES[0].1),
        (Some(rule), _) => REPLIES[rule].1.to_owned(),
        (None, Some(hours)) if asked.contains("open") || asked.contains("hours") => format!("our hours are: {hours}."),
        (None, _) => "thanks for writing. How can we help?".to_owned(),
    }
}

/// A string, or the first of a list of text blocks.
fn text_of(content: &Value) -> &str {
    content.as_str().or_else(|| content.as_array()?.iter().find_map(|block| block["text"].as_str())).unwrap_or_default()
}
