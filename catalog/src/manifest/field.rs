//! What a person fills in: the fields of a connection, and its settings.

use std::collections::BTreeMap;

use regex::Regex;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Choice, template::Expr};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FieldKind {
    #[default]
    Text,
    LongText,
    Number,
    Email,
    Url,
    Host,
    Choice,
    Choices,
    Boolean,
    TimeZone,
    TimeOfDay,
    Minutes,
    Currency,
    Country,
    WeeklyHours,
    Services,
    Staff,
    DaysOff,
    Sites,
    Colour,
}

impl FieldKind {
    /// The kind of control that a card or a form draws for it.
    #[must_use]
    pub fn on_a_form(self) -> Self {
        match self {
            Self::TimeZone | Self::TimeOfDay | Self::Currency | Self::Country | Self::Colour => Self::Text,
            Self::WeeklyHours | Self::Services | Self::Staff | Self::DaysOff | Self::Sites => Self::LongText,
            Self::Minutes => Self::Number,
            other => other,
        }
    }

    /// The value of the business profile that a setting of this kind starts at.
    pub fn in_profile(self) -> Option<&'static str> {
        match self {
            Self::TimeZone => Some("timeZone"),
            Self::Currency => Some("currency"),
            Self::Country => Some("country"),
            _ => None,
        }
    }
}

/// One numbered step of where to find a value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HelpStep {
    pub text: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// A text to paste at the provider.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub copy: Option<String>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Field {
    pub name: String,
    pub label: String,
    #[serde(default)]
    pub kind: FieldKind,
    #[serde(default)]
    pub secret: bool,
    #[serde(default = "super::yes")]
    pub required: bool,
    /// Decides where a secret goes.
    #[serde(default)]
    pub destination: bool,
    /// Says who is acting: a sender, a number.
    #[serde(default)]
    pub identity: bool,
    /// Only for selling plans, so a client is not asked for it.
    #[serde(default)]
    pub for_sellers: bool,
    pub hint: Option<String>,
    pub placeholder: Option<String>,
    /// Used while the field is empty. It is never stored.
    pub default: Option<String>,
    #[serde(default)]
    pub choices: Vec<Choice>,
    #[serde(default)]
    pub steps: Vec<HelpStep>,
    /// Other spellings of a choice, in lower case.
    #[serde(default)]
    pub(crate) aliases: BTreeMap<String, String>,
    pub(crate) clean: Option<Cleaning>,
    pub(crate) shape: Option<Shape>,
    #[serde(default)]
    pub(crate) wrong_kinds: Vec<WrongKind>,
}

/// How much of a pasted text is taken for copying debris.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cleaning {
    /// A key or an id: quotes, labels and line breaks go too.
    Token,
    /// Only the space around it goes, since any character can be part of it.
    Password,
}

/// Something that people paste here by mistake.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrongKind {
    pub shape: Shape,
    pub message: String,
}

/// A regular expression for a whole value.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String")]
pub(crate) struct Shape {
    whole: Regex,
    in_text: Regex,
}

impl TryFrom<String> for Shape {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        let compile = |pattern: &str| Regex::new(pattern).map_err(|error| error.to_string());
        if compile(&source)?.is_match("") {
            return Err("a shape must not match the empty text".into());
        }
        let bare = source.strip_prefix('^').unwrap_or(&source);
        let bare = bare.strip_suffix('$').filter(|rest| !rest.ends_with('\\')).unwrap_or(bare);
        // An ASCII boundary, so that a key straight after a word in another script is found too.
        Ok(Self { whole: compile(&format!("^(?:{bare})$"))?, in_text: compile(&format!(r"(?-u:\b)(?:{bare})"))? })
    }
}

impl Shape {
    pub fn fits(&self, value: &str) -> bool {
        self.whole.is_match(value)
    }

    pub fn in_text(&self) -> &Regex {
        &self.in_text
    }
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Setting {
    pub name: String,
    pub label: String,
    #[serde(default)]
    pub kind: FieldKind,
    /// Says who is acting: a calendar, a location.
    #[serde(default)]
    pub identity: bool,
    pub hint: Option<String>,
    pub default: Option<serde_json::Value>,
    /// The fixed choices; those of the provider come with the proof.
    #[serde(default)]
    pub choices: Vec<Choice>,
    pub(crate) choices_from: Option<ChoicesFrom>,
    /// Where the check's replies hold a better default.
    pub(crate) default_from: Option<Expr>,
    /// For a time of day: the setting that it must be later than.
    pub(crate) after: Option<String>,
    /// With `after`: the setting whose minutes must fit between the two.
    pub(crate) room_for: Option<String>,
    /// For a number: the least and the most. It is then a whole one.
    pub(crate) range: Option<[u32; 2]>,
    /// The value of the business profile that it starts at, where its kind names none.
    pub(crate) profile: Option<String>,
}

impl Setting {
    /// The value of the business profile that it starts at.
    pub fn in_profile(&self) -> Option<&str> {
        self.profile.as_deref().or(self.kind.in_profile())
    }

    /// Its default is words for a customer, and not a code or a time.
    pub fn is_prose(&self) -> bool {
        let is_text = matches!(self.kind, FieldKind::Text | FieldKind::LongText);
        is_text && self.default.as_ref().and_then(|default| default.as_str()).is_some_and(|text| text.contains(' '))
    }

    /// Its default, if `settings` still hold that, in whichever language a form showed it.
    pub fn unchanged_in(&self, settings: &crate::Config, language: &fos_language::Language) -> Option<&str> {
        let (default, text) = (self.default.as_ref()?.as_str()?, settings.get(&self.name)?.as_str()?);
        language.is_translation(text, default).then_some(default)
    }
}

/// Where the check's replies list a setting's choices. `value` and `label` read each `item`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ChoicesFrom {
    pub list: Expr,
    pub value: Expr,
    pub label: Expr,
}
