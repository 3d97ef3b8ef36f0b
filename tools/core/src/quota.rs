//! What one account, and one agency with all its clients, may use of what the platform pays for.
//!
//! An agency's quota is that of several accounts. One of them is kept for the agency itself, and its clients share the
//! rest, so no client can use up its agency's, nor by itself that of the other clients.

use serde::Serialize;

use crate::account::{Account, Tier};
use crate::storage::{BypassReason, Sql, Tx};
use crate::{AccountId, Error, Options, Result, say, sql, stored_as_text};

/// Alerts and notices follow from the day's work, so they have their own, larger count.
const AUTOMATIC_MAILS_FOR_A_MAIL: u64 = 10;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Quotas {
    /// For one account in a UTC day.
    pub mail: u64,
    /// Bytes of files, for one account.
    pub storage: u64,
    pub accounts_in_an_agency: u64,
}

impl Default for Quotas {
    fn default() -> Self {
        Self { mail: 500, storage: 20 << 30, accounts_in_an_agency: 25 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resource {
    /// That a person asks for, such as an invitation.
    Mail,
    AutomaticMail,
    /// The concierge's. An account's own are counted in `model_usage`.
    Tokens,
    /// Summed from the attachments, so deleting one frees its room.
    Storage,
}

stored_as_text!(Resource);

/// Whose quota is used up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spent {
    Account,
    Agency,
}

impl Resource {
    /// For one account.
    pub fn limit(self, options: &Options) -> u64 {
        match self {
            Self::Mail => options.quotas.mail,
            Self::AutomaticMail => options.quotas.mail.saturating_mul(AUTOMATIC_MAILS_FOR_A_MAIL),
            Self::Tokens => options.token_budget,
            Self::Storage => options.quotas.storage,
        }
    }

    /// For an account that a stranger made, until its first payment.
    fn trial_limit(self) -> u64 {
        match self {
            Self::Mail => 10,
            Self::AutomaticMail => 100,
            Self::Tokens => 300_000,
            Self::Storage => 200 << 20,
        }
    }

    /// `None` while there is any left, and wherever rate limits are off.
    pub async fn spent(self, tx: &mut Tx, account: &Account) -> Result<Option<Spent>> {
        let options = tx.app().options();
        if !options.rate_limits {
            return Ok(None);
        }
        let (usual_limit, day) = (self.limit(options), tx.now().day());
        let shared_limit = usual_limit.saturating_mul(options.quotas.accounts_in_an_agency.saturating_sub(1));
        let shared = agency_of(account).map(|agency| self.used(agency, true, day));
        let all = sql!("SELECT (").then(self.used(&account.id, false, day)).then(sql!("), ("));
        let all = all.then(shared.unwrap_or_else(|| sql!("SELECT CAST(NULL AS BIGINT)"))).then(sql!("), EXISTS ("));
        let all = all.then(unpaid(&account.id)).then(sql!(")"));
        let (own, shared, is_unpaid): (Option<u64>, Option<u64>, bool) =
            tx.bypass(BypassReason::Ancestors).one(all).await?;
        let own_limit = if is_unpaid { usual_limit.min(self.trial_limit()) } else { usual_limit };
        Ok(match shared {
            _ if own.unwrap_or(0) >= own_limit => Some(Spent::Account),
            Some(shared) if shared >= shared_limit => Some(Spent::Agency),
            _ => None,
        })
    }

    /// Counts a use for today.
    pub async fn add(self, tx: &mut Tx, account: &Account, amount: u64) -> Result<()> {
        let (day, amount) = (tx.now().day(), i64::from(u32::try_from(amount).unwrap_or(u32::MAX)));
        let upsert = |account: &AccountId, by_clients: bool| {
            sql!(
                "INSERT INTO quota_usage (account_id, resource, by_clients, day, used) VALUES ($1, $2, $3, $4, $5)
                 ON CONFLICT (account_id, resource, by_clients, day) DO UPDATE SET used = quota_usage.used + $5",
                account,
                self,
                by_clients,
                day,
                amount
            )
        };
        // The agency's row first, so that a transaction for many clients cannot deadlock with one of theirs.
        if let Some(agency) = agency_of(account) {
            tx.bypass(BypassReason::Ancestors).execute(upsert(agency, true)).await?;
        }
        let tokens = sql!(
            "INSERT INTO model_usage (account_id, day, tokens) VALUES ($1, $2, $3)
             ON CONFLICT (account_id, day) DO UPDATE SET tokens = model_usage.tokens + $3",
            account.id,
            day,
            amount
        );
        match self {
            Self::Tokens => tx.execute(tokens).await.map(drop),
            // A mail may be queued in the account above the one that caused it.
            _ => tx.bypass(BypassReason::MailToParent).execute(upsert(&account.id, false)).await.map(drop),
        }
    }

    fn used(self, account: &AccountId, by_clients: bool, day: i64) -> Sql {
        match (self, by_clients) {
            (Self::Tokens, false) => {
                sql!("SELECT tokens FROM model_usage WHERE account_id = $1 AND day = $2", account, day)
            }
            (Self::Storage, false) => {
                sql!("SELECT CAST(SUM(size) AS BIGINT) FROM attachments WHERE account_id = $1", account)
            }
            (Self::Storage, true) => sql!(
                "SELECT CAST(SUM(f.size) AS BIGINT) FROM attachments f JOIN accounts a ON a.id = f.account_id
                 WHERE a.parent_id = $1",
                account
            ),
            _ => sql!(
                "SELECT used FROM quota_usage WHERE account_id = $1 AND resource = $2 AND by_clients = $3 AND day = $4",
                account,
                self,
                by_clients,
                day
            ),
        }
    }
}

fn agency_of(account: &Account) -> Option<&AccountId> {
    account.parent_id.as_ref().filter(|_| account.tier == Tier::Subaccount)
}

/// Uses of each shared module in a month, until a first payment.
pub const TRIAL_USES: i64 = 100;
const TRIAL_CLIENTS: usize = 3;

fn unpaid(account: &AccountId) -> Sql {
    sql!(
        "SELECT 1 FROM sign_ups WHERE is_trusted = 0 AND account_id IN ($1, (SELECT parent_id FROM accounts WHERE id = $1))",
        account
    )
}

/// Whether a stranger made this account, or its agency, and has paid nothing yet.
pub async fn is_unpaid(tx: &mut Tx, account: &AccountId) -> Result<bool> {
    Ok(tx.bypass(BypassReason::Ancestors).optional::<i64>(unpaid(account)).await?.is_some())
}

/// `what` ends the sentence "it cannot …".
pub async fn refuse_unpaid(tx: &mut Tx, account: &AccountId, what: &str) -> Result<()> {
    match is_unpaid(tx, account).await? {
        true => Err(Error::forbidden(unpaid_refusal(what))),
        false => Ok(()),
    }
}

pub fn unpaid_refusal(what: &str) -> String {
    say!("until-its-first-payment-this-account", what)
}

/// Refuses an unpaid agency more than a few clients, each of which has caps of its own.
pub async fn check_room_for_client(tx: &mut Tx, parent: &Account) -> Result<()> {
    let count = sql!("SELECT COUNT(*) FROM accounts WHERE parent_id = $1", parent.id);
    match is_unpaid(tx, &parent.id).await? && tx.one::<usize>(count).await? >= TRIAL_CLIENTS {
        true => Err(Error::forbidden(unpaid_refusal(&say!("have-more-than-clients", trial_clients = TRIAL_CLIENTS)))),
        false => Ok(()),
    }
}
