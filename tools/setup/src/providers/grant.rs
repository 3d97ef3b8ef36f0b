//! A connection's tokens. A refresh token may work only once, so of all who find the access token stale, on any node,
//! one takes a lease and refreshes, and the others wait for what it stores.

use std::time::Duration;

use fos_catalog::{Cause, Fault, Manifest, Oauth, Proof, Tokens, Values};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, App, Io, MINUTE, Result, Time, english, sql};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize, Serializer};
use tokio::time::Instant;

use super::{Registered, oauth_apps};
use crate::state;
use crate::state::sign_in_app;

/// Longer than a request to a provider may take.
const LEASE: Duration = Duration::from_secs(30);
const POLL: Duration = Duration::from_millis(50);

#[derive(Serialize, Deserialize)]
pub(crate) struct Grant {
    /// The tokens and the client ID. An imported grant has the rest of its app too.
    #[serde(serialize_with = "exposed")]
    pub values: Values,
    stale_at: Option<Time>,
    ends_at: Option<Time>,
}

impl Grant {
    pub(crate) fn new(values: Values) -> Self {
        Self { values, stale_at: None, ends_at: None }
    }

    pub(crate) fn take(&mut self, tokens: Tokens, now: Time) {
        if tokens.refresh_lasts.is_some() || tokens.values.contains_key(Oauth::REFRESH_TOKEN) {
            self.ends_at = tokens.refresh_lasts.map(|lasts| now + lasts);
        }
        self.stale_at = tokens.access_lasts.map(|lasts| now + (lasts - MINUTE.min(lasts / 2)));
        self.values.extend(tokens.values);
    }

    /// Adds when the provider said that the sign-in ends.
    pub fn dated(&self, proof: Proof) -> Proof {
        Proof { expires_at: proof.expires_at.or(self.ends_at.map(Time::millis)), ..proof }
    }

    pub(crate) async fn save(&self, tx: &mut Tx, account: &AccountId, slug: &str) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO oauth_grants (account_id, slug, sealed, stale_at, ends_at, leased_until)
             VALUES ($1, $2, $3, $4, $5, 0)
             ON CONFLICT (account_id, slug) DO UPDATE SET sealed = $3, stale_at = $4, ends_at = $5, leased_until = 0",
            account,
            slug,
            sign_in_app::seal(tx.app(), account, &binding(slug), &self.values)?,
            self.stale_at,
            self.ends_at
        );
        tx.execute(upsert).await.map(drop)
    }

    /// With an access token that is not stale, and is not that of `refused`.
    pub async fn fresh(
        io: &mut Io<'_>,
        owner: &AccountId,
        manifest: &Manifest,
        refused: Option<&Self>,
    ) -> Result<Result<Self, Fault>> {
        let (app, slug, deadline) = (io.app(), &manifest.slug, Instant::now() + LEASE + 5 * POLL);
        let columns = sql!("SELECT sealed, stale_at, ends_at, leased_until FROM oauth_grants");
        while Instant::now() < deadline {
            // A client may be using its agency's.
            let query = columns.clone().then(sql!("WHERE account_id = $1 AND slug = $2", owner, slug));
            let row: Option<(String, Option<Time>, Option<Time>, Time)> =
                io.read_unscoped().await?.bypass(BypassReason::Deployment).optional(query).await?;
            let Some((sealed, stale_at, ends_at, leased_until)) = row else {
                return Ok(Err(Fault::new(Cause::BadCredential, english!("nobody-is-signed-in-for-this-connect"))));
            };
            let grant = Self { values: sign_in_app::open(app, owner, &binding(slug), &sealed)?, stale_at, ends_at };
            let is_dead = ["", refused.map_or("", Self::access_token)].contains(&grant.access_token());
            if !is_dead && stale_at.is_none_or(|stale_at| app.now() < stale_at) {
                return Ok(Ok(grant));
            }
            if leased_until <= app.now() {
                let lease = Lease { app: app.clone(), owner: owner.clone(), slug: slug.clone(), sealed };
                // A task of its own, so that a caller who hangs up cannot lose the new refresh token.
                let renewed = tokio::spawn(lease.renew(grant)).await.map_err(anyhow::Error::from)??;
                if let Some(outcome) = renewed {
                    return Ok(outcome);
                }
            }
            tokio::time::sleep(POLL).await;
        }
        let message = english!("is-slow-to-renew-the-sign", module = manifest.name);
        Ok(Err(Fault::new(Cause::Unreachable, message)))
    }

    pub fn access_token(&self) -> &str {
        oauth_apps::value_of(&self.values, Oauth::ACCESS_TOKEN)
    }
}

/// Only for sealing.
fn exposed<S: Serializer>(values: &Values, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(name, value)| (name, value.expose_secret())))
}

fn binding(slug: &str) -> String {
    format!("{slug} oauth grant")
}

struct Lease {
    app: App,
    owner: AccountId,
    slug: String,
    /// As it was read. Any refresh or new sign-in changes it, and so voids the lease.
    sealed: String,
}

impl Lease {
    /// `None` if someone else got there first.
    #[expect(clippy::disallowed_methods, reason = "it runs as a task of its own")]
    async fn renew(self, mut grant: Grant) -> Result<Option<Result<Grant, Fault>>> {
        let (app, manifest) = (&self.app, state::manifest(&self.app, &self.slug)?);
        let io = &mut Io::new(app);
        let mut tx = io.write_as(BypassReason::Deployment, &self.owner).await?;
        let mut values = grant.values.clone();
        if !values.contains_key(Oauth::CLIENT_SECRET) {
            match Registered::issuer(&mut tx, &self.owner, &self.slug, oauth_apps::value_of(&values, Oauth::CLIENT_ID))
                .await?
            {
                Ok(registered) => values.extend(registered.values),
                Err(fault) => return Ok(Some(Err(fault))),
            }
        }
        let claim = sql!("UPDATE oauth_grants SET leased_until = $1", app.now() + LEASE).then(self.row());
        if tx.execute(claim.then(sql!("AND leased_until <= $1", app.now()))).await? == 0 {
            return Ok(None);
        }
        tx.commit().await?;

        let outcome = io
            .engine()
            .refresh(manifest.sign_in_app().unwrap_or(manifest), &values)
            .await
            .map(|tokens| grant.take(tokens, app.now()));
        let mut release = sql!("UPDATE oauth_grants SET leased_until = 0");
        if outcome.is_ok() {
            let sealed = sign_in_app::seal(app, &self.owner, &binding(&self.slug), &grant.values)?;
            release =
                release.then(sql!(", sealed = $1, stale_at = $2, ends_at = $3", sealed, grant.stale_at, grant.ends_at));
        }
        let mut tx = io.write_as(BypassReason::Deployment, &self.owner).await?;
        tx.execute(release.then(self.row())).await?;
        tx.commit().await?;
        Ok(Some(outcome.map(|()| grant)))
    }

    fn row(&self) -> Sql {
        sql!("WHERE account_id = $1 AND slug = $2 AND sealed = $3", self.owner, self.slug, self.sealed)
    }
}
