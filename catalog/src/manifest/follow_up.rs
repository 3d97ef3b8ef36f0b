//! What makes a module a follow-up: its event, its delay, what cancels it, and the settings that all of them have.

use std::{sync::LazyLock, time::Duration};

use fos_language::say;
use regex::Regex;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{EventKind, Setting, Subject};
use crate::{Config, FieldProblem, phone, template::pattern};

const LONGEST_TEXT: usize = 700;

static VARIABLE: LazyLock<Regex> = LazyLock::new(|| pattern(r"( ?)\{\{\s*([^{}]*?)\s*\}\}"));
/// Marks where a value was left out. No stored text holds it.
const GAP: &str = "\0";
/// As in "Hola, {{customer.firstName}}." with no name.
static COMMA_BEFORE_GAP: LazyLock<Regex> = LazyLock::new(|| pattern(r",\x00([.,:!?])"));

static COMMON: LazyLock<Vec<Setting>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct Common {
        settings: Vec<Setting>,
    }
    toml::from_str::<Common>(include_str!("../../follow_ups.toml")).expect("follow_ups.toml is valid").settings
});

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FollowUp {
    pub on: EventKind,
    /// Of the setting `delay`. With no such setting, there is no delay.
    #[serde(default)]
    pub delay_unit: DelayUnit,
    /// The delay counts back from the appointment's start, and not on from the event.
    #[serde(default)]
    pub before_appointment: bool,
    /// A change to an appointment or a payment cancels what is about that one. Anything else cancels the contact's.
    #[serde(default)]
    pub cancelled_by: Vec<EventKind>,
    /// How long after it was due it is still worth sending.
    pub useful_hours: u16,
    /// It answers what the person has just done, and so ignores the sending hours.
    #[serde(default)]
    pub at_once: bool,
    /// It goes only to a contact whose consent is recorded.
    #[serde(default)]
    pub sells: bool,
    /// One contact gets it at most once in this many hours.
    #[serde(default)]
    pub rest_hours: u16,
    /// It goes only while the thread is open and the contact has no appointment to come.
    #[serde(default)]
    pub only_if_undecided: bool,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DelayUnit {
    Minutes,
    #[default]
    Hours,
    Days,
}

/// A follow-up's text as WhatsApp approves it beforehand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TemplateText {
    /// With `{{1}}`, `{{2}}` and so on.
    pub body: String,
    /// What each number stands for.
    pub variables: Vec<String>,
}

impl FollowUp {
    pub const FIRST_NAME: &str = "customer.firstName";
    pub const PHONE: &str = "business.phone";
    /// The setting with the sentence that asks for a yes or a no.
    pub const QUESTION: &str = "question";
    pub const FORWARD_TO: &str = "forwardTo";
    /// The settings that may hold variables.
    pub const TEXTS: [&str; 4] = ["text", "subject", Self::QUESTION, "optOut"];

    /// Adds the common settings that the manifest does not have itself.
    pub(super) fn complete(&self, settings: &mut Vec<Setting>) {
        let applies = |setting: &&Setting| match setting.name.as_str() {
            "sendingHours" => !self.at_once,
            "prefer" | "subject" => self.on != EventKind::CallMissed,
            "optOut" => self.sells,
            _ => true,
        };
        for common in COMMON.iter().filter(applies) {
            if settings.iter().all(|own| own.name != common.name) {
                settings.push(common.clone());
            }
        }
    }

    pub fn delay(&self, settings: &Config) -> Duration {
        let minutes = match self.delay_unit {
            DelayUnit::Minutes => 1,
            DelayUnit::Hours => 60,
            DelayUnit::Days => 24 * 60,
        };
        Duration::from_mins(minutes * settings.get("delay").and_then(|delay| delay.as_u64()).unwrap_or(0).min(100_000))
    }

    /// The variables that its text may use besides `setting.…`, each with an example.
    pub fn variables(&self) -> Vec<(&'static str, &'static str)> {
        let mut all = vec![
            (Self::FIRST_NAME, "Ana"),
            ("business.name", "Bright Dental"),
            (Self::PHONE, "020 7946 0142"),
            ("booking.link", "https://example.com/book"),
        ];
        all.extend_from_slice(match self.on.subject() {
            Subject::Appointment => &[
                ("appointment.when", "Monday 1 March at 09:30"),
                ("appointment.link", "https://example.com/book/appointment"),
            ],
            Subject::Payment => &[
                ("payment.amount", "45.00 USD"),
                ("payment.for", "Check-up"),
                ("payment.link", "https://example.com/pay"),
            ],
            Subject::Other => &[],
        });
        all
    }

    /// All that its texts may use, each with what a menu calls it.
    pub fn labelled_variables(&self, declared: &[Setting]) -> Vec<(String, String)> {
        let label = |name| match name {
            Self::FIRST_NAME => say!("customers-first-name"),
            Self::PHONE => say!("business-phone"),
            "business.name" => say!("business-name"),
            "booking.link" => say!("link-to-book"),
            "appointment.when" => say!("day-and-time-of-the-appointment"),
            "appointment.link" => say!("link-to-move-or-cancel"),
            "payment.amount" => say!("amount"),
            "payment.for" => say!("what-the-payment-is-for"),
            _ => say!("link-to-pay"),
        };
        let known = self.variables().into_iter().map(|(name, _)| (name.to_owned(), label(name).to_owned()));
        let own = declared.iter().filter(|setting| setting.identity && setting.kind == super::FieldKind::Url);
        known
            .chain(own.map(|setting| (format!("setting.{}", setting.name), fos_language::translate(&setting.label))))
            .collect()
    }

    /// The settings that its text names, and that have no value.
    pub(crate) fn lacking(settings: &Config) -> Vec<String> {
        let named = VARIABLE.captures_iter(text(settings, "text"));
        let named = named.filter_map(|found| Some(found[2].strip_prefix("setting.")?.to_owned()));
        named.filter(|name| text(settings, name).is_empty()).collect()
    }

    pub(crate) fn problems(&self, declared: &[Setting], settings: &Config) -> Vec<FieldProblem> {
        let known: Vec<_> = self.labelled_variables(declared).into_iter().map(|(name, _)| name).collect();
        let mut problems = Vec::new();
        for name in Self::TEXTS {
            let typed = text(settings, name);
            let unknown = VARIABLE.captures_iter(typed).any(|found| !known.iter().any(|name| *name == found[2]));
            if typed.chars().count() > LONGEST_TEXT {
                problems.push(FieldProblem::new(name, say!("use-at-most-characters", most = LONGEST_TEXT)));
            } else if unknown || VARIABLE.replace_all(typed, "").contains(['{', '}']) {
                let list = known.iter().map(|name| format!("{{{{{name}}}}}")).collect::<Vec<_>>().join(", ");
                problems.push(FieldProblem::new(name, say!("between-braces-only-these-can", list)));
            }
        }
        let number = text(settings, Self::FORWARD_TO);
        if !number.is_empty() && phone::read(number, None).is_err() {
            let message = say!("enter-a-phone-number-with-its-country");
            problems.push(FieldProblem::new(Self::FORWARD_TO, message));
        }
        problems
    }

    /// The text with the closing sentences that this way of sending takes.
    pub fn whole_text(settings: &Config, takes_replies: bool, is_email: bool) -> String {
        let closings = [(Self::QUESTION, takes_replies), ("optOut", !is_email)];
        let closings = closings.into_iter().filter(|(_, applies)| *applies).map(|(name, _)| text(settings, name));
        let lines = [text(settings, "text")].into_iter().chain(closings);
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }

    /// Fills a text in, in one pass. An unknown first name is left out, and so is a line that lacks any other value.
    pub fn fill(text: &str, mut value_of: impl FnMut(&str) -> Option<String>) -> String {
        let lines = text.lines().filter_map(|line| {
            let mut is_whole = true;
            let filled = VARIABLE.replace_all(line, |found: &regex::Captures| {
                let value = value_of(&found[2]);
                is_whole &= value.is_some() || &found[2] == Self::FIRST_NAME;
                value.map_or_else(|| GAP.to_owned(), |value| format!("{}{value}", &found[1]))
            });
            let filled = COMMA_BEFORE_GAP.replace_all(&filled, "$1").replace(GAP, "");
            is_whole.then(|| filled.trim_start_matches([',', ' ']).to_owned())
        });
        lines.collect::<Vec<_>>().join("\n").trim().to_owned()
    }

    /// A template's variables can be neither empty nor at its ends, so it has no first name, and may gain a word in
    /// the current language.
    pub fn template(settings: &Config, has_booking_page: bool, has_phone: bool) -> TemplateText {
        let is_known = |name: &str| {
            name != Self::FIRST_NAME
                && (has_booking_page || !is_booking_link(name))
                && (has_phone || name != Self::PHONE)
        };
        let text = Self::whole_text(settings, true, false);
        let text = Self::fill(&text, |name| is_known(name).then(|| format!("{{{{{name}}}}}")));
        let mut variables = Vec::new();
        let mut body = Self::fill(&text, |name| {
            variables.push(name.to_owned());
            Some(format!("{{{{{}}}}}", variables.len()))
        });
        if body.starts_with("{{") {
            body.insert_str(0, &format!("{} ", say!("template-opening")));
        }
        if body.trim_end_matches(['.', '!', '?']).ends_with("}}") {
            body.push_str(&format!("\n{}", say!("template-closing")));
        }
        TemplateText { body, variables }
    }
}

fn is_booking_link(variable: &str) -> bool {
    matches!(variable, "booking.link" | "appointment.link")
}

fn text<'a>(settings: &'a Config, name: &str) -> &'a str {
    settings.get(name).and_then(|value| value.as_str()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "Hello {{customer.firstName}}, see you at {{ business.name }}\nTo move it: {{appointment.link}}";

    #[test]
    fn what_is_not_known_is_left_out_and_a_value_stays_text() {
        let only_name = |name: &str| (name == "business.name").then(|| "{{appointment.link}} Ltd".to_owned());
        assert_eq!(FollowUp::fill(TEXT, only_name), "Hello, see you at {{appointment.link}} Ltd");
        assert_eq!(FollowUp::fill(TEXT, |_| Some("X".to_owned())), "Hello X, see you at X\nTo move it: X");
    }

    #[test]
    fn a_greeting_with_no_name_keeps_no_comma_and_a_template_gains_words_of_its_language() {
        assert_eq!(
            FollowUp::fill("Hola, {{customer.firstName}}. Olá, {{customer.firstName}}!", |_| None),
            "Hola. Olá!"
        );
        let settings = Config::from_iter([("text".to_owned(), "{{business.name}} le espera: {{booking.link}}".into())]);
        let spanish = fos_language::Language::built_in().find(|language| language.tag() == "es").unwrap();
        let template = spanish.during(|| FollowUp::template(&settings, true, false));
        assert_eq!(template.body, "Hola. {{1}} le espera: {{2}}\nGracias.");
    }

    #[test]
    fn a_template_numbers_its_variables_and_ends_with_a_word() {
        let settings = Config::from_iter([("text".to_owned(), TEXT.into())]);
        let TemplateText { body, variables } = FollowUp::template(&settings, true, false);
        assert_eq!(body, "Hello, see you at {{1}}\nTo move it: {{2}}\nThank you.");
        assert_eq!(variables, ["business.name", "appointment.link"]);
        assert_eq!(FollowUp::template(&settings, false, false).variables, ["business.name"]);
        let settings = Config::from_iter([("text".to_owned(), "Ring {{business.phone}} now".into())]);
        assert_eq!(
            [true, false].map(|has_phone| FollowUp::template(&settings, true, has_phone).variables.len()),
            [1, 0]
        );
    }
}
