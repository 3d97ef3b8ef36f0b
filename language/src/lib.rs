//! Text in the reader's language, from the Fluent catalogs in `locales/`.
//!
//! A task works for one reader, whose [`Language`] it carries. [`say!`] gives a message in that language. A
//! [`Wording`] keeps a message's id and values for a later reader, and [`translate`] finds them for English that is
//! kept elsewhere.

mod catalogs;
mod current;
mod formats;
mod language;
mod mistakes;
mod patterns;
mod recognise;
mod wording;

pub use catalogs::Catalogs;
#[doc(hidden)]
pub use current::{InEnglish, plain};
pub use current::{in_english, translate};
pub use formats::DateStyle;
pub use language::{Language, label};
pub use wording::{Argument, Wording};

/// A BCP 47 tag in its usual spelling, as in `pt-BR`.
pub fn tag(typed: &str) -> Option<String> {
    let tag: icu_locale_core::LanguageIdentifier = typed.trim().replace('_', "-").parse().ok()?;
    (!tag.language.is_unknown() && tag.language.as_str().len() <= 3).then(|| tag.to_string())
}

#[cfg(test)]
mod tests;
