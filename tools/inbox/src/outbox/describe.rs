use fos_catalog::phone;
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::storage::Tx;
use fos_core::{Access, App, Result, Time, say};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::progress::Trouble;
use super::template::{self, Template};
use super::{email, rules, uploads};
use crate::customers::{addresses, strangers};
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
    /// The subject that an email will have, unless it is given another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    /// Left out where no file can be sent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub files: Option<fos_catalog::FileRules>,
    /// Which files can be sent, or why none can.
    #[serde(default)]
    pub files_note: String,
    /// What is good to know before writing to a visitor.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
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
        if addresses::is_number(&thread.address) && !strangers::is_public_channel(tx, &thread.channel) {
            let contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
            let here: Vec<_> =
                addresses::all_of(tx, &thread).await?.iter().map(|address| phone::key(address)).collect();
            replying.is_former_address = !contact.phones().any(|number| here.contains(&phone::key(number)));
            replying.new_address = contact.phone.filter(|main| !here.contains(&phone::key(main)));
        }
        let module = match rules::check_sendable(tx, &app, &thread, true).await? {
            Ok(module) => module,
            Err(trouble) => return Ok(Replying { reason: Some(fos_core::translate(&trouble.problem)), ..replying }),
        };
        let files = uploads::rules_of(&app, module.manifest());
        replying.files = files.as_ref().ok().copied().cloned();
        replying.files_note = files.map_or_else(|why| why, |rules| rules.sentence(&module.manifest().name));
        if email::is_email(module.manifest()) {
            replying.subject = Some(email::heading(tx, &thread, None).await?.subject);
        } else if strangers::is_chat(tx, &thread) {
            replying.note = Some(about_visitor(tx, &app, &thread).await?);
        }
        if let Some(trouble) = rules::rival_claim(call, &thread).await? {
            return Ok(Replying { reason: Some(fos_core::translate(&trouble.problem)), ..replying });
        }
        (replying.can_send, replying.needs_template) = (true, rules::is_window_closed(&app, &thread, app.now()));
        if replying.needs_template {
            let mut reason = fos_core::translate(&Trouble::window_closed(module.manifest(), true).problem);
            match template::list(&mut call.store.io(), &module).await? {
                Ok(templates) if templates.is_empty() => reason += say!("there-is-none-yet-add"),
                Ok(templates) => replying.templates = templates,
                Err(problem) => reason = format!("{reason} {}", fos_core::translate(&problem)),
            }
            replying.reason = Some(reason);
        }
        Ok(replying)
    }
}

async fn about_visitor(tx: &mut Tx, app: &App, thread: &Thread) -> Result<String> {
    let contact = Contact::find(tx, &thread.account_id, &thread.contact_id).await?;
    let Some(address) = contact.email else {
        return Ok(say!("they-have-left-no-email").to_owned());
    };
    Ok(match email::module_for_visitors(tx, app, &thread.account_id).await? {
        Some(_) => say!("if-they-have-left-a-reply", address),
        None => say!("no-email-module-is-live", address),
    })
}
