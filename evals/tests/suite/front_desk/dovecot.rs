//! The mailbox against servers that others wrote: Dovecot and aiosmtpd, each started here on loopback.

use std::{fs, net::TcpListener, os::unix::fs::PermissionsExt, path::PathBuf, process::Stdio};

use anyhow::{Context, Result};
use evals::world::{assert_fits, eventually};
use fos_core::{DAY, MINUTE};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::process::{Child, Command};

use super::{Desk, texts};
use crate::modules::independent::{Aiosmtpd, PASSWORD};

struct Dovecot {
    folder: TempDir,
    /// For STARTTLS, and for TLS.
    ports: [u16; 2],
    server: Option<Child>,
    delivered: usize,
}

impl Dovecot {
    async fn start(smtp: &Aiosmtpd) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let listeners = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
        let ports = listeners.map(|listener| listener.local_addr().unwrap().port());
        let id = async |flag| {
            anyhow::Ok(String::from_utf8(Command::new("id").arg(flag).output().await?.stdout)?.trim().to_owned())
        };
        // It will not read mail as root.
        let (user, group) = match id("-un").await? {
            name if name == "root" => ("nobody".to_owned(), "nogroup".to_owned()),
            name => (name, id("-gn").await?),
        };
        let (dir, keys, [plain, tls]) = (folder.path().display(), smtp.folder.path().display(), ports);
        let config = format!(
            "base_dir = {dir}/run\nstate_dir = {dir}/state\nlog_path = {dir}/log\nprotocols = imap\nlisten = 127.0.0.1\n\
             default_login_user = {user}\ndefault_internal_user = {user}\ndefault_internal_group = {group}\n\
             ssl = required\nssl_cert = <{keys}/cert.pem\nssl_key = <{keys}/key.pem\nauth_failure_delay = 0\n\
             mail_location = maildir:{dir}/mail\nmailbox_idle_check_interval = 1s\nfirst_valid_uid = 1\n\
             passdb {{\ndriver = passwd-file\nargs = {dir}/users\n}}\n\
             userdb {{\ndriver = static\nargs = uid={user} gid={group} home={dir}/mail\n}}\n\
             service anvil {{\nchroot =\nunix_listener anvil-auth-penalty {{\nmode = 0\n}}\n}}\n\
             service imap-login {{\nchroot =\ninet_listener imap {{\nport = {plain}\n}}\ninet_listener imaps {{\nport = {tls}\n}}\n}}\n"
        );
        fs::write(folder.path().join("dovecot.conf"), config)?;
        fs::write(folder.path().join("users"), format!("hello@acme.example:{{PLAIN}}{PASSWORD}\n"))?;
        for name in ["", "mail", "mail/cur", "mail/new", "mail/tmp"] {
            fs::create_dir_all(folder.path().join(name))?;
            fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o777))?;
        }
        let mut dovecot = Self { folder, ports, server: None, delivered: 0 };
        dovecot.run().await.map(|()| dovecot)
    }

    async fn run(&mut self) -> Result<()> {
        let mut command = Command::new("/usr/sbin/dovecot");
        command.args(["-F", "-c"]).arg(self.path("dovecot.conf")).stdin(Stdio::null()).process_group(0);
        self.server = Some(command.spawn()?);
        eventually("Dovecot", async || Ok(tokio::net::TcpStream::connect(("127.0.0.1", self.ports[1])).await.ok()))
            .await
            .map(drop)
    }

    /// Kills all its processes, which cuts their connections.
    fn kill(&mut self) -> Option<Child> {
        let server = self.server.take()?;
        std::process::Command::new("sh").args(["-c", &format!("kill -KILL -{}", server.id()?)]).status().ok()?;
        Some(server)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn deliver(&mut self, mail: &str, days_ago: u32) -> Result<()> {
        self.delivered += 1;
        let name = format!("{}.test", 1_000_000 + self.delivered);
        let staged = self.path(&format!("mail/tmp/{name}"));
        fs::write(&staged, mail.replace('\n', "\r\n"))?;
        fs::File::open(&staged)?.set_modified(std::time::SystemTime::now() - DAY * days_ago)?;
        Ok(fs::rename(staged, self.path(&format!("mail/new/{name}")))?)
    }
}

impl Drop for Dovecot {
    fn drop(&mut self) {
        self.kill();
    }
}

async fn start() -> Result<(Desk, Dovecot, Aiosmtpd)> {
    let smtp = Aiosmtpd::start().await?;
    let dovecot = Dovecot::start(&smtp).await?;
    let desk = Desk::with(|settings| settings.extra_root_certificates = vec![smtp.certificate.clone()]).await?;
    Ok((desk, dovecot, smtp))
}

async fn connect(desk: &Desk, dovecot: &Dovecot, smtp: &Aiosmtpd, security: &str, password: &str) -> Result<Value> {
    let values = json!({
        "from": "hello@acme.example", "password": password, "imapHost": "127.0.0.1", "security": security,
        "imapPort": dovecot.ports[usize::from(security == "tls")].to_string(), "port": smtp.ports[security].to_string(),
    });
    desk.client.call("installModule", json!({ "slug": "mailbox", "values": values })).await
}

fn plain(text: &str) -> String {
    format!(
        "From: Ana <ana@example.com>\nTo: hello@acme.example\nSubject: Hello\nMessage-ID: <{text}@example.com>\n\n{text}\n"
    )
}

/// Waits for a message with this text, and gives all that came in, sorted.
async fn arrival_of(desk: &Desk, text: &str) -> Result<Vec<String>> {
    eventually(text, async || {
        let rows = desk.world.db.rows("SELECT text FROM messages WHERE kind = 'inbound' ORDER BY text", &[]).await?;
        let all: Vec<_> = texts(&json!(rows)).into_iter().map(str::to_owned).collect();
        Ok(all.iter().any(|one| one == text).then_some(all))
    })
    .await
}

#[tokio::test]
#[ignore = "needs Debian's dovecot-imapd and python3-aiosmtpd"]
async fn a_mail_is_answered_in_its_thread_and_a_bounce_fails_the_answer() -> Result<()> {
    let (desk, mut dovecot, mut smtp) = start().await?;
    assert_fits(&connect(&desk, &dovecot, &smtp, "tls", "wrong").await?, json!({ "status": "failing" }));
    assert_fits(&connect(&desk, &dovecot, &smtp, "starttls", PASSWORD).await?, json!({ "status": "connected" }));
    let first = "From: Ana <ana@example.com>\nTo: hello@acme.example\nSubject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=\nMessage-ID: <1@example.com>\n\
                 Content-Type: multipart/mixed; boundary=b\n\n--b\n\nMy x-ray\n--b\nContent-Type: application/pdf\n\
                 Content-Disposition: attachment; filename=\"x-ray.pdf\"\nContent-Transfer-Encoding: base64\n\nJVBERi0xLjQK\n--b--\n";
    dovecot.deliver(first, 0)?;
    arrival_of(&desk, "My x-ray").await?;
    let thread = &desk.threads().await?[0];
    let attachment = desk.messages(thread).await?[0]["attachments"][0].clone();
    let mut sam = desk.world.user(&desk.client.account_id, "subaccount_member", "Sam").await?;
    assert_eq!(sam.pages.get(attachment["path"].as_str().context("no file")?).await?.html, "%PDF-1.4\n");

    let files = [super::files::upload(&desk.client, "Zoë's plan.txt", b"Two crowns").await?];
    sam.api.call("sendReply", json!({ "threadId": thread["id"], "text": "Thank you", "files": files })).await?;
    let sent = smtp.printed().await?;
    let expected = json!({
        "to": ["ana@example.com"], "subject": "Re: Grüße", "body": ["Thank you"], "inReplyTo": "<1@example.com>",
        "files": { "Zoë's plan.txt": "Two crowns" },
    });
    assert_fits(&sent, expected);
    desk.settle().await?;

    let id = sent["id"].as_str().unwrap();
    dovecot.deliver(&format!("From: ana@example.com\nSubject: Re: Re\nIn-Reply-To: {id}\n\nGood\n\nOn 3 May 2027, Sam wrote:\n> Thank you\n"), 0)?;
    let bounce = format!(
        "From: MAILER-DAEMON@acme.example\nSubject: Undelivered\nContent-Type: multipart/report; report-type=delivery-status; boundary=b\n\n\
         --b\n\nSorry.\n--b\nContent-Type: message/delivery-status\n\nReporting-MTA: dns; acme.example\n\nAction: failed\nStatus: 5.2.2\n\
         Diagnostic-Code: smtp; 552 Mailbox full\n--b\nContent-Type: text/rfc822-headers\n\nMessage-ID: {id}\n--b--\n"
    );
    dovecot.deliver(&bounce, 0)?;
    dovecot.deliver("From: news@shop.example\nList-Id: <news.shop.example>\nSubject: Sale\n\nSale\n", 0)?;
    assert_eq!(arrival_of(&desk, "Sale").await?, ["Good", "My x-ray", "Sale"]);
    let messages = json!([
        { "text": "Good", "mail": { "isUnproved": false, "quoted": "*Thank you*" } },
        { "text": "Thank you", "delivery": "failed", "problem": "*Mailbox full*" },
    ]);
    assert_fits(&desk.messages(thread).await?, messages);
    assert_fits(&json!(desk.threads().await?), json!([{ "preview": "*Sale*", "status": "done", "unreadCount": 0 }]));
    let is_flagged = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().to_string_lossy().ends_with('S');
    assert!(!fs::read_dir(dovecot.path("mail/cur"))?.any(is_flagged), "nothing is marked as read in the mailbox");
    Ok(())
}

#[tokio::test]
#[ignore = "needs Debian's dovecot-imapd and python3-aiosmtpd"]
async fn a_mail_is_taken_once_and_old_mail_only_when_asked_for() -> Result<()> {
    let (mut desk, mut dovecot, smtp) = start().await?;
    dovecot.deliver(&plain("ancient"), 40)?;
    dovecot.deliver(&plain("old"), 1)?;
    connect(&desk, &dovecot, &smtp, "tls", PASSWORD).await?;
    dovecot.deliver(&plain("1"), 0)?;
    assert_eq!(arrival_of(&desk, "1").await?, ["1"]);

    desk.world.stop_server().await;
    dovecot.deliver(&plain("2"), 0)?;
    dovecot.deliver(&format!("Received: again\n{}", plain("1")), 0)?;
    desk.world.restart_with(|_| {}).await?;
    assert_eq!(arrival_of(&desk, "2").await?, ["1", "2"]);

    // First the connection is only cut. Then the server also comes back with new UIDs.
    for (text, forgets) in [("3", false), ("4", true)] {
        let validity = async || desk.world.db.count("SELECT uid_validity FROM mail_cursors", &[]).await;
        let before = validity().await?;
        dovecot.kill().context("Dovecot runs")?.wait().await?;
        if forgets {
            for file in fs::read_dir(dovecot.path("mail"))?.flatten().filter(|file| file.path().is_file()) {
                fs::remove_file(file.path())?;
            }
            fs::write(dovecot.path("mail/dovecot-uidlist"), "3 V77 N1\n")?;
            fs::set_permissions(dovecot.path("mail/dovecot-uidlist"), fs::Permissions::from_mode(0o666))?;
        }
        let waiting = "SELECT COUNT(*) FROM jobs WHERE kind = 'read_mailbox' AND leased_by IS NULL";
        eventually("the break", async || Ok((desk.world.db.count(waiting, &[]).await? == 1).then_some(()))).await?;
        dovecot.deliver(&plain(text), 0)?;
        dovecot.run().await?;
        desk.world.app()?.clock().advance(MINUTE);
        assert_eq!(arrival_of(&desk, text).await?, ["1", "2", "3", "4"][..text.parse()?]);
        assert_eq!(validity().await? != before, forgets);
    }

    desk.configure("mailbox", json!({ "earlierDays": 7 })).await?;
    assert_eq!(arrival_of(&desk, "old").await?, ["1", "2", "3", "4", "old"]);
    assert_eq!(desk.threads().await?[0]["unreadCount"], 4);
    Ok(())
}
