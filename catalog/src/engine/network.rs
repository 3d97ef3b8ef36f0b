//! The HTTP clients, and which of them a base URL gets.

use std::{error::Error, sync::OnceLock};

use fos_language::english;
use reqwest::{Certificate, Client, ClientBuilder, redirect};
use url::{Host, Url};

use super::{
    Call, EngineError, EngineOptions,
    guard::{LookupError, Reach},
};
use crate::{Cause, Fate, Fault, FieldKind, manifest::Http};

#[derive(Debug)]
pub(super) struct Network {
    pub options: EngineOptions,
    /// This server's own name, if it has one on the internet.
    pub own_name: OnceLock<String>,
    anywhere: Client,
    /// For typed hosts: public ones, or private ones in clear text where the operator allows those.
    guarded: Client,
}

/// Where a module's requests go, and the client that may take them there.
pub(super) struct Route<'a> {
    pub base: Url,
    pub client: &'a Client,
    /// Whether a user chose the host.
    pub typed: bool,
}

pub(super) fn client(options: &EngineOptions, reach: Reach) -> Result<ClientBuilder, EngineError> {
    let mut roots = Vec::new();
    for pem in &options.extra_root_certificates {
        let bundle = Certificate::from_pem_bundle(pem.as_bytes()).ok().filter(|bundle| !bundle.is_empty());
        roots.extend(bundle.ok_or(EngineError::Certificate)?);
    }
    // A proxy would resolve names itself, past the guard; a redirect would take the secret along.
    Ok(Client::builder()
        .user_agent(concat!("feedback-os/", env!("CARGO_PKG_VERSION")))
        .no_proxy()
        .redirect(redirect::Policy::none())
        .dns_resolver(reach)
        .connect_timeout(options.timeout)
        .tls_certs_merge(roots))
}

impl Network {
    pub fn new(options: EngineOptions) -> Result<Self, EngineError> {
        if options.gateway.as_ref().is_some_and(|url| !matches!(url.scheme(), "http" | "https")) {
            return Err(EngineError::Gateway);
        }
        let client = |reach| client(&options, reach)?.build().map_err(EngineError::Client);
        let guarded = client(if options.allow_private_hosts { Reach::Private } else { Reach::Public })?;
        Ok(Self { anywhere: client(Reach::Anywhere)?, guarded, options, own_name: OnceLock::new() })
    }

    /// To an address that the operator chose.
    pub fn direct(&self, base: Url) -> Route<'_> {
        Route { base, client: &self.anywhere, typed: false }
    }

    /// To a provider's own host, through the gateway if there is one.
    pub fn to_provider(&self, base: Url) -> Route<'_> {
        let Some(mut through) = self.options.gateway.clone() else { return self.direct(base) };
        let path = format!("{}/{}{}", through.path().trim_end_matches('/'), base.authority(), base.path());
        through.set_path(path.trim_end_matches('/'));
        self.direct(through)
    }

    /// To a host that a user typed. The error is the rule that it breaks.
    pub fn to_typed(&self, base: Url) -> Result<Route<'_>, Reach> {
        // The resolver never sees a literal address.
        let literal = match base.host() {
            Some(Host::Ipv4(address)) => Some(address.into()),
            Some(Host::Ipv6(address)) => Some(address.into()),
            _ => None,
        };
        let private = literal.is_some_and(|address| !Reach::Public.allows(address));
        let reach = Reach::of_typed_host(base.scheme() == "https", self.options.allow_private_hosts)
            .ok_or(if private { Reach::Public } else { Reach::Private })?;
        if literal.is_some_and(|address| !reach.allows(address)) {
            return Err(reach);
        }
        Ok(Route { base, client: if reach == Reach::Anywhere { &self.anywhere } else { &self.guarded }, typed: true })
    }
}

impl<'a> Call<'a> {
    pub(super) fn route(&self, http: &Http) -> Result<Route<'a>, Fault> {
        // Past the start, a value is part of a host name or a path, and must not be able to end it.
        let mut plain = true;
        let text = http.base_url.render_with(&self.scope, |value| {
            plain &= http.base_url.prefix().is_empty()
                || value.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '.' | '_'));
            value
        });
        let base = Url::parse(&text).ok().filter(|url| plain && matches!(url.scheme(), "http" | "https"));
        let base = base.ok_or_else(|| {
            self.on_destination(Cause::WrongId, english!("these-details-make-no-valid", module = self.manifest.name))
        })?;
        self.route_to(http, base)
    }

    pub(super) fn route_to(&self, http: &Http, base: Url) -> Result<Route<'a>, Fault> {
        if self.is_providers_own(http, &base) {
            return Ok(self.network.to_provider(base));
        }
        self.network.to_typed(base).map_err(|reach| self.refused_address(reach))
    }

    fn is_providers_own(&self, http: &Http, base: &Url) -> bool {
        let defaults = self.manifest.fields.iter().filter(|field| field.kind == FieldKind::Url);
        let mut defaults = defaults.filter_map(|field| Url::parse(field.default.as_ref()?).ok());
        http.base_url.is_literal()
            || defaults.any(|default| default.origin() == base.origin())
            || base.scheme() == "https" && http.hosts.iter().any(|host| covers(host, base))
    }

    pub(super) fn on_destination(&self, cause: Cause, message: String) -> Fault {
        let field = self.manifest.fields.iter().find(|field| field.destination);
        Fault { field: field.map(|field| field.name.clone()), ..Fault::new(cause, message) }
    }

    /// Waiting will not mend a forbidden address, so this is no outage.
    pub(super) fn refused_address(&self, reach: Reach) -> Fault {
        let message = if reach == Reach::Private {
            english!("that-would-send-your-secret")
        } else {
            english!("that-address-is-on-a-private-network")
        };
        self.on_destination(Cause::WrongId, message.into())
    }

    /// Never quotes the error: it can hold the URL, and the URL a secret.
    pub(super) fn transport_fault(&self, error: &reqwest::Error, typed: bool) -> Fault {
        let what = match trouble(error) {
            Ok(what) => what,
            Err(reach) => return self.refused_address(reach),
        };
        let name = &self.manifest.name;
        let fault = if typed {
            self.on_destination(Cause::Unreachable, english!("could-not-reach-check-the-address", name, what))
        } else {
            Fault::new(Cause::Unreachable, english!("could-not-reach-try-again", name, what))
        };
        Fault { fate: if error.is_connect() { Fate::Unsent } else { Fate::Untold }, ..fault }
    }
}

/// `*.example.com` covers subdomains.
pub(super) fn covers(host: &str, url: &Url) -> bool {
    host.strip_prefix('*').map_or(url.authority() == host, |suffix| url.authority().ends_with(suffix))
}

/// What went wrong on the way, or the rule that the address breaks.
pub(super) fn trouble(error: &reqwest::Error) -> Result<&'static str, Reach> {
    let causes = || std::iter::successors(error.source(), |cause| (*cause).source());
    Ok(match causes().find_map(|cause| cause.downcast_ref()) {
        Some(LookupError::Refused(reach)) => return Err(*reach),
        Some(LookupError::Unknown(_)) => english!("its-name-was-not-found"),
        None if error.is_timeout() => english!("it-did-not-answer-in-time"),
        None if causes().any(|cause| cause.to_string().contains("certificate")) => {
            english!("its-certificate-is-not-trusted")
        }
        None => english!("the-connection-failed"),
    })
}
