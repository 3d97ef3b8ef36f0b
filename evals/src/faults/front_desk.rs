//! The front desk's load: visitors who write, send the form and book, and mail that arrives.

use std::{sync::atomic::Ordering::SeqCst, time::Duration};

use anyhow::{Result, ensure};
use fos_core::{DAY, MINUTE, Time};
use rand::{Rng, rngs::StdRng};
use reqwest::Method;
use serde_json::json;

use super::{
    ledger::{Entry, Kind},
    stage::{Stage, locked},
};
use crate::world::{Answer, Visitor, World, eventually};

pub(super) const WORK: [Kind; 4] = [Kind::Chat, Kind::Lead, Kind::Booking, Kind::Mail];

pub(super) struct FrontDesk {
    visitor: Visitor,
    first_start: Time,
}

impl FrontDesk {
    pub async fn open(world: &World) -> Result<FrontDesk> {
        let api = world.agency("Front desk", &["website", "booking", "mailbox"]).await?;
        api.switch_on("website", json!({})).await?;
        let hours =
            json!({ "services": "Visit, 5 min", "hours": "Mon-Sun 00:00-24:00", "stepMinutes": 5, "daysAhead": 366 });
        api.switch_on("booking", hours).await?;
        api.install(world, "mailbox").await?;
        let first_start = Time::from_millis(0) + DAY * u32::try_from(world.app()?.now().day() + 2)?;
        Ok(FrontDesk { visitor: api.visitor().await?, first_start })
    }

    /// Makes one request after another until the run is over. Each is sent until it is answered, as the pages do.
    pub async fn work(&self, world: &World, stage: &Stage, kind: Kind, mut random: StdRng) -> Result<()> {
        for number in 0.. {
            let mark = stage.mark();
            let key = format!("{:0>16}", mark.replace(' ', ""));
            let (email, start) = (format!("{key}@example.com"), self.first_start + 5 * MINUTE * number);
            let request = match kind {
                Kind::Chat => Some((self.visitor.site("messages"), json!({ "key": key, "text": mark }))),
                Kind::Lead => Some((self.visitor.site("leads"), json!({ "name": mark, "email": email }))),
                Kind::Booking => {
                    let booking = json!({ "key": key, "start": start, "name": "Ana", "email": email, "note": mark });
                    Some((self.visitor.booking("appointments"), booking))
                }
                _ => None,
            };
            if let Some((path, input)) = request {
                let Answer { status, body } =
                    stage.send(|url| Ok(self.visitor.at(url).request(Method::POST, &path).json(&input))).await?;
                ensure!(status < 300, "{kind:?} {mark} got {status}: {body}");
            } else {
                world
                    .providers
                    .deliver_mail(&format!("From: ana@example.org\nMessage-ID: <{email}>\nSubject: Hello\n\n{mark}"));
            }
            stage.record(Entry::new(kind, &mark, &self.visitor.account));
            if stage.over.load(SeqCst) {
                break;
            }
            // Mail comes whether or not the server is up.
            tokio::time::sleep(Duration::from_millis(
                random.random_range(0..if kind == Kind::Mail { 400 } else { 80 }),
            ))
            .await;
        }
        Ok(())
    }

    /// Until the last mail has been read, which comes after all the others.
    pub async fn wait_for_mail(&self, world: &World, stage: &Stage) -> Result<()> {
        let last = locked(&stage.ledger).iter().rfind(|entry| entry.kind == Kind::Mail).map(|entry| entry.mark.clone());
        let stored = async || {
            world
                .db
                .count("SELECT COUNT(*) FROM messages WHERE text = $1", &[last.as_deref().unwrap_or_default()])
                .await
        };
        eventually("the last mail", async || Ok((stored().await? > 0).then_some(()))).await
    }
}
