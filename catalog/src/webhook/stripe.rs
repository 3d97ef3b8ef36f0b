use serde_json::Value as Json;

use super::scheme::id_text;
use super::{Rejection, Request, Scheme, check_hmac, check_time, header};

pub(super) struct Stripe;

impl Scheme for Stripe {
    /// `Stripe-Signature: t=…,v1=…`, with one `v1` for each secret while an old one is being rolled.
    fn verify(&self, secret: &str, &Request { headers, body, now, .. }: &Request<'_>) -> Result<(), Rejection> {
        let header = header(headers, "stripe-signature").unwrap_or_default();
        let parts = |prefix: &'static str| header.split(',').filter_map(move |part| part.trim().strip_prefix(prefix));
        let time = parts("t=").next().ok_or(Rejection::Unsigned)?;
        check_hmac(secret, &[time.as_bytes(), b".", body], parts("v1="))?;
        check_time(time, now)
    }

    fn accounts_in_doubt(&self, content: &Json) -> Vec<String> {
        let is_about_account = content["type"].as_str().is_some_and(|kind| kind.starts_with("account."));
        Vec::from_iter(id_text(&content["account"]).filter(|_| is_about_account))
    }

    fn account<'a>(&self, content: &'a Json) -> Option<&'a Json> {
        content.get("account")
    }
}
