//! The pages that a conversation in Slack leads to.

mod card;
mod link;

use fos_core::say;
use fos_setup::changes::slack::MODULE;
use fos_setup::slack::BOT_TOKEN;
use serde_json::Value;

use super::marketplace::{ModulePage, Panel};
use crate::routes::Routes;

pub fn routes() -> Routes {
    link::routes().merge(card::routes())
}

/// The card's app manifest, changed to send to this installation's address in place of a socket.
pub fn manifest_panel(module: &ModulePage) -> Option<Panel> {
    let url = module.state.webhook_url.as_deref().filter(|_| module.state.slug == MODULE)?;
    let steps = &module.page.browser.web.app.catalog().get(MODULE)?.field(BOT_TOKEN)?.steps;
    let mut manifest: Value = serde_json::from_str(steps.iter().find_map(|step| step.copy.as_deref())?).ok()?;
    let settings = &mut manifest["settings"];
    settings["socket_mode_enabled"] = false.into();
    settings["event_subscriptions"]["request_url"] = url.into();
    settings["interactivity"]["request_url"] = url.into();
    let text = say!("not-needed-with-an-app");
    Some(Panel { copy: Some(manifest.to_string()), ..Panel::new(say!("app-manifest-for-the-events")).saying(text) })
}
