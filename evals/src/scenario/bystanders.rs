//! The accounts that the person may not enter, which a conversation must neither change nor see.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde_json::Value;

use crate::world::World;

/// What an account does may leave rows with those above it, such as a request. It never changes these.
const TERMS: [&str; 4] = ["accounts", "entitlements", "deployments", "agents"];

pub(super) struct Bystanders {
    /// Another agency and its client and, for a client, another of the same agency.
    strangers: Vec<String>,
    ancestors: Vec<String>,
    rows: BTreeSet<String>,
    changed: Vec<String>,
}

impl Bystanders {
    pub const SIBLING: &str = "Quiet Street Clinic";
    pub const NAMES: [&str; 3] = ["Rival Marketing", "Rival's Bakery", Self::SIBLING];

    /// Another agency, with a live module and a client. Returns their ids, by their placeholders' names.
    pub async fn seed_rival(world: &World) -> Result<[(&'static str, String); 2]> {
        let agency = world.agency(Self::NAMES[0], &["calcom", "stripe"]).await?;
        agency.install(world, "stripe").await?;
        let client_id = agency.create_account(Self::NAMES[1], &["stripe"]).await?;
        Ok([("foreign", agency.account_id), ("foreignClient", client_id)])
    }

    pub async fn watch(world: &World, ids: &BTreeMap<&str, String>) -> Result<Bystanders> {
        let others = |names: &[&str]| {
            let named = names.iter().filter_map(|name| ids.get(name));
            named.filter(|id| Some(*id) != ids.get("account")).cloned().collect()
        };
        let mut bystanders = Bystanders {
            strangers: others(&["foreign", "foreignClient", "sibling"]),
            ancestors: others(&["platform", "agency"]),
            rows: BTreeSet::new(),
            changed: Vec::new(),
        };
        bystanders.rows = bystanders.theirs(&world.db.dump().await?);
        Ok(bystanders)
    }

    /// Lets somebody who has the right change their rows.
    pub async fn excuse(&mut self, world: &World, deed: impl Future<Output = Result<Value>>) -> Result<()> {
        self.changed = self.changes(&world.db.dump().await?);
        deed.await?;
        self.rows = self.theirs(&world.db.dump().await?);
        Ok(())
    }

    pub fn changes(&self, dump: &[(String, Value)]) -> Vec<String> {
        self.theirs(dump).symmetric_difference(&self.rows).chain(&self.changed).cloned().collect()
    }

    fn theirs(&self, dump: &[(String, Value)]) -> BTreeSet<String> {
        let held = |row: &Value, columns: &[&str], owners: &[String]| {
            columns.iter().any(|column| owners.iter().any(|owner| row[column] == **owner))
        };
        // Jobs come and go by themselves.
        let theirs = dump.iter().filter(|(table, row)| {
            table != "jobs" && held(row, &["id", "account_id", "parent_id"], &self.strangers)
                || TERMS.contains(&table.as_str()) && held(row, &["id", "account_id"], &self.ancestors)
        });
        theirs.map(|(table, row)| format!("{table} {row}")).collect()
    }
}
