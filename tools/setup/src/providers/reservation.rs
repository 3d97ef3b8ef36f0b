//! Counts a client's use of a shared credential against its cap.

use fos_catalog::Manifest;
use fos_core::account::Account;
use fos_core::storage::{BypassReason, Tx};
use fos_core::{Error, Result, quota, say, sql};

/// One operation, counted before it is tried, so that several at once cannot pass a cap together.
pub(crate) struct Reservation {
    month: String,
}

impl Reservation {
    pub async fn make(tx: &mut Tx, client: &Account, manifest: &Manifest) -> Result<Self> {
        let caps = sql!(
            "SELECT monthly_operations FROM usage_caps WHERE slug = $1 AND account_id IN ($2, $3)
             ORDER BY account_id = $2 DESC LIMIT 1",
            manifest.slug,
            client.id,
            client.parent_id
        );
        let cap: Option<i64> = tx.bypass(BypassReason::Deployment).optional(caps).await?;
        let month = tx.now().month();
        let count = sql!(
            "INSERT INTO shared_usage (account_id, slug, month, operations) VALUES ($1, $2, $3, 1)
             ON CONFLICT (account_id, slug, month) DO UPDATE SET operations = shared_usage.operations + 1
             RETURNING operations",
            client.id,
            manifest.slug,
            month
        );
        let used: i64 = tx.one(count).await?;
        if used > quota::TRIAL_USES {
            let what = say!("use-more-than-times-a-month", module = manifest.label(), trial_uses = quota::TRIAL_USES);
            quota::refuse_unpaid(tx, &client.id, &what).await?;
        }
        match cap.filter(|cap| used > *cap) {
            None => Ok(Self { month }),
            Some(cap) => Err(Error::forbidden(say!(
                "this-account-has-reached-its-monthly",
                module = manifest.label(),
                uses = say!("count-use", count = cap)
            ))),
        }
    }

    /// The operation was not done.
    pub async fn give_back(self, tx: &mut Tx, client: &Account, manifest: &Manifest) -> Result<()> {
        let update = sql!(
            "UPDATE shared_usage SET operations = operations - 1 WHERE account_id = $1 AND slug = $2 AND month = $3",
            client.id,
            manifest.slug,
            self.month
        );
        tx.execute(update).await.map(drop)
    }
}
