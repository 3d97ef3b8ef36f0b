//! The language of whoever the current task works for. It is English until something sets it.

use std::cell::RefCell;

use crate::Language;

tokio::task_local! {
    static CURRENT: RefCell<Language>;
}

/// A message in the current language: a `&'static str` without values, else a `String`. Values show as they
/// display, but for `count`, which stays a number and can choose a plural.
#[macro_export]
macro_rules! say {
    ($id:literal $(,)?) => {
        $crate::plain($id)
    };
    ($id:literal $(, $name:ident $(= $value:expr)?)+ $(,)?) => {
        $crate::Wording::new($id)
            $(.with(stringify!($name), $crate::say!(@value $name, $crate::wording!(@value $name $($value)?))))+
            .to_string()
    };
    (@value count, $value:expr) => {
        &$value
    };
    (@value $name:ident, $value:expr) => {
        ::std::format!("{}", $value)
    };
}

/// As [`say!`], in English whoever reads: for a sentence that is stored. [`translate`] it to show it.
#[macro_export]
macro_rules! english {
    ($($message:tt)+) => {{
        let _english = $crate::InEnglish::begin();
        $crate::say!($($message)+)
    }};
}

/// Marks English in a constant, which the generated catalog then lists. [`translate`] it to show it.
#[macro_export]
macro_rules! translatable {
    ($english:literal) => {
        $english
    };
}

impl Language {
    pub fn current() -> Self {
        CURRENT.try_with(|current| current.borrow().clone()).unwrap_or_else(|_| Self::english())
    }

    /// Runs `work` in this language. A task that it spawns starts in English again.
    pub fn scope<F: Future>(&self, work: F) -> impl Future<Output = F::Output> + use<F> {
        CURRENT.scope(RefCell::new(self.clone()), work)
    }

    /// As [`Language::scope`], for work that does not wait.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        CURRENT.sync_scope(RefCell::new(self.clone()), work)
    }

    /// Changes the language for the rest of the enclosing [`Language::scope`], once it is known who reads.
    pub fn adopt(&self) {
        CURRENT.try_with(|current| current.replace(self.clone())).ok();
    }
}

/// [`Language::translate`], for the current reader.
pub fn translate(english: &str) -> String {
    Language::current().translate(english)
}

/// For a sentence that is stored, and whose parts would otherwise come out in the current language.
pub fn in_english<T>(work: impl FnOnce() -> T) -> T {
    Language::english().during(work)
}

pub fn plain(id: &'static str) -> &'static str {
    Language::current().plain(id).unwrap_or(id)
}

/// Makes the current language English until it is dropped.
pub struct InEnglish(Language);

impl InEnglish {
    pub fn begin() -> Self {
        let before = Self(Language::current());
        Language::english().adopt();
        before
    }
}

impl Drop for InEnglish {
    fn drop(&mut self) {
        self.0.adopt();
    }
}
