//! A small mail server on three loopback ports: STARTTLS, TLS from the first byte, and no encryption at all.
//! A fourth is for IMAP.

use std::sync::Arc;

use anyhow::Result;
use base64::{Engine as _, prelude::BASE64_STANDARD};
use serde_json::json;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    task::JoinSet,
};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{ServerConfig, crypto::aws_lc_rs, pki_types::PrivateKeyDer},
};

use super::{Records, imap};

pub(super) const MAILBOX: &str = "hello@acme.example";

pub(super) struct Ports {
    pub starttls: u16,
    pub tls: u16,
    pub plain: u16,
    pub imap: u16,
}

pub(super) struct MailServer {
    pub ports: Ports,
    pub certificate: String,
    _listeners: JoinSet<()>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// Not yet encrypted, and takes no login until it is.
    StartTls,
    Tls,
    Plain,
}

impl MailServer {
    pub async fn start(records: Records) -> Result<Self> {
        let identity = rcgen::generate_simple_self_signed(["localhost".to_owned(), "127.0.0.1".to_owned()])?;
        let key = PrivateKeyDer::Pkcs8(identity.signing_key.serialize_der().into());
        let config = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into())
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(vec![identity.cert.der().clone()], key)?;
        let acceptor = TlsAcceptor::from(Arc::new(config));

        let mut listeners = JoinSet::new();
        let mut ports = Vec::new();
        for mode in [Mode::StartTls, Mode::Tls, Mode::Plain] {
            let listener = TcpListener::bind("127.0.0.1:0").await?;
            ports.push(listener.local_addr()?.port());
            let (acceptor, records) = (acceptor.clone(), records.clone());
            listeners.spawn(async move {
                while let Ok((stream, _)) = listener.accept().await {
                    records.with("smtp", |record| record.calls += 1);
                    tokio::spawn(serve(stream, mode, acceptor.clone(), records.clone()));
                }
            });
        }
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let ports = Ports { starttls: ports[0], tls: ports[1], plain: ports[2], imap: listener.local_addr()?.port() };
        listeners.spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                records.with(imap::SLUG, |record| record.calls += 1);
                let (acceptor, records) = (acceptor.clone(), records.clone());
                tokio::spawn(async move {
                    stream.set_nodelay(true)?;
                    imap::serve(acceptor.accept(stream).await?, records).await
                });
            }
        });
        Ok(Self { ports, certificate: identity.cert.pem(), _listeners: listeners })
    }
}

async fn serve(mut stream: TcpStream, mode: Mode, acceptor: TlsAcceptor, records: Records) -> Result<()> {
    stream.set_nodelay(true)?;
    if mode == Mode::Tls {
        // Like a real server, it waits in silence for a handshake.
        Session::new(acceptor.accept(stream).await?, Mode::Tls, &records).greet().await?;
    } else if Session::new(&mut stream, mode, &records).greet().await? == End::Upgrade {
        Session::new(acceptor.accept(stream).await?, Mode::Tls, &records).converse().await?;
    }
    Ok(())
}

#[derive(PartialEq)]
enum End {
    Closed,
    Upgrade,
}

struct Session<'a, S> {
    stream: BufReader<S>,
    mode: Mode,
    records: &'a Records,
    /// The module whose password was given.
    slug: &'static str,
    logged_in: bool,
    from: Option<String>,
    to: Option<String>,
}

impl<'a, S: AsyncRead + AsyncWrite + Unpin> Session<'a, S> {
    fn new(stream: S, mode: Mode, records: &'a Records) -> Self {
        Self { stream: BufReader::new(stream), mode, records, slug: "smtp", logged_in: false, from: None, to: None }
    }

    async fn say(&mut self, reply: &str) -> Result<()> {
        self.stream.write_all(format!("{reply}\r\n").as_bytes()).await?;
        Ok(self.stream.flush().await?)
    }

    async fn line(&mut self) -> Result<String> {
        let mut line = Vec::new();
        anyhow::ensure!(self.stream.read_until(b'\n', &mut line).await? > 0, "the client hung up");
        Ok(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).to_owned())
    }

    async fn greet(mut self) -> Result<End> {
        if self.records.with("smtp", |record| record.outage) {
            self.say("421 4.3.2 Service not available").await?;
            return Ok(End::Closed);
        }
        self.say("220 mail.acme.example ESMTP").await?;
        self.converse().await
    }

    async fn converse(mut self) -> Result<End> {
        loop {
            let line = self.line().await?;
            let address = line.split(['<', '>']).nth(1).unwrap_or_default().to_owned();
            if let Some(name) = line.strip_prefix("EHLO ") {
                self.records.with("smtp", |record| record.objects.insert("greeting".into(), name.into()));
            }
            let reply = match line.split(' ').next().unwrap_or_default().to_uppercase().as_str() {
                // As Google's relay does.
                "EHLO" if ["localhost", "[127.0.0.1]", "blocked.example"].contains(&&line[5.min(line.len())..]) => {
                    let refusal = "421 4.7.0 Try again later, closing connection. (EHLO) - gsmtp";
                    return self.say(refusal).await.map(|()| End::Closed);
                }
                "EHLO" if self.mode == Mode::StartTls => "250-mail.acme.example\r\n250 STARTTLS",
                "EHLO" => "250-mail.acme.example\r\n250 AUTH PLAIN XOAUTH2",
                "STARTTLS" if self.mode == Mode::StartTls => {
                    return self.say("220 2.0.0 Ready").await.map(|()| End::Upgrade);
                }
                "QUIT" => return self.say("221 2.0.0 Bye").await.map(|()| End::Closed),
                "RSET" => {
                    (self.from, self.to) = (None, None);
                    "250 2.0.0 OK"
                }
                "AUTH" => self.log_in(&line),
                _ if !self.logged_in => "530 5.7.0 Authentication required",
                "MAIL" if !address.ends_with("@acme.example") => "553 5.7.1 Sender address rejected: not owned by user",
                // As Postfix does, which judges the sender late.
                "RCPT" if self.from.as_ref().is_some_and(|from| from.starts_with("boss@")) => {
                    "553 5.7.1 Sender address rejected: not owned by user"
                }
                "MAIL" => {
                    self.from = Some(address);
                    "250 2.1.0 OK"
                }
                "RCPT" if address.starts_with("nobody@") => "550 5.1.1 No such user",
                "RCPT" if self.from.is_some() => {
                    self.to = Some(address);
                    "250 2.1.5 OK"
                }
                "DATA" if self.to.is_some() => self.receive().await?,
                _ => "503 5.5.1 Bad sequence of commands",
            };
            self.say(reply).await?;
        }
    }

    fn log_in(&mut self, line: &str) -> &'static str {
        if self.mode != Mode::Tls {
            self.records.with("smtp", |record| record.clear_text_logins += 1);
        }
        let login = BASE64_STANDARD.decode(line.trim_start_matches("AUTH PLAIN ")).unwrap_or_default();
        let login = String::from_utf8_lossy(&login);
        let token = line.strip_prefix("AUTH XOAUTH2 ").and_then(super::outlook::token_in);
        let password = token.as_deref().or(login.strip_prefix(&format!("\0{MAILBOX}\0"))).unwrap_or_default();
        self.slug = if token.is_some() || super::case_of(imap::SLUG, password).is_some() { imap::SLUG } else { "smtp" };
        match self
            .records
            .with(self.slug, |record| if record.outage { "outage" } else { record.case(self.slug, password) })
        {
            _ if self.mode == Mode::StartTls => "530 5.7.0 Must issue a STARTTLS command first",
            "bad" => "535-5.7.8 Username and password\r\n535 5.7.8 not accepted",
            "gmail_account_password" => "534-5.7.9 Application-specific password required.\r\n534 5.7.9 - gsmtp",
            "microsoft_off" => "535 5.7.139 Authentication unsuccessful, SmtpClientAuthentication is disabled",
            "microsoft_retired" => "550 5.7.30 Basic authentication is not supported for Client Submission.",
            "outage" => "454 4.7.0 Temporary authentication failure",
            "rate_limited" => "454 4.7.0 Too many login attempts",
            "nonsense" => "HTTP/1.1 400 Bad Request",
            _ => {
                self.logged_in = true;
                "235 2.7.0 Accepted"
            }
        }
    }

    async fn receive(&mut self) -> Result<&'static str> {
        self.say("354 Go ahead").await?;
        let mut message = String::new();
        loop {
            match self.line().await?.as_str() {
                "." => break,
                line => message += &format!("{}\n", line.strip_prefix('.').unwrap_or(line)),
            }
        }
        let (headers, body) = message.split_once("\n\n").unwrap_or((&message, ""));
        let subject = headers.lines().find_map(|header| header.strip_prefix("Subject: "));
        let mail = json!({
            "from": self.from.take(), "to": self.to.take(), "subject": subject, "headers": headers,
            "body": body.trim_end(),
        });
        self.records.with(self.slug, |record| record.deliveries.push(mail));
        Ok("250 2.0.0 Queued")
    }
}
