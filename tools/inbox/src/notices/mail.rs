//! One email to each person for the notices that they have left unread.

use fos_core::account::{Account, AccountStatus};
use fos_core::jobs::{Job, Next, Worker};
use fos_core::storage::BypassReason;
use fos_core::{App, Io, PrincipalId, Result, english, say, sql};
use fos_setup::notify::Letter;
use serde::Deserialize;

use crate::records::Teammate;
use crate::records::notices::MAIL_JOB;

const MOST_LINES: usize = 20;

#[derive(Deserialize)]
struct Unread {
    principal_id: PrincipalId,
    thread_id: String,
    text: String,
}

pub(super) struct Rounds;

#[async_trait::async_trait]
impl Worker for Rounds {
    const KIND: &'static str = MAIL_JOB;

    async fn work(&self, io: &mut Io<'_>, job: &Job) -> Result<Next> {
        let app = io.app();
        let mut tx = io.write_for(job).await?;
        tx.lock(&job.account_id).await?;
        let due = sql!(
            "UPDATE notices SET mail_at = NULL WHERE account_id = $1 AND mail_at <= $2
             RETURNING principal_id, thread_id, text",
            job.account_id,
            tx.now()
        );
        let unread: Vec<Unread> = tx.all(due).await?;
        let lineage = Account::lineage(&mut tx, &job.account_id).await?;
        let Some(account) = lineage.last() else { return Ok(Next::Delete) };
        // Asked afresh, so that nobody who has lost their way in is written to.
        for Teammate { id, email, role, home, .. } in Teammate::all(&mut tx, &account.id).await? {
            let is_locked_out =
                lineage.iter().any(|above| above.tier <= role.tier() && above.status == AccountStatus::Suspended);
            let theirs: Vec<&Unread> = unread.iter().filter(|notice| notice.principal_id == id).collect();
            if let Some(to) = email.filter(|_| !theirs.is_empty() && !is_locked_out) {
                tx.rescope(BypassReason::MailToParent, &home);
                letter(app, account, to, &theirs).queue_for(&mut tx, account, &home).await?;
            }
        }
        tx.commit().await.map(|()| Next::Delete)
    }
}

/// It says who wrote, but not what: the mail server may be another account's.
fn letter(app: &App, account: &Account, to: String, unread: &[&Unread]) -> Letter {
    let link = |notice: &Unread| app.url(&format!("/a/{}/inbox?thread={}", account.id, notice.thread_id));
    let mut lines: Vec<String> =
        unread.iter().take(MOST_LINES).map(|notice| format!("{}\n{}", notice.text, link(notice))).collect();
    if unread.len() > MOST_LINES {
        lines.push(english!("and-count-more", count = unread.len() - MOST_LINES));
    }
    let subject = english!(
        "in-the-inbox-of",
        unread_notices = say!("count-unread-notice", count = unread.len()),
        account = account.name
    );
    Letter { to, subject, text: lines.join("\n\n") }
}
