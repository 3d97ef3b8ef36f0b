//! The words of hours, services and days off in each built-in language. What is stored has the English ones.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::LazyLock;

use any_ascii::any_ascii;
use fos_language::{Language, say};
use regex::{Captures, Regex};

use crate::FieldKind;
use crate::template::pattern;

pub(super) static HOURS: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::new(|| say!("typed-in-hours")));
pub(super) static SERVICES: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::new(|| say!("typed-in-services")));
pub(super) static DAYS_OFF: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::new(|| say!("typed-in-days-off")));

pub(super) struct Vocabulary {
    /// The current reader's, as `typed.ftl` has it.
    table: fn() -> &'static str,
    /// The English for each word of any language, in lower case, with and without its accents.
    english: HashMap<String, &'static str>,
    any_word: Regex,
}

fn rows(table: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = table.lines().filter_map(|line| line.split_once(':'));
    lines.flat_map(|(english, words)| words.split(',').map(move |word| (english.trim(), word.trim())))
}

fn either<'a>(words: impl Iterator<Item = &'a String>) -> String {
    let mut words: Vec<_> = words.map(|word| regex::escape(word)).collect();
    words.sort_by_key(|word| Reverse(word.len()));
    words.join("|")
}

impl Vocabulary {
    fn new(table: fn() -> &'static str) -> Self {
        let all = Language::built_in().flat_map(|language| rows(language.during(table)));
        let spelled = all.flat_map(|(english, word)| {
            [word.to_lowercase(), any_ascii(word).to_lowercase()].map(|word| (word, english))
        });
        let english: HashMap<_, _> = spelled.collect();
        Self { table, any_word: pattern(&format!(r"(?i)\b(?:{})\b", either(english.keys()))), english }
    }

    /// Part of a pattern, which finds this word in any language.
    pub fn spellings(&self, word: &str) -> String {
        either(self.english.iter().filter(|(_, english)| **english == word).map(|(spelling, _)| spelling))
    }

    /// For a text with no names in it.
    pub fn to_english(&self, text: &str) -> String {
        let english = |found: &Captures| {
            self.english.get(&found[0].to_lowercase()).map_or(found[0].to_owned(), |word| (*word).to_owned())
        };
        self.any_word.replace_all(text, english).into_owned()
    }

    /// The reverse. An operator's own language gets the English, which is read back as it is.
    fn to_readers(&self, text: &str) -> String {
        let own = |found: &Captures| {
            let word = rows((self.table)()).find(|(english, _)| *english == &found[0]).map(|(_, word)| word);
            word.filter(|word| self.english.contains_key(&word.to_lowercase())).unwrap_or(&found[0]).to_owned()
        };
        self.any_word.replace_all(text, own).into_owned()
    }
}

/// A stored setting as the current reader would type it. Hours stay, since their picker reads the stored form.
pub fn as_typed(kind: FieldKind, stored: &str) -> String {
    let line = |line: &str| match (kind, line.split_once(": ")) {
        (FieldKind::Services, _) => match line.rsplit_once(" min, ") {
            Some((service, prices)) => format!("{service} min, {}", SERVICES.to_readers(prices)),
            None => line.to_owned(),
        },
        (FieldKind::Staff, Some((name, details))) => {
            let services = details.find("only ").map_or(details.len(), |at| at + "only".len());
            format!("{name}: {}{}", HOURS.to_readers(&details[..services]), &details[services..])
        }
        (FieldKind::DaysOff, Some((name, days))) => format!("{name}: {}", DAYS_OFF.to_readers(days)),
        (FieldKind::DaysOff, None) => DAYS_OFF.to_readers(line),
        _ => line.to_owned(),
    };
    stored.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schedule::{DaysOff, Service, Staff, WeeklyHours, write_lines};

    fn stored(kind: FieldKind, typed: &str) -> String {
        let read = match kind {
            FieldKind::Services => Service::read_all(typed).map(|all| write_lines(&all)),
            FieldKind::Staff => Staff::read_all(typed).map(|all| write_lines(&all)),
            FieldKind::DaysOff => DaysOff::read_all(typed).map(|all| write_lines(&all)),
            _ => typed.parse::<WeeklyHours>().map(|hours| hours.to_string()),
        };
        read.unwrap_or_else(|why| panic!("{typed}: {why}"))
    }

    #[test]
    fn a_dot_parts_thousands_only_for_someone_whose_language_has_a_decimal_comma() {
        for language in Language::built_in() {
            let read =
                language.during(|| Service::read_all("Implante, 90 min, 1.250 €").ok().map(|all| write_lines(&all)));
            assert_eq!(read.as_deref(), (!language.is_english()).then_some("Implante, 90 min, 1250 €"));
        }
    }

    #[test]
    fn the_day_comes_first_in_every_language_but_english() {
        for language in Language::built_in() {
            let read = language.during(|| DaysOff::read_all("3/4/2027").ok().map(|all| write_lines(&all)));
            assert_eq!(read.as_deref(), (!language.is_english()).then_some("3 Apr 2027"));
        }
    }

    #[test]
    fn each_language_is_read_and_what_a_form_shows_reads_back_the_same() {
        use FieldKind::{DaysOff, Services, Staff, WeeklyHours};
        for (kind, typed, english) in [
            (WeeklyHours, "De lunes a viernes de 9 a 14 y de 16 a 19; sábado cerrado", "Mon-Fri 9-14, 16-19"),
            (WeeklyHours, "Segunda-feira a sexta-feira das 9h às 18h; sáb 9-12", "Mon-Fri 9-18; Sat 9-12"),
            (WeeklyHours, "todos los días 10-20", "every day 10-20"),
            (WeeklyHours, "L-V 9-17; S 10-14", "Mon-Fri 9-17; Sat 10-14"),
            (
                Services,
                "Limpieza desde casa, 30 minutos, desde 45 €, señal 10 €",
                "Limpieza desde casa, 30 min, from 45 €, deposit 10 €",
            ),
            (Services, "Sinal de vida, 1 hora, R$ 150, sinal R$ 50", "Sinal de vida, 60 min, R$ 150, deposit R$ 50"),
            (Services, "Primera visita, 15 min, gratis", "Primera visita, 15 min"),
            (Staff, "Mar: Lun-Mié 9-14; solo Limpieza de Mar", "Mar: Mon-Wed 9-14; only Limpieza de Mar"),
            (DaysOff, "25 de diciembre cada año", "25 Dec every year"),
            (DaysOff, "Ana de Abril: del 3 al 7 de enero de 2028", "Ana de Abril: 3 Jan 2028 to 7 Jan 2028"),
            (DaysOff, "12 de outubro todo ano", "12 Oct every year"),
        ] {
            let saved = stored(kind, typed);
            assert_eq!(saved, stored(kind, english));
            for language in Language::built_in() {
                assert_eq!(stored(kind, &language.during(|| as_typed(kind, &saved))), saved, "{typed}");
            }
        }
    }
}
