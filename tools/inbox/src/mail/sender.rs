//! Whether a mail came from the address that it names, going by what the receiving server found (RFC 8601).

use std::sync::LazyLock;

use regex::Regex;

static COMMENT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#"\([^()]*\)|"[^"]*""#).expect("the pattern is valid"));

/// `results` are the `Authentication-Results` headers from the top. A sender can write these too, so only the first
/// that names `checker` and reports on DKIM, SPF or DMARC counts.
pub(super) fn is_proved(results: &[String], checker: &str, from: &str) -> bool {
    let domain = from.rsplit('@').next().unwrap_or_default();
    let is_within =
        |name: &str, parent: &str| name == parent || parent.contains('.') && name.ends_with(&format!(".{parent}"));
    let headers = results.iter().map(|header| COMMENT.replace_all(&header.to_lowercase(), " ").into_owned());
    let mut headers = headers.filter(|header| {
        let name = header.split([';', ' ', '\t', '\r', '\n']).find(|word| !word.is_empty()).unwrap_or_default();
        !checker.is_empty()
            && is_within(name, checker)
            && ["dkim=", "spf=", "dmarc="].iter().any(|method| header.contains(method))
    });
    let Some(header) = headers.next() else { return false };
    header.split(';').skip(1).any(|result| {
        let mut words = result.split_whitespace();
        let properties: &[&str] = match words.next() {
            Some("dkim=pass") => &["header.d", "header.i"],
            Some("spf=pass") => &["smtp.mailfrom"],
            Some("dmarc=pass") => &["header.from"],
            _ => return false,
        };
        let mut named = words.filter_map(|word| word.split_once('=')).filter(|(name, _)| properties.contains(name));
        // A signature of the parent domain counts. One of a subdomain does not, since some hosts give those to anyone.
        named.any(|(_, value)| is_within(domain, value.rsplit('@').next().unwrap_or_default()))
    })
}
