//! Fetches what a customer attached to a message.

use std::time::Duration;

use fos_language::english;
use http::header::{AUTHORIZATION, LOCATION};
use tokio::io::{AsyncWrite, AsyncWriteExt};
use url::{Host, Url};

use super::{Call, Engine, guard::Reach, step::Verdict};
use crate::{Cause, Fault, Manifest, Values, manifest::Media};

/// The most that Telegram lets a bot fetch, and more than WhatsApp allows for anything but a document.
const MAX_BYTES: usize = 20 << 20;
const MOST_REQUESTS: usize = 4;
const TIMEOUT: Duration = Duration::from_secs(60);

type Sink<'a> = &'a mut (dyn AsyncWrite + Send + Unpin);

impl Engine {
    /// `reference` is from a [`crate::Part`]. A fault that is not transient is final.
    pub async fn download(&self, manifest: &Manifest, values: &Values, reference: &str) -> Result<Vec<u8>, Fault> {
        let mut content = Vec::new();
        self.download_to(manifest, values, reference, &mut content).await.map(|()| content)
    }

    /// As [`Engine::download`], written to `sink` as it comes.
    pub async fn download_to(
        &self,
        manifest: &Manifest,
        values: &Values,
        reference: &str,
        sink: Sink<'_>,
    ) -> Result<(), Fault> {
        let channel = manifest.channel().ok_or_else(|| refused(english!("this-module-has-no-attachments")))?;
        let mut call = Call::new(self, manifest, values)?;
        call.scope.set("item", reference);
        for step in &channel.media.steps {
            if let Verdict::Refused(failure) | Verdict::Failed(failure) = call.step(step).await {
                return Err(failure.fault);
            }
        }
        call.download(&channel.media, sink).await
    }

    /// Whether providers on the internet could deliver to this address, judging by its form alone.
    pub fn is_public(url: &Url) -> bool {
        let is_local = |name: &str| {
            name.rsplit_once('.')
                .is_none_or(|(_, end)| ["localhost", "local", "internal", "lan", "arpa"].contains(&end))
        };
        url.scheme() == "https"
            && match url.host() {
                Some(Host::Domain(name)) => !is_local(name.trim_end_matches('.')),
                Some(Host::Ipv4(address)) => Reach::Public.allows(address.into()),
                Some(Host::Ipv6(address)) => Reach::Public.allows(address.into()),
                None => false,
            }
    }

    pub fn has_gateway(&self) -> bool {
        self.network.options.gateway.is_some()
    }
}

impl Call<'_> {
    async fn download(&mut self, media: &Media, sink: Sink<'_>) -> Result<(), Fault> {
        let mut next = Url::parse(&media.url.render(&self.scope)).ok();
        for _ in 0..MOST_REQUESTS {
            let url = next.filter(|url| url.scheme() == "https" && is_listed(&media.hosts, url));
            let url = url.ok_or_else(|| refused(english!("it-is-not-on-the-providers")))?;
            let mut route = self.network.to_provider(url.clone());
            route.base.set_query(url.query());
            let mut request = route.client.get(route.base).timeout(TIMEOUT);
            let auth = self.manifest.http.as_ref().and_then(|http| http.auth.as_ref());
            if let Some(auth) = auth.filter(|_| media.credential_host.as_deref() == Some(url.authority())) {
                request = request.header(AUTHORIZATION, self.authorization(auth));
            }
            let response = request.send().await.map_err(|error| self.transport_fault(&error, false))?;
            match response.status().as_u16() {
                200 => return self.content(response, sink).await,
                300..=399 => next = response.headers().get(LOCATION).and_then(|to| url.join(to.to_str().ok()?).ok()),
                // Twilio can announce a file a moment before it has it.
                404 | 408 | 429 | 500.. => {
                    return Err(Fault::new(Cause::Unreachable, english!("the-provider-did-not-have")));
                }
                status => return Err(refused(&english!("the-provider-refused-it-http", status))),
            }
        }
        Err(refused(english!("the-provider-redirected-too-often")))
    }

    async fn content(&self, mut response: reqwest::Response, sink: Sink<'_>) -> Result<(), Fault> {
        let mut length = 0;
        while let Some(chunk) = response.chunk().await.map_err(|error| self.transport_fault(&error, false))? {
            length += chunk.len();
            if length > MAX_BYTES {
                return Err(refused(&english!("it-is-larger-than-mb", most = MAX_BYTES >> 20)));
            }
            let unsaved = |error| Fault::new(Cause::Unreachable, english!("it-could-not-be-saved", error));
            sink.write_all(&chunk).await.map_err(unsaved)?;
        }
        Ok(())
    }
}

fn is_listed(hosts: &[String], url: &Url) -> bool {
    url.host_str() == Some(url.authority()) && hosts.iter().any(|host| super::network::covers(host, url))
}

fn refused(why: &str) -> Fault {
    Fault::new(Cause::WrongKind, why)
}
