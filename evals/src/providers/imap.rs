//! A small IMAP server with one inbox, behind TLS. It knows only the commands that reading an inbox takes.

use std::time::Duration;

use anyhow::{Result, ensure};
use jiff::Timestamp;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};

use super::{Records, smtp::MAILBOX};

pub(super) const SLUG: &str = "mailbox";
const GLANCE: Duration = Duration::from_millis(20);

/// Its UID is its place in the inbox, from 1.
#[derive(Clone)]
pub(super) struct Mail {
    pub received_at: Timestamp,
    pub content: String,
}

struct Session<S> {
    stream: BufReader<S>,
    records: Records,
    /// How many mails the client has been told of.
    told: usize,
}

pub(super) async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin, records: Records) -> Result<()> {
    let mut session = Session { stream: BufReader::new(stream), records, told: 0 };
    session.say("* OK Ready").await?;
    let line = session.line().await?;
    let (tag, login) = line.split_once(' ').unwrap_or_default();
    let password = login.strip_prefix(&format!("LOGIN \"{MAILBOX}\" \"")).unwrap_or_default().trim_end_matches('"');
    let mut token = None;
    if login == "AUTHENTICATE XOAUTH2" {
        session.say("+ ").await?;
        token = super::outlook::token_in(&session.line().await?);
    }
    let password = token.as_deref().unwrap_or(password);
    let case = session.records.with(SLUG, |record| if record.outage { "outage" } else { record.case(SLUG, password) });
    let refusal = match case {
        "bad" => "[AUTHENTICATIONFAILED] Authentication failed.",
        "outage" => "[UNAVAILABLE] Temporary authentication failure.",
        "imap_off" => "[ALERT] Your account is not enabled for IMAP use.",
        _ => return session.converse(tag).await,
    };
    session.say(&format!("{tag} NO {refusal}")).await
}

impl<S: AsyncRead + AsyncWrite + Unpin> Session<S> {
    async fn say(&mut self, reply: &str) -> Result<()> {
        self.stream.write_all(format!("{reply}\r\n").as_bytes()).await?;
        Ok(self.stream.flush().await?)
    }

    async fn line(&mut self) -> Result<String> {
        let mut line = String::new();
        ensure!(self.stream.read_line(&mut line).await? > 0, "the client hung up");
        Ok(line.trim_end().to_owned())
    }

    fn count(&self) -> usize {
        self.records.with(SLUG, |record| record.inbox.len())
    }

    async fn tell_of_new_mail(&mut self) -> Result<()> {
        let count = self.count();
        if std::mem::replace(&mut self.told, count) == count {
            Ok(())
        } else {
            self.say(&format!("* {count} EXISTS")).await
        }
    }

    async fn converse(mut self, login_tag: &str) -> Result<()> {
        self.say(&format!("{login_tag} OK Logged in")).await?;
        loop {
            let line = self.line().await?;
            let words: Vec<_> = line.split(' ').collect();
            match words[1..] {
                ["CAPABILITY"] => self.say("* CAPABILITY IMAP4rev1 IDLE").await?,
                ["EXAMINE", _] => {
                    self.told = self.count();
                    let (count, next) = (self.told, self.told + 1);
                    self.say(&format!("* {count} EXISTS\r\n* OK [UIDVALIDITY 1] Valid\r\n* OK [UIDNEXT {next}] Next"))
                        .await?;
                }
                ["NOOP"] => self.tell_of_new_mail().await?,
                ["UID", "SEARCH", "UID", range, ..] => {
                    let first: usize = range.trim_end_matches(":*").parse()?;
                    let last = if range.ends_with('*') { self.told } else { first.min(self.told) };
                    self.say(&(first..=last).fold("* SEARCH".to_owned(), |found, uid| format!("{found} {uid}")))
                        .await?;
                }
                ["UID", "FETCH", uid, ..] => self.fetch(uid.parse()?, line.contains("[HEADER]")).await?,
                ["IDLE"] => self.idle().await?,
                ["LOGOUT"] => return self.say(&format!("* BYE\r\n{} OK Logged out", words[0])).await,
                _ => return self.say(&format!("{} BAD Unknown command", words[0])).await,
            }
            self.say(&format!("{} OK Done", words[0])).await?;
        }
    }

    async fn fetch(&mut self, uid: usize, only_header: bool) -> Result<()> {
        let Mail { received_at, content } = self.records.with(SLUG, |record| record.inbox[uid - 1].clone());
        let header = content.find("\r\n\r\n").map_or(&*content, |end| &content[..end + 4]);
        let (section, part) = if only_header { ("HEADER", header) } else { ("", &*content) };
        let facts = format!(
            "UID {uid} RFC822.SIZE {} INTERNALDATE \"{}\"",
            content.len(),
            received_at.strftime("%d-%b-%Y %T +0000")
        );
        self.say(&format!("* {uid} FETCH ({facts} BODY[{section}] {{{}}}\r\n{part})", part.len())).await
    }

    async fn idle(&mut self) -> Result<()> {
        self.say("+ idling").await?;
        while tokio::time::timeout(GLANCE, self.stream.fill_buf()).await.is_err() {
            self.tell_of_new_mail().await?;
        }
        self.line().await.map(drop)
    }
}
