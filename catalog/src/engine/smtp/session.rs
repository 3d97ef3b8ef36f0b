//! Connects, encrypts and logs in. The password is sent only once the chosen security is in place.

use fos_language::english;
use lettre::transport::smtp::{
    Error,
    authentication::{Credentials, Mechanism},
    client::{AsyncSmtpConnection, Certificate, TlsParameters},
    extension::ClientId,
};
use tokio::{net::TcpStream, time::timeout};
use url::{Host, Url};

use super::{Security, replies::Stage};
use crate::{
    Cause, Engine, Fault,
    engine::{
        Call,
        guard::{LookupError, Reach},
    },
    outcome::Failure,
};

const MECHANISMS: [Mechanism; 2] = [Mechanism::Plain, Mechanism::Login];

impl Engine {
    /// Greets mail servers with the host of this server's public URL, if that is a name on the internet.
    pub fn introduce_as(&self, public_url: &Url) {
        let is_public = |name: &&str| Url::parse(&format!("https://{name}")).is_ok_and(|url| Self::is_public(&url));
        if let Some(name) = public_url.domain().filter(is_public) {
            self.network.own_name.get_or_init(|| name.trim_end_matches('.').to_owned());
        }
    }
}

/// Gmail shows an app password in four groups. A passphrase can look the same, so it gets its turn too.
pub(in crate::engine) fn spellings(password: &str) -> Vec<String> {
    let groups: Vec<_> = password.split_whitespace().collect();
    let grouped = groups.len() == 4 && groups.iter().all(|g| g.len() == 4 && g.bytes().all(|b| b.is_ascii_lowercase()));
    grouped.then(|| groups.concat()).into_iter().chain([password.to_owned()]).collect()
}

impl Call<'_> {
    /// Google's relay turns away a client that calls itself localhost, so the sender's domain stands in for no name.
    fn hello(&self) -> Result<ClientId, Fault> {
        if let Some(name) = self.network.own_name.get() {
            return Ok(ClientId::Domain(name.clone()));
        }
        Ok(match Host::parse(self.sender()?.email.domain()) {
            Ok(Host::Domain(name)) => ClientId::Domain(name),
            _ => ClientId::default(),
        })
    }

    pub(super) async fn log_in(&mut self) -> Result<(AsyncSmtpConnection, Security), Failure> {
        let port =
            self.field("port").parse().map_err(|_| Fault::new(Cause::WrongId, english!("enter-a-port")).on("port"))?;
        let security = Security::of(self.field("security"), port);
        let (username, password) = (self.field("username"), self.access_token.unwrap_or(self.field("password")));
        let mut outcome = Err(Fault::new(Cause::BadCredential, english!("no-password-was-given")).into());
        for password in spellings(password) {
            outcome = self.log_in_with(port, security, username, &password).await;
            if !outcome.as_ref().is_err_and(|failure| failure.fault.cause == Cause::BadCredential) {
                break;
            }
        }
        Ok((outcome?, security))
    }

    async fn log_in_with(
        &mut self,
        port: u16,
        security: Security,
        username: &str,
        password: &str,
    ) -> Result<AsyncSmtpConnection, Failure> {
        self.redactor.add(&format!("\0{username}\0{password}"));
        let mut connection = self.connect(port, security).await?;
        let mechanisms: &[_] = if self.access_token.is_some() { &[Mechanism::Xoauth2] } else { &MECHANISMS };
        if connection.server_info().get_auth_mechanism(mechanisms).is_none() {
            let (field, message) = if security == Security::None {
                ("security", english!("this-server-takes-no-password"))
            } else {
                ("host", english!("this-server-offers-no-password"))
            };
            return Err(Fault::new(Cause::WrongKind, message).on(field).into());
        }
        let credentials = Credentials::new(username.to_owned(), password.to_owned());
        if self.stage(Stage::Login, connection.auth(mechanisms, &credentials)).await?.has_code(235) {
            Ok(connection)
        } else {
            Err(Fault::new(Cause::UnexpectedReply, english!("the-mail-server-did-not-confirm-the")).into())
        }
    }

    async fn connect(&self, port: u16, security: Security) -> Result<AsyncSmtpConnection, Failure> {
        let options = &self.network.options;
        let host = self.field("host").trim_matches(['[', ']']);
        let reach = Reach::of_typed_host(security != Security::None, options.allow_private_hosts)
            .ok_or_else(|| self.refused_address(Reach::Private).on("security"))?;
        let addresses = match timeout(options.timeout, reach.lookup(host, port)).await {
            Ok(Ok(addresses)) => addresses,
            Ok(Err(LookupError::Refused(Reach::Private))) => {
                return Err(self.refused_address(Reach::Private).on("security").into());
            }
            Ok(Err(LookupError::Refused(reach))) => return Err(self.refused_address(reach).into()),
            _ => {
                let message = english!("no-server-of-that-name");
                return Err(Fault::new(Cause::Unreachable, message).on("host").into());
            }
        };

        let hello = self.hello()?;
        if security == Security::Tls {
            let tls = Some(self.tls(host)?);
            let opening = AsyncSmtpConnection::connect_tokio1(&addresses[..], Some(options.timeout), &hello, tls, None);
            return self.stage(Stage::Handshake, opening).await;
        }
        let Ok(Ok(stream)) = timeout(options.timeout, TcpStream::connect(&addresses[..])).await else {
            return Err(self.no_connection().into());
        };
        let opening = AsyncSmtpConnection::connect_with_transport(Box::new(stream), &hello);
        let mut connection = self.stage(Stage::Greeting, opening).await?;
        if security == Security::StartTls {
            if !connection.can_starttls() {
                let message = english!("this-server-does-not-offer");
                return Err(Fault::new(Cause::WrongKind, message).on("security").into());
            }
            self.stage(Stage::Upgrade, connection.starttls(self.tls(host)?, &hello)).await?;
        }
        Ok(connection)
    }

    fn tls(&self, host: &str) -> Result<TlsParameters, Fault> {
        let mut roots = self.network.options.extra_root_certificates.iter();
        roots
            .try_fold(TlsParameters::builder(host.to_owned()), |builder, pem| {
                Ok(builder.add_root_certificate(Certificate::from_pem(pem.as_bytes())?))
            })
            .and_then(|builder| builder.build_rustls())
            .map_err(|_: Error| Fault::new(Cause::Unreachable, english!("this-service-could-not-load")))
    }

    /// Waits for one stage of the session, and explains its failure.
    pub(super) async fn stage<T>(
        &self,
        stage: Stage,
        work: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Failure> {
        match timeout(self.patience(), work).await {
            Ok(Ok(value)) => Ok(value),
            Ok(Err(error)) => Err(self.explain(stage, &error)),
            Err(_) => Err(self.silence(stage).into()),
        }
    }

    /// The work is done by now, so a failed goodbye changes nothing.
    pub(super) async fn hang_up(&self, mut connection: AsyncSmtpConnection) {
        let _ = timeout(self.network.options.timeout, connection.quit()).await;
    }
}
