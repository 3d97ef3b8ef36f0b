//! How far a mailbox has been read, and which mails have been seen.

use fos_catalog::MailSession;
use fos_core::storage::Tx;
use fos_core::{AccountId, DAY, Result, Time, sql};
use serde::Deserialize;

#[derive(Deserialize)]
pub(super) struct Cursor {
    account_id: AccountId,
    mailbox: String,
    connected_at: Time,
    earlier_days: u32,
    uid_validity: u32,
    pub last_uid: u32,
    pub scan_from: Option<Time>,
    read_at: Time,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Age {
    New,
    /// From before the mailbox was connected, and within the days that were asked for.
    Earlier,
    Old,
}

impl Cursor {
    /// Starts again from the first UID for another mailbox, after UIDVALIDITY has changed, or for more earlier days.
    pub async fn resume(
        tx: &mut Tx,
        account: &AccountId,
        mailbox: &str,
        connected_at: Time,
        earlier_days: u32,
        session: &MailSession,
    ) -> Result<Self> {
        let stored = tx
            .optional(sql!("SELECT * FROM mail_cursors WHERE account_id = $1 AND mailbox = $2", account, mailbox))
            .await?;
        // A server's times are in whole seconds.
        let connected_at = Time::from_millis(connected_at.millis() / 1000 * 1000);
        let (account_id, mailbox) = (account.clone(), mailbox.to_owned());
        let new = Self {
            account_id,
            mailbox,
            connected_at,
            earlier_days: 0,
            uid_validity: session.uid_validity,
            last_uid: 0,
            scan_from: Some(connected_at),
            read_at: connected_at,
        };
        let mut cursor: Self = stored.unwrap_or(new);
        if cursor.uid_validity != session.uid_validity {
            cursor.scan(cursor.connected_at.max(cursor.read_at - 7 * DAY));
        }
        if earlier_days > cursor.earlier_days {
            cursor.scan(cursor.connected_at - DAY * earlier_days);
        }
        Ok(Self { earlier_days, uid_validity: session.uid_validity, ..cursor })
    }

    fn scan(&mut self, from: Time) {
        (self.last_uid, self.scan_from) = (0, Some(self.scan_from.map_or(from, |earlier| earlier.min(from))));
    }

    /// Everything up to `last_uid` has been read.
    pub fn catch_up(&mut self, last_uid: u32, now: Time) {
        (self.last_uid, self.scan_from, self.read_at) = (self.last_uid.max(last_uid), None, now);
    }

    /// A move to another server can give old mail today as its day of arrival, so its own date counts too.
    pub fn age(&self, received_at: Time, date: Option<Time>, is_scanning: bool) -> Age {
        let at = date.filter(|_| is_scanning).map_or(received_at, |date| received_at.min(date + DAY));
        match at {
            at if at >= self.connected_at => Age::New,
            at if self.earlier_days > 0 && at >= self.connected_at - DAY * self.earlier_days => Age::Earlier,
            _ => Age::Old,
        }
    }

    pub async fn save(&self, tx: &mut Tx) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO mail_cursors (account_id, mailbox, connected_at, earlier_days, uid_validity, last_uid, scan_from, read_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (account_id) DO UPDATE
             SET mailbox = $2, connected_at = $3, earlier_days = $4, uid_validity = $5, last_uid = $6, scan_from = $7, read_at = $8",
            self.account_id, self.mailbox, self.connected_at, i64::from(self.earlier_days), i64::from(self.uid_validity), i64::from(self.last_uid), self.scan_from, self.read_at
        );
        tx.execute(upsert).await.map(drop)
    }

    /// `None` for a mail that has not been seen, and else whether it was taken.
    pub async fn seen(&self, tx: &mut Tx, digest: &str) -> Result<Option<bool>> {
        tx.optional(sql!(
            "SELECT is_taken FROM seen_mails WHERE account_id = $1 AND digest = $2",
            self.account_id,
            digest
        ))
        .await
    }

    pub async fn note(&self, tx: &mut Tx, digest: &str, is_taken: bool) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO seen_mails (account_id, digest, is_taken) VALUES ($1, $2, $3)
             ON CONFLICT (account_id, digest) DO UPDATE SET is_taken = 1 WHERE $3 = 1",
            self.account_id,
            digest,
            is_taken
        );
        tx.execute(upsert).await.map(drop)
    }
}
