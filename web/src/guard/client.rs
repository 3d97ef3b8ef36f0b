//! What a request says about who sent it.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use axum::extract::{ConnectInfo, Request};
use axum::http::HeaderMap;
use axum::http::header::{self, AsHeaderName};
use fos_core::App;
use ipnet::IpNet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClientAddress(pub IpAddr);

impl ClientAddress {
    pub fn of(request: &Request, proxies: &[IpNet]) -> Self {
        let peer = request.extensions().get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip());
        let lines =
            request.headers().get_all("x-forwarded-for").iter().map(|line| line.to_str().unwrap_or("unreadable"));
        Self::behind(peer.unwrap_or(Ipv4Addr::UNSPECIFIED.into()), &lines.collect::<Vec<_>>().join(","), proxies)
    }

    /// Each trusted proxy vouches for the address to its left. Whatever lies beyond that, the client wrote itself.
    fn behind(peer: IpAddr, forwarded: &str, proxies: &[IpNet]) -> Self {
        let mut client = peer.to_canonical();
        for hop in forwarded.rsplit(',').map(str::trim) {
            match hop.parse::<IpAddr>().or_else(|_| hop.parse::<SocketAddr>().map(|socket| socket.ip())) {
                Ok(address) if proxies.iter().any(|proxy| proxy.contains(&client)) => client = address.to_canonical(),
                _ => break,
            }
        }
        Self(client)
    }

    /// An IPv6 subscriber has a whole /64 to pick addresses from.
    pub fn subscriber(self) -> IpAddr {
        match self.0 {
            IpAddr::V6(address) => IpAddr::V6((address.to_bits() >> 64 << 64).into()),
            other => other,
        }
    }
}

pub fn header_text(headers: &HeaderMap, name: impl AsHeaderName) -> Option<&str> {
    // A header that is not text must not pass for one that is absent.
    headers.get(name).map(|value| value.to_str().map_or("\u{fffd}", str::trim))
}

pub fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = header_text(headers, header::AUTHORIZATION)?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// Whether the page that made the request is ours: at the public URL, or at the host that was asked.
pub fn is_own_origin(app: &App, headers: &HeaderMap) -> bool {
    let public = &app.options().public_url;
    header_text(headers, header::ORIGIN).is_some_and(|origin| {
        let asked = header_text(headers, header::HOST).unwrap_or_default();
        origin == public.origin().ascii_serialization()
            || ["https", public.scheme()].iter().any(|scheme| origin == format!("{scheme}://{asked}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_named_proxy_is_believed() {
        let proxies = ["127.0.0.0/30".parse().unwrap()];
        let client =
            |peer: &str, forwarded| ClientAddress::behind(peer.parse().unwrap(), forwarded, &proxies).0.to_string();
        assert_eq!(client("127.0.0.9", "127.0.0.50"), "127.0.0.9");
        assert_eq!(client("127.0.0.1", "127.0.0.60, 127.0.0.50:4711, 127.0.0.2"), "127.0.0.50");
        assert_eq!(client("::ffff:127.0.0.1", "127.0.0.50"), "127.0.0.50");
        assert_eq!(client("127.0.0.1", "127.0.0.50, nonsense"), "127.0.0.1");
        assert_eq!(client("127.0.0.1", ""), "127.0.0.1");
    }
}
