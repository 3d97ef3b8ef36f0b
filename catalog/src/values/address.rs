//! Hosts, URLs and email addresses, as people type them.

use std::net::Ipv6Addr;

use email_address::{EmailAddress, Options};
use fos_language::say;
use url::Url;

use super::paste;

/// A host and the port typed with it: `smtps://Mail.Example.com:465/` gives `mail.example.com` and 465.
pub(super) fn host(text: &str) -> Result<(String, Option<u16>), String> {
    let text = paste::unquoted(text);
    let bare = text.split_once("://").map_or(text.as_str(), |(_, rest)| rest);
    if let Ok(address) = bare.parse::<Ipv6Addr>() {
        return Ok((format!("[{address}]"), None));
    }
    if bare.contains('@') {
        return Err(say!("that-looks-like-an-email").into());
    }
    // A web scheme makes the parser spell every form of an IP address the same way.
    let unreadable = say!("enter-the-servers-name-such");
    let url = Url::parse(&format!("https://{bare}")).map_err(|_| unreadable)?;
    let host = url.host_str().map(|host| host.trim_end_matches('.')).filter(|host| !host.is_empty());
    let port = url.port().or(bare.trim_end_matches('/').ends_with(":443").then_some(443));
    Ok((host.ok_or(unreadable)?.to_owned(), port))
}

/// A web address; `https://` may be left out.
pub(crate) fn url(text: &str) -> Result<Url, String> {
    let text = paste::unquoted(text);
    let whole = if text.contains("://") { text } else { format!("https://{text}") };
    let url = Url::parse(&whole).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let url = url.ok_or(say!("enter-a-web-address-such"))?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err(say!("leave-the-user-name-and-password").into());
    }
    Ok(url)
}

/// A web address that paths are added to.
pub(super) fn base_url(text: &str) -> Result<String, String> {
    let mut url = url(text)?;
    url.set_query(None);
    url.set_fragment(None);
    Ok(url.as_str().trim_end_matches('/').to_owned())
}

/// A bare address.
pub(super) fn email(text: &str) -> Result<String, String> {
    let text = paste::unquoted(text);
    let text = text.strip_prefix("mailto:").unwrap_or(&text);
    let options = Options::default().without_display_text().without_domain_literal();
    if text.contains(char::is_whitespace) || EmailAddress::parse_with_options(text, options).is_err() {
        return Err(say!("enter-one-email-address-such").into());
    }
    Ok(text.to_owned())
}

/// An address that may come with a name: `Acme <hello@acme.example>`.
pub(super) fn mailbox(text: &str) -> Result<String, String> {
    let text = paste::unquoted(text);
    match text.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')) {
        Some((name, address)) if !name.contains(char::is_control) => {
            Ok(format!("{} <{}>", name.trim(), email(address)?))
        }
        _ => email(&text),
    }
}
