//! Whole messages that mean something to us, in every language that the server has (`typed.ftl`).

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use fos_core::language::Catalogs;
use fos_core::{App, text, wording};

/// In characters. No phrase comes near it.
const LONGEST: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phrase {
    OptOut,
    OptIn,
    Confirm,
    Cancel,
}

impl Phrase {
    /// Spaces, marks, accents and courtesies are passed over. A question is no request.
    pub fn read(app: &App, said: &str) -> Option<Self> {
        if said.chars().nth(LONGEST).is_some() || said.contains(['?', '¿']) {
            return None;
        }
        let known = app.registry().service::<Phrases>()?.0.get_or_init(|| Known::of(app.languages()));
        match known.bare(said).as_str() {
            "" => said.contains('👍').then_some(Self::Confirm),
            bare => known.phrases.get(bare).copied(),
        }
    }
}

/// Kept with the registry, since each inbound message is looked up.
#[derive(Default)]
pub(crate) struct Phrases(OnceLock<Known>);

struct Known {
    courtesies: HashSet<String>,
    phrases: HashMap<String, Phrase>,
}

impl Known {
    fn of(languages: &Catalogs) -> Self {
        let courtesies = languages.phrases(&wording!("typed-courtesies")).map(text::fold).collect();
        let mut known = Self { courtesies, phrases: HashMap::new() };
        // Where two lists have a phrase, the later wins.
        for (list, meaning) in [
            (wording!("typed-to-cancel"), Phrase::Cancel),
            (wording!("typed-to-confirm"), Phrase::Confirm),
            (wording!("typed-to-opt-in"), Phrase::OptIn),
            (wording!("typed-to-opt-out"), Phrase::OptOut),
        ] {
            for phrase in languages.phrases(&list) {
                known.phrases.insert(known.bare(phrase), meaning);
            }
        }
        known
    }

    fn bare(&self, said: &str) -> String {
        let said = text::fold(said);
        let words = said.split(|letter: char| !letter.is_alphanumeric());
        words.filter(|word| !self.courtesies.contains(*word)).collect()
    }
}
