//! Weekly hours, such as "Mon-Fri 9-12, 1-5; Sat 10am-2pm".

use std::{fmt, str::FromStr, sync::LazyLock};

use fos_language::{Language, say};
use jiff::{Span, Timestamp, civil::Date, tz::TimeZone};
use regex::Regex;

use super::vocabulary::HOURS;
use crate::{template::pattern, typed};

const DAY: u32 = 24 * 60;
const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let day = r"(?:mon|tues?|weds?|wednes|thu|thurs?|fri|sat|satur|sun)(?:days?)?\b\.?";
    let time = r"(?:noon|midday|midnight|[0-9]{1,2}(?:[:.h]?[0-9]{2})?(?:\s*[ap]\.?m\b\.?|h\b)?)";
    let to = r"\s*(?:-+|to|till|until|through|thru)\s*";
    pattern(&format!(
        r"(?<always>24/7)|(?<all_day>24\s*h(?:ou)?rs?\b|all day)|(?<opens>{time}){to}(?<closes>{time})|(?<first>{day})(?:{to}(?<last>{day}))?|(?<word>every\s*day|\w+)"
    ))
});

/// Minutes after midnight. An end may lie in the next day.
type Opening = (u32, u32);

/// From Monday to Sunday, each day's openings in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WeeklyHours([Vec<Opening>; 7]);

/// Some days, and what was said of them.
#[derive(Default)]
struct Rule {
    days: Vec<usize>,
    open: Vec<Opening>,
    breaks: Vec<Opening>,
    is_closed: bool,
}

impl Rule {
    fn has_times(&self) -> bool {
        self.is_closed || !self.open.is_empty() || !self.breaks.is_empty()
    }
}

enum Token {
    Days(Vec<usize>),
    Times(String, String),
    Closed,
    Break,
}

impl WeeklyHours {
    /// The openings that begin on `day`, as instants. One that spans a change of the clocks is an hour off its length.
    pub fn on(&self, day: Date, zone: &TimeZone) -> Vec<(Timestamp, Timestamp)> {
        let at =
            |minutes: u32| zone.to_timestamp(day.at(0, 0, 0, 0).checked_add(Span::new().minutes(minutes)).ok()?).ok();
        let openings = &self.0[usize::from(day.weekday().to_monday_zero_offset().unsigned_abs())];
        openings.iter().filter_map(|(opens, closes)| at(*opens).zip(at(*closes))).collect()
    }

    /// `now` while it is open, and else when it next opens.
    pub fn next_open(&self, now: Timestamp, zone: &TimeZone) -> Option<Timestamp> {
        self.next_opening(now, zone).map(|(opens, _)| opens)
    }

    /// As [`WeeklyHours::next_open`], with when it closes again.
    pub fn next_opening(&self, now: Timestamp, zone: &TimeZone) -> Option<(Timestamp, Timestamp)> {
        let days = zone.to_datetime(now).date().yesterday().ok()?.series(Span::new().days(1)).take(9);
        days.flat_map(|day| self.on(day, zone))
            .find(|(_, closes)| now < *closes)
            .map(|(opens, closes)| (opens.max(now), closes))
    }

    fn apply(&mut self, rule: &Rule) {
        for day in &rule.days {
            let openings = &mut self.0[*day];
            // "Mon-Fri 9-5, Wed 9-1" makes an exception of Wednesday.
            let meets = |new: &Opening| openings.iter().any(|old| new.0 < old.1 && old.0 < new.1);
            if rule.is_closed || rule.open.iter().any(meets) {
                openings.clear();
            }
            openings.extend(&rule.open);
            for (from, until) in &rule.breaks {
                let around = |(opens, closes): &Opening| [(*opens, *from.min(closes)), (*until.max(opens), *closes)];
                *openings = openings.iter().flat_map(around).filter(|(opens, closes)| opens < closes).collect();
            }
            openings.sort_unstable();
            openings.dedup_by(|next, kept| {
                let joins = next.0 <= kept.1;
                kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
                joins
            });
        }
    }
}

fn tokens(line: &str) -> Result<Vec<Token>, String> {
    let day = |name: &str| DAYS.iter().position(|day| name.starts_with(&day.to_lowercase())).unwrap_or_default();
    let all_day = || Token::Times("00:00".to_owned(), "24:00".to_owned());
    let mut tokens = Vec::new();
    for found in TOKEN.captures_iter(line) {
        let part = |name| found.name(name).map(|part| part.as_str());
        if let Some((opens, closes)) = part("opens").zip(part("closes")) {
            tokens.push(Token::Times(opens.to_owned(), closes.to_owned()));
        } else if let Some(first) = part("first").map(day) {
            let count = (part("last").map_or(first, day) + 7 - first) % 7;
            tokens.push(Token::Days((first..=first + count).map(|day| day % 7).collect()));
        } else if part("always").is_some() {
            tokens.extend([Token::Days((0..7).collect()), all_day()]);
        } else {
            tokens.push(match part("word").unwrap_or_default() {
                "" => all_day(),
                "weekday" | "weekdays" => Token::Days((0..5).collect()),
                "weekend" | "weekends" => Token::Days(vec![5, 6]),
                word if word == "daily" || word.starts_with("every") && word.ends_with("day") => {
                    Token::Days((0..7).collect())
                }
                "closed" | "off" => Token::Closed,
                "lunch" | "break" => Token::Break,
                "and" | "from" | "on" | "for" | "open" | "with" | "a" | "except" => continue,
                word => {
                    return Err(say!(
                        "was-not-understood",
                        typed = word.chars().take(20).collect::<String>(),
                        example = say!("write-hours-like-this-mon")
                    ));
                }
            });
        }
    }
    Ok(tokens)
}

/// A bare hour is taken for the afternoon where the morning makes no sense: "9-5", "2-6", or "7-9" after "9-1".
fn opening(opens: &str, closes: &str, after: u32) -> Result<Opening, String> {
    let minutes = |typed: &str| -> Result<u32, String> {
        let time = typed::time_of_day(typed).map_err(|_| say!("is-not-a-time-of-day", typed))?;
        Ok(time.split(':').fold(0, |sum, part| sum * 60 + part.parse::<u32>().unwrap_or_default()))
    };
    let is_bare = |typed: &str| !typed.starts_with('0') && !typed.contains(char::is_alphabetic);
    let (mut start, mut end) = (minutes(opens)?, minutes(closes)?);
    let is_before_evening = closes.contains('p') && start + DAY / 2 < end;
    if is_bare(opens)
        && start < DAY / 2
        && (start < 6 * 60 && !closes.contains('a') || start < after || is_before_evening)
    {
        start += DAY / 2;
    }
    if end == DAY - 1 {
        end = DAY;
    } else if is_bare(closes) && end <= start && start < end + DAY / 2 && end <= DAY / 2 {
        end += DAY / 2;
    } else if end <= start {
        end += DAY;
    }
    // Longer than any night shift, so most likely the two are swapped.
    if end > DAY && end - start > 14 * 60 {
        return Err(say!("ends-before-it-starts", opens, closes));
    }
    Ok((start, end))
}

/// Each line or part between semicolons names its days first, or its times first.
fn rules(line: &str) -> Result<Vec<Rule>, String> {
    let tokens = tokens(line)?;
    let has_days_first = matches!(tokens.first(), Some(Token::Days(_)));
    let (mut rules, mut rule, mut is_break) = (Vec::new(), Rule::default(), false);
    for (at, token) in tokens.iter().enumerate() {
        let rest = &tokens[at + 1..];
        let is_whole = !rule.days.is_empty() && rule.has_times();
        let begins_rule = match token {
            // In "closed Sat and Sun", the days go on after the word.
            Token::Days(_) => {
                has_days_first && !(rule.is_closed && rest.iter().all(|next| matches!(next, Token::Days(_))))
            }
            // "closed for lunch 12-1" closes no day.
            Token::Closed if matches!(rest.first(), Some(Token::Break | Token::Times(..))) && !rule.open.is_empty() => {
                is_break = true;
                continue;
            }
            Token::Closed => true,
            Token::Times(..) => !has_days_first && !is_break,
            Token::Break => false,
        };
        if is_whole && begins_rule {
            rules.push(std::mem::take(&mut rule));
        }
        match token {
            Token::Days(days) => rule.days.extend(days),
            Token::Closed => rule.is_closed = true,
            Token::Break => is_break = true,
            Token::Times(opens, closes) if std::mem::take(&mut is_break) => {
                rule.breaks.push(opening(opens, closes, 0)?)
            }
            Token::Times(opens, closes) => {
                let after = rule.open.last().map_or(0, |last| last.1);
                rule.open.push(opening(opens, closes, after)?);
            }
        }
    }
    rules.extend((!rule.days.is_empty() || rule.has_times()).then_some(rule));
    Ok(rules)
}

impl FromStr for WeeklyHours {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        // English comes first, since its "9 a.m." has a word of other languages in it.
        Self::read(typed).or_else(|why| {
            Self::read(&HOURS.to_english(typed))
                .map_err(|other| if Language::current().is_english() { why } else { other })
        })
    }
}

impl WeeklyHours {
    fn read(typed: &str) -> Result<Self, String> {
        let mut hours = Self::default();
        for line in any_ascii::any_ascii(&typed.replace(['\r', '\n'], ";")).to_lowercase().split(';') {
            for mut rule in rules(line)? {
                if rule.days.is_empty() && rule.open.is_empty() && !rule.is_closed {
                    rule.days = (0..7).collect();
                }
                rule.is_closed |= !rule.has_times() && line.contains("except");
                if rule.days.is_empty() || !rule.has_times() {
                    return Err(say!("give-both-the-days-and-their", example = say!("write-hours-like-this-mon")));
                }
                hours.apply(&rule);
            }
        }
        if hours == Self::default() {
            Err(say!("no-day-is-open", example = say!("write-hours-like-this-mon")))
        } else {
            Ok(hours)
        }
    }
}

/// A line for each run of days that have the same hours.
impl fmt::Display for WeeklyHours {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = |minutes: u32| {
            format!("{:02}:{:02}", if minutes > DAY { minutes - DAY } else { minutes } / 60, minutes % 60)
        };
        let days: Vec<_> = DAYS.iter().zip(&self.0).collect();
        let line = |run: &[(&&str, &Vec<Opening>)]| {
            let names = match run {
                [(first, _), .., (last, _)] => format!("{first}-{last}"),
                _ => run[0].0.to_string(),
            };
            let times: Vec<_> =
                run[0].1.iter().map(|(opens, closes)| format!("{}-{}", time(*opens), time(*closes))).collect();
            format!("{names} {}", times.join(", "))
        };
        let runs = days.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1.is_empty());
        formatter.write_str(&runs.map(line).collect::<Vec<_>>().join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hours_are_read_as_people_type_them() {
        for (typed, read) in [
            ("Mon-Fri 9-5", "Mon-Fri 09:00-17:00"),
            (
                "Monday to Friday: 9am – 5.30pm\r\nSaturday 10-2\r\nSunday closed",
                "Mon-Fri 09:00-17:30\nSat 10:00-14:00",
            ),
            ("weekdays 9-12, 1-5", "Mon-Fri 09:00-12:00, 13:00-17:00"),
            ("Mon-Fri 9-5, closed for lunch 12:30-1:30", "Mon-Fri 09:00-12:30, 13:30-17:00"),
            ("Mon-Tue 9-5; lunch 1-2", "Mon-Tue 09:00-13:00, 14:00-17:00"),
            ("Mon-Fri 9-5, Wed 9-1", "Mon-Tue 09:00-17:00\nWed 09:00-13:00\nThu-Fri 09:00-17:00"),
            ("9-5 Mon, Wed & Thurs, 10-12 Sat", "Mon 09:00-17:00\nWed-Thu 09:00-17:00\nSat 10:00-12:00"),
            ("daily 8-8, closed Sat and Sun", "Mon-Fri 08:00-20:00"),
            ("Sun closed, Mon 2-6, Tue 6-9pm", "Mon 14:00-18:00\nTue 18:00-21:00"),
            ("Sat-Mon 8pm-2am", "Mon 20:00-02:00\nSat-Sun 20:00-02:00"),
            ("Mon 9-1, 7-9", "Mon 09:00-13:00, 19:00-21:00"),
            ("Sun 00:00-04:00; Mon 18:00-midnight", "Mon 18:00-24:00\nSun 00:00-04:00"),
            ("Mon-Thu 9-6 except Wed", "Mon-Tue 09:00-18:00\nThu 09:00-18:00"),
            ("24/7", "Mon-Sun 00:00-24:00"),
        ] {
            let hours: WeeklyHours = typed.parse().unwrap_or_else(|why| panic!("{typed}: {why}"));
            assert_eq!(hours.to_string(), read, "{typed}");
            assert_eq!(read.parse(), Ok(hours), "{read}");
        }
    }

    #[test]
    fn what_cannot_be_read_is_named() {
        for (typed, why) in [
            ("Mon-Fri by appointment", "“by” was not understood"),
            ("9-5", "Give both the days and their times"),
            ("Mon-Fri", "Give both the days and their times"),
            ("Mon 17:00-09:00", "ends before it starts"),
            ("Mon 9-77", "“77” is not a time of day"),
            ("Mon closed", "No day is open"),
        ] {
            assert!(typed.parse::<WeeklyHours>().is_err_and(|said| said.contains(why)), "{typed}");
        }
    }
}
