//! The mail servers of providers that most people use, found by an address or by one of the two servers.

use fos_language::english;
use secrecy::ExposeSecret;

use crate::Oauth;
use crate::{Cause, Fault, Values};

struct Provider {
    domains: &'static [&'static str],
    imap: &'static str,
    smtp: &'static str,
    smtp_port: &'static str,
    /// The name under which it writes `Authentication-Results`.
    checker: &'static str,
}

const PROVIDERS: [Provider; 7] = [
    Provider {
        domains: &["gmail.com", "googlemail.com"],
        imap: "imap.gmail.com",
        smtp: "smtp.gmail.com",
        smtp_port: "465",
        checker: "mx.google.com",
    },
    Provider {
        domains: &["icloud.com", "me.com", "mac.com"],
        imap: "imap.mail.me.com",
        smtp: "smtp.mail.me.com",
        smtp_port: "587",
        checker: "icloud.com",
    },
    Provider {
        domains: &["yahoo.com", "yahoo.co.uk", "yahoo.ca", "yahoo.com.au", "ymail.com"],
        imap: "imap.mail.yahoo.com",
        smtp: "smtp.mail.yahoo.com",
        smtp_port: "465",
        checker: "yahoo.com",
    },
    Provider {
        domains: &["aol.com"],
        imap: "imap.aol.com",
        smtp: "smtp.aol.com",
        smtp_port: "465",
        checker: "yahoo.com",
    },
    Provider {
        domains: &["fastmail.com", "fastmail.fm"],
        imap: "imap.fastmail.com",
        smtp: "smtp.fastmail.com",
        smtp_port: "465",
        checker: "messagingengine.com",
    },
    Provider {
        domains: &["zoho.com", "zohomail.com"],
        imap: "imap.zoho.com",
        smtp: "smtp.zoho.com",
        smtp_port: "465",
        checker: "mx.zohomail.com",
    },
    Provider {
        domains: &["gmx.com"],
        imap: "imap.gmx.com",
        smtp: "mail.gmx.com",
        smtp_port: "587",
        checker: "gmx.net",
    },
];
const MICROSOFT: [&str; 7] = [
    "outlook.com",
    "hotmail.com",
    "hotmail.co.uk",
    "live.com",
    "msn.com",
    "outlook.office365.com",
    "imap-mail.outlook.com",
];

pub(super) fn sender_checker(imap_host: &str) -> Option<&'static str> {
    PROVIDERS.iter().find(|provider| provider.imap == imap_host).map(|provider| provider.checker)
}

/// Fills in the servers and the user name where they were left out.
pub(in crate::engine) fn complete(values: &Values) -> Result<Values, Fault> {
    let typed = |name: &str| values.get(name).map(ExposeSecret::expose_secret).filter(|value| !value.is_empty());
    let Some(from) = typed("from") else { return Ok(values.clone()) };
    let address = from.trim_end_matches('>').rsplit('<').next().unwrap_or(from);
    let domain = address.rsplit('@').next().unwrap_or_default().to_lowercase();
    if MICROSOFT.contains(&typed("imapHost").unwrap_or(&domain)) && typed(Oauth::ACCESS_TOKEN).is_none() {
        let message = english!("microsoft-no-longer-lets-mail");
        return Err(Fault::new(Cause::WrongKind, message).on("from"));
    }
    let known = PROVIDERS.iter().find(|provider| match (typed("imapHost"), typed("host")) {
        (Some(imap), _) => provider.imap == imap,
        (None, Some(smtp)) if provider.smtp == smtp => true,
        _ => provider.domains.contains(&domain.as_str()),
    });
    let Some(imap) = typed("imapHost").or(known.map(|provider| provider.imap)) else {
        let message = english!("the-mail-servers-of-are-not-known", domain);
        return Err(Fault::new(Cause::WrongId, message).on("imapHost"));
    };
    // A password goes to no host but those that were typed, or are the provider's own.
    let smtp = typed("host").or(known.map(|provider| provider.smtp)).unwrap_or(imap);
    let port = known.filter(|provider| provider.smtp == smtp).map_or("587", |provider| provider.smtp_port);
    let (port, imap_port) = match typed("security") {
        Some("tls") => ("465", "993"),
        Some(_) => ("587", "143"),
        None => (port, "993"),
    };
    let filled = [("imapHost", imap), ("host", smtp), ("port", port), ("imapPort", imap_port), ("username", address)];
    let mut complete = values.clone();
    complete.extend(
        filled
            .into_iter()
            .filter(|(name, _)| typed(name).is_none())
            .map(|(name, value)| (name.to_owned(), value.into())),
    );
    Ok(complete)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn servers(typed: &[(&str, &str)]) -> Result<String, Fault> {
        let values = complete(&typed.iter().map(|(name, value)| ((*name).to_owned(), (*value).into())).collect())?;
        Ok(["username", "imapHost", "imapPort", "host", "port"].map(|name| values[name].expose_secret()).join(" "))
    }

    #[test]
    fn servers_come_from_the_address_or_from_the_one_that_was_typed() {
        assert_eq!(
            servers(&[("from", "Sam <sam@GMail.com>")]).unwrap(),
            "sam@GMail.com imap.gmail.com 993 smtp.gmail.com 465"
        );
        let own_domain = [("from", "hi@bright.example"), ("imapHost", "imap.fastmail.com")];
        assert_eq!(servers(&own_domain).unwrap(), "hi@bright.example imap.fastmail.com 993 smtp.fastmail.com 465");
        let own_server = [("from", "sam@gmail.com"), ("imapHost", "mail.bright.example")];
        assert_eq!(servers(&own_server).unwrap(), "sam@gmail.com mail.bright.example 993 mail.bright.example 587");
        assert_eq!(servers(&[("from", "hi@bright.example")]).unwrap_err().field.as_deref(), Some("imapHost"));
        assert!(servers(&[("from", "sam@hotmail.com")]).unwrap_err().message.starts_with("Microsoft no longer"));
    }
}
