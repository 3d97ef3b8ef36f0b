//! The server's resident memory for a chat socket that is open and doing nothing.

use anyhow::{Context, Result};

use super::{Manner, QuickModel, connect, launch, people, world_of};
use crate::bench::usage;

const SOCKETS: usize = 10_000;

pub async fn run() -> Result<String> {
    let model = QuickModel::start(Manner::ToolThenText)?;
    let mut world = world_of(&model).await?;
    let people = people(&world, SOCKETS).await?;
    let server = launch(&mut world).await?;
    let before = usage::resident_kib(server.id()?)?;
    let mut sockets = connect(&server, &people).await.context("this takes `ulimit -n` above 10,100")?;
    let after = usage::resident_kib(server.id()?)?;
    for socket in &mut sockets {
        socket.is_open().await?;
    }
    Ok(format!(
        "{SOCKETS} sockets, each with a conversation of its own\n\n\
         | Resident MiB before | After | KiB a socket |\n|--:|--:|--:|\n| {:.0} | {:.0} | {:.1} |\n",
        before / 1024.0,
        after / 1024.0,
        (after - before) / SOCKETS as f64
    ))
}
