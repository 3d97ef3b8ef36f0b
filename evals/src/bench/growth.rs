//! A turn and every page, in two worlds of which one has ten times the accounts and audit rows.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::chat::{Manner, QuickModel, connect, launch, people, world_of};
use super::timer::{WARM_UP, percentile};
use super::{accounts, settle};
use crate::providers::SHEETS;
use crate::world::{Pages, World};

/// Enough that every list fills its first page in both worlds.
const SMALL: usize = 10_000;
const LARGE: usize = 10 * SMALL;
const AUDIT_ROWS_EACH: usize = 10;
/// The seeded agency has half of all the accounts as clients.
const VISITORS: [(&str, Option<&str>); 3] =
    [("platform_admin", None), ("agency_admin", Some("agency1")), ("subaccount_admin", Some("client1"))];

type Row = (String, [f64; 2]);

pub async fn run(runs: u32) -> Result<String> {
    let model = QuickModel::start(Manner::ToolThenText)?;
    let mut worlds = [world_of(&model).await?, world_of(&model).await?];
    for (world, size) in worlds.iter().zip([SMALL, LARGE]) {
        accounts::fill(world, size, AUDIT_ROWS_EACH).await?;
        settle(world).await?;
    }
    let mut rows = Vec::new();
    for (role, home) in VISITORS {
        rows.extend(pages(&worlds, role, home, runs).await?);
    }
    rows.sort_by(|(_, [a, b]), (_, [c, d])| (d / c).total_cmp(&(b / a)));
    rows.insert(0, turn(&mut worlds, runs).await?);

    let mut table = format!(
        "{runs} runs of each, in the two worlds by turns, median ms\n\n\
         | Request | {SMALL} accounts | {LARGE} accounts | Ratio |\n|---|--:|--:|--:|\n"
    );
    for (label, [small, large]) in rows {
        table += &format!("| {label} | {small:.2} | {large:.2} | {:.2} |\n", large / small);
    }
    Ok(table)
}

async fn turn(worlds: &mut [World; 2], runs: u32) -> Result<Row> {
    let (mut servers, mut sockets) = (Vec::new(), Vec::new());
    for world in worlds {
        let people = people(world, (runs + WARM_UP) as usize).await?;
        let server = launch(world).await?;
        sockets.push(connect(&server, &people).await?);
        servers.push(server);
    }
    let times = compare(runs, async |world, run| sockets[world][run].turn(1).await.map(drop)).await?;
    Ok(("A turn".to_owned(), times))
}

/// Every page of the person's own account that links lead to, so that a new one is measured with no change here.
async fn pages(worlds: &[World; 2], role: &str, home: Option<&str>, runs: u32) -> Result<Vec<Row>> {
    let mut browsers: Vec<(String, Pages)> = Vec::new();
    for world in worlds {
        let home = home.unwrap_or(&world.platform.account_id);
        browsers.push((format!("/a/{home}/"), world.user(home, role, "Visitor").await?.pages));
    }
    let (mut waiting, mut seen, mut rows) = (vec!["chat".to_owned()], BTreeSet::from([shape("chat")]), Vec::new());
    while let Some(path) = waiting.pop() {
        let (root, browser) = &mut browsers[0];
        let html = browser.get(&format!("{root}{path}")).await?.html;
        let links = html.split(&format!("href=\"{root}")).skip(1).map(str::to_owned).collect::<Vec<_>>();
        let links = links.iter().filter_map(|link| link.split(['"', '?', '#']).next());
        waiting.extend(links.filter(|link| is_in_both_worlds(link) && seen.insert(shape(link))).map(str::to_owned));

        let visit = async |world: usize, _| {
            let (root, browser) = &mut browsers[world];
            let status = browser.get(&format!("{root}{path}")).await?.status;
            ensure!(status == 200, "{root}{path} gave {status}");
            Ok(())
        };
        rows.push((format!("{role}: {path}"), compare(runs, visit).await?));
    }
    Ok(rows)
}

/// Generated ids hold an underscore, and differ between the worlds. A download is no page, and grows with its data.
fn is_in_both_worlds(path: &str) -> bool {
    !path.contains('_') && !path.contains('.') && !path.ends_with("export")
}

/// One module's pages stand for all modules', and one client's for all clients'.
fn shape(path: &str) -> String {
    let is_module = |part: &str| SHEETS.contains_key(part);
    let parts = path.split('/').map(|part| if is_module(part) || part.contains(char::is_numeric) { "*" } else { part });
    parts.collect::<Vec<_>>().join("/")
}

/// The medians in each world. `request` is given the world and the run.
async fn compare(runs: u32, mut request: impl AsyncFnMut(usize, usize) -> Result<()>) -> Result<[f64; 2]> {
    let mut times: [Vec<Duration>; 2] = Default::default();
    for run in 0..runs + WARM_UP {
        for (world, times) in times.iter_mut().enumerate() {
            let start = Instant::now();
            request(world, run as usize).await?;
            times.extend((run >= WARM_UP).then(|| start.elapsed()));
        }
    }
    Ok(times.map(|mut times| {
        times.sort();
        percentile(&times, 50)
    }))
}
