//! Reads a name's TXT records.

use std::net::SocketAddr;

use fos_language::english;
use hickory_resolver::config::{NameServerConfig, ResolverConfig};
use hickory_resolver::net::runtime::TokioRuntimeProvider;
use hickory_resolver::proto::rr::RData;
use hickory_resolver::{Resolver, TokioResolver};

use super::Engine;
use crate::{Cause, Fault};

impl Engine {
    /// Asks this server for TXT records, in place of the system's.
    #[must_use]
    pub fn with_dns_server(self, dns_server: Option<SocketAddr>) -> Engine {
        Self { dns_server, ..self }
    }

    /// Nothing is cached, since the person who asks has just added one.
    pub async fn txt_records(&self, name: &str) -> Result<Vec<String>, Fault> {
        let unanswered = || Fault::new(Cause::Unreachable, english!("the-dns-did-not-answer"));
        let builder = match self.dns_server {
            Some(address) => {
                let mut server = NameServerConfig::udp(address.ip());
                server.connections.iter_mut().for_each(|connection| connection.port = address.port());
                Resolver::builder_with_config(
                    ResolverConfig::from_name_servers(vec![server]),
                    TokioRuntimeProvider::default(),
                )
            }
            None => TokioResolver::builder_tokio().map_err(|_| unanswered())?,
        };
        let resolver = builder.build().map_err(|_| unanswered())?;
        match tokio::time::timeout(self.network.options.timeout, resolver.txt_lookup(format!("{name}."))).await {
            Ok(Ok(found)) => {
                let texts = found.answers().iter().filter_map(|record| match &record.data {
                    RData::TXT(text) => Some(String::from_utf8_lossy(&text.txt_data.concat()).into_owned()),
                    _ => None,
                });
                Ok(texts.collect())
            }
            Ok(Err(error)) if error.is_no_records_found() => Ok(Vec::new()),
            _ => Err(unanswered()),
        }
    }
}
