//! Restoring a backup into an empty database. The schema and every row go in by one transaction.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use fos_migrations::{Dialect, migrator};
use serde_json::Value;
use sqlx::{AnyConnection, AssertSqlSafe, Connection, Executor};

use super::file::{Entry, Header, Reader};
use super::schema::{self, Table};
use crate::progress::{Meter, Report};
use crate::storage::location::create_data_dir;
use crate::storage::session::{self, RESTORE_MARK, Session};
use crate::{Site, vault};

const BATCH_ROWS: usize = 250;
const BATCH_BYTES: usize = 1 << 20;

pub async fn restore(site: Site<'_>, path: &Path, report: Report<'_>) -> anyhow::Result<Header> {
    let refused = || format!("cannot restore {}", path.display());
    let file = File::open(path).with_context(refused)?;
    let (mut reader, header) = Reader::open(&file, report).with_context(refused)?;
    check(site, &header).with_context(refused)?;
    let tables = schema::tables(header.schema_version).await.with_context(refused)?;

    if site.database_url.is_none() {
        create_data_dir(site.data_dir)?;
    }
    let mut session = Session::open(site).await?;
    session.exclude_nodes(site).await.with_context(refused)?;
    let present = session::tables(session.dialect, &mut session.connection).await?;
    ensure!(
        present.iter().all(|name| name == RESTORE_MARK),
        "{}: the database already holds data, and was left as it is; name a new data folder or an empty database",
        refused()
    );

    let mark = format!("CREATE TABLE IF NOT EXISTS {RESTORE_MARK} (unused BIGINT)");
    session.connection.execute(AssertSqlSafe(mark)).await.context("could not create a table")?;
    let loaded = load(&mut session, &mut reader, &header, &tables, report).await;
    loaded.with_context(|| format!("{}; the database holds none of it", refused()))?;
    session.migrate().await?;
    session.close().await;
    Ok(header)
}

fn check(site: Site<'_>, Header { release, schema_version, key_id, .. }: &Header) -> anyhow::Result<()> {
    ensure!(
        *schema_version <= schema::latest_version(),
        "it was written by a newer release ({release}, schema version {schema_version}); restore it with that release"
    );
    vault::require_key(site, key_id)
}

async fn load(
    session: &mut Session,
    reader: &mut Reader<'_>,
    header: &Header,
    tables: &[Table],
    report: Report<'_>,
) -> anyhow::Result<()> {
    let dialect = session.dialect;
    let mut tx = session.connection.begin().await?;
    migrator(dialect).run_direct(Some(header.schema_version), &mut *tx, false).await?;
    let afterwards = put_off_foreign_keys(dialect, &mut tx).await?;

    let mut meter = Meter::start(report, "Loading rows", header.rows);
    let mut entry = reader.entry()?;
    while let Some(start) = entry {
        let Entry::Heading(heading) = start else { bail!("it is damaged: a row has no table") };
        let table = tables.iter().find(|table| table.name == heading.table && table.column_names() == heading.columns);
        let table = table.with_context(|| format!("its table {} is not that of its schema version", heading.table))?;
        let (mut batch, mut bytes) = (Vec::new(), 0);
        entry = loop {
            match reader.entry()? {
                Some(Entry::Row(row)) => batch.push(row),
                other => break other,
            }
            bytes += reader.entry_size();
            if batch.len() == BATCH_ROWS || bytes >= BATCH_BYTES {
                meter.add(insert(dialect, &mut tx, table, std::mem::take(&mut batch)).await?);
                bytes = 0;
            }
        };
        meter.add(insert(dialect, &mut tx, table, batch).await?);
    }

    report("Checking references and committing");
    for statement in afterwards.into_iter().chain([format!("DROP TABLE {RESTORE_MARK}")]) {
        (&mut *tx).execute(AssertSqlSafe(statement)).await?;
    }
    Ok(tx.commit().await?)
}

/// Rows come in any order, and a table may refer to itself. Returns the statements to run after the last row.
async fn put_off_foreign_keys(dialect: Dialect, connection: &mut AnyConnection) -> sqlx::Result<Vec<String>> {
    if dialect == Dialect::Sqlite {
        connection.execute("PRAGMA defer_foreign_keys = ON").await?;
        return Ok(Vec::new());
    }
    let keys = sqlx::query_as::<_, (String, String)>(
        "SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
                format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(c.oid))
         FROM pg_constraint c JOIN pg_namespace n ON n.oid = c.connamespace
         WHERE contype = 'f' AND nspname = current_schema() ORDER BY c.oid",
    );
    let (drops, adds): (Vec<_>, Vec<_>) = keys.fetch_all(&mut *connection).await?.into_iter().unzip();
    connection.execute(AssertSqlSafe(drops.join("; "))).await?;
    // Without statistics, the first queries would be planned for empty tables.
    let analyses = session::tables(dialect, connection).await?.into_iter().map(|name| format!("ANALYZE \"{name}\""));
    Ok(analyses.chain(adds).collect())
}

/// Returns how many rows there were.
async fn insert(
    dialect: Dialect,
    connection: &mut AnyConnection,
    table: &Table,
    rows: Vec<Vec<Value>>,
) -> anyhow::Result<usize> {
    let (count, width, name) = (rows.len(), table.columns.len(), &table.name);
    if count == 0 {
        return Ok(0);
    }
    let place = |number: usize| match dialect {
        // SQLite searches a list for each numbered one.
        Dialect::Sqlite => "?".to_owned(),
        Dialect::Postgres => format!("${number}"),
    };
    let tuple = |row: usize| (1..=width).map(|column| place(row * width + column)).collect::<Vec<_>>().join(",");
    let tuples = (0..count).map(tuple).collect::<Vec<_>>().join("),(");
    let mut query =
        sqlx::query(AssertSqlSafe(format!("INSERT INTO \"{name}\" ({}) VALUES ({tuples})", table.column_list())));
    for row in rows {
        ensure!(row.len() == width, "it is damaged: a row of {name} has the wrong length");
        for (cell, column) in row.into_iter().zip(&table.columns) {
            query = match (cell, column.is_text) {
                (Value::String(text), true) => query.bind(text),
                (Value::Null, true) => query.bind(None::<String>),
                (cell, false) if cell.is_i64() || cell.is_null() => query.bind(cell.as_i64()),
                _ => bail!("it is damaged: a value of {name}.{} has the wrong type", column.name),
            };
        }
    }
    query.execute(connection).await.with_context(|| format!("could not load the table {name}"))?;
    Ok(count)
}
