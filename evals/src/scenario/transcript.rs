//! A conversation as Markdown, for a person to read.

use serde_json::Value;

use super::Stage;

pub(super) fn write(stage: &Stage, failures: &[String]) -> String {
    let mut paragraphs = vec![format!("# {} ({})", stage.name, stage.mode.name())];
    paragraphs.extend(stage.script().map(|script| script.about));
    let (mut asides, mut checklist) = (stage.asides.iter().peekable(), String::new());
    for (index, frame) in stage.chat.frames.iter().enumerate() {
        while let Some((_, aside)) = asides.next_if(|(before, _)| *before <= index) {
            paragraphs.push(format!("> {aside}"));
        }
        let Some(line) = describe(frame) else { continue };
        if frame["type"] != "progress" || std::mem::replace(&mut checklist, line.clone()) != line {
            paragraphs.push(line);
        }
    }
    paragraphs.extend(asides.map(|(_, aside)| format!("> {aside}")));
    paragraphs.push(format!("## {}", if failures.is_empty() { "Pass" } else { "FAIL" }));
    paragraphs.extend(failures.iter().map(|failure| format!("```\n{failure}\n```")));
    // Even a secret that leaked stays out.
    let secrets = stage.secrets.iter().filter(|secret| !secret.is_empty());
    secrets.fold(paragraphs.join("\n\n") + "\n", |text, secret| text.replace(secret, "[hidden]"))
}

fn describe(frame: &Value) -> Option<String> {
    let text = |key: &str| frame[key].as_str().unwrap_or_default();
    let line = match text("type") {
        "message" => match text("role") {
            "user" => format!("**Person:** {}", text("text")),
            "assistant" => format!("**Concierge:** {}", text("text")),
            _ => format!("**Notice:** {}", text("text")),
        },
        "card" => card(frame),
        "rows" => {
            let rows = frame["rows"].as_array().into_iter().flatten();
            rows.fold(format!("**List:** {}", text("title")), |list, row| {
                format!("{list}\n- {} {}", row["title"], row["detail"])
            })
        }
        "cardClosed" => format!("**Card closed:** {}", text("outcome")),
        "tool" => format!("**Action** `{}`, {}. {}", text("name"), text("outcome"), text("text")),
        "progress" => format!("**Checklist:** {} of {} live", frame["live"], frame["total"]),
        "deltaReset" => "> A partial reply is taken back.".to_owned(),
        "error" => format!("**Error:** {}", text("message")),
        _ => return None,
    };
    Some(line.trim_end().to_owned())
}

fn card(card: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let items = |key: &str| card[key].as_array().into_iter().flatten();
    let mut lines = vec![format!("**Card** ({}): {}", text(&card["kind"]), text(&card["title"]))];
    lines.extend(items("fields").map(|field| format!("- {}", text(&field["label"]))));
    lines.extend(items("details").map(|detail| format!("- {}: {}", text(&detail["label"]), text(&detail["value"]))));
    if let Some(error) = card.get("error") {
        lines.push(format!("- **{}:** {}", error["cause"].as_str().unwrap_or("error"), text(&error["message"])));
    }
    lines.join("\n")
}
