//! Follow-ups that wait and that come due, results over a year, and a search of much knowledge.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fos_core::{DAY, HOUR};
use rand::{Rng, SeedableRng, rngs::StdRng};
use serde_json::json;

use super::inbox::fill::Inbox;
use super::timer::percentile;
use super::{Timer, chat::launch, seed, settle, usage};
use crate::world::{Api, World};

const CLIENTS: usize = 1_000;
const PENDING: usize = 1_000_000;
const DUE: usize = 10_000;
const SENDERS: usize = 10;
const WATCHED: Duration = Duration::from_secs(30);
const YEAR_MS: i64 = 365 * 86_400_000;

async fn add_clients(world: &World, agency: &Api) -> Result<()> {
    let accounts = format!(
        "INSERT INTO accounts (id, parent_id, tier, name, name_key, status, created_at)
         SELECT 'client' || t, '{}', 'subaccount', 'Client ' || t, 'client ' || t, 'active', 0 FROM numbers",
        agency.account_id
    );
    seed(world, CLIENTS, &accounts).await?;
    seed(world, CLIENTS, &contacts("'patient' || t", "'client' || t")).await
}

fn contacts(id: &str, account: &str) -> String {
    format!(
        "INSERT INTO contacts (id, account_id, name, name_key, email, address_words, tags, do_not_disturb, extra, created_at)
         SELECT {id}, {account}, 'Ana', 'ana', {id} || '@example.com', '', '[]', 0, '{{}}', 0 FROM numbers"
    )
}

pub async fn follow_ups() -> Result<String> {
    let mut world = World::guided().await?;
    let (agency, chatting) = (world.agency("Northwind", &[]).await?, world.agency("Oak Gym", &["website"]).await?);
    chatting.switch_on("website", json!({})).await?;
    add_clients(&world, &agency).await?;
    let (visitor, now, mut senders) = (chatting.visitor().await?, world.app()?.now(), Vec::new());
    for number in 0..SENDERS {
        let business = world.agency(&format!("Dentist {number}"), &["resend", "reminders"]).await?;
        business.install(&world, "resend").await?;
        let settings = json!({ "sendingHours": "Mon-Sun 00:00-24:00", "timeZone": "UTC" });
        business.switch_on("reminders", settings).await?;
        senders.push(business.account_id);
    }
    let mut idle = vec![idle_cpu(&mut world).await?];

    let (later, owner) = ((now + 30 * DAY).millis(), format!("CAST(n % {CLIENTS} + 1 AS TEXT)"));
    let columns = "follow_ups (id, account_id, contact_id, slug, subject, anchor, status, due_at, send_by)";
    let waiting = format!(
        "INSERT INTO {columns} SELECT 'fol_' || t, 'client' || {owner}, 'patient' || {owner}, 'reminders', 'apt_' || t, 0,
             'pending', {later} + n, {later} + n FROM numbers"
    );
    seed(&world, PENDING, &waiting).await?;
    queue(&world).await?;
    idle.push(idle_cpu(&mut world).await?);

    let (due_at, start) = (now.millis(), (now + 20 * HOUR).millis());
    for account in &senders {
        let id = format!("'{account}-' || t");
        let appointments = format!(
            "INSERT INTO appointments (id, account_id, contact_id, module, provider_id, starts_at, ends_at, time_zone, status, note)
             SELECT {id}, '{account}', {id}, 'booking', t, {start}, {start} + 1800000, 'UTC', 'booked', '' FROM numbers"
        );
        let due = format!(
            "INSERT INTO {columns} SELECT {id}, '{account}', {id}, 'reminders', {id}, {start}, 'pending', {due_at}, {start} FROM numbers"
        );
        for statement in [contacts(&id, &format!("'{account}'")), appointments, due] {
            seed(&world, DUE / SENDERS, &statement).await?;
        }
    }
    queue(&world).await?;
    let (began, server) = (Instant::now(), launch(&mut world).await?);
    let (visitor, mut times) = (visitor.at(&server.url), Vec::new());
    let left = "SELECT COUNT(*) FROM follow_ups WHERE account_id = $1 AND status = 'pending'";
    for account in &senders {
        while world.db.count(left, &[account]).await? > 0 {
            let start = Instant::now();
            visitor.say("Is Friday free?").await?;
            times.push(start.elapsed());
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }
    let (took, queued) = (began.elapsed(), "SELECT COUNT(*) FROM follow_ups WHERE status = 'sent'");
    ensure!(world.db.count(queued, &[]).await? == i64::try_from(DUE)?, "not all were queued");
    times.sort();
    Ok(format!(
        "in {WATCHED:?} at rest the server used {:?} of CPU with none pending and {:?} with {PENDING}. {DUE} due at once were \
         queued in {took:.1?}. Meanwhile {} chat messages took {:.1} ms at the median and {:.1} ms at the 99th percentile\n",
        idle[0],
        idle[1],
        times.len(),
        percentile(&times, 50),
        percentile(&times, 99)
    ))
}

/// The one job of each account that has follow-ups, as the product would have queued it.
async fn queue(world: &World) -> Result<()> {
    let jobs = "INSERT INTO jobs (id, account_id, kind, lane, position, sealed_payload, attempt, run_at)
                SELECT 'job_' || account_id, account_id, 'follow_ups', 'follow_ups ' || account_id, 0, '', 0, MIN(due_at)
                FROM follow_ups WHERE 1 = 1 GROUP BY account_id ON CONFLICT DO NOTHING";
    world.db.rows(jobs, &[]).await?;
    settle(world).await
}

async fn idle_cpu(world: &mut World) -> Result<Duration> {
    let server = launch(world).await?;
    tokio::time::sleep(Duration::from_secs(5)).await;
    let before = usage::cpu(server.id()?)?;
    tokio::time::sleep(WATCHED).await;
    let used = usage::cpu(server.id()?)? - before;
    server.kill().await.map(|_| used)
}

/// Spread over the last year. Of each ten, three are leads, three the assistant's answers and one each of the rest.
fn events(world: &World, mark: &str, (account, contact): (&str, &str), count: usize) -> Result<String> {
    let (now, gap) = (world.app()?.now().millis(), YEAR_MS / i64::try_from(count)?);
    Ok(format!(
        "INSERT INTO events (account_id, kind, subject, contact_id, source, amount, currency, waited, at)
         SELECT {account}, CASE WHEN n % 10 < 3 THEN 'lead.created' WHEN n % 10 < 6 THEN 'assistant.answered'
                 WHEN n % 10 = 6 THEN 'appointment.booked' WHEN n % 10 = 7 THEN 'appointment.attended'
                 WHEN n % 10 = 8 THEN 'payment.received' ELSE 'deal.won' END, '{mark}' || t, {contact},
             CASE n % 3 WHEN 0 THEN 'chat' WHEN 1 THEN 'form' ELSE 'whatsapp' END, CASE WHEN n % 10 > 7 THEN 4500 END,
             CASE WHEN n % 10 > 7 THEN 'GBP' END, CASE WHEN n % 10 < 3 THEN n % 900 END, {now} - CAST(n AS BIGINT) * {gap}
         FROM numbers"
    ))
}

pub async fn results(world: &World, timer: &mut Timer) -> Result<()> {
    let (agency, other) = (world.agency("Northwind", &[]).await?, world.agency("Southwind", &[]).await?);
    let busy = other.client("Bright Dental", &[]).await?;
    let member = world.user(&busy.account_id, "subaccount_member", "Member").await?;
    Inbox { agency: &other.account_id, account: &busy.account_id, assignee: &member.id, threads: 100_000 }
        .fill(world)
        .await?;
    let contact = format!("'{}'", world.db.text("SELECT MIN(id) FROM contacts", &[]).await?);
    seed(world, 330_000, &events(world, "own", (&format!("'{}'", busy.account_id), &contact), 330_000)?).await?;
    add_clients(world, &agency).await?;
    let owner = format!("CAST(n / 10 % {CLIENTS} + 1 AS TEXT)");
    let whose = (format!("'client' || {owner}"), format!("'patient' || {owner}"));
    seed(world, 1_000_000, &events(world, "all", (&whose.0, &whose.1), 1_000_000)?).await?;
    if world.db.postgres_url().is_some() {
        world.db.rows("VACUUM", &[]).await?;
    }
    settle(world).await?;

    let from = (world.app()?.now() - 365 * DAY).to_string();
    let year = json!({ "from": from.get(..10) });
    let counted = async |api: &Api, action: &str, period: &serde_json::Value, least: i64| {
        let leads = api.call(action, period.clone()).await?["leads"].as_i64().context("no leads came")?;
        ensure!(leads > least, "only {leads} leads");
        Ok(())
    };
    timer.time("A year's results", async || counted(&busy, "getResults", &year, 98_000).await).await?;
    let clients = async || counted(&agency, "listClientResults", &json!({}), 20_000).await;
    timer.time("1,000 clients' results for 30 days", clients).await?;
    timer
        .time("1,000 clients' results for a year", async || counted(&agency, "listClientResults", &year, 290_000).await)
        .await
}

/// Each page has 400 words out of 20,000, the first of which are far more common, as in real text.
pub async fn knowledge(world: &World, timer: &mut Timer) -> Result<()> {
    let (business, mut random) = (world.agency("Bright Dental", &[]).await?, StdRng::seed_from_u64(1));
    let mut text = |words: usize| {
        let word = |nth: usize| {
            format!("w{}{}", 20_000_f64.powf(random.random()) as u32, if nth % 20 == 19 { ".\n" } else { " " })
        };
        (0..words).map(word).collect::<String>()
    };
    for page in 0..1_000 {
        business.call("saveKnowledge", json!({ "title": format!("Page {page}"), "text": text(400) })).await?;
    }
    settle(world).await?;
    let search = async || {
        let found = business.call("searchKnowledge", json!({ "query": text(8) })).await?;
        ensure!(found["passages"][0].is_object(), "nothing was found");
        Ok(())
    };
    timer.time("A question of eight words, in 1,000 pages", search).await
}
