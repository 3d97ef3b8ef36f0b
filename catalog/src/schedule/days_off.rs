//! Days with no appointments, one on each line: "25 Dec", or "Sam: 2 Aug 2027 to 13 Aug 2027".

use std::{fmt, sync::LazyLock};

use fos_language::{Language, say};
use jiff::civil::Date;
use regex::Regex;

use super::vocabulary::DAYS_OFF;
use super::{is_same_name, read_lines, read_name};
use crate::template::pattern;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// Stands in for every year, and has a 29 February.
const ANY_YEAR: i16 = 2000;

static SLASHED: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})\b"));
static ISO_DATE: LazyLock<Regex> = LazyLock::new(|| pattern(r"([0-9]{4})-([0-9]{2})-([0-9]{2})"));
static TO: LazyLock<Regex> = LazyLock::new(|| pattern(r"-+|\b(?:to|until|till)\b"));

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DaysOff {
    /// Left out, it holds for everyone.
    pub staff: Option<String>,
    first: Date,
    last: Date,
}

/// A date's day, month and year, as far as they are given.
#[derive(Clone, Copy, Default)]
struct Parts(Option<i8>, Option<i8>, Option<i16>);

impl Parts {
    fn read(text: &str) -> Option<Self> {
        let mut parts = Self::default();
        for word in text.split([' ', ',', '.']).filter(|word| !["", "of", "from", "every", "year"].contains(word)) {
            let month = (1..).zip(MONTHS).find(|(_, name)| word.len() >= 3 && name.starts_with(word));
            let is_repeated = match (month, word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<i16>()) {
                (Some((month, _)), _) => parts.1.replace(month).is_some(),
                (_, Ok(year @ 2001..=2999)) => parts.2.replace(year).is_some(),
                (_, Ok(day)) => parts.0.replace(day.try_into().ok()?).is_some(),
                _ => return None,
            };
            if is_repeated {
                return None;
            }
        }
        Some(parts)
    }

    /// What one end of a range leaves out, the other gives.
    fn date(self, other: Self) -> Option<Date> {
        Date::new(self.2.or(other.2).unwrap_or(ANY_YEAR), self.1.or(other.1)?, self.0?).ok()
    }
}

impl DaysOff {
    pub fn read_all(text: &str) -> Result<Vec<Self>, String> {
        read_lines(text, Self::read)
    }

    fn read(line: &str) -> Result<Self, String> {
        let (staff, dates) = line.split_once(':').map_or((None, line), |(name, dates)| (Some(name), dates));
        let dates = SLASHED.replace_all(dates, |found: &regex::Captures| {
            let [first, second] = [1, 2].map(|at| found[at].parse::<u8>().unwrap_or_default());
            // Only English is written with the month first, in some countries.
            match (first, second) {
                _ if first > 12 || first == second || !Language::current().is_english() => {
                    format!("{}-{second:02}-{first:02}", &found[3])
                }
                (_, 13..) => format!("{}-{first:02}-{second:02}", &found[3]),
                _ => found[0].to_owned(),
            }
        });
        let dates = &*dates;
        if dates.contains('/') {
            return Err(say!("write-the-month-as-a-word", example = say!("write-whole-days-one-date")));
        }
        let dates =
            any_ascii::any_ascii(DAYS_OFF.to_english(dates.split('(').next().unwrap_or(dates)).trim()).to_lowercase();
        let dates = ISO_DATE.replace_all(&dates, |iso: &regex::Captures| {
            let month = iso[2].parse::<usize>().ok().and_then(|month| MONTHS.get(month.checked_sub(1)?));
            format!("{} {} {}", &iso[3], month.unwrap_or(&"?"), &iso[1])
        });
        let ends: Option<Vec<Parts>> = TO.splitn(&dates, 2).map(Parts::read).collect();
        let range = ends.and_then(|ends| {
            let (first, last) = (*ends.first()?, *ends.last()?);
            let (start, end) = (first.date(last)?, last.date(first)?);
            // "24 Dec to 2 Jan 2028" begins in the year before.
            let begins_earlier = start > end && first.2.is_none() && last.2.is_some() && start.month() > end.month();
            Some((if begins_earlier { start.with().year(end.year() - 1).build().ok()? } else { start }, end))
        });
        match range.ok_or(say!("that-is-not-a-date", example = say!("write-whole-days-one-date")))? {
            (first, last) if first > last && first.year() != ANY_YEAR => {
                Err(say!("that-ends-before-it-starts").to_owned())
            }
            (first, last) => Ok(Self { staff: staff.map(read_name).transpose()?, first, last }),
        }
    }

    pub fn covers(&self, day: Date, staff: Option<&str>) -> bool {
        let is_theirs = self.staff.as_ref().is_none_or(|own| staff.is_some_and(|name| is_same_name(own, name)));
        let day = if self.first.year() == ANY_YEAR { day.with().year(ANY_YEAR).build().unwrap_or(day) } else { day };
        let (has_begun, has_not_ended) = (self.first <= day, day <= self.last);
        is_theirs && if self.first <= self.last { has_begun && has_not_ended } else { has_begun || has_not_ended }
    }
}

impl fmt::Display for DaysOff {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_yearly = self.first.year() == ANY_YEAR;
        let format = if is_yearly { "%-d %b" } else { "%-d %b %Y" };
        self.staff.iter().try_for_each(|name| write!(formatter, "{name}: "))?;
        write!(formatter, "{}", self.first.strftime(format))?;
        if self.last != self.first {
            write!(formatter, " to {}", self.last.strftime(format))?;
        }
        formatter.write_str(if is_yearly { " every year" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn days_off_are_read_as_people_type_them() {
        for (typed, read) in [
            ("25th December", "25 Dec every year"),
            ("2027-08-02 - 2027-08-13", "2 Aug 2027 to 13 Aug 2027"),
            ("Sam: 2–13 Aug 2027", "Sam: 2 Aug 2027 to 13 Aug 2027"),
            ("12 Jan 2027 (training)", "12 Jan 2027"),
            ("19/03/2027", "19 Mar 2027"),
            ("3/19/2027", "19 Mar 2027"),
            ("May 3, 2027", "3 May 2027"),
            ("24 Dec to 2 Jan 2028", "24 Dec 2027 to 2 Jan 2028"),
            ("24 Dec - 2 Jan", "24 Dec to 2 Jan every year"),
        ] {
            let days = DaysOff::read_all(typed).unwrap_or_else(|why| panic!("{typed}: {why}"));
            assert_eq!(days[0].to_string(), read);
            assert_eq!(DaysOff::read_all(read), Ok(days));
        }
        for (typed, why) in [
            ("3/4/2027", "as a word"),
            ("31 Feb", "not a date"),
            ("25 Dec, 26 Dec", "not a date"),
            ("9-2 Aug 2027", "ends before"),
        ] {
            assert!(DaysOff::read_all(typed).is_err_and(|said| said.contains(why)), "{typed}");
        }
    }

    #[test]
    fn yearly_days_off_run_over_new_year_and_a_persons_own_are_theirs_alone() {
        let days = DaysOff::read_all("24 Dec - 2 Jan\nSam: 3 May 2027").unwrap();
        let covered = [date(2031, 12, 23), date(2031, 12, 24), date(2032, 1, 2), date(2032, 1, 3)]
            .map(|day| days[0].covers(day, None));
        assert_eq!(covered, [false, true, true, false]);
        assert_eq!(
            [Some("sam"), Some("Priya"), None].map(|who| days[1].covers(date(2027, 5, 3), who)),
            [true, false, false]
        );
    }
}
