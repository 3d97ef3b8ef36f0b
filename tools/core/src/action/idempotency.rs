//! A repeated write with the same key gets the first one's output, and does nothing.

use secrecy::ExposeSecret;
use serde_json::Value;

use super::Store;
use crate::storage::{Mode, Sql, Tx};
use crate::{App, DAY, Error, Result, Scope, say, sql};

const LENGTH_LIMIT: usize = 255;

pub(super) struct Key {
    /// Digests, since a key may be anything and an input may hold secrets.
    name: String,
    fingerprint: String,
    claimed: bool,
}

impl Key {
    pub fn new(app: &App, scope: &Scope, key: &str, action: &str, input: &Value) -> Result<Self> {
        if key.is_empty() || key.len() > LENGTH_LIMIT {
            return Err(Error::invalid("Idempotency-Key", say!("use-1-to-characters", most = LENGTH_LIMIT)));
        }
        let mut input = input.clone();
        input.sort_all_objects();
        let impersonator = scope.impersonator().map_or("", |person| person.id.as_str());
        let owner = format!("{} {} {impersonator} {key}", scope.account_id(), scope.actor().id);
        Ok(Self {
            name: app.vault().digest("idempotency key", &owner),
            fingerprint: app.vault().digest("idempotent request", &format!("{action} {input}")),
            claimed: false,
        })
    }

    /// The output of an earlier request with this key.
    pub async fn replay(&self, store: &mut Store, scope: &Scope) -> Result<Option<Value>> {
        let tx = store.read().await?;
        let query = sql!("SELECT fingerprint, sealed_output FROM idempotency_keys").then(self.row(scope));
        match tx.optional::<(String, Option<String>)>(query).await? {
            None => Ok(None),
            Some((fingerprint, _)) if fingerprint != self.fingerprint => {
                Err(Error::invalid("Idempotency-Key", say!("this-key-was-already-used")))
            }
            Some((_, None)) => Err(unfinished()),
            Some((_, Some(sealed))) => {
                let output = tx.app().vault().open(scope.account_id(), &self.name, &sealed)?;
                Ok(Some(serde_json::from_str(output.expose_secret())?))
            }
        }
    }

    pub async fn claim(&mut self, app: &App, scope: &Scope) -> Result<String> {
        let mut tx = Tx::begin(app, Mode::Write, scope.tenant_filter()).await?;
        if !self.insert(&mut tx, scope, None).await? {
            return Err(unfinished());
        }
        tx.commit().await?;
        self.claimed = true;
        Ok(self.name.clone())
    }

    /// Frees a claimed key whose request was refused before it had any effect.
    pub async fn release(&self, tx: &mut Tx, scope: &Scope) -> Result<()> {
        if self.claimed {
            tx.execute(sql!("DELETE FROM idempotency_keys").then(self.row(scope))).await?;
        }
        Ok(())
    }

    /// False if another request with this key got there first.
    pub async fn record(&self, tx: &mut Tx, scope: &Scope, output: &Value) -> Result<bool> {
        let sealed = tx.app().vault().seal(scope.account_id(), &self.name, &output.to_string())?;
        self.release(tx, scope).await?;
        self.insert(tx, scope, Some(sealed)).await
    }

    async fn insert(&self, tx: &mut Tx, scope: &Scope, sealed_output: Option<String>) -> Result<bool> {
        let insert = sql!(
            "INSERT INTO idempotency_keys (account_id, principal_id, name, fingerprint, sealed_output, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING",
            scope.account_id(),
            scope.actor().id,
            self.name,
            self.fingerprint,
            sealed_output,
            tx.now() + 7 * DAY
        );
        Ok(tx.execute(insert).await? == 1)
    }

    fn row(&self, scope: &Scope) -> Sql {
        sql!(
            "WHERE account_id = $1 AND principal_id = $2 AND name = $3",
            scope.account_id(),
            scope.actor().id,
            self.name
        )
    }
}

pub(super) fn unfinished() -> Error {
    Error::conflict(say!("this-request-is-still-running"))
}
