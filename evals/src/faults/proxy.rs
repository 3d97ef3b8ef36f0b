//! A loopback proxy between the server and the run's own PostgreSQL, which breaks connections when told to.

use std::{net::SocketAddr, sync::Arc, time::Duration};

use anyhow::{Context, Result};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpSocket, TcpStream},
    sync::watch,
    task::JoinSet,
};
use url::Url;

use crate::PATIENCE;

/// PostgreSQL's "command complete" messages: a tag, a length and the command.
const COMMITTED: &[u8] = b"C\0\0\0\x0bCOMMIT\0";
const LISTENING: &[u8] = b"C\0\0\0\x0bLISTEN\0";

#[derive(Clone, Copy, Debug)]
pub(super) enum Cut {
    /// This many commits happen, and their answers never come.
    CommitAnswers(usize),
    /// This many statements never arrive.
    Statements(usize),
    /// The connection that hears other nodes.
    Listener,
    Everything,
    /// Everything, and new connections are closed at once for this long.
    HangUp(Duration),
    /// Everything, and new connections are refused for this long.
    Refuse(Duration),
}

#[derive(Default)]
struct Wires {
    commit_answers_to_cut: usize,
    statements_to_cut: usize,
    cut_listener: bool,
    cut_everything: bool,
    open: usize,
    listeners: usize,
    cut: usize,
}

type Shared = Arc<watch::Sender<Wires>>;

pub(super) struct Proxy {
    /// The database's URL, by way of the proxy.
    pub url: String,
    upstream: String,
    /// Bound and never listening, so that nothing else gets the port while the proxy refuses.
    reserved: TcpSocket,
    wires: Shared,
    accepting: JoinSet<()>,
}

impl Proxy {
    pub fn start(database_url: &str) -> Result<Proxy> {
        let mut url = Url::parse(database_url)?;
        let upstream = format!("{}:{}", url.host_str().context("the URL has no host")?, url.port().unwrap_or(5432));
        let reserved = bind(([127, 0, 0, 1], 0).into())?;
        url.set_host(Some("127.0.0.1"))?;
        url.set_port(Some(reserved.local_addr()?.port())).ok().context("the URL takes no port")?;
        // It has to read what passes.
        url.query_pairs_mut().append_pair("sslmode", "disable");
        let (wires, accepting) = (Shared::default(), JoinSet::new());
        let mut proxy = Proxy { url: url.into(), upstream, reserved, wires, accepting };
        proxy.listen()?;
        Ok(proxy)
    }

    pub fn connections_cut(&self) -> usize {
        self.wires.borrow().cut
    }

    /// Returns once the cut is made and over, and the server has its listening connection again.
    pub async fn make(&mut self, cut: Cut) -> Result<()> {
        match cut {
            Cut::CommitAnswers(count) => self.wires.send_modify(|wires| wires.commit_answers_to_cut = count),
            Cut::Statements(count) => self.wires.send_modify(|wires| wires.statements_to_cut = count),
            Cut::Listener => self.wires.send_modify(|wires| wires.cut_listener = true),
            Cut::Everything => self.cut_everything(Duration::ZERO).await?,
            Cut::HangUp(lasting) => self.cut_everything(lasting).await?,
            Cut::Refuse(lasting) => {
                self.accepting.shutdown().await;
                self.cut_everything(lasting).await?;
                self.listen()?;
            }
        }
        let is_made = |wires: &Wires| wires.commit_answers_to_cut + wires.statements_to_cut == 0 && !wires.cut_listener;
        self.until(is_made).await.with_context(|| format!("nothing passed to which {cut:?} applies"))?;
        self.until(|wires| wires.listeners > 0).await.context("the server did not LISTEN again")
    }

    async fn cut_everything(&self, lasting: Duration) -> Result<()> {
        self.wires.send_modify(|wires| wires.cut_everything = true);
        self.until(|wires| wires.open == 0).await?;
        tokio::time::sleep(lasting).await;
        self.wires.send_modify(|wires| wires.cut_everything = false);
        Ok(())
    }

    async fn until(&self, holds: impl FnMut(&Wires) -> bool) -> Result<()> {
        tokio::time::timeout(PATIENCE, self.wires.subscribe().wait_for(holds)).await??;
        Ok(())
    }

    fn listen(&mut self) -> Result<()> {
        let listener = bind(self.reserved.local_addr()?)?.listen(1024)?;
        self.accepting.spawn(accept(listener, self.upstream.clone(), self.wires.clone()));
        Ok(())
    }
}

fn bind(address: SocketAddr) -> Result<TcpSocket> {
    let socket = TcpSocket::new_v4()?;
    socket.set_reuseport(true)?;
    socket.bind(address)?;
    Ok(socket)
}

async fn accept(listener: TcpListener, upstream: String, wires: Shared) {
    while let Ok((server, _)) = listener.accept().await {
        if wires.borrow().cut_everything {
            continue;
        }
        let (upstream, wires) = (upstream.clone(), wires.clone());
        wires.send_modify(|wires| wires.open += 1);
        tokio::spawn(async move {
            let mut listens = false;
            let was_cut = carry(server, &upstream, &wires, &mut listens).await.unwrap_or(false);
            wires.send_modify(|wires| {
                wires.open -= 1;
                wires.cut += usize::from(was_cut);
                wires.listeners -= usize::from(listens);
                wires.cut_listener &= !listens;
            });
        });
    }
}

/// True if the connection ends by a cut, and not by the wish of either end.
async fn carry(mut server: TcpStream, upstream: &str, wires: &Shared, listens: &mut bool) -> Result<bool> {
    let mut database = TcpStream::connect(upstream).await?;
    server.set_nodelay(true)?;
    database.set_nodelay(true)?;
    let (mut asked, mut answered, mut orders) = (vec![0; 1 << 16], vec![0; 1 << 16], wires.subscribe());
    let use_up = |pick: fn(&mut Wires) -> &mut usize| {
        wires.send_if_modified(|wires| {
            let left = pick(wires);
            std::mem::replace(left, left.saturating_sub(1)) > 0
        })
    };
    loop {
        let is_listener = *listens;
        let ordered = async {
            orders.wait_for(|wires| wires.cut_everything || (is_listener && wires.cut_listener)).await.is_ok()
        };
        tokio::select! {
            was_cut = ordered => return Ok(was_cut),
            read = server.read(&mut asked) => {
                let bytes = &asked[..read?];
                if bytes.is_empty() || use_up(|wires| &mut wires.statements_to_cut) {
                    return Ok(!bytes.is_empty());
                }
                database.write_all(bytes).await?;
            }
            read = database.read(&mut answered) => {
                let bytes = &answered[..read?];
                let holds = |message: &[u8]| bytes.windows(message.len()).any(|window| window == message);
                if bytes.is_empty() || (holds(COMMITTED) && use_up(|wires| &mut wires.commit_answers_to_cut)) {
                    return Ok(!bytes.is_empty());
                }
                if !is_listener && holds(LISTENING) {
                    *listens = true;
                    wires.send_modify(|wires| wires.listeners += 1);
                }
                server.write_all(bytes).await?;
            }
        }
    }
}
