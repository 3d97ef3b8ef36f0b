//! The concierge's Markdown as Slack's `mrkdwn`. The only markup in angle brackets that comes out is a web link.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde_json::{Value, json};
use url::Url;

use super::text::{SECTION_LIMIT, escape, length, pack, words};

/// A link that is only a path is taken to be one at `origin`.
pub fn sections(markdown: &str, origin: &str) -> Vec<Value> {
    let mut pieces = Vec::new();
    // The next number of each open list, and where each open link's label begins.
    let (mut lists, mut links) = (Vec::new(), Vec::new());
    for event in Parser::new_ext(markdown, Options::ENABLE_STRIKETHROUGH) {
        let piece = match event {
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                pieces.extend(words(&text));
                continue;
            }
            Event::Code(code) => {
                pieces.extend(words(&format!("`{code}`")));
                continue;
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                let is_path = dest_url.starts_with("/a/") || dest_url.starts_with("/me");
                links.push((pieces.len(), format!("{}{dest_url}", if is_path { origin } else { "" })));
                continue;
            }
            Event::End(TagEnd::Link) => {
                if let Some((start, target)) = links.pop()
                    && let Some(link) = link(&target, &pieces[start..].concat())
                {
                    pieces.splice(start.., [link]);
                }
                continue;
            }
            Event::Start(Tag::List(first)) => {
                lists.push(first);
                if lists.len() > 1 { "\n" } else { "" }
            }
            Event::End(TagEnd::List(_)) => lists.pop().map_or("", |_| "\n"),
            Event::Start(Tag::Item) => match lists.last_mut() {
                Some(Some(number)) => {
                    pieces.push(number.to_string());
                    *number += 1;
                    ". "
                }
                _ => "• ",
            },
            Event::Start(Tag::Strong | Tag::Heading { .. }) | Event::End(TagEnd::Strong) => "*",
            Event::End(TagEnd::Heading(_)) => "*\n\n",
            Event::Start(Tag::Emphasis) | Event::End(TagEnd::Emphasis) => "_",
            Event::Start(Tag::Strikethrough) | Event::End(TagEnd::Strikethrough) => "~",
            Event::Start(Tag::CodeBlock(_)) | Event::End(TagEnd::CodeBlock) => "```\n",
            Event::End(TagEnd::Paragraph) if lists.is_empty() => "\n\n",
            Event::End(TagEnd::Item | TagEnd::Paragraph) | Event::SoftBreak | Event::HardBreak | Event::Rule => "\n",
            _ => continue,
        };
        pieces.push(piece.to_owned());
    }
    let section = |text| json!({ "type": "section", "text": { "type": "mrkdwn", "text": text, "verbatim": true } });
    pack(pieces).into_iter().map(section).collect()
}

/// The host is always in sight, so that a label cannot disguise where it leads.
fn link(target: &str, label: &str) -> Option<String> {
    let url = Url::parse(target).ok().filter(|url| matches!(url.scheme(), "http" | "https") && !label.contains('<'))?;
    let address = escape(url.as_str()).replace('|', "%7C");
    let link = match label == escape(target) {
        true => format!("<{address}>"),
        false => format!("<{address}|{}> ({})", label.replace('\n', " "), escape(url.host_str()?)),
    };
    (length(&link) <= SECTION_LIMIT).then_some(link)
}
