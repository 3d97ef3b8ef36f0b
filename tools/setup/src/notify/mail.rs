//! The product's own mail to its users.

use std::time::Duration;

use fos_core::account::Account;
use fos_core::jobs::NewJob;
use fos_core::language::Locale;
use fos_core::quota::{Resource, Spent};
use fos_core::storage::{Sql, Tx};
use fos_core::{AccountId, DAY, Error, Result, Role, Time, new_id, say, sql, wording};
use serde::{Deserialize, Serialize};

use super::invitation::Enclosed;

pub(crate) const KIND: &str = "mail";

/// Stands in a subject for the name that the recipient knows, which also signs the text.
pub const BRAND: &str = "{brand}";

/// Plain text in English, which is put in the recipient's language as it is queued. The subject may hold `{brand}`.
#[derive(Serialize, Deserialize)]
pub struct Letter {
    pub to: String,
    pub subject: String,
    pub text: String,
}

/// A job's payload.
#[derive(Serialize, Deserialize)]
pub(crate) struct Envelope {
    #[serde(flatten)]
    pub letter: Letter,
    pub invitation: Option<Enclosed>,
}

impl Letter {
    /// Sends it once `tx` has committed, with retries. It is dropped if there is no live email module, or if the
    /// account is past its quota of automatic mail.
    pub async fn queue(self, tx: &mut Tx, home: &AccountId) -> Result<()> {
        self.queue_after(Duration::ZERO, tx, home).await
    }

    /// For spreading many letters out, so that the mail server is not flooded.
    pub async fn queue_after(self, wait: Duration, tx: &mut Tx, home: &AccountId) -> Result<()> {
        let Some(account) = Account::lineage(tx, home).await?.pop() else { return Ok(()) };
        if count_automatic(tx, &account).await? { self.enqueue(None, wait, tx, home).await } else { Ok(()) }
    }

    /// As [`Letter::queue`], but counted against the account that caused it, so that a client cannot spend its
    /// agency's mail. `tx` must be scoped to `home`.
    pub async fn queue_for(self, tx: &mut Tx, cause: &Account, home: &AccountId) -> Result<()> {
        if count_automatic(tx, cause).await? { self.enqueue(None, Duration::ZERO, tx, home).await } else { Ok(()) }
    }

    /// For a letter that a person asked for, which is refused past the quota. If it does not go out, its `invitation`
    /// says so.
    pub(crate) async fn queue_asked(
        self,
        invitation: Option<Enclosed>,
        wait: Duration,
        tx: &mut Tx,
        home: &Account,
    ) -> Result<()> {
        count_asked(tx, home).await?;
        self.enqueue(invitation, wait, tx, &home.id).await
    }

    /// With no quota, for a letter that has a limit of its own and must always get through.
    pub(crate) async fn enqueue(
        self,
        invitation: Option<Enclosed>,
        wait: Duration,
        tx: &mut Tx,
        home: &AccountId,
    ) -> Result<()> {
        // Someone who has chosen no language gets their business's, else that of whoever caused the letter.
        let locale = recipients_locale(tx, home, &self.to, Fallback::Business).await?;
        self.enqueue_in(&locale, invitation, wait, tx, home).await
    }

    /// As [`Letter::enqueue`], for a letter that its recipient has just asked for in a browser.
    pub(crate) async fn enqueue_for_asker(self, tx: &mut Tx, home: &AccountId) -> Result<()> {
        let locale = recipients_locale(tx, home, &self.to, Fallback::Browser).await?;
        self.enqueue_in(&locale, None, Duration::ZERO, tx, home).await
    }

    async fn enqueue_in(
        self,
        locale: &Locale,
        invitation: Option<Enclosed>,
        wait: Duration,
        tx: &mut Tx,
        home: &AccountId,
    ) -> Result<()> {
        // Links to the workspace lead to the domain on which the reader signs in.
        let text =
            locale.translate(&self.text).replace(&tx.app().url("/a/"), &fos_core::origin::url(tx, home, "/a/").await?);
        let letter = Self { text, subject: locale.translate(&self.subject), ..self };
        let (lane, payload) = (new_id(KIND), Envelope { letter, invitation });
        NewJob { kind: KIND, account: home, lane: &lane, position: 0, payload, run_at: tx.now() + wait }
            .enqueue(tx)
            .await
    }
}

enum Fallback {
    Business,
    Browser,
}

async fn recipients_locale(tx: &mut Tx, home: &AccountId, to: &str, fallback: Fallback) -> Result<Locale> {
    let query = sql!(
        "SELECT (SELECT MAX(language) FROM principals WHERE account_id = $1 AND email = $2),
                (SELECT value FROM business_values WHERE account_id = $1 AND name = 'language')",
        home,
        to
    );
    let ((chosen, business), current): ((Option<String>, Option<String>), _) =
        (tx.one(query).await?, Locale::current().tag());
    let wanted = match fallback {
        Fallback::Business => [chosen.as_deref(), business.as_deref(), Some(&current)],
        Fallback::Browser => [chosen.as_deref(), Some(&current), None],
    };
    Ok(Locale::first_of(tx.app(), wanted, None))
}

/// Counts a letter that a person asked for, and refuses it past the quota.
pub(crate) async fn count_asked(tx: &mut Tx, home: &Account) -> Result<()> {
    if let Some(spent) = Resource::Mail.spent(tx, home).await? {
        fos_core::quota::refuse_unpaid(tx, &home.id, say!("send-more-invitations-today")).await?;
        let again = Time::from_millis(0) + DAY * u32::try_from(tx.now().day() + 1).unwrap_or(u32::MAX);
        let limit = i64::try_from(Resource::Mail.limit(tx.app().options())).unwrap_or(i64::MAX);
        let wording = match spent {
            Spent::Account => wording!("mail-quota-account", limit = limit, again = again),
            _ => wording!("mail-quota-agency", again = again),
        };
        return Err(Error::worded(Error::Conflict, wording));
    }
    Resource::Mail.add(tx, home, 1).await
}

/// False if the account is past its quota.
async fn count_automatic(tx: &mut Tx, account: &Account) -> Result<bool> {
    if Resource::AutomaticMail.spent(tx, account).await?.is_some() {
        tracing::warn!(account = %account.id, "left out a mail, since the account is past its quota");
        return Ok(false);
    }
    Resource::AutomaticMail.add(tx, account, 1).await.map(|()| true)
}

pub async fn to_admins(tx: &mut Tx, account: &Account, subject: &str, text: &str) -> Result<()> {
    write_to_admins(tx, account, || (subject.to_owned(), text.to_owned())).await
}

/// `write` gives the subject and the text, and runs in each admin's language.
pub async fn write_to_admins(tx: &mut Tx, account: &Account, write: impl Fn() -> (String, String)) -> Result<()> {
    let admins = sql!(
        "SELECT email, language FROM principals WHERE account_id = $1 AND email IS NOT NULL AND role IN",
        account.id
    )
    .then(Sql::list(Role::ALL.iter().filter(|role| role.is_admin())));
    for (to, language) in tx.all::<(String, Option<String>)>(admins).await? {
        let (subject, text) = Locale::in_business(tx, &account.id, &[language.as_deref()]).await?.during(&write);
        Letter { to, subject, text }.queue(tx, &account.id).await?;
    }
    Ok(())
}
