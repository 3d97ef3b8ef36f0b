//! The database schema. A released migration is never edited: add the next one.

use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{AssertSqlSafe, SqlSafeStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Sqlite,
    Postgres,
}

/// The SQL that both databases run, then what each needs besides.
struct Step {
    name: &'static str,
    common: &'static str,
    sqlite: &'static str,
    postgres: &'static str,
}

/// `sql/NAME.sql`, and `sql/NAME.postgres.sql` with the row-level security of its tables.
macro_rules! step {
    ($name:literal, no_new_table) => {
        Step { name: $name, common: include_str!(concat!("../sql/", $name, ".sql")), sqlite: "", postgres: "" }
    };
    ($name:literal) => {
        Step {
            name: $name,
            common: include_str!(concat!("../sql/", $name, ".sql")),
            sqlite: "",
            postgres: include_str!(concat!("../sql/", $name, ".postgres.sql")),
        }
    };
}

const STEPS: &[Step] = &[
    Step { sqlite: include_str!("../sql/0001_spine.sqlite.sql"), ..step!("0001_spine") },
    step!("0002_people"),
    step!("0003_marketplace"),
    step!("0004_accounts"),
    step!("0005_deployment"),
    step!("0006_plans"),
    step!("0007_fleet"),
    step!("0008_oauth"),
    step!("0009_health"),
    step!("0010_slack"),
    step!("0011_embed"),
    step!("0012_threads"),
    step!("0013_presets"),
    step!("0014_channels"),
    step!("0015_outbox"),
    step!("0016_contacts"),
    step!("0017_assistant"),
    step!("0018_requests_by_parent", no_new_table),
    step!("0019_todo", no_new_table),
    step!("0020_addresses"),
    step!("0021_channel_ids", no_new_table),
    step!("0022_bookings", no_new_table),
    step!("0023_payment_links", no_new_table),
    step!("0024_failed_jobs"),
    Step { sqlite: include_str!("../sql/0025_files.sqlite.sql"), ..step!("0025_files") },
    Step { sqlite: include_str!("../sql/0026_quotas.sqlite.sql"), ..step!("0026_quotas") },
    step!("0027_languages", no_new_table),
    step!("0028_approvals"),
    step!("0029_front_desk"),
    step!("0030_follow_ups"),
    step!("0031_memberships", no_new_table),
    step!("0032_sign_in_apps", no_new_table),
    step!("0033_blueprints"),
    step!("0034_selling"),
    step!("0035_knowledge_index", no_new_table),
];

pub fn migrator(dialect: Dialect) -> Migrator {
    let migrations = STEPS.iter().zip(1..).map(|(step, version)| {
        let own = match dialect {
            Dialect::Sqlite => step.sqlite,
            Dialect::Postgres => step.postgres,
        };
        // A checkout with Windows line ends must arrive at the same checksum.
        let sql = format!("{}\n{own}", step.common).replace('\r', "");
        Migration::new(version, step.name.into(), MigrationType::Simple, AssertSqlSafe(sql).into_sql_str(), false)
    });
    Migrator::with_migrations(migrations.collect())
}
