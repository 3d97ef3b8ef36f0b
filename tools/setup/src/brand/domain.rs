//! An agency's own domain.

use fos_core::{App, Error, Result, say};
use url::Url;

/// Reads a domain as people type it: `https://App.Example.com/sign-in` gives `app.example.com`.
pub fn read(app: &App, typed: &str) -> Result<String> {
    let bare = typed.split_once("://").map_or(typed, |(_, rest)| rest);
    let domain = of_host(bare).filter(|domain| is_public_name(domain) && !bare.contains('@'));
    let domain = domain.ok_or_else(|| Error::invalid("domain", say!("enter-a-domain-such-as")))?;
    if is_servers_own(app, &domain) {
        return Err(Error::invalid("domain", say!("this-is-the-servers-own")));
    }
    Ok(domain)
}

/// The name in a `Host` header, spelt as domains are stored. An IP address has none.
pub fn of_host(host: &str) -> Option<String> {
    Some(Url::parse(&format!("https://{host}")).ok()?.domain()?.trim_end_matches('.').to_owned())
}

pub fn is_servers_own(app: &App, domain: &str) -> bool {
    app.options().public_url.host_str().is_some_and(|own| own.trim_end_matches('.') == domain)
}

fn is_public_name(domain: &str) -> bool {
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.trim_matches('-') == label
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    domain.len() <= 253 && domain.contains('.') && domain.split('.').all(is_label)
}
