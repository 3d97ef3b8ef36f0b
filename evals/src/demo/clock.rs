//! Lets time pass, so that a reminder or a request for a review need not be waited for.

use anyhow::{Context, Result, ensure};
use axum::{Form, Router, extract::State, http::StatusCode, routing::get};
use fos_core::{App, HOUR};
use serde::Deserialize;
use tokio::sync::{mpsc, oneshot};

use super::week::ZONE;
use crate::world::World;

const MOST_HOURS: u32 = 7 * 24;
const AWAITED: &str = "kind IN ('assistant_answer', 'follow_ups', 'send', 'settle_deposit')";

/// So many hours, and where to say that they have passed.
type Wish = (u32, oneshot::Sender<Result<()>>);

#[derive(Deserialize)]
struct Asked {
    hours: u32,
}

/// The routes, and the work that must run beside them.
pub(super) fn serve(world: &World) -> Result<(Router, impl Future<Output = ()>)> {
    let (wishes, mut asked) = mpsc::channel::<Wish>(1);
    let router = Router::new().route("/clock", get(show).post(advance)).with_state((world.app()?.clone(), wishes));
    let work = async move {
        while let Some((hours, done)) = asked.recv().await {
            done.send(pass(world, hours).await).ok();
        }
    };
    Ok((router, work))
}

/// An hour at a time, or the server would take it for an outage and drop what has become too late.
async fn pass(world: &World, hours: u32) -> Result<()> {
    ensure!(hours <= MOST_HOURS, "At most {MOST_HOURS} hours can pass at once.");
    let app = world.app()?;
    for _ in 0..hours {
        world.db.settled(app, AWAITED).await?;
        app.clock().advance(HOUR);
    }
    world.db.settled(app, AWAITED).await
}

async fn show(State((app, _)): State<(App, mpsc::Sender<Wish>)>) -> String {
    let now = jiff::Timestamp::from_millisecond(app.now().millis()).and_then(|now| now.in_tz(ZONE));
    now.map(|now| now.strftime("%A %-d %B, %H:%M in London").to_string()).unwrap_or_default()
}

async fn advance(
    State((_, wishes)): State<(App, mpsc::Sender<Wish>)>,
    Form(Asked { hours }): Form<Asked>,
) -> Result<StatusCode, (StatusCode, String)> {
    let (done, passed) = oneshot::channel();
    wishes.send((hours, done)).await.ok();
    let outcome = passed.await.context("The demo is stopping.").and_then(|outcome| outcome);
    outcome.map(|()| StatusCode::NO_CONTENT).map_err(|error| (StatusCode::BAD_REQUEST, error.to_string()))
}
