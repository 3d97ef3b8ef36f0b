//! When the assistant answers customers, what it may do, and what it has used.

mod rehearsal;
mod settings;

use askama::Template;
use axum::http::StatusCode;
use fos_core::account::Tier;
use fos_core::{Access, Result, say};
use fos_inbox::assistant::{AutoReply, GetAutoReply, SetAutoReply};
use fos_setup::agents::ListAgents;
use fos_setup::state::Agent;
use serde_json::json;

use super::kit::form::Form;
use super::kit::frame::Frame;
use super::kit::page::Page;
use super::kit::posted::Posted;
use super::kit::shell::Shell;
use super::kit::{Reply, render, require};
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/assistant", show)
        .post("/a/{account}/assistant", save)
        .post("/a/{account}/assistant/clients", save_for_clients)
        .post("/a/{account}/assistant/reset", reset)
        .merge(rehearsal::routes())
}

#[derive(Template)]
#[template(path = "assistant.html")]
struct AssistantPage {
    frame: Frame,
    shell: Shell,
    state: AutoReply,
    /// Each with the channels that it answers on, in words.
    agents: Vec<(Agent, String)>,
    form: Form,
    for_clients: Option<Form>,
}

impl AssistantPage {
    async fn load(page: &Page) -> Result<Self> {
        require(page, Access::Admin)?;
        let state = page.call::<GetAutoReply>(json!({})).await?;
        let agents = page.call::<ListAgents>(json!({})).await?.agents;
        let agents = agents.into_iter().map(|agent| (agent.clone(), channels(page, &agent))).collect();
        let for_clients = match page.scope.account().tier {
            Tier::Agency => Some(
                settings::form(page, &page.call::<GetAutoReply>(json!({ "forClients": true })).await?, true).await?,
            ),
            _ => None,
        };
        let (form, (frame, shell)) = (settings::form(page, &state, false).await?, page.surround("assistant").await?);
        Ok(Self { frame, shell, state, agents, form, for_clients })
    }
}

fn channels(page: &Page, agent: &Agent) -> String {
    let catalog = page.browser.web.app.catalog();
    let names = agent.scope.iter().map(|slug| catalog.label_of(slug));
    match fos_core::text::list(names.chain(agent.is_default.then(|| say!("any-channel-that-no-other").to_owned()))) {
        words if words.is_empty() => say!("no-channel").to_owned(),
        words => words,
    }
}

async fn show(page: Page) -> Reply {
    render(StatusCode::OK, &AssistantPage::load(&page).await?)
}

async fn save(page: Page, posted: Posted) -> Reply {
    let shown = AssistantPage::load(&page).await?;
    let done = match settings::save(&page, &shown.form, &posted, false).await {
        Ok(saved) if saved.enabled => say!("the-assistant-answers-new-messages"),
        Ok(_) => say!("the-assistant-does-not-answer"),
        Err(refusal) => {
            let form = shown.form.refused(&posted, refusal)?;
            return render(form.status, &AssistantPage { form, ..shown });
        }
    };
    Ok(page.browser.redirect(&page.path("assistant"), done))
}

async fn save_for_clients(page: Page, posted: Posted) -> Reply {
    let mut shown = AssistantPage::load(&page).await?;
    let form =
        shown.for_clients.take().ok_or_else(|| fos_core::Error::forbidden(say!("only-an-agency-has-clients")))?;
    match settings::save(&page, &form, &posted, true).await {
        Ok(_) => Ok(page.browser.redirect(&page.path("assistant"), say!("saved-for-your-clients"))),
        Err(refusal) => {
            let form = form.refused(&posted, refusal)?;
            render(form.status, &AssistantPage { for_clients: Some(form), ..shown })
        }
    }
}

async fn reset(page: Page, _: Posted) -> Reply {
    page.call::<SetAutoReply>(json!({ "reset": true })).await?;
    Ok(page.browser.redirect(&page.path("assistant"), say!("the-assistant-follows-your-agencys")))
}
