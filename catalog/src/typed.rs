//! Time zones, times of day, lengths of time, countries and colours, read as people type them.

use std::sync::LazyLock;

use fos_language::say;
use jiff::tz::{self, TimeZone};
use regex::Regex;

const MINUTES_IN_A_DAY: u32 = 24 * 60;

/// The database has "EST" too, but without the summer time that people who type it keep.
const ZONE_NAMES: [(&str, &[&str]); 5] = [
    ("America/New_York", &["est", "edt", "et", "eastern"]),
    ("America/Chicago", &["cdt", "ct", "central"]),
    ("America/Denver", &["mdt", "mt", "mountain"]),
    ("America/Los_Angeles", &["pst", "pdt", "pt", "pacific"]),
    ("Europe/London", &["bst", "uk", "british"]),
];

const COUNTRY_NAMES: [(&str, &[&str]); 24] = [
    ("GB", &["uk", "britain", "greatbritain", "england", "scotland", "wales", "northernireland", "reinounido"]),
    ("AE", &["uae"]),
    ("AT", &["osterreich"]),
    ("BE", &["belgie", "belgique", "belgica"]),
    ("BR", &["brasil"]),
    ("CH", &["schweiz", "suisse", "svizzera", "suiza", "suica"]),
    ("DE", &["deutschland", "alemania", "alemanha"]),
    ("DK", &["danmark"]),
    ("DO", &["republicadominicana"]),
    ("EC", &["equador"]),
    ("ES", &["espana", "espanha"]),
    ("FI", &["suomi"]),
    ("FR", &["francia", "franca"]),
    ("IE", &["irlanda"]),
    ("IT", &["italia"]),
    ("MA", &["marruecos", "marrocos"]),
    ("MZ", &["mocambique"]),
    ("NL", &["nederland", "holland", "paisesbajos", "paisesbaixos"]),
    ("NO", &["norge"]),
    ("PL", &["polska"]),
    ("PY", &["paraguai"]),
    ("SE", &["sverige"]),
    ("US", &["estadosunidos", "eeuu", "eua"]),
    ("UY", &["uruguai"]),
];

static TIME_OF_DAY: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^([0-9]{1,2})(?:[:.h]?([0-9]{2})(?::00)?)?(?:([ap])\.?(?:m\.?)?|h|hrs)?$"));
static LENGTH: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(?:([0-9]{1,2}(?:[.,][0-9]{1,2})?)(?:hours?|hrs?|h|:)(?:and)?)?(?:([0-9]{1,4})(?:minutes?|mins?|m)?)?$")
});

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// In lower-case ASCII, with the words joined by `glue`.
fn plain(typed: &str, glue: &str) -> String {
    any_ascii::any_ascii(typed).to_lowercase().split_whitespace().collect::<Vec<_>>().join(glue)
}

fn named<'a>(table: &[(&'a str, &[&str])], name: &str) -> Option<&'a str> {
    table.iter().find(|(_, names)| names.contains(&name)).map(|(value, _)| *value)
}

/// The IANA name for `Europe/London`, `london` or `Eastern Time`.
pub fn time_zone(typed: &str) -> Result<String, String> {
    let name = plain(typed, "_").replace("_/_", "/");
    let name =
        ["_standard_time", "_daylight_time", "_time"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(&name);
    let exact = TimeZone::get(named(&ZONE_NAMES, name).unwrap_or(name)).ok();
    if let Some(found) = exact.as_ref().and_then(TimeZone::iana_name) {
        return Ok(found.to_owned());
    }
    // `Etc/GMT+1` is an hour behind Greenwich, the opposite of what "GMT+1" means.
    let zones = tz::db().available().map(|zone| zone.to_string()).filter(|zone| !zone.starts_with("Etc/"));
    let ending = format!("/{name}");
    // A city that is listed twice is one zone under an old and a new name.
    let city = zones.filter(|zone| zone.to_lowercase().ends_with(&ending)).max_by_key(String::len);
    city.ok_or_else(|| say!("enter-a-time-zone-or-its-main").to_owned())
}

/// `HH:MM` for `9`, `9.30`, `9am`, `5:30 p.m.`, `17h30` or `noon`.
pub fn time_of_day(typed: &str) -> Result<String, String> {
    let read = |text: &str| {
        let found = TIME_OF_DAY.captures(text)?;
        let hour: u32 = found[1].parse().ok()?;
        let minute: u32 = found.get(2).map_or(Some(0), |minute| minute.as_str().parse().ok())?;
        match (found.get(3).map(|half| half.as_str()), hour) {
            _ if minute > 59 => None,
            (None, 24) if minute == 0 => Some((23, 59)),
            (None, ..24) | (Some("p"), 12..24) => Some((hour, minute)),
            (Some("a"), 1..=12) => Some((hour % 12, minute)),
            (Some("p"), 1..12) => Some((hour + 12, minute)),
            _ => None,
        }
    };
    let time = match plain(typed, "").as_str() {
        "noon" | "midday" | "12noon" => Some((12, 0)),
        "midnight" => Some((0, 0)),
        text => read(text),
    };
    let (hour, minute) = time.ok_or(say!("enter-a-time-of-day"))?;
    Ok(format!("{hour:02}:{minute:02}"))
}

/// The minutes in `45`, `45 min`, `1h30`, `1:30` or `1.5 hours`, from one to a day's.
pub fn minutes(typed: &str) -> Result<u32, String> {
    let text = plain(typed, "");
    let total = LENGTH.captures(text.strip_suffix(".0").unwrap_or(&text)).and_then(|found| {
        let part = |at| found.get(at).map_or(Some(0.0), |part| part.as_str().replace(',', ".").parse::<f64>().ok());
        Some(part(1)? * 60.0 + part(2)?)
    });
    let total = total.map(|total| total.round() as u32).filter(|total| (1..=MINUTES_IN_A_DAY).contains(total));
    total.ok_or_else(|| say!("enter-a-length-from-1").to_owned())
}

/// The ISO 3166 code for `gb`, `UK`, `U.S.A.` or `New Zealand`.
pub fn country(typed: &str) -> Result<String, String> {
    let name = plain(typed, "").replace(|c: char| !c.is_ascii_alphabetic(), "");
    let listed = [name.clone(), format!("the{name}")].iter().find_map(|name| name.parse::<celes::Country>().ok());
    let code = named(&COUNTRY_NAMES, &name).or(listed.map(|country| country.alpha2));
    code.map(str::to_owned).ok_or_else(|| say!("enter-a-countrys-english-name").to_owned())
}

/// `#rrggbb`, for three or six hex digits or a common colour's name.
pub fn colour(typed: &str) -> Result<String, String> {
    let digits = typed.trim_start_matches('#').to_lowercase();
    let digits = match digits.as_str() {
        "black" | "negro" | "preto" => "1f2328",
        "blue" | "azul" => "1d4ed8",
        "green" | "verde" => "15803d",
        "grey" | "gray" | "gris" | "cinza" => "4b5563",
        "navy" => "1e3a8a",
        "orange" | "naranja" | "laranja" => "c2410c",
        "pink" | "rosa" => "be185d",
        "purple" | "morado" | "roxo" => "6d28d9",
        "red" | "rojo" | "vermelho" => "b91c1c",
        "teal" | "turquesa" => "0d6b70",
        "yellow" | "amarillo" | "amarelo" => "facc15",
        digits => digits,
    };
    match digits.len() {
        3 | 6 if digits.chars().all(|c| c.is_ascii_hexdigit()) => {
            Ok(['#'].into_iter().chain(digits.chars().flat_map(|c| std::iter::repeat_n(c, 6 / digits.len()))).collect())
        }
        _ => Err(say!("enter-a-colour-such-as").to_owned()),
    }
}
