//! One request to a website whose address a user typed.

use fos_language::{english, translatable};
use http::header::{CONTENT_TYPE, HeaderName, LOCATION};
use url::Url;

use super::Engine;
use super::network::trouble;

#[non_exhaustive]
pub struct Fetched {
    pub status: u16,
    /// Where it redirects to. That is not followed here.
    pub location: Option<Url>,
    /// The encoding that its header names.
    pub charset: Option<String>,
    pub media_type: String,
    /// Its start, if it is longer than was asked for.
    pub body: Vec<u8>,
    pub is_whole: bool,
}

impl Engine {
    /// The error completes "It could not be read: …". No secret goes along, so plain http is allowed.
    pub async fn fetch_page(&self, url: &Url, most_bytes: usize) -> Result<Fetched, &'static str> {
        const PRIVATE: &str = translatable!("it is on a private network, which this service does not connect to");
        let network = &self.network;
        // The rule for an encrypted address, whatever its scheme.
        let mut encrypted = url.clone();
        encrypted.set_scheme("https").map_err(|()| english!("it-is-not-a-websites"))?;
        let route = network.to_typed(encrypted).map_err(|_| PRIVATE)?;
        let explain = |error: reqwest::Error| trouble(&error).unwrap_or(PRIVATE);
        let request = route.client.get(url.clone()).timeout(network.options.timeout);
        let mut response = request.send().await.map_err(explain)?;
        let header = |name: HeaderName| response.headers().get(name).and_then(|value| value.to_str().ok());
        let content_type = header(CONTENT_TYPE).unwrap_or_default().to_lowercase();
        let mut fetched = Fetched {
            status: response.status().as_u16(),
            location: header(LOCATION).filter(|_| response.status().is_redirection()).and_then(|to| url.join(to).ok()),
            charset: content_type.split_once("charset=").map(|(_, name)| name.trim_matches(['"', ';', ' ']).to_owned()),
            media_type: content_type.split(';').next().unwrap_or_default().trim().to_owned(),
            body: Vec::new(),
            is_whole: true,
        };
        while fetched.is_whole
            && let Some(chunk) = response.chunk().await.map_err(explain)?
        {
            fetched.body.extend_from_slice(&chunk);
            fetched.is_whole = fetched.body.len() <= most_bytes;
        }
        fetched.body.truncate(most_bytes);
        Ok(fetched)
    }
}
