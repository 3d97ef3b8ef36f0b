//! The end of a channel's set-up: its webhook, and the request for a first message. It takes no model call, and the
//! walk goes on meanwhile.

use fos_core::{Result, say};
use fos_setup::hooks::RegisterWebhook;
use fos_setup::state::{Flag, ModuleState};
use serde_json::json;

use super::Turn;
use crate::words::plain;

impl Turn<'_> {
    /// A job does this too, but whether the channel is working depends on how it goes.
    pub(super) async fn register(&mut self, module: ModuleState) -> Result<ModuleState> {
        let is_due =
            module.receiving.as_ref().is_some_and(|to| to.since.is_none() && !to.registered && to.problem.is_none());
        if !is_due || module.cause.is_some() {
            return Ok(module);
        }
        let key = format!("register {}", module.slug);
        Ok(self.perform::<RegisterWebhook>(json!({ "slug": module.slug }), &key).await?.unwrap_or(module))
    }

    pub(super) fn ask_for_message(&mut self, module: &ModuleState) {
        if let Some(request) = request(module).filter(|_| module.is_working() && module.waived.is_empty()) {
            self.remember(format!("The person was asked to send {} a first message.", module.name));
            self.say(request);
        }
    }
}

/// Asks for a first message, after the steps that register the webhook by hand if it comes to that.
pub(super) fn request(module: &ModuleState) -> Option<String> {
    let receiving = module.receiving.as_ref().filter(|receiving| receiving.since.is_none())?;
    let name = plain(&module.name);
    let mut paragraphs = Vec::from_iter(receiving.problem.as_deref().map(plain));
    if !receiving.steps.is_empty() {
        let steps = receiving.steps.iter().zip(1..).map(|(step, number)| format!("{number}. {}", plain(step)));
        paragraphs.push(steps.collect::<Vec<_>>().join("\n"));
        paragraphs.extend(module.webhook_url.iter().map(|url| say!("webhook-url-url", url)));
        paragraphs.extend(receiving.verify_token.iter().map(|token| say!("verify-token-token", token)));
    }
    let opening = match receiving.problem {
        Some(_) => say!("once-that-is-done-for-send", name),
        None => say!("is-set-to-deliver-here", name),
    };
    let flag = Flag::NotReceiving.label();
    paragraphs.push(say!("from-your-own-phone-the-checklist", opening, flag));
    if receiving.problem.is_none() && module.flags.contains(&Flag::UnreachableUrl) {
        paragraphs.push(say!("this-servers-address-is-not-a-public").to_owned());
    }
    Some(paragraphs.join("\n\n"))
}
