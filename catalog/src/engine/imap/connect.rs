//! Connects, encrypts and logs in. The password is sent only once the chosen security is in place.

use std::{fmt::Debug, sync::Arc};

use async_imap::{Client, error::Error};
use fos_language::english;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
    time::timeout,
};
use tokio_rustls::{
    TlsConnector,
    rustls::{
        ClientConfig,
        crypto::aws_lc_rs,
        pki_types::{CertificateDer, ServerName, pem::PemObject},
    },
};

use super::{MailSession, session::Metered};
use crate::{
    Cause, Fault,
    engine::{
        Call,
        guard::{LookupError, Reach},
        smtp::spellings,
    },
};

pub(super) trait Stream: AsyncRead + AsyncWrite + Debug + Unpin + Send + Sync {}

impl<T: AsyncRead + AsyncWrite + Debug + Unpin + Send + Sync> Stream for T {}

const PLAIN_PORT: u16 = 143;

fn at_host(message: impl Into<String>) -> Fault {
    Fault::new(Cause::Unreachable, message).on("imapHost")
}

impl Call<'_> {
    pub(super) async fn open_mailbox(&self) -> Result<MailSession, Fault> {
        let mut outcome = Err(at_host(english!("no-password-was-given")));
        for password in spellings(self.access_token.unwrap_or(self.field("password"))) {
            let silence = || at_host(english!("the-incoming-mail-server-did"));
            let patience = self.network.options.timeout;
            outcome = timeout(2 * patience, self.log_in_to_imap(&password)).await.unwrap_or_else(|_| Err(silence()));
            if !outcome.as_ref().is_err_and(|fault| fault.cause == Cause::BadCredential) {
                break;
            }
        }
        outcome
    }

    async fn log_in_to_imap(&self, password: &str) -> Result<MailSession, Fault> {
        let client = self.connect_to_imap().await?;
        let username = self.field("username");
        let session = match self.access_token {
            Some(token) => {
                client.authenticate("XOAUTH2", Xoauth2(format!("user={username}\x01auth=Bearer {token}\x01\x01"))).await
            }
            None => client.login(username, password).await,
        };
        let session = session.map_err(|(error, _)| refusal(&error))?;
        MailSession::open(session, self.network.options.timeout).await
    }

    async fn connect_to_imap(&self) -> Result<Client<Metered>, Fault> {
        let host = self.field("imapHost").trim_matches(['[', ']']);
        let port = self.field("imapPort").parse::<u16>().ok().filter(|port| *port > 0);
        let port = port.ok_or_else(|| Fault::new(Cause::WrongId, english!("enter-a-port-such-as")).on("imapPort"))?;
        let is_encrypted = self.field("security") != "none";
        let reach = Reach::of_typed_host(is_encrypted, self.network.options.allow_private_hosts);
        let reach = reach.ok_or_else(|| self.refused_address(Reach::Private).on("security"))?;
        let addresses = reach.lookup(host, port).await.map_err(|error| match error {
            LookupError::Refused(reach) => self.refused_address(reach).on("imapHost"),
            LookupError::Unknown(_) => at_host(english!("no-incoming-server-of-that-name")),
        })?;
        let unreached = |_| at_host(english!("could-not-connect-to-on-port", host, port));
        let plain = TcpStream::connect(&addresses[..]).await.map_err(unreached)?;
        if !is_encrypted {
            return greeted(Client::new(Metered::new(plain))).await;
        }
        if self.field("security") == "tls" || self.field("security").is_empty() && port != PLAIN_PORT {
            return greeted(Client::new(self.encrypt(host, Box::new(plain)).await?)).await;
        }
        let mut client = greeted(Client::new(Metered::new(plain))).await?;
        client.run_command_and_check_ok("STARTTLS", None).await.map_err(|_| {
            let message = english!("the-incoming-server-does-not-offer");
            Fault::new(Cause::WrongKind, message).on("imapPort")
        })?;
        Ok(Client::new(self.encrypt(host, client.into_inner().stream).await?))
    }

    async fn encrypt(&self, host: &str, plain: Box<dyn Stream>) -> Result<Metered, Fault> {
        let name = ServerName::try_from(host.to_owned()).map_err(|_| at_host(english!("that-is-not-a-servers")))?;
        let config = self.tls_config().ok_or_else(|| at_host(english!("this-service-could-not-load")))?;
        let stream = TlsConnector::from(Arc::new(config)).connect(name, plain).await.map_err(|error| {
            match error.to_string().contains("certificate") {
                true => at_host(english!("the-incoming-servers-certificate-is-not-trusted")),
                false => {
                    let message = english!("the-incoming-server-did-not-start");
                    Fault::new(Cause::Unreachable, message).on("imapPort")
                }
            }
        })?;
        Ok(Metered::new(stream))
    }

    fn tls_config(&self) -> Option<ClientConfig> {
        let provider = Arc::new(aws_lc_rs::default_provider());
        let pems = self.network.options.extra_root_certificates.iter();
        let roots = pems.flat_map(|pem| CertificateDer::pem_slice_iter(pem.as_bytes())).flatten();
        let verifier = rustls_platform_verifier::Verifier::new_with_extra_roots(roots, provider.clone()).ok()?;
        let builder = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions().ok()?;
        Some(builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier)).with_no_client_auth())
    }
}

struct Xoauth2(String);

impl async_imap::Authenticator for Xoauth2 {
    type Response = String;

    /// A second challenge carries the refusal, and takes an empty answer.
    fn process(&mut self, _: &[u8]) -> String {
        std::mem::take(&mut self.0)
    }
}

async fn greeted(mut client: Client<Metered>) -> Result<Client<Metered>, Fault> {
    match client.read_response().await {
        Ok(Some(_)) => Ok(client),
        _ => {
            let message = english!("what-answered-there-does-not-speak");
            Err(Fault::new(Cause::UnexpectedReply, message).on("imapPort"))
        }
    }
}

/// The server's own words are never quoted, since they may repeat the password.
fn refusal(error: &Error) -> Fault {
    let (Error::No(words) | Error::Bad(words)) = error else {
        return at_host(english!("the-incoming-mail-server-broke"));
    };
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| words.to_lowercase().contains(phrase));
    if says(&["unavailable", "temporary", "try again", "too many", "maximum number", "inuse", "serverbug"]) {
        Fault::new(Cause::Unreachable, english!("the-incoming-mail-server-is-busy"))
    } else if says(&["privacyrequired", "plaintext"]) {
        Fault::new(Cause::WrongKind, english!("the-incoming-server-insists-on-encryption")).on("security")
    } else if says(&["not enabled for imap", "imap access is disabled", "enable imap"]) {
        Fault::new(Cause::MissingPermission, english!("imap-is-switched-off-for-this-mailbox"))
    } else {
        let message = english!("the-incoming-mail-server-refused");
        Fault::new(Cause::BadCredential, message).on("password")
    }
}
