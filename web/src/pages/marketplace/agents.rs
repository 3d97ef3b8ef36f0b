//! An AI module's agent contexts.

use axum::extract::Path;
use fos_catalog::{Category, Choice, FieldKind};
use fos_core::action::form::{self, FormField};
use fos_core::{Error, Result, say, translate};
use fos_setup::agents::STARTER_PROMPT;
use fos_setup::agents::{DeleteAgent, ListAgents, SaveAgent, TryAgent};
use fos_setup::business::GetBusinessProfile;
use fos_setup::modules::ModuleDescription;
use fos_setup::state::Agent;
use serde::Deserialize;
use serde_json::json;

use super::inherited;
use super::module::ModulePage;
use super::operations::outcome;
use super::panel::{Button, Panel, Row};
use crate::pages::kit::Reply;
use crate::pages::kit::form::Form;
use crate::pages::kit::posted::Posted;
use crate::routes::Routes;

pub fn routes() -> Routes {
    Routes::default()
        .get("/a/{account}/modules/{slug}/agents", show_new)
        .post("/a/{account}/modules/{slug}/agents", create)
        .get("/a/{account}/modules/{slug}/agents/{agent}", show)
        .post("/a/{account}/modules/{slug}/agents/{agent}", save)
        .post("/a/{account}/modules/{slug}/agents/{agent}/try", try_out)
        .get("/a/{account}/modules/{slug}/agents/{agent}/delete", confirm_delete)
        .post("/a/{account}/modules/{slug}/agents/{agent}/delete", delete)
}

#[derive(Deserialize)]
pub struct Named {
    pub agent: String,
}

pub fn path(module: &ModulePage, id: &str, rest: &str) -> String {
    module.path(&format!("/agents/{id}{rest}"))
}

pub async fn panel(module: &ModulePage, description: &ModuleDescription) -> Result<Option<Panel>> {
    if module.state.category != Category::Ai || !module.is_configurable(description) {
        return Ok(None);
    }
    let listed = module.page.call::<ListAgents>(json!({})).await?;
    let row = |agent: &Agent| Row {
        href: path(module, &agent.id, ""),
        note: format!(
            "{}{}{}{}",
            agent.model,
            if agent.is_default { say!("default") } else { "" },
            origin(agent),
            channels(module, agent, &listed.agents).iter().map(|text| format!(" · {text}")).collect::<String>()
        ),
        label: agent.label(),
    };
    let rows = listed.agents.iter().map(row).collect();
    let buttons =
        Vec::from_iter(listed.may_customize.then(|| Button::link(say!("new-instructions"), module.path("/agents"))));
    Ok(Some(Panel { rows, buttons, ..Panel::new(say!("ai-instructions")).saying(say!("what-the-assistant-is-told")) }))
}

/// Who answers on each of a context's channels, since several contexts may name one.
fn channels(module: &ModulePage, agent: &Agent, all: &[Agent]) -> Vec<String> {
    let catalog = module.page.browser.web.app.catalog();
    let describe = |slug: &String| {
        let channel = catalog.label_of(slug);
        match all.iter().find(|other| other.id != agent.id && other.answers_on.contains(slug)) {
            Some(other) => say!("answers-on-in-its-place", name = other.name, channel),
            None => say!("answers-on-channel", channel),
        }
    };
    agent.scope.iter().map(describe).collect()
}

fn origin(agent: &Agent) -> &'static str {
    match &agent.inherited {
        None => "",
        Some(from) if from.overridden.is_empty() && !from.from_blueprint.is_empty() => {
            say!("from-your-blueprint-label")
        }
        Some(from) if from.overridden.is_empty() => say!("from-your-agency-label"),
        Some(_) => say!("from-your-agency-changed-here"),
    }
}

async fn may_customize(module: &ModulePage) -> Result<bool> {
    Ok(module.page.call::<ListAgents>(json!({})).await?.may_customize)
}

async fn find(module: &ModulePage, id: &str) -> Result<Agent> {
    let agents = module.page.call::<ListAgents>(json!({})).await?.agents;
    agents.into_iter().find(|agent| agent.id == id).ok_or_else(|| Error::no_such("set of instructions"))
}

async fn edit_form(module: &ModulePage, agent: Option<&Agent>) -> Result<Form> {
    let target = agent.map_or_else(|| module.path("/agents"), |agent| path(module, &agent.id, ""));
    let without: &[_] = if agent.is_some_and(|agent| agent.is_default) { &["id", "isDefault"] } else { &["id"] };
    let mut form = module.page.form::<SaveAgent>(target, say!("save-instructions"), without);
    let models = module.description()?.settings.iter().find(|setting| setting.name == "model");
    let profile = module.page.call::<GetBusinessProfile>(json!({})).await?.values;
    for field in &mut form.fields {
        match (field.name.as_str(), models) {
            ("model", Some(models)) => {
                (field.kind, field.options, field.value) = (models.kind, models.options.clone(), models.value.clone());
                // A model of another AI module must not silently turn into one of this module's.
                let foreign = agent.filter(|agent| !models.options.iter().any(|choice| choice.value == agent.model));
                field
                    .options
                    .extend(foreign.map(|agent| Choice { value: agent.model.clone(), label: agent.model.clone() }));
            }
            ("systemPrompt", _) => field.variables = fos_setup::state::profile::variables(profile.keys()),
            ("scope", _) => {
                let channels = module
                    .page
                    .browser
                    .web
                    .app
                    .catalog()
                    .modules()
                    .filter(|manifest| matches!(manifest.category, Category::Channels | Category::Email));
                field.kind = FieldKind::Choices;
                field.options =
                    channels.map(|manifest| Choice { value: manifest.slug.clone(), label: manifest.label() }).collect();
            }
            _ => {}
        }
    }
    if let Some(saved) = json!(agent).as_object() {
        form::refill(&mut form.fields, saved);
    }
    for field in form.fields.iter_mut().filter(|field| field.name == "systemPrompt") {
        field
            .value
            .iter_mut()
            .filter(|value| *value == STARTER_PROMPT)
            .for_each(|value| *value = translate(STARTER_PROMPT).into());
    }
    Ok(if agent.is_some() { form.editing() } else { form })
}

fn try_form(module: &ModulePage, agent: &Agent) -> Form {
    module.page.form::<TryAgent>(path(module, &agent.id, "/try"), say!("try-it"), &["id", "systemPrompt", "model"])
}

fn edit_panel(module: &ModulePage, agent: &Agent, form: Form) -> Panel {
    let delete = (!agent.is_default && agent.inherited.is_none())
        .then(|| Button::link(say!("delete"), path(module, &agent.id, "/delete")));
    Panel {
        buttons: delete.into_iter().collect(),
        ..Panel::of_form(if agent.is_default { say!("usual-instructions") } else { say!("instructions") }, form)
    }
}

async fn draw_new(module: &ModulePage, form: Form) -> Reply {
    module
        .draw_below(
            say!("new-ai-instructions"),
            say!("what-the-assistant-is-told"),
            vec![Panel::of_form(say!("instructions"), form)],
        )
        .await
}

async fn draw(module: &ModulePage, agent: &Agent, form: Form) -> Reply {
    draw_tried(module, agent, form, try_form(module, agent), None).await
}

/// Where the context can be edited, one form both saves and tries, so that what is typed is what is tried.
async fn draw_tried(module: &ModulePage, agent: &Agent, mut form: Form, trial: Form, tried: Option<Panel>) -> Reply {
    let listed = module.page.call::<ListAgents>(json!({})).await?;
    let (mut panels, mut alone) = (Vec::from_iter(tried), None);
    if listed.may_customize {
        let optional =
            |field| FormField { label: say!("a-message-to-try-it-with").to_owned(), required: false, ..field };
        form.fields.extend(trial.fields.into_iter().map(optional));
        (form.error, form.status) = (form.error.take().or(trial.error), form.status.max(trial.status));
        form = form.or_to(say!("try-it"), path(module, &agent.id, "/try"));
    } else {
        alone = Some(Panel::of_form(say!("try-it"), trial));
    }
    // Where the agency allows no change, the form shows only to say why it was refused.
    if listed.may_customize || form.error.is_some() {
        let mut edit = edit_panel(module, agent, form);
        let answers = channels(module, agent, &listed.agents);
        edit.fact(say!("channels"), (!answers.is_empty()).then(|| answers.join("\n")));
        panels.push(edit);
    }
    panels.extend(inherited::agent(module, agent, listed.may_customize));
    if let Some(last) = panels.last_mut().filter(|_| agent.resolved_prompt != agent.system_prompt) {
        last.fact(
            say!("with-your-profile"),
            Some(if agent.system_prompt == STARTER_PROMPT {
                translate(&agent.resolved_prompt)
            } else {
                agent.resolved_prompt.clone()
            }),
        );
    }
    panels.extend(alone);
    module.draw_below(&agent.label(), say!("what-the-assistant-is-told"), panels).await
}

async fn show_new(module: ModulePage) -> Reply {
    if !may_customize(&module).await? {
        return Err(Error::forbidden(say!("your-agency-manages-this-accounts")).into());
    }
    draw_new(&module, edit_form(&module, None).await?).await
}

async fn create(module: ModulePage, posted: Posted) -> Reply {
    match module.page.submit::<SaveAgent>(edit_form(&module, None).await?, &posted, json!({})).await? {
        Ok(agent) => Ok(module.page.browser.redirect(&path(&module, &agent.id, ""), say!("the-instructions-are-made"))),
        Err(form) => draw_new(&module, form).await,
    }
}

async fn show(module: ModulePage, Path(named): Path<Named>) -> Reply {
    let agent = find(&module, &named.agent).await?;
    draw(&module, &agent, edit_form(&module, Some(&agent)).await?).await
}

async fn save(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let agent = find(&module, &named.agent).await?;
    match module
        .page
        .submit::<SaveAgent>(edit_form(&module, Some(&agent)).await?, &posted, json!({ "id": agent.id }))
        .await?
    {
        Ok(_) => Ok(module.page.browser.redirect(&path(&module, &agent.id, ""), say!("the-instructions-are-saved"))),
        Err(form) => draw(&module, &agent, form).await,
    }
}

async fn try_out(module: ModulePage, Path(named): Path<Named>, posted: Posted) -> Reply {
    let agent = find(&module, &named.agent).await?;
    let (mut form, mut supplied) = (edit_form(&module, Some(&agent)).await?, json!({ "id": agent.id }));
    if posted.all("systemPrompt").next().is_some() {
        form = form.retyped(&posted);
        supplied["systemPrompt"] = posted.get("systemPrompt").into();
        supplied["model"] = posted.all("model").next().into();
    }
    match module.page.submit::<TryAgent>(try_form(&module, &agent), &posted, supplied).await? {
        Ok(result) => {
            let mut tried = outcome(say!("what-a-customer-would-get"), &result);
            tried.text = Some(say!("nothing-was-sent-or-saved").to_owned());
            draw_tried(&module, &agent, form, try_form(&module, &agent).retyped(&posted), Some(tried)).await
        }
        Err(refused) => draw_tried(&module, &agent, form, refused, None).await,
    }
}

async fn confirm_delete(module: ModulePage, Path(named): Path<Named>) -> Reply {
    let preview = module.page.preview::<DeleteAgent>(json!({ "id": named.agent })).await?;
    let mut form = Form::new(&module.page.browser, path(&module, &named.agent, "/delete"), say!("delete"), Vec::new());
    form.danger = true;
    module.page.confirm(preview, form, &format!("modules/{}", module.state.slug)).await
}

async fn delete(module: ModulePage, Path(named): Path<Named>, _: Posted) -> Reply {
    module.page.call::<DeleteAgent>(json!({ "id": named.agent })).await?;
    Ok(module.done(say!("the-instructions-are-deleted")))
}
