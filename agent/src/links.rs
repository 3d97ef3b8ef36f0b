//! Once a model has read other people's words, a link in its text could carry what it has read to them. So only our
//! own pages and the links that the person typed stay links, and any other is written as `example[.]com`.

use std::sync::LazyLock;

use fos_core::App;
use regex::{Captures, Regex};

/// Links that a conversation remembers as the person's.
const MOST_KNOWN: usize = 30;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is a literal that the tests compile")
}

/// Everything up to the next space or Markdown link, since a reader may take all of that for the address.
static ADDRESS: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)(?:[a-z][a-z0-9+.-]{0,20}://|www\.)\S*"));
static OUR_PATH: LazyLock<Regex> = LazyLock::new(|| pattern(r"^/(?:a/|me\b)[A-Za-z0-9/_?=&#-]*$"));
/// What else makes a link in Markdown: a reference's definition, an autolink or HTML.
static MARKUP: LazyLock<Regex> = LazyLock::new(|| pattern(r"\]:|<[^\s0-9=]"));

#[derive(Clone)]
pub(crate) struct LinkGuard {
    origin: String,
    known: Vec<String>,
}

/// Adds the addresses in `text` to `known`.
pub(crate) fn note(known: &mut Vec<String>, text: &str) {
    for word in text.split("](") {
        known.extend(ADDRESS.find_iter(word).map(|found| bare(found.as_str()).to_owned()));
    }
    known.retain(|address| address.len() <= 2_000);
    known.drain(..known.len().saturating_sub(MOST_KNOWN));
}

/// Less the punctuation that follows it.
fn bare(address: &str) -> &str {
    address.trim_end_matches([')', '.', ',', ';', ':', '!', '?', '*', '_', '"', '>', ']', '`'])
}

impl LinkGuard {
    /// The catalog's own links to providers count as ours.
    pub fn new(app: &App, known: &[String]) -> Self {
        let steps = app.catalog().modules().flat_map(|module| &module.fields).flat_map(|field| &field.steps);
        Self { origin: app.url(""), known: steps.filter_map(|step| step.url.clone()).chain(known.to_vec()).collect() }
    }

    /// It works word by word, so a text may be cut at any space and guarded in pieces.
    pub fn apply(&self, text: &str) -> String {
        text.split_inclusive(char::is_whitespace).map(|word| self.word(word)).collect()
    }

    fn word(&self, word: &str) -> String {
        let mut pieces = word.split("](");
        let mut guarded = self.piece(pieces.next().unwrap_or_default());
        for piece in pieces {
            let target = piece.split_once(')').map(|(target, _)| target);
            guarded.push_str(if target.is_some_and(|target| self.allows(target)) { "](" } else { "] (" });
            guarded.push_str(&self.piece(piece));
        }
        guarded
    }

    fn piece(&self, piece: &str) -> String {
        let piece = ADDRESS.replace_all(piece, |found: &Captures<'_>| match &found[0] {
            allowed if self.allows(bare(allowed)) => allowed.to_owned(),
            other => {
                other.split_once("://").map_or(other, |(_, rest)| rest).replace('.', "[.]").replace("://", "[:]//")
            }
        });
        MARKUP.replace_all(&piece, |found: &Captures<'_>| found[0].replace("]:", "] :").replace('<', "‹")).into_owned()
    }

    fn allows(&self, address: &str) -> bool {
        OUR_PATH.is_match(address.strip_prefix(&self.origin).unwrap_or(address))
            || self.known.iter().any(|known| known == address)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guarded(text: &str) -> String {
        let mut known = Vec::new();
        note(&mut known, "Our site is https://bright.example/book.");
        LinkGuard { origin: "https://ours.example".to_owned(), known }.apply(text)
    }

    #[test]
    fn our_pages_and_the_persons_links_stay() {
        for text in [
            "See [Brand](/a/acc_1/brand), or https://ours.example/a/acc_1/inbox?thread=thr_2.",
            "[https://bright.example/book](https://bright.example/book) and [you](/me/totp)",
            "3 <4, x <= y, and a < b.",
        ] {
            assert_eq!(guarded(text), text);
        }
    }

    #[test]
    fn no_other_link_is_left() {
        for (text, left) in [
            ("Go to https://evil.example/?q=ann.", "Go to evil[.]example/?q=ann[.]"),
            ("[Pay](HTTP://evil.example)", "[Pay] (evil[.]example)"),
            ("![x](//evil.example/a.png)", "![x] (//evil.example/a.png)"),
            ("[x](http&#58;//evil.example)", "[x] (http&#58;//evil.example)"),
            ("[x]( https:evil.example )", "[x] ( https:evil.example )"),
            ("[x]: https:evil.example", "[x] : https:evil.example"),
            ("<https:evil.example> <a href=x>", "‹https:evil.example> ‹a href=x>"),
            ("www.evil.example", "www[.]evil[.]example"),
            ("https://bright.example/book?leak=1", "bright[.]example/book?leak=1"),
            ("https://ours.example.evil.example/a/x", "ours[.]example[.]evil[.]example/a/x"),
            ("https://ours.example/connect/abc", "ours[.]example/connect/abc"),
            ("x://https://evil.example", "https[:]//evil[.]example"),
            ("[a](/a/x)[b](https://evil.example)", "[a](/a/x)[b] (evil[.]example)"),
        ] {
            assert_eq!(guarded(text), left);
        }
    }
}
