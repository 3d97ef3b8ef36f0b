//! The language, region and time zone of one reader.

use std::sync::Arc;

use fluent_bundle::{FluentArgs, FluentValue};
use fluent_langneg::{NegotiationStrategy, accepted_languages, negotiate_languages};
use icu_locale_core::{LanguageIdentifier, langid};
use jiff::tz::TimeZone;
use serde_json::Value;

use crate::recognise::{ENGLISH, Index};
use crate::{Argument, Catalogs, Wording, formats, patterns, wording};

#[derive(Clone)]
pub struct Language {
    catalogs: Arc<Catalogs>,
    catalog: usize,
    /// The language as the reader named it, perhaps with a region that no catalog is for.
    pub(crate) region: LanguageIdentifier,
    pub(crate) zone: Option<TimeZone>,
}

impl std::fmt::Debug for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.region.fmt(formatter)
    }
}

impl Language {
    pub fn english() -> Self {
        Self { catalogs: Catalogs::built_in(), catalog: 0, region: langid!("en"), zone: None }
    }

    /// The first of `wanted` that has a catalog, else English. Each is a tag or an `Accept-Language` header.
    pub fn first_of<'a>(
        catalogs: Arc<Catalogs>,
        wanted: impl IntoIterator<Item = &'a str>,
        zone: Option<TimeZone>,
    ) -> Self {
        let found = Self::find(&catalogs, wanted);
        Self { zone, ..found.unwrap_or(Self { catalogs, catalog: 0, region: langid!("en"), zone: None }) }
    }

    /// As [`Language::first_of`], with no fallback.
    pub fn find<'a>(catalogs: &Arc<Catalogs>, wanted: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let available: Vec<_> = catalogs.0.iter().flat_map(|catalog| &catalog.bundle.locales).collect();
        let mut wanted = wanted.into_iter().flat_map(accepted_languages::parse);
        let (catalog, tag) = wanted.by_ref().find_map(|tag| {
            let found = negotiate_languages(&[&tag], &available, None, NegotiationStrategy::Lookup).pop()?;
            Some((available.iter().position(|one| one == found)?, tag))
        })?;
        // Someone who chose "English" still writes dates as their browser's or their business's region does.
        let regional =
            wanted.find(|other| tag.region.is_none() && other.language == tag.language && other.region.is_some());
        let region = regional.unwrap_or(tag).to_string().parse().ok()?;
        Some(Self { catalogs: catalogs.clone(), catalog, region, zone: None })
    }

    /// Each of those that are built in.
    pub fn built_in() -> impl Iterator<Item = Self> {
        let catalogs = Catalogs::built_in();
        Vec::from_iter(catalogs.languages()).into_iter().filter_map(move |tag| Self::find(&catalogs, [tag.as_str()]))
    }

    /// As in `pt-BR`.
    pub fn tag(&self) -> String {
        self.region.to_string()
    }

    /// That of the catalog which serves it: `es` for `es-MX`.
    pub fn catalog_tag(&self) -> String {
        self.catalogs.languages().nth(self.catalog).unwrap_or_default()
    }

    pub fn is_english(&self) -> bool {
        self.catalog == 0
    }

    /// A message that no catalog has, as one stored by a later release, shows as its id.
    pub fn say(&self, wording: &Wording) -> String {
        self.try_say(wording).or_else(|| self.format(0, wording)).unwrap_or_else(|| wording.id.clone())
    }

    /// `None` where this language's own catalog lacks the message.
    pub fn try_say(&self, wording: &Wording) -> Option<String> {
        self.format(self.catalog, wording)
    }

    /// English of ours that is kept outside the catalogs, as a manifest's text or a stored sentence is. What the
    /// English catalog does not have stays as it is. Never pass what a user wrote.
    pub fn translate(&self, english: &str) -> String {
        if self.is_english() { english.to_owned() } else { ENGLISH.translate(self, english) }
    }

    /// What was said in this language, as English that [`Language::translate`] knows. Otherwise as it is.
    pub fn back_to_english(&self, said: &str) -> String {
        if self.is_english() {
            return said.to_owned();
        }
        let catalog = &self.catalogs.0[self.catalog];
        let english = catalog.index.get_or_init(|| Index::of(catalog)).translate(&Self::english(), said);
        if self.translate(&english) == english { said.to_owned() } else { english }
    }

    /// As [`Language::translate`], for a label that may also be someone's name for a thing: only a whole message with no
    /// values is taken for ours.
    pub fn translate_label(&self, english: &str) -> String {
        if self.is_english() { english.to_owned() } else { ENGLISH.label(self, english) }
    }

    /// As [`Language::translate_label`], for labels and names with marks between, as in "Stripe: failing (expired)".
    pub fn translate_labels(&self, english: &str) -> String {
        let label = |piece: &str| {
            let words = piece.trim_end_matches([':', ',', '(', ')']).trim();
            let known = ENGLISH.exactly(words).or_else(|| ENGLISH.exactly(&self::label(words)));
            known.map_or_else(|| piece.to_owned(), |wording| piece.replacen(words, &self.say(wording), 1))
        };
        if self.is_english() {
            return english.to_owned();
        }
        let parts = english
            .split(" and ")
            .map(|part| part.split_inclusive([':', ',', '(', ')']).map(label).collect::<String>());
        parts.reduce(|others, last| self.say(&wording!("list-and", others, last))).unwrap_or_default()
    }

    /// Whether `text` is `english`, in any of the languages.
    pub fn is_translation(&self, text: &str, english: &str) -> bool {
        (0..self.catalogs.0.len()).any(|catalog| Self { catalog, ..self.clone() }.translate(english) == text)
    }

    /// The messages whose ids start with `prefix`, for a script to fill in. [`patterns::to_json`] has the format.
    pub fn for_scripts(&self, prefix: &str) -> Value {
        let ids = self.catalogs.0[0].ids.iter().filter(|id| id.starts_with(prefix));
        let pattern = |id: &str| [self.catalog, 0].into_iter().find_map(|catalog| self.catalogs.0[catalog].pattern(id));
        ids.filter_map(|id| Some((id.as_str(), patterns::to_json(pattern(id)?)))).collect()
    }

    pub(crate) fn plain(&self, id: &str) -> Option<&'static str> {
        [self.catalog, 0].into_iter().find_map(|catalog| self.catalogs.0[catalog].plain.get(id).copied())
    }

    /// `None` too for a translation that names a value which there is not.
    fn format(&self, catalog: usize, wording: &Wording) -> Option<String> {
        let catalog = self.catalogs.0.get(catalog)?;
        let pattern = catalog.pattern(&wording.id)?;
        let values: FluentArgs<'_> = wording.values.iter().map(|(name, value)| (name, self.value(value))).collect();
        let mut errors = Vec::new();
        formats::REGION.set(self.region.clone());
        let text = catalog.bundle.format_pattern(pattern, Some(&values), &mut errors);
        errors.is_empty().then(|| text.into_owned())
    }

    fn value<'a>(&self, argument: &'a Argument) -> FluentValue<'a> {
        match argument {
            Argument::Text(text) => text.into(),
            Argument::Number(number) => number.into(),
            Argument::Money { amount, currency } => self.money(amount, currency).into(),
            Argument::Time { at } => self.instant(*at).into(),
        }
    }
}

/// A JSON name as a label: `systemPrompt` and `system_prompt` give "System prompt".
pub fn label(name: &str) -> String {
    let mut label = String::new();
    for character in name.chars() {
        if label.is_empty() {
            label.extend(character.to_uppercase());
        } else if character == '_' {
            label.push(' ');
        } else {
            label.extend(character.is_uppercase().then_some(' ').into_iter().chain(character.to_lowercase()));
        }
    }
    label
}
