//! The master view, the switcher and the audit log among 10,000 accounts: 100 agencies, of which one has 5,000 clients.

use anyhow::Result;

use super::{Timer, seed, settle};
use crate::world::World;

const LARGE: &str = "agency1";
const SMALL: &str = "agency2";

pub async fn run(world: &World, timer: &mut Timer) -> Result<()> {
    fill(world, 10_000, 5).await?;
    let mut platform = world.user(&world.platform.account_id, "platform_admin", "Platform admin").await?;
    let mut large = world.user(LARGE, "agency_admin", "Agency admin").await?;
    let mut small = world.user(SMALL, "agency_admin", "Agency admin").await?;
    let mut member = world.user(LARGE, "agency_member", "Agency member").await?;
    let grants = format!("INSERT INTO grants SELECT '{}', 'client' || (n * 10), '{LARGE}' FROM numbers", member.id);
    seed(world, 500, &grants).await?;
    settle(world).await?;

    let late_page = format!("accounts?cursor={}.x", hex::encode("client 98"));
    let platform_pages = [
        ("master view", "accounts", "Next page"),
        ("master view, a late page", &late_page, "Client 9800"),
        ("master view, search", "accounts?search=ent+9876", "Client 9876"),
        ("master view, suspended", "accounts?status=suspended", "Client 9000"),
        ("switcher", "switch", "Agency 1"),
        ("switcher, search", "switch?search=9876", "Client 9876"),
        ("audit log", "audit", "Next page"),
    ];
    timer.visit("Platform", &mut platform, "", &platform_pages).await?;
    let large_pages = [
        ("master view", "accounts", "Next page"),
        ("switcher", "switch", "Client 10"),
        ("switcher, search", "switch?search=4990", "Client 4990"),
        ("audit log", "audit", "Next page"),
    ];
    timer.visit("Agency of 5,000", &mut large, "", &large_pages).await?;
    timer.visit("Member with 500 grants", &mut member, "", &large_pages[..3]).await?;
    timer
        .visit("Agency of 50", &mut small, "", &[("master view", "accounts", "33%"), ("switcher", "switch", "Client ")])
        .await
}

/// One account in a hundred is an agency, and the first has half of them all as clients. Each has three modules, one
/// of them live.
pub async fn fill(world: &World, count: usize, audit_rows_each: usize) -> Result<()> {
    let (agency_count, half) = (count / 100, count / 2);
    let accounts = "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, created_at) SELECT";
    let agencies = format!(
        "{accounts} 'agency' || t, '{}', 'agency', 'Agency ' || t, 'agency ' || t, 'active', 0 FROM numbers",
        world.platform.account_id
    );
    let clients = format!(
        "{accounts} 'client' || t, 'agency' || CASE WHEN n <= {half} THEN 1 ELSE 2 + n % ({agency_count} - 1) END,
         'subaccount', 'Client ' || t, 'client ' || t,
         CASE WHEN n % 1000 = 0 THEN 'suspended' ELSE 'active' END, 0 FROM numbers"
    );
    let entitlements = "INSERT INTO entitlements (account_id, slug)
        SELECT id, CASE n WHEN 1 THEN 'stripe' WHEN 2 THEN 'smtp' ELSE 'calcom' END
        FROM accounts, numbers WHERE tier <> 'platform'";
    let installations = "INSERT INTO installations
        (account_id, slug, status, warnings, fields, revision, choices, defaults, config)
        SELECT id, CASE n WHEN 1 THEN 'stripe' ELSE 'smtp' END, CASE n WHEN 1 THEN 'connected' ELSE 'failing' END,
               '[]', '{}', 'seeded', '{}', '{}', '{}'
        FROM accounts, numbers WHERE tier <> 'platform'";
    let audit = "INSERT INTO audit
        (id, at, account_id, account_name, agency_id, actor_id, actor_name, action, origin, outcome, detail)
        SELECT 'aud_0' || t || id, 0, id, name, CASE tier WHEN 'agency' THEN id ELSE parent_id END, 'seeded', 'Seeded',
               'installModule', 'api', 'ok', 'Stripe: live'
        FROM accounts, numbers WHERE tier <> 'platform'";
    let accounts = [(agency_count, &*agencies), (count - agency_count, &clients)];
    for (count, statement) in
        accounts.into_iter().chain([(3, entitlements), (2, installations), (audit_rows_each, audit)])
    {
        seed(world, count, statement).await?;
    }
    Ok(())
}
