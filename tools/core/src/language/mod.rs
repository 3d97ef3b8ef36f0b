//! Who reads which language. The catalogs and formats are in [`fos_language`].

mod locale;

pub use fos_language::{Argument, Catalogs, Language, Wording, tag};
pub use locale::Locale;
pub(crate) use locale::Preferences;

use crate::{Error, Result};

/// What someone typed as their language, or `None` if they cleared it.
pub fn choice(typed: &str) -> Result<Option<String>> {
    let unknown = || Error::worded(|message| Error::invalid("language", message), crate::wording!("language-unknown"));
    if typed.trim().is_empty() { Ok(None) } else { tag(typed).map(Some).ok_or_else(unknown) }
}

/// An error whose text waits for its reader. The dispatcher turns it into a plain one.
#[derive(Debug)]
pub struct Refusal {
    pub(crate) kind: fn(String) -> Error,
    pub(crate) wording: Wording,
}

impl Refusal {
    pub fn said_in(&self, locale: &Locale) -> Error {
        (self.kind)(locale.say(&self.wording))
    }
}
