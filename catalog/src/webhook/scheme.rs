//! What a provider's webhook driver says, and the checks that several share.

use hmac::{Hmac, Mac};
use http::HeaderMap;
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

use super::{Rejection, Report, Request};

const TOLERANCE_SECONDS: u64 = 5 * 60;
const LONGEST_ID: usize = 255;

/// One provider's way of signing and wrapping what it sends.
pub(super) trait Scheme {
    fn verify(&self, secret: &str, request: &Request<'_>) -> Result<(), Rejection>;

    fn content(&self, body: &[u8]) -> Option<Json> {
        serde_json::from_slice(body).ok()
    }

    /// The answer to content that only tests the address.
    fn answer(&self, _content: &Json) -> Option<Json> {
        None
    }

    /// For content that has none at the manifest's pointer.
    fn other_id<'a>(&self, _content: &'a Json) -> Option<&'a Json> {
        None
    }

    fn sender<'a>(&self, _content: &'a Json) -> Option<&'a Json> {
        None
    }

    /// The media type and body that tell the provider that a delivery is stored.
    fn acknowledgement(&self) -> (&'static str, &'static str) {
        ("text/plain; charset=utf-8", "ok\n")
    }

    /// The token that the provider is given on registering.
    fn token(&self, _secret: &str, ours: &str) -> String {
        ours.to_owned()
    }

    /// What a channel's content tells of. `now` is in Unix seconds.
    fn events(&self, _content: &Json, _now: i64) -> Vec<Report> {
        Vec::new()
    }

    /// The provider's ids of the accounts whose access may have changed.
    fn accounts_in_doubt(&self, _content: &Json) -> Vec<String> {
        Vec::new()
    }

    /// Where one app serves many accounts: the id of the one that content which is no message is for.
    fn account<'a>(&self, _content: &'a Json) -> Option<&'a Json> {
        None
    }

    /// The business's end as events name it, from the field that holds it.
    fn receiver(&self, saved: &str) -> String {
        saved.to_owned()
    }

    /// A customer's address as events name it.
    fn address(&self, typed: &str) -> String {
        typed.trim().to_owned()
    }
}

/// Comparing digests keeps the time that it takes from telling how much of a guess is right.
pub(super) fn same(one: &str, other: &str) -> bool {
    Sha256::digest(one) == Sha256::digest(other)
}

pub(super) fn id_text(id: &Json) -> Option<String> {
    match id {
        Json::String(id) if (1..=LONGEST_ID).contains(&id.len()) && !id.contains('\0') => Some(id.clone()),
        Json::Number(id) => Some(id.to_string()),
        _ => None,
    }
}

pub(super) fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

/// Passes if any of the hexadecimal signatures that were `sent` is the HMAC-SHA256 of `parts`.
pub(super) fn check_hmac<'a>(
    secret: &str,
    parts: &[&[u8]],
    sent: impl IntoIterator<Item = &'a str>,
) -> Result<(), Rejection> {
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).map_err(|_| Rejection::NoSecret)?;
    let mac = parts.iter().fold(mac, Mac::chain_update);
    let mut sent = sent.into_iter().filter_map(|text| hex::decode(text).ok());
    // `verify_slice` compares in constant time.
    if sent.any(|sent| mac.clone().verify_slice(&sent).is_ok()) { Ok(()) } else { Err(Rejection::Forged) }
}

pub(super) fn check_time(time: &str, now: i64) -> Result<(), Rejection> {
    match time.parse::<i64>() {
        Ok(time) if time.abs_diff(now) <= TOLERANCE_SECONDS => Ok(()),
        _ => Err(Rejection::Stale),
    }
}
