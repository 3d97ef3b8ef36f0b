//! A name server on loopback that knows only TXT records.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use tokio::net::UdpSocket;

type Zone = Arc<Mutex<HashMap<String, String>>>;

pub struct Dns {
    pub address: SocketAddr,
    zone: Zone,
    task: tokio::task::AbortHandle,
}

/// RFC 1035, section 4.1.
fn answer(query: &[u8], zone: &Zone) -> Option<Vec<u8>> {
    let (mut at, mut labels) = (12, Vec::new());
    while let length @ 1.. = usize::from(*query.get(at)?) {
        labels.push(String::from_utf8_lossy(query.get(at + 1..=at + length)?).to_lowercase());
        at += length + 1;
    }
    let text = zone.lock().unwrap_or_else(PoisonError::into_inner).get(&labels.join(".")).cloned();
    let (code, count) = if text.is_some() { (0, 1) } else { (3, 0) };
    let mut reply = [&query[..2], &[0x85, 0x80 | code, 0, 1, 0, count, 0, 0, 0, 0], query.get(12..at + 5)?].concat();
    if let Some(text) = text {
        let length = u8::try_from(text.len()).ok()?;
        reply.extend([0xc0, 12, 0, 16, 0, 1, 0, 0, 0, 0, 0, length + 1, length].into_iter().chain(text.bytes()));
    }
    Some(reply)
}

impl Dns {
    pub async fn start() -> Result<Self> {
        let (socket, zone) = (UdpSocket::bind(("127.0.0.1", 0)).await?, Zone::default());
        let (address, served) = (socket.local_addr()?, zone.clone());
        let task = tokio::spawn(async move {
            let mut query = [0; 1500];
            while let Ok((length, from)) = socket.recv_from(&mut query).await {
                socket.send_to(&answer(&query[..length], &served).unwrap_or_default(), from).await.ok();
            }
        });
        Ok(Self { address, zone, task: task.abort_handle() })
    }

    pub fn publish(&self, name: &str, text: &str) {
        self.zone.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned(), text.to_owned());
    }
}

impl Drop for Dns {
    fn drop(&mut self) {
        self.task.abort();
    }
}
