//! How a simulated model reads a website: each line with a name and a price is a service.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::{Value, json};

static OFFER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?m)^(\p{L}[\p{L} -]*\p{L})[ ,:|]+(?:(\d+) min[ ,|]+)?((?:from )?\p{Sc}[\d.,]*\d)$")
        .expect("the pattern is valid")
});

/// `None` for any other prompt.
pub(crate) fn read_website(prompt: &str) -> Option<String> {
    let task = serde_json::from_str::<Value>(prompt).ok().filter(|task| task["task"] == "read website")?;
    let texts = task["pages"].as_array()?.iter().filter_map(|page| page["text"].as_str());
    let services = texts.flat_map(|text| OFFER.captures_iter(text)).map(|found| {
        let minutes = found.get(2).and_then(|minutes| minutes.as_str().parse::<u32>().ok());
        json!({ "name": found[1], "minutes": minutes, "price": found[3] })
    });
    Some(json!({ "services": services.collect::<Vec<_>>() }).to_string())
}
