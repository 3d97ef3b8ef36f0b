//! The settings of what a business shows on its own website.

use fos_language::say;
use url::{Host, Url};

/// They all go into one header.
const MOST_SITES: usize = 20;
const LONGEST_HOST: usize = 120;

/// Origins, one on each line. `Example.com/contact` gives `https://example.com`.
pub(super) fn sites(typed: &str) -> Result<String, String> {
    let mut origins = Vec::new();
    for site in typed.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';')).filter(|site| !site.is_empty()) {
        let origin = origin(site).map_err(|why| format!("“{}” {why}", site.chars().take(60).collect::<String>()))?;
        if !origins.contains(&origin) {
            origins.push(origin);
        }
    }
    if origins.len() > MOST_SITES { Err(say!("list-at-most-sites", most = MOST_SITES)) } else { Ok(origins.join("\n")) }
}

fn origin(typed: &str) -> Result<String, &'static str> {
    if typed.contains('*') {
        return Err(say!("has-a-wildcard-list-each"));
    }
    let parse = |address: &str| Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let mut url = parse(&if typed.contains("://") { typed.to_owned() } else { format!("https://{typed}") });
    let is_local = url.as_ref().is_some_and(|url| match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        host => host.is_some_and(|name| name.to_string().rsplit('.').next() == Some("localhost")),
    });
    if is_local && !typed.contains("://") {
        url = parse(&format!("http://{typed}"));
    }
    // A URL's host may hold characters that would mean something else in a content policy.
    let is_plain = |host: &str| {
        host.len() <= LONGEST_HOST
            && (is_local || host.contains('.'))
            && host.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c))
    };
    let url = url.filter(|url| url.username().is_empty() && url.host_str().is_some_and(is_plain));
    url.map(|url| url.origin().ascii_serialization()).ok_or(say!("is-not-a-sites-address"))
}
