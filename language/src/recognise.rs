//! Finds the message and the values that a sentence was made from.
//!
//! Manifests, action schemas and the help hold their own English. A provider's fault and a line of the audit log are
//! stored in English, with secrets already taken out, since alerts, logs and the API carry them too.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::LazyLock;

use crate::catalogs::Catalog;
use crate::patterns::{self, Part, Pattern};
use crate::{Argument, Catalogs, Language, Wording};

/// In bytes. No text of ours is longer.
const LONGEST: usize = 5_000;
/// In one message, empty lines included.
const MOST_SENTENCES: usize = 12;
/// With fewer letters of its own, as in "{ $name }: { $reason }", a message would fit almost anything.
const FEWEST_LETTERS: usize = 4;
/// In words, with the name in it.
const LONGEST_LABEL: usize = 6;
/// Values that are labels of ours. A sentence, a phrase or a `thing` may be a message itself.
const LABELS: [&str; 5] = ["label", "module", "reason", "role", "status"];

/// Values that list modules.
const LISTS: [&str; 3] = ["with", "direct", "modules"];

/// One way that a message can come out.
#[derive(Clone)]
struct Shape {
    /// With the value that chose a variant, such as a count of 1.
    wording: Wording,
    start: String,
    /// Each value's name, and the text after it.
    rest: Vec<(String, String)>,
}

/// Every way that one catalog's messages can come out.
pub(crate) struct Index {
    exact: HashMap<String, Wording>,
    /// Those with the most text of their own come first.
    shapes: Vec<Shape>,
}

pub(crate) static ENGLISH: LazyLock<Index> = LazyLock::new(|| Index::of(&Catalogs::built_in().0[0]));

impl Shape {
    fn followed_by(self, pattern: &Pattern<'_>) -> Vec<Self> {
        let mut shapes = vec![self];
        for part in patterns::parts(pattern) {
            shapes = shapes.into_iter().flat_map(|shape| shape.with(&part)).collect();
        }
        shapes
    }

    fn with(mut self, part: &Part<'_>) -> Vec<Self> {
        match part {
            Part::Text(text) => self.rest.last_mut().map_or(&mut self.start, |(_, after)| after).push_str(text),
            Part::Value(name) => self.rest.push(((*name).to_owned(), String::new())),
            Part::Select(name, variants) => {
                let chosen = variants.iter().flat_map(|variant| {
                    let value = match patterns::key(variant) {
                        "one" => Argument::Number(1),
                        key => key.parse().map_or_else(|_| key.into(), Argument::Number),
                    };
                    Self { wording: self.wording.clone().with(name, value), ..self.clone() }.followed_by(&variant.value)
                });
                return chosen.collect();
            }
        }
        vec![self]
    }

    fn letters(&self) -> usize {
        let texts = self.rest.iter().map(|(_, after)| after).chain([&self.start]);
        texts.flat_map(|text| text.chars()).filter(|letter| letter.is_alphabetic()).count()
    }

    fn values<'a>(&'a self, text: &'a str) -> Option<Vec<(&'a str, &'a str)>> {
        let ((last, end), others) = self.rest.split_last()?;
        let mut text = text.strip_prefix(&self.start)?.strip_suffix(end)?;
        let mut values = Vec::new();
        for (name, after) in others {
            let (value, rest) = text.split_once(after)?;
            values.push((name.as_str(), value));
            text = rest;
        }
        values.push((last, text));
        // Otherwise a value would swallow the start of the next sentence.
        let is_whole = |((_, value), (_, after)): (&(&str, &str), &(String, String))| {
            breaks(value).next().is_none() || is_sentence(value) || after.is_empty() || after.starts_with(['”', '"'])
        };
        values.iter().zip(&self.rest).all(is_whole).then_some(values)
    }
}

fn is_sentence(text: &str) -> bool {
    text.ends_with(['.', '?', '!']) && text.contains(' ')
}

/// The places of the spaces between sentences and lines. "Dr. Lee" has none.
fn breaks(text: &str) -> impl DoubleEndedIterator<Item = usize> {
    text.match_indices([' ', '\n']).map(|(at, _)| at).filter(|at| {
        let word = text[..*at].rsplit(' ').next().unwrap_or_default().trim_end_matches(['”', '"', ')']);
        let is_title = word.len() <= 4 && word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
        text[*at..].starts_with('\n') || word.ends_with(['.', '?', '!']) && !is_title
    })
}

/// For a value such as "19.99 EUR (Check-up)".
fn with_local_money(language: &Language, value: &str) -> Option<String> {
    let (amount, rest) = value.split_once(' ').filter(|(amount, _)| amount.parse::<f64>().is_ok_and(f64::is_finite))?;
    let (currency, what) = rest.split_at_checked(3).filter(|(_, what)| what.is_empty() || what.starts_with(" ("))?;
    iso_currency::Currency::from_code(currency).map(|_| language.money(amount, currency) + what)
}

impl Index {
    pub fn of(catalog: &Catalog) -> Self {
        let mut index = Self { exact: HashMap::new(), shapes: Vec::new() };
        let ids = catalog.ids.iter().filter(|id| !id.starts_with(Catalogs::OF_SCRIPTS));
        for (id, pattern) in ids.filter_map(|id| Some((id, catalog.pattern(id)?))) {
            let empty = Shape { wording: Wording::new(id), start: String::new(), rest: Vec::new() };
            for shape in empty.followed_by(pattern) {
                if shape.rest.is_empty() {
                    // One that is added to another sentence begins with a space.
                    index.exact.insert(shape.start.trim_start().to_owned(), shape.wording);
                } else if shape.letters() >= FEWEST_LETTERS {
                    index.shapes.push(shape);
                }
            }
        }
        index.shapes.sort_by_cached_key(|shape| Reverse(shape.letters()));
        index
    }

    /// Only a whole message with no values is taken for ours.
    pub fn label(&self, language: &Language, text: &str) -> String {
        self.exactly(text).map_or_else(|| text.to_owned(), |wording| language.say(wording))
    }

    pub fn exactly(&self, text: &str) -> Option<&Wording> {
        self.exact.get(text)
    }

    /// How many of its letters are those of the message that fits it best.
    fn letters_known(&self, text: &str) -> usize {
        match self.exactly(text) {
            Some(_) => text.chars().filter(|letter| letter.is_alphabetic()).count(),
            None => self.shapes.iter().find(|shape| shape.values(text).is_some()).map_or(0, Shape::letters),
        }
    }

    fn message(&self, language: &Language, text: &str) -> Option<String> {
        if !text.contains(char::is_alphabetic) {
            return None;
        }
        if let Some(wording) = self.exactly(text) {
            return Some(language.say(wording).trim_start().to_owned());
        }
        // "Open { $name }" must not take in a whole mail whose first sentence is a longer message.
        // Nor may "New message from { $name }" take in the lines after it.
        let fewest = breaks(text).next().map_or(0, |end| match self.letters_known(&text[..end]) {
            0 => 0,
            letters => letters + usize::from(text[end..].starts_with('\n')),
        });
        let mut fitting = self.shapes.iter().filter_map(|shape| Some((shape, shape.values(text)?)));
        // A label such as "Connect { $name }" is no sentence, whatever a sentence may begin with.
        let is_label = |shape: &Shape| {
            !shape.start.trim_end().contains([' ', ':']) && matches!(&shape.rest[..], [(_, after)] if after.is_empty())
        };
        let (shape, values) = fitting.find(|(shape, _)| {
            shape.start.is_empty()
                || shape.letters() >= fewest
                    && !(is_label(shape) && is_sentence(text) && text.split(' ').count() > LONGEST_LABEL)
        })?;
        let wording = values.into_iter().fold(shape.wording.clone(), |wording, (name, value)| {
            // "3 clients", or part of a sentence, as in "it did not answer in time".
            let is_phrase = value.contains(' ') && !value.starts_with(char::is_uppercase);
            match value.replace(',', "").parse::<i64>() {
                Ok(count) if shape.wording.values.contains_key(name) => wording.with(name, count),
                _ if let Some(sum) = with_local_money(language, value) => wording.with(name, sum),
                _ if is_sentence(value) || is_phrase || name == "thing" => {
                    wording.with(name, self.translate(language, value))
                }
                _ if LISTS.contains(&name) => wording.with(name, language.translate_labels(value)),
                _ if LABELS.contains(&name) => wording.with(name, self.label(language, value)),
                _ => wording.with(name, value),
            }
        });
        Some(language.say(&wording))
    }

    /// Sentence by sentence, where the whole is no message.
    pub fn translate(&self, language: &Language, text: &str) -> String {
        if text.len() > LONGEST {
            return text.to_owned();
        }
        let (ends, mut translated, mut start) = (Vec::from_iter(breaks(text).chain([text.len()])), String::new(), 0);
        while let Some(first) = ends.iter().position(|end| *end >= start) {
            let mut longest_first = ends[first..].iter().take(MOST_SENTENCES).rev();
            let known = longest_first.find_map(|end| Some((self.message(language, &text[start..*end])?, *end)));
            let (words, end) = known.unwrap_or_else(|| (text[start..ends[first]].to_owned(), ends[first]));
            translated.extend([&words, text.get(end..=end).unwrap_or_default()]);
            start = end + 1;
        }
        translated
    }
}
