//! The tables of a schema version, found by running the migrations on a scratch database. So no list can miss a new
//! table, both databases give the same backup, and a table that something else has added cannot spoil one.

use anyhow::{bail, ensure};
use fos_migrations::{Dialect, migrator};

use crate::storage::session::{self, Session};

/// The migrator's own, which a restore makes afresh.
pub(super) const MIGRATIONS_TABLE: &str = "_sqlx_migrations";

pub(super) struct Table {
    pub name: String,
    /// Less the generated ones.
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    pub name: String,
    pub is_text: bool,
}

impl Table {
    pub fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    pub fn column_list(&self) -> String {
        self.columns.iter().map(|column| format!("\"{}\"", column.name)).collect::<Vec<_>>().join(", ")
    }
}

pub(super) fn latest_version() -> i64 {
    migrator(Dialect::Sqlite).iter().map(|migration| migration.version).max().unwrap_or_default()
}

pub(super) async fn tables(version: i64) -> anyhow::Result<Vec<Table>> {
    ensure!((1..=latest_version()).contains(&version), "this release knows no schema version {version}");
    let mut scratch = Session::in_memory().await?;
    let connection = &mut scratch.connection;
    migrator(Dialect::Sqlite).run_direct(Some(version), connection, false).await?;
    let mut tables = Vec::new();
    for name in session::tables(Dialect::Sqlite, connection).await? {
        if name == MIGRATIONS_TABLE {
            continue;
        }
        let query = sqlx::query_as("SELECT name, type FROM pragma_table_info($1) ORDER BY cid").bind(&name);
        let declared: Vec<(String, String)> = query.fetch_all(&mut *connection).await?;
        let columns = declared.into_iter().map(|(column, kind)| match kind.as_str() {
            "TEXT" | "BIGINT" => Ok(Column { name: column, is_text: kind == "TEXT" }),
            _ => bail!("{name}.{column} is {kind}, and a backup holds only TEXT and BIGINT"),
        });
        let columns = columns.collect::<anyhow::Result<_>>()?;
        tables.push(Table { name, columns });
    }
    scratch.close().await;
    Ok(tables)
}
