//! What one web page says, and where it leads.

use scraper::node::Element;
use scraper::{Html, Node};
use serde::{Deserialize, Serialize};
use url::Url;

use super::markup::{self, Markup};

/// Parsing takes time by the square of the depth.
const MOST_TAGS: usize = 20_000;
const LONGEST_TEXT: usize = 20_000;
const MOST_LINKS: usize = 300;
const UNREAD: [&str; 10] =
    ["head", "script", "style", "noscript", "template", "svg", "nav", "select", "iframe", "button"];
const INLINE: [&str; 14] =
    ["a", "abbr", "b", "bdi", "code", "em", "i", "mark", "small", "span", "strong", "sup", "time", "u"];
const FILES: [&str; 12] = ["pdf", "jpg", "jpeg", "png", "gif", "webp", "svg", "zip", "mp4", "doc", "docx", "xml"];

pub(super) struct Parsed {
    pub url: Url,
    pub title: String,
    pub text: String,
    pub links: Vec<Url>,
    pub markup: Markup,
}

/// A page as it waits to be confirmed.
#[derive(Serialize, Deserialize)]
pub(super) struct Page {
    pub url: String,
    pub title: String,
    pub text: String,
}

impl Parsed {
    /// `None` for one that says nothing without its scripts.
    pub fn page(&self) -> Option<Page> {
        let title = if self.title.is_empty() { self.url.path() } else { &self.title }.chars().take(120).collect();
        (!self.text.is_empty()).then(|| Page { url: self.url.to_string(), title, text: self.text.clone() })
    }
}

pub(super) fn parse(url: Url, html: &str) -> Parsed {
    let end = html.match_indices('<').nth(MOST_TAGS).map_or(html.len(), |(at, _)| at);
    let document = Html::parse_document(&html[..end]);
    let base =
        markup::attribute(&document, "base[href]", "href").and_then(|base| url.join(&base).ok()).unwrap_or(url.clone());
    let links = markup::select(&document, "a[href]").into_iter().filter_map(|link| {
        let mut to = base.join(link.attr("href")?).ok()?;
        to.set_fragment(None);
        let is_file = to.path().rsplit_once('.').is_some_and(|(_, ending)| FILES.contains(&&*ending.to_lowercase()));
        (!is_file && to.as_str().len() <= 500).then_some(to)
    });
    let title = markup::select(&document, "title")
        .first()
        .map(|title| tidy(&title.text().collect::<String>()))
        .unwrap_or_default();
    Parsed {
        links: links.take(MOST_LINKS).collect(),
        text: text_of(&document),
        markup: Markup::of(&document, &base, &title),
        title,
        url,
    }
}

pub(super) fn tidy(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// What a visitor cannot see is where instructions to a model would be put.
fn is_unread(element: &Element) -> bool {
    let style = element.attr("style").unwrap_or_default().replace(' ', "").to_lowercase();
    UNREAD.contains(&element.name()) || element.attr("hidden").is_some() || style.contains("display:none")
}

/// A line for each block, with a table's row on one line.
fn text_of(document: &Html) -> String {
    let (mut text, mut ahead) = (String::new(), vec![Err(document.tree.root())]);
    while let Some(next) = ahead.pop() {
        let node = match next {
            Ok(ending) => {
                text.push_str(ending);
                continue;
            }
            Err(node) => node,
        };
        match node.value() {
            Node::Text(words) => text.push_str(&words.replace('\n', " ")),
            Node::Element(element) if is_unread(element) => continue,
            Node::Element(element) if ["td", "th", "dt"].contains(&element.name()) => ahead.push(Ok(" | ")),
            Node::Element(element) if element.name() == "span" => ahead.push(Ok(" ")),
            Node::Element(element) if !INLINE.contains(&element.name()) => {
                text.push_str(if element.name() == "dd" { "" } else { "\n" });
                ahead.push(Ok("\n"));
            }
            _ => {}
        }
        ahead.extend(node.children().rev().map(Err));
    }
    let lines = text.lines().map(|line| tidy(line).trim_matches(['|', ' ']).to_owned()).filter(|line| !line.is_empty());
    lines.collect::<Vec<_>>().join("\n").chars().take(LONGEST_TEXT).collect()
}
