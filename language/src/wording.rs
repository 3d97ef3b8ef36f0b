use std::borrow::Cow;
use std::collections::BTreeMap;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Language;

/// `wording!("attachment-expired", name = label, days)`, where `days` is short for `days = days`.
#[macro_export]
macro_rules! wording {
    ($id:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::Wording::new($id)$(.with(stringify!($name), &$crate::wording!(@value $name $($value)?)))*
    };
    (@value $name:ident) => {
        $name
    };
    (@value $name:ident $value:expr) => {
        $value
    };
}

/// A message's id and values. This is what is stored, so a released message keeps its id and its values' names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Wording {
    pub id: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, Argument>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Argument {
    Text(String),
    Number(i64),
    /// `amount` is a decimal, such as `1250.00`.
    Money {
        amount: String,
        currency: String,
    },
    /// Shown in the business's time zone.
    Time {
        #[schemars(with = "String")]
        at: Timestamp,
    },
}

impl Wording {
    pub fn new(id: &str) -> Self {
        Self { id: id.to_owned(), values: BTreeMap::new() }
    }

    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Argument>) -> Self {
        self.values.insert(name.to_owned(), value.into());
        self
    }

    /// For logs, the audit log, search and programs that know no wording.
    pub fn in_english(&self) -> String {
        Language::english().say(self)
    }
}

/// In the current reader's language.
impl std::fmt::Display for Wording {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&Language::current().say(self))
    }
}

impl From<&str> for Argument {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<T: Clone + Into<Self>> From<&T> for Argument {
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}

macro_rules! arguments {
    (text: $($text:ty),+; numbers: $($number:ty),+) => {
        $(impl From<$text> for Argument {
            fn from(text: $text) -> Self {
                Self::Text(text.to_string())
            }
        })+
        $(impl From<$number> for Argument {
            fn from(number: $number) -> Self {
                Self::Number(number.try_into().unwrap_or(i64::MAX))
            }
        })+
    };
}

arguments!(text: String, Cow<'_, str>, char, Wording; numbers: u8, u16, u32, u64, usize, i32, i64);
