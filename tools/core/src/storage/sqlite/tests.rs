use futures::future::join_all;
use tempfile::TempDir;

use super::*;
use crate::sql;

/// Another process's view, which holds only what is committed.
fn open() -> (Sqlite, Connection, TempDir) {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("test.db");
    let outside = Connection::open(&path).unwrap();
    outside.execute_batch("CREATE TABLE t (n BIGINT PRIMARY KEY)").unwrap();
    (Sqlite::open(&path).unwrap(), outside, dir)
}

fn stored(outside: &Connection) -> Vec<i64> {
    let mut query = outside.prepare("SELECT n FROM t ORDER BY n").unwrap();
    query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

async fn insert(sqlite: &Sqlite, n: i64) -> Transaction {
    let mut tx = sqlite.begin(if n % 2 == 0 { Mode::Write } else { Mode::BriefWrite }).await.unwrap();
    tx.run(sql!("INSERT INTO t VALUES ($1)", n)).await.unwrap();
    tx
}

#[tokio::test]
async fn a_rollback_in_a_group_undoes_only_its_own_changes() {
    let (sqlite, outside, _dir) = open();
    let member = async |n: i64| {
        let tx = insert(&sqlite, n).await;
        if n % 3 == 0 {
            drop(tx);
            assert_eq!(stored(&outside).last(), Some(&(n - 1)), "what it could read is on the disk");
        } else {
            tx.commit().await.unwrap();
            assert!(stored(&outside).contains(&n), "a commit returns only once it is on the disk");
        }
    };
    join_all((1..=8).map(member)).await;
    assert_eq!(stored(&outside), [1, 2, 4, 5, 7, 8]);
}

#[tokio::test]
async fn an_error_that_ends_the_whole_transaction_fails_the_whole_group() {
    let (sqlite, outside, _dir) = open();
    let (first, ()) = tokio::join!(async { insert(&sqlite, 1).await.commit().await }, async {
        let mut tx = insert(&sqlite, 2).await;
        assert!(tx.run(sql!("INSERT OR ROLLBACK INTO t VALUES (1)")).await.is_err());
        assert!(tx.run(sql!("INSERT INTO t VALUES (3)")).await.is_err());
        assert!(tx.commit().await.is_err());
    });
    assert!(first.is_err());
    insert(&sqlite, 4).await.commit().await.unwrap();
    assert_eq!(stored(&outside), [4]);
}

#[tokio::test]
async fn a_writer_waits_for_another_process() {
    let (sqlite, outside, _dir) = open();
    outside.execute_batch("BEGIN IMMEDIATE; INSERT INTO t VALUES (1)").unwrap();
    tokio::join!(async { insert(&sqlite, 2).await.commit().await.unwrap() }, async {
        outside.execute_batch("COMMIT").unwrap();
    });
    assert_eq!(stored(&outside), [1, 2]);
}

#[tokio::test]
async fn a_long_query_lets_other_tasks_run_and_keeps_its_snapshot() {
    let (sqlite, _outside, _dir) = open();
    let mut tx = sqlite.begin(Mode::Read).await.unwrap();
    tx.run(sql!("SELECT * FROM t")).await.unwrap();
    insert(&sqlite, 1).await.commit().await.unwrap();
    let long = sql!(
        "WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < $2)
         SELECT COUNT(*) + $1, (SELECT COUNT(*) FROM t) FROM c",
        1_i64,
        500_000_i64
    );
    let other = tokio::spawn(async {});
    assert_eq!(tx.run(long).await.unwrap().read::<(i64, i64)>().unwrap(), [(500_001, 0)]);
    assert!(other.is_finished());
}
