//! Posts signed JSON to an address that a user typed, in the Standard Webhooks format.

use base64::{Engine as _, prelude::BASE64_STANDARD};
use fos_language::english;
use hmac::{Hmac, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;
use url::Url;

use super::{Engine, guard::Reach};
use crate::values::address;

const LONGEST_URL: usize = 2000;

/// Both parts are secret.
#[derive(Serialize, Deserialize)]
pub struct Callback {
    url: String,
    key: [u8; 32],
}

/// Why a receiver did not take a message. It quotes neither the address nor the reply.
#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
pub struct Undelivered {
    pub reason: String,
    /// Trying again would not help.
    pub is_final: bool,
}

impl Callback {
    /// The part of the address that may be shown.
    pub fn origin(&self) -> String {
        Url::parse(&self.url).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
    }

    /// As the receiver's library takes it.
    pub fn secret(&self) -> String {
        format!("whsec_{}", BASE64_STANDARD.encode(self.key))
    }

    fn signature(&self, id: &str, now: i64, body: &str) -> String {
        let mac = Hmac::<Sha256>::new_from_slice(&self.key).expect("HMAC takes a key of any length");
        let signed = mac.chain_update(format!("{id}.{now}.{body}")).finalize();
        format!("v1,{}", BASE64_STANDARD.encode(signed.into_bytes()))
    }
}

impl Engine {
    /// Reads an address as people type it, and gives it a new signing key. Names are judged when a message is posted.
    pub fn callback(&self, typed: &str) -> Result<Callback, String> {
        if typed.len() > LONGEST_URL {
            return Err(english!("use-at-most-characters", most = LONGEST_URL));
        }
        let url = address::url(typed)?;
        self.network.to_typed(url.clone()).map_err(|reach| forbidden(reach).reason)?;
        Ok(Callback { url: url.into(), key: rand::random() })
    }

    /// Gives the status of a good reply. `now` is in Unix seconds.
    pub async fn post(&self, to: &Callback, id: &str, now: i64, body: &str) -> Result<u16, Undelivered> {
        let unreadable = |_| Undelivered { reason: english!("the-address-cannot-be-read").into(), is_final: true };
        let route = self.network.to_typed(to.url.parse().map_err(unreadable)?).map_err(forbidden)?;
        let request = route
            .client
            .post(route.base)
            .timeout(self.network.options.timeout)
            .header("content-type", "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", now)
            .header("webhook-signature", to.signature(id, now, body))
            .body(body.to_owned());
        let status = match request.send().await {
            Ok(response) => response.status().as_u16(),
            Err(error) => {
                let reason = super::network::trouble(&error).map_err(forbidden)?;
                return Err(Undelivered { reason: english!("could-not-reach-it", reason), is_final: false });
            }
        };
        let reason = match status {
            200..=299 => return Ok(status),
            300..=399 => english!("it-answered-http-a-redirect", status),
            _ => english!("it-answered-http", status),
        };
        Err(Undelivered { reason, is_final: status == 410 })
    }
}

fn forbidden(reach: Reach) -> Undelivered {
    let reason = match reach {
        Reach::Private => english!("use-an-address-that-starts"),
        _ => english!("that-address-is-on-a-private"),
    };
    Undelivered { reason: reason.into(), is_final: true }
}
