//! A form that is sent twice is handled once, on whichever nodes its copies arrive.
//!
//! Its rows are idempotency keys of the platform account, since some forms come before any sign-in.

use std::time::Duration;

use secrecy::{ExposeSecret, SecretString};

use crate::account::Account;
use crate::identity::SESSION_LIFETIME;
use crate::storage::{BypassReason, Mode, Sql, Tx};
use crate::{AccountId, App, Error, HOUR, Result, Time, new_id, say, sql};

/// The kinds of row, in the place of a principal.
const RUNNING: &str = "form running";
const SENT: &str = "form sent";
const REPLY: &str = "form reply";
const EDITING: &str = "form editing";

/// Longer than any form takes. After this, the node that had it is taken to be dead.
const LONGEST_RUN: Duration = Duration::from_secs(150);
const LONGEST_EDIT: Duration = Duration::from_secs(30);
/// A reply may hold a secret or a customer's details, so it is kept far less long than the fact that it was sent.
const REPLY_LIFETIME: Duration = HOUR;
const POLL: Duration = Duration::from_millis(50);

/// The right to handle a form. End it with [`Submission::answer`] or [`Submission::withdraw`].
pub struct Submission(Rows);

impl Submission {
    /// Waits while another copy is being handled. `content` is all that tells one form from another.
    /// A repeat gets the reply to the first copy, as the inner error.
    pub async fn arrive(app: &App, content: &str) -> Result<Result<Self, SecretString>> {
        let name = app.vault().digest("form", content);
        loop {
            let (rows, mut tx) = Rows::open(app, &name).await?;
            if rows.insert(&mut tx, SENT, None, SESSION_LIFETIME).await? {
                rows.insert(&mut tx, RUNNING, None, LONGEST_RUN).await?;
                tx.commit().await?;
                return Ok(Ok(Self(rows)));
            }
            let query = sql!("SELECT principal_id, sealed_output FROM idempotency_keys").then(rows.unexpired(tx.now()));
            let found: Vec<(String, Option<String>)> = tx.all(query).await?;
            drop(tx);
            if let Some(sealed) = found.iter().find_map(|(_, sealed)| sealed.as_ref()) {
                return Ok(Err(app.vault().open(&rows.platform, &name, sealed)?));
            }
            if !found.is_empty() && found.iter().all(|(kind, _)| kind != RUNNING) {
                return Err(Error::conflict(say!("this-form-was-sent-before")));
            }
            tokio::time::sleep(POLL).await;
        }
    }

    /// Keeps the reply for later copies.
    pub async fn answer(self, app: &App, reply: &SecretString) -> Result<()> {
        let Self(rows) = self;
        let sealed = app.vault().seal(&rows.platform, &rows.name, reply.expose_secret())?;
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
        rows.delete(&mut tx, &[RUNNING]).await?;
        rows.insert(&mut tx, REPLY, Some(sealed), REPLY_LIFETIME).await?;
        tx.commit().await
    }

    /// For a form that did nothing, and may be sent again.
    pub async fn withdraw(self, app: &App) -> Result<()> {
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
        self.0.delete(&mut tx, &[RUNNING, SENT]).await?;
        tx.commit().await
    }
}

/// Makes the forms that edit one thing take turns, so that each is compared with what the one before it saved.
pub struct EditLock(Rows);

impl EditLock {
    pub async fn take(app: &App, thing: &str) -> Result<Self> {
        let name = app.vault().digest("form edit", thing);
        loop {
            let (rows, mut tx) = Rows::open(app, &name).await?;
            if rows.insert(&mut tx, EDITING, None, LONGEST_EDIT).await? {
                tx.commit().await?;
                return Ok(Self(rows));
            }
            drop(tx);
            tokio::time::sleep(POLL).await;
        }
    }

    pub async fn release(self, app: &App) -> Result<()> {
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
        self.0.delete(&mut tx, &[EDITING]).await?;
        tx.commit().await
    }
}

/// The rows of one name, as one request sees them.
struct Rows {
    platform: AccountId,
    name: String,
    /// So that a request which has outrun its time frees nobody else's row.
    holder: String,
}

impl Rows {
    async fn open(app: &App, name: &str) -> Result<(Self, Tx)> {
        let mut tx = app.begin_unfiltered(Mode::Write, BypassReason::SignIn).await?;
        let platform = Account::platform(&mut tx).await?.id;
        Ok((Self { platform, name: name.to_owned(), holder: new_id("req") }, tx))
    }

    /// False if there is one that has not expired.
    async fn insert(&self, tx: &mut Tx, kind: &str, sealed: Option<String>, lifetime: Duration) -> Result<bool> {
        let upsert = sql!(
            "INSERT INTO idempotency_keys (account_id, principal_id, name, fingerprint, sealed_output, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (account_id, principal_id, name)
             DO UPDATE SET fingerprint = $4, sealed_output = $5, expires_at = $6 WHERE idempotency_keys.expires_at <= $7",
            self.platform,
            kind,
            self.name,
            self.holder,
            sealed,
            tx.now() + lifetime,
            tx.now()
        );
        Ok(tx.execute(upsert).await? == 1)
    }

    async fn delete(&self, tx: &mut Tx, kinds: &[&str]) -> Result<()> {
        let delete = sql!("DELETE FROM idempotency_keys").then(self.of(kinds));
        tx.execute(delete.then(sql!("AND fingerprint = $1", self.holder))).await.map(drop)
    }

    fn unexpired(&self, now: Time) -> Sql {
        self.of(&[RUNNING, SENT, REPLY]).then(sql!("AND expires_at > $1", now))
    }

    fn of(&self, kinds: &[&str]) -> Sql {
        sql!("WHERE account_id = $1 AND name = $2 AND principal_id IN", self.platform, self.name).then(Sql::list(kinds))
    }
}
