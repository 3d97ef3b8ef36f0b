//! Ranks a few hundred short documents by the words that they share with a question, with BM25F.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use rust_stemmers::{Algorithm, Stemmer};

use super::fold;

/// How soon a repeated word stops adding to a score.
const SATURATION: f32 = 1.5;
/// Two words in a row count for this much of a word.
const PAIR_WEIGHT: f32 = 0.6;
/// A word that only begins like the one typed counts for this much.
const PREFIX_WEIGHT: f32 = 0.3;
const PREFIX_LENGTH: usize = 5;

/// They count only as half of a pair.
const FILLER: [&str; 22] = [
    "a", "an", "the", "to", "of", "and", "or", "for", "at", "it", "that", "this", "please", "pls", "can", "could",
    "you", "just", "be", "so", "s", "with",
];

#[derive(Default)]
pub struct Index {
    /// For each term, its weight in each document that has it.
    terms: HashMap<String, Vec<(usize, f32)>>,
    documents: usize,
    ignored: &'static [&'static str],
}

/// A document that has some of the question's words.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// Counts from 0, in the order that they were added.
    pub document: usize,
    pub score: f32,
}

impl Index {
    /// Among few documents, a word such as "how" is rare enough to pass for a telling one.
    pub fn ignoring(ignored: &'static [&'static str]) -> Self {
        Self { ignored, ..Self::default() }
    }

    /// Adds a document, made of texts that each have a weight.
    pub fn add<'a>(&mut self, texts: impl IntoIterator<Item = (&'a str, f32)>) {
        let mut weights = HashMap::<String, f32>::new();
        for (text, weight) in texts {
            terms(text, self.ignored).into_iter().for_each(|term| *weights.entry(term).or_default() += weight);
        }
        for (term, weight) in weights {
            self.terms.entry(term).or_default().push((self.documents, weight));
        }
        self.documents += 1;
    }

    /// The best first.
    pub fn search(&self, question: &str) -> Vec<Hit> {
        let mut scores = vec![0.0; self.documents];
        for (term, found) in terms(question, self.ignored).iter().filter_map(|term| self.terms.get_key_value(term)) {
            let rarity = (1.0 + (self.documents as f32 - found.len() as f32 + 0.5) / (found.len() as f32 + 0.5)).ln();
            let share = match term {
                _ if term.contains(' ') => PAIR_WEIGHT,
                _ if term.ends_with('*') => PREFIX_WEIGHT,
                _ => 1.0,
            };
            for (document, weight) in found {
                scores[*document] += share * rarity * weight / (weight + SATURATION);
            }
        }
        let hits = scores.into_iter().enumerate().map(|(document, score)| Hit { document, score });
        let mut hits: Vec<_> = hits.filter(|hit| hit.score > 0.0).collect();
        hits.sort_by(|a, b| b.score.total_cmp(&a.score));
        hits
    }
}

/// A text's words in their order, folded and without their English endings.
pub fn stems(text: &str, ignored: &[&str]) -> Vec<String> {
    static STEMMER: LazyLock<Stemmer> = LazyLock::new(|| Stemmer::create(Algorithm::English));
    let folded = fold(text).replace('\'', "");
    let words = folded.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty() && !ignored.contains(word));
    words.map(|word| STEMMER.stem(word).into_owned()).collect()
}

/// Stems, their beginnings, and pairs of stems.
fn terms(text: &str, ignored: &[&str]) -> BTreeSet<String> {
    let stems = stems(text, ignored);
    let mut terms: BTreeSet<_> = stems.windows(2).map(|pair| pair.join(" ")).collect();
    for stem in stems.iter().filter(|stem| !FILLER.contains(&stem.as_str())) {
        terms.insert(stem.clone());
        if stem.chars().count() >= PREFIX_LENGTH {
            terms.insert(stem.chars().take(PREFIX_LENGTH).chain(['*']).collect());
        }
    }
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranked(question: &str) -> Vec<usize> {
        let mut index = Index::default();
        for text in ["Sign out of a phone", "Sign a contract out", "Cancel a booking", "Café opening hours"] {
            index.add([(text, 1.0)]);
        }
        index.search(question).iter().map(|hit| hit.document).collect()
    }

    #[test]
    fn forms_of_a_word_find_each_other() {
        assert_eq!(ranked("cancelled bookings"), [2]);
        assert_eq!(ranked("CAFE"), [3]);
        assert_eq!(ranked("the of a?"), [0]);
        assert_eq!(ranked("zebra"), [0; 0]);
    }

    #[test]
    fn words_in_a_row_count_for_more() {
        assert_eq!(ranked("sign out"), [0, 1]);
        assert_eq!(ranked("sign a"), [1, 0]);
    }
}
