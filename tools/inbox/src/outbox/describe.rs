use fos_catalog::phone;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::progress::Trouble;
use super::rules;
use super::template::{self, Template};
use crate::customers::addresses;
use crate::records::{Contact, Thread};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct DescribeReplying {
    thread_id: String,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Replying {
    /// Whether anything can be sent, if only a template.
    pub can_send: bool,
    /// Why nothing can be sent, or only a template.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Until when free text is allowed, on a channel that limits it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window_ends_at: Option<Time>,
    /// The most characters that the channel takes in one text.
    #[serde(default)]
    pub longest_text: usize,
    pub needs_template: bool,
    /// Listed only when one is needed.
    pub templates: Vec<Template>,
    /// The contact's main number, where the thread is at another. startThread writes to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_address: Option<String>,
    /// The contact no longer has the thread's number.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_former_address: bool,
}

impl Action for DescribeReplying {
    const SPEC: Spec = Spec::new(
        "describeReplying",
        Access::Member,
        Risk::Read,
        "What can be sent in a thread now, or why nothing can.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See what can be sent in a conversation", Authors::Others);
    type Output = Replying;

    async fn run(self, call: &mut Call) -> Result<Replying> {
        let (app, tx) = (call.app.clone(), call.store.read().await?);
        let thread = Thread::find(tx, call.scope.account_id(), &self.thread_id).await?;
        let mut replying = Replying {
            window_ends_at: rules::window_end(&app, &thread),
            longest_text: crate::customers::channel_traits(&app, &thread.channel).longest_text,
            ..Replying::default()
        };
        if addresses::is_number(&thread.address) {
            let contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
            let here: Vec<_> =
                addresses::all_of(tx, &thread).await?.iter().map(|address| phone::key(address)).collect();
            replying.is_former_address = !contact.phones().any(|number| here.contains(&phone::key(number)));
            replying.new_address = contact.phone.filter(|main| !here.contains(&phone::key(main)));
        }
        let module = match rules::check_sendable(tx, &app, &thread, true).await? {
            Ok(module) => module,
            Err(trouble) => return Ok(Replying { reason: Some(trouble.problem), ..replying }),
        };
        if let Some(trouble) = rules::rival_claim(call, &thread).await? {
            return Ok(Replying { reason: Some(trouble.problem), ..replying });
        }
        (replying.can_send, replying.needs_template) = (true, rules::is_window_closed(&app, &thread, app.now()));
        if replying.needs_template {
            let mut reason = Trouble::window_closed(module.manifest(), true).problem;
            match template::list(&mut call.store.io(), &module).await? {
                Ok(templates) if templates.is_empty() => reason += " There is none yet: add one in WhatsApp Manager.",
                Ok(templates) => replying.templates = templates,
                Err(problem) => reason = format!("{reason} {problem}"),
            }
            replying.reason = Some(reason);
        }
        Ok(replying)
    }
}
