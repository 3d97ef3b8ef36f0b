//! Who can be booked, one on each line: "Sam: Mon-Wed 9-5; only Check-up + Whitening".

use std::{fmt, sync::LazyLock};

use fos_language::say;
use regex::Regex;

use super::vocabulary::HOURS;
use super::{WeeklyHours, is_same_name, read_lines, read_name, refuse_twins};
use crate::template::pattern;

static ONLY: LazyLock<Regex> = LazyLock::new(|| pattern(&format!(r"(?i)\b(?:{})\b", HOURS.spellings("only"))));

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Staff {
    pub name: String,
    /// In place of the business's.
    pub hours: Option<WeeklyHours>,
    /// Empty for all of them.
    pub services: Vec<String>,
}

impl Staff {
    pub fn read_all(text: &str) -> Result<Vec<Self>, String> {
        let staff = read_lines(text, Self::read)?;
        refuse_twins(staff.iter().map(|person| person.name.as_str())).map(|()| staff)
    }

    fn read(line: &str) -> Result<Self, String> {
        let (name, rest) = line.split_once(':').unwrap_or((line, ""));
        if [",", ";", "(", " - ", " and ", " & "].iter().any(|mark| name.contains(mark))
            || name.split(' ').any(|word| word.contains('-') && word.contains(char::is_numeric))
        {
            return Err(say!("write-one-person-on-each").to_owned());
        }
        let mut parts = ONLY.splitn(rest, 2).map(|part| part.trim_matches([' ', ';', ',']));
        let hours = parts.next().filter(|hours| !hours.is_empty()).map(str::parse).transpose()?;
        let services = parts.flat_map(|names| names.split(" + ")).map(read_name).collect::<Result<_, _>>()?;
        Ok(Self { name: read_name(name)?, hours, services })
    }

    pub fn does(&self, service: &str) -> bool {
        self.services.is_empty() || self.services.iter().any(|own| is_same_name(own, service))
    }
}

impl fmt::Display for Staff {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hours = self.hours.as_ref().map(|hours| hours.to_string().replace('\n', "; "));
        let services = (!self.services.is_empty()).then(|| format!("only {}", self.services.join(" + ")));
        match hours.into_iter().chain(services).collect::<Vec<_>>().join("; ").as_str() {
            "" => formatter.write_str(&self.name),
            details => write!(formatter, "{}: {details}", self.name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_person_may_have_hours_and_services_of_their_own() {
        let staff = Staff::read_all("Dr Ana-Maria Pop\nSam: mon-wed 9-5, sat 10-2, only Cut, wash + Colour").unwrap();
        let written = "Dr Ana-Maria Pop\nSam: Mon-Wed 09:00-17:00; Sat 10:00-14:00; only Cut, wash + Colour";
        assert_eq!(crate::schedule::write_lines(&staff), written);
        assert_eq!(Staff::read_all(written).as_ref(), Ok(&staff));
        assert_eq!([staff[0].does("Perm"), staff[1].does("Perm"), staff[1].does("colour")], [true, false, true]);
        for typed in ["Sam, Priya", "Sam Mon 9-5", "Priya and Sam", "Priya - Tue to Thu", "Priya (colour only)"] {
            assert!(Staff::read_all(typed).is_err_and(|said| said.contains("one person on each line")), "{typed}");
        }
    }
}
