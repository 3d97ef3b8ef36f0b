//! Puts what a message holds into words, in the same way for every provider.
//! Our words among a customer's cannot be told apart later, so they are in the current language. Notices stay English.

use fos_language::{english, say};
use serde_json::Value as Json;

use super::event::{items, text};
use super::{Happening, Incoming, Part, Voice};

/// Where providers keep words that are meant for people.
const WORDY_KEYS: [&str; 9] = ["title", "name", "subtitle", "text", "body", "caption", "description", "address", "url"];

#[derive(Default)]
pub(super) struct Content {
    pub voice: Voice,
    pub lines: Vec<String>,
    pub parts: Vec<Part>,
}

impl Content {
    pub fn of(lines: impl IntoIterator<Item = String>) -> Self {
        Self { lines: lines.into_iter().collect(), ..Self::default() }
    }

    pub fn with(mut self, part: Part) -> Self {
        self.parts.push(part);
        self
    }

    pub fn notice(words: impl Into<String>) -> Self {
        Self { voice: Voice::Notice, ..Self::of([words.into()]) }
    }

    /// With no emoji, it was taken back.
    pub fn reaction(emoji: Option<String>) -> Self {
        match emoji {
            Some(emoji) => Self { voice: Voice::Aside, ..Self::of([say!("reacted-emoji", emoji)]) },
            None => Self::notice(english!("took-a-reaction-back")),
        }
    }

    /// For a kind that has no reader of its own.
    pub fn unknown(kind: Option<String>, body: &Json) -> Self {
        let content = Self::of(words_in(body));
        if content.lines.is_empty() { content.with(Part::unsupported(kind)) } else { content }
    }

    /// `name` and `price` are the keys that the provider has for those of a product.
    pub fn order(products: &Json, name: &str, price: &str, note: &Json) -> Self {
        let line = |product: &Json| {
            let [quantity, name, currency] =
                ["quantity", name, "currency"].map(|key| text(&product[key]).unwrap_or_default());
            let price = text(&product[price])
                .map(|price| format!(" {}", say!("at-price-currency", price, currency)))
                .unwrap_or_default();
            format!("{quantity} × {name}{price}")
        };
        Self::of([say!("order").to_owned()].into_iter().chain(items(products).map(line)).chain(text(note)))
    }

    /// The new words alone, since an edit keeps its attachments. `None` if it has no words.
    pub fn edited(self) -> Option<Self> {
        (!self.lines.is_empty()).then(|| Self { parts: Vec::new(), ..self }.marked(say!("edited-mark")))
    }

    pub fn marked(mut self, mark: &str) -> Self {
        match self.lines.first_mut() {
            Some(first) => *first = format!("{mark} {first}"),
            None => self.lines.push(mark.to_owned()),
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.parts.is_empty()
    }

    pub fn extend(&mut self, more: Self) {
        self.lines.extend(more.lines);
        self.parts.extend(more.parts);
    }

    pub fn into_message(mut self, id: String, name: Option<String>) -> Happening {
        if self.is_empty() {
            self.parts.push(Part::unsupported(None));
        }
        Happening::Message(Incoming { id, name, text: self.lines.join("\n"), parts: self.parts })
    }
}

/// "Label: one, two", or the label alone.
pub(super) fn labelled(label: &str, values: impl IntoIterator<Item = String>) -> String {
    let values: Vec<_> = values.into_iter().collect();
    if values.is_empty() { label.to_owned() } else { format!("{label}: {}", values.join(", ")) }
}

pub(super) fn texts<'a>(value: &'a Json, keys: &'a [&'a str]) -> impl Iterator<Item = String> + 'a {
    keys.iter().filter_map(move |key| text(&value[*key]))
}

/// All the words for people that a value holds, at any depth.
pub(super) fn words_in(value: &Json) -> Vec<String> {
    let inner = items(value).chain(value.as_object().into_iter().flat_map(|object| object.values()));
    texts(value, &WORDY_KEYS).chain(inner.flat_map(words_in)).collect()
}

pub(super) fn checkbox(is_checked: bool) -> &'static str {
    if is_checked { "☑" } else { "☐" }
}
