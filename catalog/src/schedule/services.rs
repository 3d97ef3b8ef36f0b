//! What can be booked, one on each line: "Check-up, 30 min, £45, deposit £10".

use std::{fmt, sync::LazyLock};

use fos_language::Language;
use fos_language::say;
use regex::Regex;

use super::vocabulary::SERVICES;
use super::{read_lines, read_name, refuse_twins};
use crate::{currency, normalise_amount, template::pattern, typed};

const FROM: &str = "from ";
const GAPS: [char; 9] = [' ', ',', ';', ':', '-', '–', '|', '(', ')'];

static LENGTH: LazyLock<Regex> = LazyLock::new(|| {
    let (minutes, hours) =
        (format!(r"(?:minutes?|mins?|m|{})\b", SERVICES.spellings("min")), SERVICES.spellings("hours"));
    pattern(&format!(
        r"(?i)\b[0-9]+(?:[.,][0-9]+)?\s*(?:{hours}|hour|hrs?|h)(?:\s*[0-9]+\s*{minutes}|[0-9]{{2}}\b|\b)|\b[0-9]+\s*{minutes}"
    ))
});
static DEPOSIT: LazyLock<Regex> = LazyLock::new(|| {
    let price = r"(?:[A-Z]{3} |[^\s,(]*\p{Sc} )?[^\s,(]*[0-9](?:[0-9.,]*[0-9])?(?: ?(?:\p{Sc}|[A-Z]{3}\b))?";
    pattern(&format!(r"\b(?i:deposit(?: of)?):? ({price})|({price}) (?i:deposit)\b"))
});
static DECIMAL_COMMA: LazyLock<Regex> = LazyLock::new(|| pattern(r"^([0-9]+),([0-9]{2})$"));
/// A price that was written before the length.
static LAST_PRICE: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?:\p{Sc} ?[0-9][0-9.,]*|[0-9][0-9.,]* ?\p{Sc})$"));

/// An amount as it was typed. With no sign, or one that several currencies share, it is in the business's currency.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Price(String);

impl Price {
    fn read(typed: &str) -> Result<Option<Self>, String> {
        static GROUPED: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b[1-9][0-9]{0,2}(\.[0-9]{3})+\b"));
        let mut price = Self(typed.trim_matches(GAPS).to_owned());
        // Stored without its dots, "1.250 €" reads the same to everyone.
        if GROUPED.is_match(&price.0) && Language::current().has_decimal_comma() {
            price.0 = GROUPED.replace(&price.0, |digits: &regex::Captures| digits[0].replace('.', "")).into_owned();
        }
        if price.0.is_empty()
            || price.0.eq_ignore_ascii_case("free")
            || price.0.trim_matches(|c: char| !matches!(c, '1'..='9') && !c.is_alphabetic()).is_empty()
        {
            return Ok(None);
        }
        if price.0.contains('%') {
            return Err(say!("give-a-deposit-as-an-amount").to_owned());
        }
        match ["USD", "JPY", "SEK", "KWD"].iter().any(|usual| price.in_money(Some(usual)).is_some()) {
            true => Ok(Some(price)),
            false => Err(say!(
                "is-not-a-price",
                typed = price.0.chars().take(30).collect::<String>(),
                example = say!("write-a-service-like-this-check")
            )),
        }
    }

    /// As in "from £85".
    pub fn is_lowest(&self) -> bool {
        self.0.get(..FROM.len()).is_some_and(|start| start.eq_ignore_ascii_case(FROM))
    }

    /// The decimal amount and the currency's code, if that is known.
    pub fn in_money(&self, usual: Option<&str>) -> Option<(String, String)> {
        let (bare, currency) =
            currency::read_price(&self.0[if self.is_lowest() { FROM.len() } else { 0 }..], "", usual).ok()?;
        let currency = currency?;
        let bare = &*DECIMAL_COMMA.replace(bare, "$1.$2");
        // "1,250" is thousands, unless the currency has three decimals.
        let amount = normalise_amount(bare, &currency).or_else(|_| normalise_amount(&format!("{bare}."), &currency));
        Some((amount.ok()?, currency))
    }
}

impl fmt::Display for Price {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Service {
    pub name: String,
    pub minutes: u32,
    pub price: Option<Price>,
    pub deposit: Option<Price>,
}

impl Service {
    pub fn read_all(text: &str) -> Result<Vec<Self>, String> {
        let services = read_lines(text, Self::read)?;
        refuse_twins(services.iter().map(|service| service.name.as_str())).map(|()| services)
    }

    fn read(line: &str) -> Result<Self, String> {
        let length = LENGTH
            .find_iter(line)
            .last()
            .ok_or(say!("say-how-long-it-takes", example = say!("write-a-service-like-this-check")))?;
        let (before, after) =
            (line[..length.start()].trim_end_matches(GAPS), &SERVICES.to_english(&line[length.end()..]));
        if LENGTH.find_iter(before).any(|other| other.start() > 0 && before[other.end()..].contains([',', ';'])) {
            return Err(say!("write-one-service-on-each").to_owned());
        }
        let deposit = DEPOSIT.captures(after).and_then(|found| found.get(1).or(found.get(2)));
        let after = DEPOSIT.replace(after, "");
        let (name, price) = match LAST_PRICE.find(before).filter(|_| after.trim_matches(GAPS).is_empty()) {
            Some(price) => (&before[..price.start()], price.as_str()),
            None => (before, &*after),
        };
        let service = Self {
            name: read_name(name)?,
            minutes: typed::minutes(&SERVICES.to_english(length.as_str()))?,
            price: Price::read(price)?,
            deposit: Price::read(deposit.map_or("", |deposit| deposit.as_str()))?,
        };
        let amount = |price: &Option<Price>| price.as_ref()?.in_money(Some("USD"))?.0.parse::<f64>().ok();
        match amount(&service.price).zip(amount(&service.deposit)) {
            Some((price, deposit)) if deposit > price => Err(say!("the-deposit-is-more-than").to_owned()),
            _ => Ok(service),
        }
    }
}

impl fmt::Display for Service {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}, {} min", self.name, self.minutes)?;
        self.price.iter().try_for_each(|price| write!(formatter, ", {price}"))?;
        self.deposit.iter().try_for_each(|deposit| write!(formatter, ", deposit {deposit}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn services_are_read_as_people_type_them() {
        for (typed, read) in [
            ("Check-up, 30 min, £45, deposit £10", "Check-up, 30 min, £45, deposit £10"),
            ("- Cut, wash and dry 1h30 $60 ($15 deposit)", "Cut, wash and dry, 90 min, $60, deposit $15"),
            ("Implant\t2 hours\t£1,250", "Implant, 120 min, £1,250"),
            ("Limpieza 45,50 € 45min", "Limpieza, 45 min, 45,50 €"),
            ("1 hour massage, 60 minutes, 70 EUR, Deposit: 20 EUR", "1 hour massage, 60 min, 70 EUR, deposit 20 EUR"),
            ("First talk (15 mins), free", "First talk, 15 min"),
            ("Colour, 90 min, from £85", "Colour, 90 min, from £85"),
            ("Quote, 20 min, £0", "Quote, 20 min"),
        ] {
            let services = Service::read_all(typed).unwrap_or_else(|why| panic!("{typed}: {why}"));
            assert_eq!(services[0].to_string(), read);
            assert_eq!(Service::read_all(read), Ok(services));
        }
        assert_eq!(Price("£1,250".into()).in_money(None), Some(("1250.00".into(), "GBP".into())));
        assert_eq!(Price("45,50 €".into()).in_money(None), Some(("45.50".into(), "EUR".into())));
        assert_eq!(Price("$15".into()).in_money(Some("CAD")), Some(("15.00".into(), "CAD".into())));
    }

    #[test]
    fn what_cannot_be_read_is_named_with_its_line() {
        for (typed, why) in [
            ("Cut, 30 min\n\nColour, £80", "Line 3: Say how long it takes"),
            ("Cut 30 min £20, Colour 90 min £60", "one service on each line"),
            ("Cut, 30 min, £20, deposit £50", "more than the price"),
            ("Cut, 30 min, £20, deposit 50%", "as an amount"),
            ("30 min", "Begin with a name"),
            ("Cut, 0 min", "Enter a length"),
            ("Cut, 30 min, ask us", "“ask us” is not a price"),
            ("Cut, 30 min\ncut, 1h", "“cut” is there twice"),
        ] {
            assert!(Service::read_all(typed).is_err_and(|said| said.contains(why)), "{typed}");
        }
    }
}
