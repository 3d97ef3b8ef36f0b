//! A business's public side: its visitors' idle sockets, a message's way to the inbox, and a month of free times.

use std::{cell::Cell, net::Ipv4Addr};

use anyhow::{Context, Result, ensure};
use fos_core::DAY;
use futures::{StreamExt, TryStreamExt, stream};
use serde_json::json;

use super::{Timer, chat::launch, seed, settle, usage};
use crate::world::{Api, Listener, Process, Visitor, World, eventually};

const SOCKETS: usize = 10_000;
const FLOODERS: usize = 16;
const APPOINTMENTS: usize = 1_000;

pub async fn run(runs: u32) -> Result<String> {
    let mut world = World::guided().await?;
    let business = world.agency("Bright Dental", &["website", "booking"]).await?;
    business.switch_on("website", json!({})).await?;
    fill_calendar(&world, &business).await?;
    let other = world.agency("Oak Gym", &["website"]).await?;
    other.switch_on("website", json!({})).await?;
    let member = world.user(&business.account_id, "agency_member", "Sam").await?;
    let visitors: Vec<Visitor> = stream::iter(0..SOCKETS).map(|_| business.visitor()).buffered(8).try_collect().await?;
    let (now, server) = (world.app()?.now(), launch(&mut world).await?);

    let before = usage::resident_kib(server.id()?)?;
    let opening = stream::iter(&visitors).map(async |visitor| visitor.at(&server.url).listen().await);
    let mut sockets: Vec<_> =
        opening.buffered(32).try_collect().await.context("this takes `ulimit -n` above 10,100")?;
    let each = (usage::resident_kib(server.id()?)? - before) / SOCKETS as f64;

    let cookie = member.pages.cookie_header();
    let live = format!("{}/a/{}/inbox/live", server.url, business.account_id);
    let mut inbox = Listener::open(&live, &[("cookie", &cookie), ("origin", &server.url)]).await?;
    inbox.until("ready").await?;
    let (mut timer, member) = (Timer::new(runs), member.api.at(&server.url));
    let mut writers = visitors.iter().cycle().enumerate();
    let message = async || {
        let (number, visitor) = writers.next().context("no visitor")?;
        let (visitor, text) = (visitor.at(&server.url), format!("Is Friday free? This is message {number}."));
        let shown = async {
            loop {
                inbox.until("\"thread\"").await?;
                if member.call("listThreads", json!({})).await?["threads"][0]["preview"] == text {
                    return Ok(());
                }
            }
        };
        tokio::try_join!(visitor.say(&text), shown).map(drop)
    };
    timer.time("A new visitor's message, until the inbox has listed it", message).await?;

    let (visitor, month) = (visitors[0].at(&server.url), format!("from={now}&until={}", now + 31 * DAY));
    let times = async || {
        ensure!(visitor.times(&month).await?.len() > 300, "too few times are free");
        Ok(())
    };
    timer.time("A month of free times", times).await?;
    for socket in &mut sockets {
        socket.ping().await?;
    }
    drop(sockets);
    server.kill().await?;
    flood(&world, &other, &visitors[0], &month, &mut timer).await?;
    Ok(format!("{each:.1} KiB for each of {SOCKETS} idle visitors; {runs} runs of each request\n\n{timer}"))
}

/// With the rate limits on, while leads pour in at `target`, each from a new address.
async fn flood(world: &World, target: &Api, visitor: &Visitor, month: &str, timer: &mut Timer) -> Result<()> {
    let limits =
        [("RUST_LOG", "info"), ("FEEDBACK_OS_RATE_LIMITS", "on"), ("FEEDBACK_OS_TRUSTED_PROXIES", "127.0.0.1/32")];
    let server = Process::start_with(world, std::env::current_exe()?, &limits).await?;
    let somewhere = |visitor: &Visitor| {
        let mut visitor = visitor.at(&server.url);
        visitor.address = Some(Ipv4Addr::from_bits(0x0a00_0000 | rand::random::<u32>() >> 8).to_string());
        visitor
    };
    let refused = Cell::new(0);
    let flooding = stream::repeat(()).map(Ok).try_for_each_concurrent(FLOODERS, async |()| {
        let (sender, lead) =
            (somewhere(&target.passer_by()), json!({ "email": format!("{}@example.com", rand::random::<u64>()) }));
        let status = sender.post(&sender.site("leads"), &lead).await?.status;
        ensure!([200, 429].contains(&status), "a lead was answered {status}");
        refused.set(refused.get() + usize::from(status == 429));
        Ok(())
    });
    let times = async || somewhere(visitor).times(month).await.map(drop);
    let timing = async {
        timer.time("The same, while another business is flooded", times).await?;
        eventually("the flood to be refused", async || Ok((refused.get() > 0).then_some(()))).await
    };
    tokio::select! {
        failure = flooding => failure,
        timed = timing => timed,
    }
}

/// Five people who work every day, with a month's appointments spread among them.
async fn fill_calendar(world: &World, business: &Api) -> Result<()> {
    let config = json!({
        "services": "Check-up, 30 min", "hours": "Mon-Sun 08:00-12:00, 13:00-18:00", "timeZone": "Europe/London",
        "staff": "Staff 0\nStaff 1\nStaff 2\nStaff 3\nStaff 4", "stepMinutes": 15, "bufferMinutes": 5,
    });
    business.switch_on("booking", config).await?;
    let contact = business.call("saveContact", json!({ "name": "Ana" })).await?;
    let (account, contact) = (&business.account_id, contact["id"].as_str().context("no contact")?);
    let nine = (world.app()?.now().day() * 24 + 9) * 3_600_000;
    let start = format!("{nine} + CAST(n % 31 AS BIGINT) * 86400000 + n / 155 * 3600000");
    let insert = format!(
        "INSERT INTO appointments (id, account_id, contact_id, module, provider_id, starts_at, ends_at, time_zone, status, note, staff)
         SELECT 'apt_' || t, '{account}', '{contact}', 'booking', t, {start}, {start} + 1800000, 'UTC', 'booked', '',
                'Staff ' || CAST(n % 5 AS TEXT) FROM numbers"
    );
    seed(world, APPOINTMENTS, &insert).await?;
    settle(world).await
}
