//! Deploying modules to clients.

mod clients;
mod deploy;
mod history;
mod meanwhile;

use fos_core::account::Tier;
use fos_core::{Result, say};
use fos_setup::deployment::{DeployTo, Deployments, ListDeployments, Rule};
use serde_json::json;

use super::marketplace::{Button, ModulePage, Panel};
use crate::routes::Routes;

pub fn routes() -> Routes {
    deploy::routes().merge(history::routes()).merge(clients::routes())
}

/// The rule in force, and a page of the history.
async fn load(module: &ModulePage, cursor: Option<&str>) -> Result<(Rule, Deployments)> {
    let slug = &module.state.slug;
    let mut found = module.page.call::<ListDeployments>(json!({ "slug": slug, "cursor": cursor })).await?;
    Ok((found.rules.remove(slug).ok_or_else(|| fos_core::Error::no_such("module"))?, found))
}

/// On an agency's page for a module.
pub async fn panel(module: &ModulePage) -> Result<Option<Panel>> {
    if module.page.scope.account().tier != Tier::Agency {
        return Ok(None);
    }
    let (rule, found) = load(module, None).await?;
    let mut panel = Panel::new(say!("clients")).saying(say!("set-it-up-once-and-every"));
    panel.fact(say!("deployed-to"), Some(rule.describe_for(module.state.is_keyless())));
    let verb = if rule.deploy_to == DeployTo::Account { say!("deploy-to-clients") } else { say!("change-deployment") };
    panel.buttons.push(Button::link(verb, module.path("/deploy")));
    panel.buttons.extend(rule.shares().then(|| Button::link(say!("use-and-caps"), module.path("/clients"))));
    panel
        .buttons
        .extend((!found.history.is_empty()).then(|| Button::link(say!("history"), module.path("/deployments"))));
    Ok(Some(panel))
}
