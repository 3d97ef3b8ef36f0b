//! Every column that holds something sealed, and sealing it anew. A new use of [`Vault::seal`] needs its line here.

use anyhow::Context;
use secrecy::ExposeSecret;
use serde_json::Value;
use sqlx::{AnyConnection, AssertSqlSafe, Row};

use super::Vault;
use crate::AccountId;
use crate::progress::{Meter, Report};

const PAGE_ROWS: usize = 200;

struct Place {
    table: &'static str,
    /// The primary key.
    key: &'static [&'static str],
    column: &'static str,
    /// SQL for the field that the value is bound to, beside the row's `account_id`.
    field: &'static str,
    shape: Shape,
}

enum Shape {
    Whole,
    /// A JSON object, with the sealed value under this name if it has one.
    Member(&'static str),
    /// A JSON object of `{"sealed": …}` by name, each bound to the field, a dot and its name.
    EachMember,
}

const fn place(table: &'static str, key: &'static [&'static str], column: &'static str, field: &'static str) -> Place {
    Place { table, key, column, field, shape: Shape::Whole }
}

const BY_MODULE: &[&str] = &["account_id", "slug"];

const PLACES: &[Place] = &[
    Place { shape: Shape::EachMember, ..place("installations", BY_MODULE, "fields", "slug") },
    Place { shape: Shape::Member("sealedUrl"), ..place("links", &["id"], "details", "id") },
    Place { shape: Shape::Member("sealedChoice"), ..place("links", &["id"], "details", "id") },
    place("client_identities", BY_MODULE, "sealed_fields", "'identity.' || slug"),
    place("oauth_apps", BY_MODULE, "sealed", "slug || ' oauth app'"),
    place("oauth_grants", BY_MODULE, "sealed", "slug || ' oauth grant'"),
    place("alert_webhooks", &["account_id"], "sealed", "'alert webhook'"),
    place("slack_links", &["id"], "sealed_secret", "id"),
    place("second_factors", &["principal_id"], "sealed_secret", "'totp.' || principal_id"),
    place("conversation_secrets", &["conversation_id", "reference"], "sealed", "conversation_id || '.' || reference"),
    place("approvals", &["id"], "sealed", "id"),
    place("jobs", &["id"], "sealed_payload", "id"),
    place("failed_jobs", &["id"], "sealed_payload", "id"),
    place("idempotency_keys", &["account_id", "principal_id", "name"], "sealed_output", "name"),
];

/// Returns how many rows it went through.
pub(super) async fn reseal_all(
    connection: &mut AnyConnection,
    old: &Vault,
    new: &Vault,
    report: Report<'_>,
) -> anyhow::Result<u64> {
    let mut total = 0;
    for Place { table, column, .. } in PLACES {
        let count = sqlx::query_scalar::<_, i64>(AssertSqlSafe(format!("SELECT COUNT({column}) FROM {table}")));
        total += count.fetch_one(&mut *connection).await?.unsigned_abs();
    }
    let mut meter = Meter::start(report, "Encrypting rows", total);
    for place in PLACES {
        place.reseal_rows(connection, old, new, &mut meter).await?;
    }
    Ok(total)
}

impl Place {
    async fn reseal_rows(
        &self,
        connection: &mut AnyConnection,
        old: &Vault,
        new: &Vault,
        meter: &mut Meter<'_>,
    ) -> anyhow::Result<()> {
        let Self { table, column, field, .. } = self;
        let (key, width) = (self.key.join(", "), self.key.len());
        let places = (1..=width).map(|number| format!("${number}")).collect::<Vec<_>>().join(", ");
        let select = format!(
            "SELECT account_id AS bound_account, CAST({field} AS TEXT) AS bound_field, {column}, {key} FROM {table}
             WHERE ({key}) > ({places}) AND {column} IS NOT NULL ORDER BY {key} LIMIT {PAGE_ROWS}"
        );
        let update = format!("UPDATE {table} SET {column} = ${} WHERE ({key}) = ({places})", width + 1);
        let at = |sql: &str, key: &[String]| {
            key.iter()
                .fold(sqlx::query::<sqlx::Any>(AssertSqlSafe(sql.to_owned())), |query, part| query.bind(part.clone()))
        };

        let mut last = vec![String::new(); width];
        loop {
            let page = at(&select, &last).fetch_all(&mut *connection).await?;
            if page.is_empty() {
                return Ok(());
            }
            for row in &page {
                let text = |index: usize| row.try_get::<String, _>(index);
                last = (3..3 + width).map(text).collect::<Result<_, _>>()?;
                let (account, stored) = (AccountId::from(text(0)?.as_str()), text(2)?);
                let reseal = |field: &str, sealed: &str| {
                    let secret = old.open(&account, field, sealed).ok().context("it does not open with the old key")?;
                    Ok(new.seal(&account, field, secret.expose_secret())?)
                };
                let resealed = self.shape.map(&text(1)?, &stored, reseal);
                let resealed = resealed.with_context(|| format!("{table}.{column} is damaged in the row {last:?}"))?;
                if resealed != stored {
                    at(&update, &last).bind(resealed).execute(&mut *connection).await?;
                }
            }
            meter.add(page.len());
        }
    }
}

impl Shape {
    /// `stored`, with each sealed value in it replaced.
    fn map(
        &self,
        field: &str,
        stored: &str,
        reseal: impl Fn(&str, &str) -> anyhow::Result<String>,
    ) -> anyhow::Result<String> {
        let object = || serde_json::from_str::<serde_json::Map<String, Value>>(stored).ok().context("it is no object");
        let replace = |field: &str, value: Option<&mut Value>| {
            let Some(Value::String(sealed)) = value else { anyhow::bail!("{field} is not sealed") };
            reseal(field, sealed).map(|resealed| *sealed = resealed)
        };
        let object = match self {
            Self::Whole => return reseal(field, stored),
            Self::Member(name) => {
                let mut object = object()?;
                if !object.contains_key(*name) {
                    return Ok(stored.to_owned());
                }
                replace(field, object.get_mut(*name))?;
                object
            }
            Self::EachMember => {
                let mut object = object()?;
                for (name, member) in &mut object {
                    replace(&format!("{field}.{name}"), member.get_mut("sealed"))?;
                }
                object
            }
        };
        Ok(serde_json::to_string(&object)?)
    }
}
