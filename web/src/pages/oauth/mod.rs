//! Signing in with a provider.

mod app;
mod trip;

use axum::extract::RawQuery;
use axum::response::{IntoResponse, Redirect};
use fos_core::account::Tier;
use fos_core::{Result, say};
use fos_setup::oauth::StartOauth;
use fos_setup::state::{Source, Status};
use serde_json::json;

use super::kit::Reply;
use super::marketplace::{Button, ModulePage, Panel};
use crate::routes::Routes;

pub use trip::set_out;

pub fn routes() -> Routes {
    app::routes().merge(trip::routes()).get("/a/{account}/modules/{slug}/connect", connect)
}

/// The Connect button, and the app that it goes through.
pub async fn panels(module: &ModulePage) -> Result<Vec<Panel>> {
    let Some(sign_in) = &module.description()?.sign_in else { return Ok(Vec::from_iter(app::summary(module).await?)) };
    let (state, provider) = (&module.state, &sign_in.provider);
    let mut panel = Panel::new(say!("sign-in-with", provider));
    if let Some(obstacle) = &sign_in.obstacle {
        panel.notices.push(("warn", obstacle.clone()));
    } else {
        panel.text = Some(match (state.source, state.status) {
            (Source::Shared, _) => say!("your-agency-provides-this-connect").to_owned(),
            (_, Status::Connected) => say!("connect-again-to-use-another").to_owned(),
            _ => say!("you-sign-in-at-and-allow", provider),
        });
        panel.buttons.push(Button::link(say!("connect"), module.path("/connect")).primary());
    }
    panel.notices.extend(state.message.clone().filter(|_| state.source == Source::Own).map(|fault| ("bad", fault)));
    Ok([Some(panel), app::summary(module).await?].into_iter().flatten().collect())
}

/// A link and not a form, since the content policy lets no form lead to another site.
async fn connect(module: ModulePage, RawQuery(query): RawQuery) -> Reply {
    let lacks_app = module.description()?.sign_in.as_ref().is_some_and(|sign_in| sign_in.obstacle.is_some());
    if lacks_app && module.page.scope.account().tier != Tier::Subaccount {
        return Ok(Redirect::to(&module.path("/app")).into_response());
    }
    let input = json!({ "slug": module.state.slug, "popup": query.as_deref() == Some("popup") });
    Ok(Redirect::to(&module.page.call::<StartOauth>(input).await?.url).into_response())
}
