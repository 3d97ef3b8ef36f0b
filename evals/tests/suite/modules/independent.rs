//! The two drivers against servers that others wrote, each started here on loopback.

use std::{fs, process::Stdio};

use anyhow::{Context, Result};
use evals::world::eventually;
use fos_catalog::{Cause, Config};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::Command,
};

use super::{Bench, Typed, caldav::Diary, module, values};

pub const PASSWORD: &str = "correct horse battery";

fn typed<const N: usize>(pairs: [(&str, &str); N]) -> Typed {
    pairs.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
}

pub struct Aiosmtpd {
    /// Has `cert.pem` and `key.pem`.
    pub folder: tempfile::TempDir,
    pub certificate: String,
    /// For `starttls` and for `tls`.
    pub ports: Value,
    lines: tokio::io::Lines<BufReader<tokio::process::ChildStdout>>,
    _server: tokio::process::Child,
}

impl Aiosmtpd {
    pub async fn start() -> Result<Self> {
        let (folder, identity) = (tempfile::tempdir()?, rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()])?);
        fs::write(folder.path().join("cert.pem"), identity.cert.pem())?;
        fs::write(folder.path().join("key.pem"), identity.signing_key.serialize_pem())?;
        let mut server = Command::new("/usr/bin/python3")
            .args(["-W", "ignore", "-c", include_str!("mail_server.py"), "cert.pem", "key.pem", PASSWORD])
            .current_dir(&folder)
            .stdout(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        let lines = BufReader::new(server.stdout.take().context("no output")?).lines();
        let mut started = Self { folder, certificate: identity.cert.pem(), ports: Value::Null, lines, _server: server };
        started.ports = started.printed().await?;
        Ok(started)
    }

    /// The next mail that it has taken.
    pub async fn printed(&mut self) -> Result<Value> {
        let line = tokio::time::timeout(evals::PATIENCE, self.lines.next_line()).await??;
        Ok(serde_json::from_str(&line.context("aiosmtpd stopped")?)?)
    }
}

#[tokio::test]
#[ignore = "needs Debian's python3-aiosmtpd"]
async fn smtp_works_with_aiosmtpd() -> Result<()> {
    let mut server = Aiosmtpd::start().await?;
    let ports = server.ports.clone();
    let bench = Bench::with(|options| options.extra_root_certificates = vec![server.certificate.clone()]).await;
    let login = |port: &str, security, password| {
        let (port, me) = (ports[port].to_string(), "hello@acme.example");
        let mut login = typed([("host", "127.0.0.1"), ("port", &port), ("username", me), ("from", me)]);
        login.extend(typed([("security", security), ("password", password)]));
        login
    };
    for mode in ["starttls", "tls"] {
        bench.check_typed("smtp", login(mode, mode, PASSWORD)).await?;
        assert_eq!(
            bench.check_typed("smtp", login(mode, mode, "wrong")).await.unwrap_err().cause,
            Cause::BadCredential
        );

        let mail = json!({ "to": "zoe@customer.example", "subject": "Grüße", "text": "Hello Zoë\n.\nBye" });
        let good = values(login(mode, mode, PASSWORD));
        bench.engine.run(module("smtp"), "sendEmail", &good, &Config::new(), &mail, mode).await?;
        let arrived = json!({
            "to": ["zoe@customer.example"], "subject": "Grüße", "body": ["Hello Zoë", ".", "Bye"],
            "greeting": "acme.example", "mime": "1.0",
        });
        let seen = server.printed().await?;
        assert!(arrived.as_object().unwrap().iter().all(|(name, value)| seen[name] == *value), "{seen}");
    }
    for security in ["tls", "none"] {
        let fault = bench.check_typed("smtp", login("starttls", security, PASSWORD)).await.unwrap_err();
        assert_eq!((fault.cause, fault.field.as_deref()), (Cause::WrongKind, Some("security")), "{fault}");
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs Debian's radicale"]
async fn caldav_works_with_radicale() -> Result<()> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("users"), format!("acme:{PASSWORD}\n"))?;
    let address = std::net::TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string();
    let _server = Command::new("radicale")
        .args(["--config", "", "--server-hosts", &address, "--storage-filesystem-folder", "data"])
        .args(["--auth-type", "htpasswd", "--auth-htpasswd-filename", "users", "--auth-htpasswd-encryption", "plain"])
        .current_dir(&folder)
        .stderr(Stdio::null())
        .kill_on_drop(true)
        .spawn()?;
    eventually("Radicale", async || Ok(tokio::net::TcpStream::connect(&address).await.ok())).await?;

    let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build()?;
    let send = async |method: &str, path: &str, body: &str| -> Result<String> {
        let request = client.request(method.parse()?, format!("http://{address}/acme/work/{path}"));
        Ok(request
            .basic_auth("acme", Some(PASSWORD))
            .body(body.to_owned())
            .send()
            .await?
            .error_for_status()?
            .text()
            .await?)
    };
    let named = r#"<c:mkcalendar xmlns="DAV:" xmlns:c="urn:ietf:params:xml:ns:caldav">
        <set><prop><displayname>Work &amp; clients</displayname></prop></set></c:mkcalendar>"#;
    send("MKCALENDAR", "", named).await?;
    let tuesdays = "BEGIN:VCALENDAR VERSION:2.0 PRODID:test BEGIN:VEVENT UID:weekly DTSTAMP:20400101T000000Z \
        DTSTART;TZID=Europe/Berlin:20400103T093000 DURATION:PT1H RRULE:FREQ=WEEKLY END:VEVENT END:VCALENDAR ";
    send("PUT", "weekly.ics", &tuesdays.replace(' ', "\r\n")).await?;

    let bench = Bench::start().await;
    let login = |path, password| {
        typed([("url", &format!("http://{address}{path}")), ("username", "acme"), ("password", password)])
    };
    for (path, password, cause) in [
        ("", "wrong", Cause::BadCredential),
        ("/someone/work", PASSWORD, Cause::MissingPermission),
        ("/acme/nothing", PASSWORD, Cause::WrongId),
    ] {
        assert_eq!(bench.check_typed("caldav", login(path, password)).await.unwrap_err().cause, cause, "{path}");
    }
    Diary::open(&bench, login("/acme/work", PASSWORD)).await;

    let diary = Diary::open(&bench, login("", PASSWORD)).await;
    let name = format!("Zoë; {}", "é".repeat(60));
    diary.live_a_day(&name).await;
    assert_eq!(diary.slots("06").await, Ok(json!(["2040-03-06T10:00:00Z"])));
    let stored = send("GET", "", "").await?.replace("\r\n ", "");
    assert_eq!(stored.matches(&name.replace(';', "\\;")).count(), 1, "{stored}");
    Ok(())
}
