//! The server's CPU for a whole turn, beside a bare rig loop.

use std::time::Duration;

use anyhow::Result;

use super::bare::Script;
use super::{Manner, QuickModel, connect, launch, people, world_of};
use crate::bench::usage;

const WARM_UP: usize = 50;
/// The loops take turns, so that a slow spell of the machine falls on them all.
const ROUNDS: usize = 4;
const TURNS_IN_A_ROUND: usize = 500;

pub async fn run() -> Result<String> {
    let model = QuickModel::start(Manner::ToolThenText)?;
    let mut world = world_of(&model).await?;
    let people = people(&world, WARM_UP + ROUNDS * TURNS_IN_A_ROUND).await?;
    let server = launch(&mut world).await?;
    let (first, others) = people.split_at(WARM_UP);
    for mut socket in connect(&server, first).await? {
        socket.turn(1).await?;
    }
    let request = model.last_request();
    let (same, smallest) = (Script::like(&request)?, Script::smallest()?);

    let mut used = [Duration::ZERO; 3];
    for round in others.chunks(TURNS_IN_A_ROUND) {
        let mut sockets = connect(&server, round).await?;
        let before = usage::cpu(server.id()?)?;
        for socket in &mut sockets {
            socket.turn(1).await?;
        }
        used[0] += usage::cpu(server.id()?)? - before;
        used[1] += same.clone().cpu(model.url.clone(), round.len()).await?;
        used[2] += smallest.clone().cpu(model.url.clone(), round.len()).await?;
    }
    let [whole, same, smallest] = used.map(|used| used.as_secs_f64() * 1000.0 / others.len() as f64);
    Ok(format!(
        "{} turns, one at a time, with a last request of {} KiB\n\n\
         | Loop | CPU ms a turn | The server takes |\n|---|--:|--:|\n\
         | The server | {whole:.2} | |\n\
         | Bare rig, sending the same prompt, tools and result | {same:.2} | {:.1} × |\n\
         | Bare rig, with one line of prompt and one tool | {smallest:.2} | {:.1} × |\n",
        others.len(),
        request.len() >> 10,
        whole / same,
        whole / smallest
    ))
}
