//! What a page's own markup says of the business: schema.org's JSON-LD, meta tags and phone links.

use scraper::{ElementRef, Html, Selector};
use serde_json::Value;
use url::Url;

use super::details::Offer;
use super::page::tidy;

const DAYS: [(&str, &str); 7] =
    [("Mo", "Mon"), ("Tu", "Tue"), ("We", "Wed"), ("Th", "Thu"), ("Fr", "Fri"), ("Sa", "Sat"), ("Su", "Sun")];

/// Each name's candidates, the most trusted first. None has been checked.
#[derive(Default)]
pub(super) struct Markup {
    pub values: Vec<(&'static str, String)>,
    /// From the title, and the like.
    pub guesses: Vec<(&'static str, String)>,
    pub offers: Vec<Offer>,
    pub logos: Vec<Url>,
    pub emails: Vec<String>,
}

pub(super) fn select<'a>(document: &'a Html, selector: &str) -> Vec<ElementRef<'a>> {
    Selector::parse(selector).map(|selector| document.select(&selector).collect()).unwrap_or_default()
}

pub(super) fn attribute(document: &Html, selector: &str, name: &str) -> Option<String> {
    select(document, selector).first()?.attr(name).map(tidy)
}

impl Markup {
    pub fn of(document: &Html, base: &Url, title: &str) -> Self {
        let scripts = select(document, r#"script[type="application/ld+json"]"#);
        let data: Vec<Value> =
            scripts.iter().filter_map(|script| serde_json::from_str(&script.text().collect::<String>()).ok()).collect();
        let (mut things, mut markup, mut logos) = (Vec::new(), Self::default(), Vec::new());
        data.iter().for_each(|value| collect(value, &mut things));
        let is_business = |thing: &&&Value| {
            ["telephone", "address", "openingHours", "openingHoursSpecification", "logo"]
                .iter()
                .any(|key| thing.get(key).is_some())
        };
        for business in things.iter().filter(is_business).filter(|thing| thing["@type"] != "Person") {
            let country = &business["address"]["addressCountry"];
            markup.add("name", words(&business["name"]));
            markup.add("phone", words(&business["telephone"]));
            markup.emails.extend(words(&business["email"]));
            markup.add("hours", hours(business));
            markup.add("country", words(country).or(words(&country["name"])));
            markup.add("currency", words(&business["currenciesAccepted"]));
            logos.extend(words(&business["logo"]).or(words(&business["logo"]["url"])));
        }
        for thing in &things {
            let offer = if thing.get("offers").is_some() {
                each(&thing["offers"]).first().copied().unwrap_or(thing)
            } else {
                thing
            };
            let priced = if offer.get("priceSpecification").is_some() { &offer["priceSpecification"] } else { offer };
            let name = words(&thing["itemOffered"]["name"]).or(words(&thing["name"]));
            if let Some((name, amount)) = name.zip(words(&priced["price"])) {
                let currency = words(&priced["priceCurrency"]);
                markup.offers.push(Offer {
                    name,
                    minutes: None,
                    price: Some(format!("{amount} {}", currency.as_deref().unwrap_or_default())),
                });
                markup.add("currency", currency);
            }
        }

        let meta =
            |name: &str| attribute(document, &format!(r#"meta[name="{name}"], meta[property="{name}"]"#), "content");
        markup.emails.extend(
            select(document, r#"a[href^="mailto:"]"#).iter().filter_map(|link| Some(link.attr("href")?.to_owned())),
        );
        let language = attribute(document, "html[lang]", "lang");
        markup.add("name", meta("og:site_name"));
        markup.add(
            "colour",
            meta("theme-color").filter(|colour| !["#fff", "#ffffff"].contains(&&*colour.to_lowercase())),
        );
        markup.add(
            "phone",
            attribute(document, r#"a[href^="tel:"]"#, "href")
                .map(|link| link[4..].replace("%20", " ").replace("%2B", "+")),
        );
        markup.add(
            "language",
            language.as_ref().map(|tag| if tag.starts_with("en") { "en".to_owned() } else { tag.clone() }),
        );
        let ending = base
            .domain()
            .and_then(|domain| domain.rsplit('.').next())
            .filter(|end| end.len() == 2 && !["io", "ai", "co", "me", "tv"].contains(end));
        // Site builders say en-US of every site.
        let region = language.as_deref().filter(|tag| *tag != "en-US").and_then(|tag| Some(tag.split_once('-')?.1));
        markup.guesses.extend(ending.into_iter().chain(region).map(|country| ("country", country.to_owned())));
        let parts = title.split(['|', '–', '—', '·']).flat_map(|part| part.split(" - ")).map(str::trim);
        markup.guesses.extend(
            parts
                .filter(|part| !["home", "welcome"].contains(&&*part.to_lowercase()))
                .take(1)
                .map(|name| ("name", name.to_owned())),
        );
        logos.extend(attribute(document, r#"img[src*="logo" i], img[class*="logo" i], img[alt*="logo" i]"#, "src"));
        logos.extend(attribute(document, r#"link[rel="apple-touch-icon"], link[rel~="icon"][href$=".png"]"#, "href"));
        Self { logos: logos.iter().filter_map(|logo| base.join(logo).ok()).collect(), ..markup }
    }

    fn add(&mut self, name: &'static str, value: Option<String>) {
        self.values.extend(value.map(|value| (name, value)));
    }
}

/// Every object, however it is nested. JSON's parser has bounded the depth.
fn collect<'a>(value: &'a Value, all: &mut Vec<&'a Value>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| collect(item, all)),
        Value::Object(entries) => {
            all.push(value);
            entries.values().for_each(|inner| collect(inner, all));
        }
        _ => {}
    }
}

/// schema.org allows one value wherever it allows a list.
fn each(value: &Value) -> Vec<&Value> {
    value
        .as_array()
        .map_or_else(|| Vec::from_iter(Some(value).filter(|value| !value.is_null())), |items| items.iter().collect())
}

fn words(value: &Value) -> Option<String> {
    match each(value).first()? {
        Value::String(text) => Some(tidy(text)).filter(|text| !text.is_empty()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// As a person would type them. `openingHours` has days of two letters, as in "Mo-Fr 09:00-17:00".
fn hours(business: &Value) -> Option<String> {
    let spelt = |rule: String| {
        let pieces = rule.split_inclusive(|c: char| !c.is_alphabetic()).map(|piece| {
            let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
            DAYS.iter()
                .find(|(short, _)| *short == word)
                .map_or(piece.to_owned(), |(_, day)| piece.replacen(word, day, 1))
        });
        pieces.collect::<String>()
    };
    let specified = each(&business["openingHoursSpecification"])
        .into_iter()
        .filter(|rule| rule.get("validFrom").is_none())
        .filter_map(|rule| {
            let days = each(&rule["dayOfWeek"])
                .into_iter()
                .filter_map(|day| Some(day.as_str()?.rsplit('/').next()?.to_owned()));
            let days: Vec<_> = days.filter(|day| day.ends_with("day") && day != "PublicHolidays").collect();
            let [opens, closes] = ["opens", "closes"].map(|key| Some(rule[key].as_str()?.get(..5)?.to_owned()));
            // The same time twice means closed.
            (!days.is_empty() && opens != closes).then_some(format!("{} {}-{}", days.join(", "), opens?, closes?))
        });
    let rules: Vec<_> =
        each(&business["openingHours"]).into_iter().filter_map(words).map(spelt).chain(specified).collect();
    (!rules.is_empty()).then(|| rules.join("; "))
}
