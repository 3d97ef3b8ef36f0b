//! Reads an inbox. Nothing in it is changed, not even whether a mail has been read.

use std::{
    io,
    pin::Pin,
    task::{Context, Poll, ready},
    time::Duration,
};

use async_imap::{Session, error::Error, types::UnsolicitedResponse};
use fos_language::english;
use futures::TryStreamExt;
use jiff::Timestamp;
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    time::timeout,
};

use super::connect::Stream;
use crate::{Cause, Fault};

/// Beyond the largest mail. The host is one that a user typed, and could answer without end.
const MOST_IN_A_REPLY: usize = 48 << 20;
const DOWNLOAD: Duration = Duration::from_secs(120);
/// How often a server with no IDLE is asked.
const POLL: Duration = Duration::from_secs(30);

pub struct MailSession {
    /// Gone once a wait has broken off.
    session: Option<Session<Metered>>,
    patience: Duration,
    can_idle: bool,
    /// The server has told of new mail since the last search for it.
    has_news: bool,
    /// A UID means another mail once this has changed.
    pub uid_validity: u32,
    /// The highest UID that had been given out when the inbox was opened.
    pub last_uid: u32,
}

#[non_exhaustive]
pub struct MailSummary {
    pub size: usize,
    /// When the server took it.
    pub received_at: Option<Timestamp>,
    pub header: Vec<u8>,
}

fn broken() -> Fault {
    Fault::new(Cause::Unreachable, english!("the-incoming-mail-server-broke-the"))
}

async fn within<T>(patience: Duration, work: impl Future<Output = Result<T, Error>>) -> Result<T, Fault> {
    timeout(patience, work).await.ok().and_then(Result::ok).ok_or_else(broken)
}

impl MailSession {
    pub(super) async fn open(mut session: Session<Metered>, patience: Duration) -> Result<Self, Fault> {
        let can_idle = within(patience, session.capabilities()).await?.has_str("IDLE");
        let inbox = within(patience, session.examine("INBOX")).await?;
        let uid_validity = inbox.uid_validity.ok_or_else(broken)?;
        let mut opened =
            Self { session: Some(session), patience, can_idle, has_news: false, uid_validity, last_uid: 0 };
        opened.last_uid = match inbox.uid_next {
            Some(next) => next.saturating_sub(1),
            None => opened.search("UID *").await?.pop().unwrap_or_default(),
        };
        Ok(opened)
    }

    fn session(&mut self) -> Result<&mut Session<Metered>, Fault> {
        self.session.as_mut().ok_or_else(broken)
    }

    /// The UIDs above `last`, in order. With `since`, those of earlier days may be left out.
    pub async fn uids_after(&mut self, last: u32, since: Option<Timestamp>) -> Result<Vec<u32>, Fault> {
        // The server counts days in a zone of its own.
        let day = since.and_then(|since| since.checked_sub(Duration::from_hours(48)).ok());
        let day = day.map(|day| day.strftime(" SINCE %d-%b-%Y").to_string()).unwrap_or_default();
        // Some servers show a new mail only after this.
        within(self.patience, self.session()?.noop()).await?;
        self.heed_news();
        self.has_news = false;
        let mut uids = self.search(&format!("UID {}:*{day}", last.saturating_add(1))).await?;
        // `n:*` also gives the newest mail when its UID is below n.
        uids.retain(|uid| *uid > last);
        Ok(uids)
    }

    async fn search(&mut self, query: &str) -> Result<Vec<u32>, Fault> {
        let (patience, session) = (self.patience, self.session()?);
        let mut uids = Vec::from_iter(within(DOWNLOAD, session.uid_search(query)).await?);
        // A search that was cut off looks like one that found nothing.
        within(patience, session.noop()).await?;
        uids.sort_unstable();
        Ok(uids)
    }

    fn heed_news(&mut self) {
        while let Some(said) = self.session.as_ref().and_then(|session| session.unsolicited_responses.try_recv().ok()) {
            self.has_news |= matches!(said, UnsolicitedResponse::Exists(_));
        }
    }

    /// `None` if the mail has been moved or deleted meanwhile.
    pub async fn summary(&mut self, uid: u32) -> Result<Option<MailSummary>, Fault> {
        self.fetch(uid, "(UID RFC822.SIZE INTERNALDATE BODY.PEEK[HEADER])", |mail| {
            Some(MailSummary {
                size: mail.size.unwrap_or_default() as usize,
                received_at: mail.internal_date().and_then(|date| Timestamp::from_second(date.timestamp()).ok()),
                header: mail.header()?.to_vec(),
            })
        })
        .await
    }

    pub async fn content(&mut self, uid: u32) -> Result<Option<Vec<u8>>, Fault> {
        self.fetch(uid, "(UID BODY.PEEK[])", |mail| Some(mail.body()?.to_vec())).await
    }

    async fn fetch<T>(
        &mut self,
        uid: u32,
        items: &str,
        read: fn(&async_imap::types::Fetch) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let session = self.session()?;
        let fetching = async { session.uid_fetch(uid.to_string(), items).await?.try_collect::<Vec<_>>().await };
        let found = within(DOWNLOAD, fetching).await?.iter().filter(|mail| mail.uid == Some(uid)).find_map(read);
        // A mail that is there and was not given must not be passed over.
        if found.is_none() && self.search(&format!("UID {uid}")).await?.contains(&uid) {
            Err(broken())
        } else {
            Ok(found)
        }
    }

    /// Returns when mail may have come, or when `until` ends.
    pub async fn wait(&mut self, until: impl Future<Output = ()>) -> Result<(), Fault> {
        self.heed_news();
        if self.has_news {
            return Ok(());
        }
        if !self.can_idle {
            timeout(POLL, until).await.ok();
            return Ok(());
        }
        let mut idle = self.session.take().ok_or_else(broken)?.idle();
        within(self.patience, idle.init()).await?;
        {
            let (news, _stop) = idle.wait();
            tokio::select! {
                news = news => drop(news.map_err(|_| broken())?),
                () = until => {}
            }
        }
        self.session = Some(within(self.patience, idle.done()).await?);
        Ok(())
    }

    /// The work is done by now, so a failed goodbye changes nothing.
    pub async fn close(self) {
        if let Some(mut session) = self.session {
            timeout(self.patience, session.logout()).await.ok();
        }
    }
}

/// A connection that fails once too much has come since the last command.
#[derive(Debug)]
pub(super) struct Metered {
    pub stream: Box<dyn Stream>,
    read: usize,
}

impl Metered {
    pub fn new(stream: impl Stream + 'static) -> Self {
        Self { stream: Box::new(stream), read: 0 }
    }
}

impl AsyncRead for Metered {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, into: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let before = into.filled().len();
        ready!(Pin::new(&mut self.stream).poll_read(context, into))?;
        self.read += into.filled().len() - before;
        Poll::Ready(if self.read > MOST_IN_A_REPLY { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(()) })
    }
}

impl AsyncWrite for Metered {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.read = 0;
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
