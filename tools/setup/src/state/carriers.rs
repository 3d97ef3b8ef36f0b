//! What a follow-up needs of the account's channels: one that can carry it, and whatever that one's provider has to
//! accept first.

use fos_catalog::{BuiltIn, EventKind, FollowUp, Manifest, TemplateText, Todo};
use fos_core::account::Account;
use fos_core::language::Locale;
use fos_core::{AccountId, english, stored_as_text, translatable};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{AccountModules, Module, Status, webhook};

pub(crate) const SUBMIT_TEMPLATE: &str = "submitTemplate";
pub(crate) const REGISTER_CALLS: &str = "registerCalls";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RequestStatus {
    Pending,
    Accepted,
    Refused,
}

stored_as_text!(RequestStatus);

/// A template that Meta has to approve, or the address at which Twilio asks about calls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProviderRequest {
    /// The slug of the channel's module.
    pub channel: String,
    /// It changes with whatever the provider would be told.
    pub name: String,
    /// `None` until the provider has been asked.
    pub status: Option<RequestStatus>,
    pub reason: String,
    /// With its language code.
    pub template: Option<(TemplateText, String)>,
    /// Whose number it is for.
    pub(crate) holder: AccountId,
    pub(crate) operation: &'static str,
    pub(crate) input: Value,
}

/// Whether a follow-up can ever go through it.
pub fn is_carrier(manifest: &Manifest) -> bool {
    manifest.channel().is_some() || manifest.operations.contains_key("sendEmail")
}

impl Module<'_> {
    /// The todo that its provider's own check has raised against sending.
    pub(crate) fn sending_todo(&self) -> Option<&Todo> {
        let secret = self.manifest.webhook.as_ref().map(|webhook| &webhook.secret);
        let found =
            || self.connection().todo.found.iter().filter(|it| it.field.is_none() || it.field.as_ref() != secret);
        self.todo.iter().find(|todo| found().any(|found| found.code == todo.code))
    }

    fn line_holder(&self) -> AccountId {
        if self.has_own_identity() { &self.own } else { self.connection() }.account_id.clone()
    }
}

impl AccountModules {
    /// Nothing for any other module.
    pub(super) fn follow_up_needs(
        &self,
        account: &Account,
        module: &Module<'_>,
    ) -> (Option<ProviderRequest>, Option<Todo>) {
        let Some(follow_up) = module.manifest.follow_up.as_ref().filter(|_| module.status == Status::Connected) else {
            return (None, None);
        };
        let live =
            self.app.catalog().modules().filter(|it| is_carrier(it) && self.status(account, it) == Status::Connected);
        let channels: Vec<_> = live.map(|manifest| self.module(account, manifest)).collect();
        let offering = |operation| channels.iter().find(|channel| channel.manifest.operation(operation).is_some());
        if follow_up.on == EventKind::CallMissed {
            return self.call_needs(module, offering(REGISTER_CALLS));
        }
        let request = offering(SUBMIT_TEMPLATE).map(|channel| self.template(account, module, follow_up, channel));
        let may_write_first = |channel: &&Module<'_>| {
            let is_approved = |it: &ProviderRequest| {
                it.channel == channel.manifest.slug && it.status == Some(RequestStatus::Accepted)
            };
            channel.manifest.channel_traits().window().is_none() || request.as_ref().is_some_and(is_approved)
        };
        let able: Vec<_> = channels.iter().filter(may_write_first).collect();
        let todo = match (able.iter().any(|channel| channel.sending_todo().is_none()), able.first(), &request) {
            (true, ..) => None,
            (_, Some(blocked), _) => blocked_by(blocked),
            (_, _, Some(request)) => Some(template_todo(request)),
            _ => Some(Todo::new("no_channel", english!("it-has-no-way-to-reach"))),
        };
        (request, todo)
    }

    fn call_needs(&self, module: &Module<'_>, channel: Option<&Module<'_>>) -> (Option<ProviderRequest>, Option<Todo>) {
        let own_number = channel.filter(|channel| !channel.is_shared() || channel.has_own_identity());
        let Some((channel, hook)) = own_number.and_then(|it| Some((it, it.connection().hook_id.as_ref()?))) else {
            return (None, Some(Todo::new("no_channel", english!("it-needs-a-twilio-number"))));
        };
        if let Some(obstacle) = webhook::obstacle(&self.app, channel.manifest, channel.connection()) {
            return (None, Some(Todo::new("calls_not_registered", obstacle)));
        }
        // Until a phone can ring, the number's calls stay as they are.
        if module.config().get(FollowUp::FORWARD_TO).is_none_or(Value::is_null) {
            return (None, None);
        }
        let url = webhook::url(&self.app, hook);
        let name = format!("calls_{}", short_digest(&[channel.line(), &url]));
        let request = self.request(channel, name, REGISTER_CALLS, json!({ "url": url }));
        let todo = match request.status {
            Some(RequestStatus::Accepted) => blocked_by(channel),
            Some(RequestStatus::Refused) => Some(Todo::new("calls_not_registered", &request.reason)),
            _ => Some(waiting("calls_not_registered", english!("twilio-is-being-told-to-send"))),
        };
        (Some(request), todo)
    }

    fn template(
        &self,
        account: &Account,
        module: &Module<'_>,
        follow_up: &FollowUp,
        channel: &Module<'_>,
    ) -> ProviderRequest {
        let (manifest, mut settings) = (module.manifest, module.settings());
        let own_language = self.profiles.get(&account.id, "language").map(|tag| tag.as_str());
        let locale = Locale::first_of(&self.app, [own_language], None);
        let is_reworded = manifest.setting("text").is_some_and(|text| text.unchanged_in(&settings, &locale).is_none());
        manifest.translate_defaults(&mut settings, &locale);
        let booking = self.app.catalog().built_in(BuiltIn::Booking);
        let has_booking_page = booking.is_some_and(|it| self.status(account, it) == Status::Connected);
        let has_phone = self.profiles.get(&account.id, "phone").is_some();
        let text = locale.during(|| FollowUp::template(&settings, has_booking_page, has_phone));
        let language = meta_language(own_language.filter(|_| is_reworded || !locale.is_english()).unwrap_or("en"));
        let name =
            format!("{}_{}", manifest.slug.replace('-', "_"), short_digest(&[channel.line(), &text.body, language]));
        let known = follow_up.variables();
        let example = |name: &String| known.iter().find(|it| it.0 == name).map_or("https://example.com", |it| it.1);
        let mut body = json!({ "type": "BODY", "text": text.body });
        if !text.variables.is_empty() {
            body["example"] = json!({ "body_text": [text.variables.iter().map(example).collect::<Vec<_>>()] });
        }
        let category = if follow_up.sells { "MARKETING" } else { "UTILITY" };
        let input = json!({ "name": name, "language": language, "category": category, "components": [body] });
        ProviderRequest {
            template: Some((text, language.to_owned())),
            ..self.request(channel, name, SUBMIT_TEMPLATE, input)
        }
    }

    fn request(&self, channel: &Module<'_>, name: String, operation: &'static str, input: Value) -> ProviderRequest {
        let holder = channel.line_holder();
        let (status, reason) = self.requests.get(&holder, &name).cloned().unzip();
        let (channel, reason) = (channel.manifest.slug.clone(), reason.unwrap_or_default());
        ProviderRequest { channel, name, status, reason, template: None, holder, operation, input }
    }
}

/// Begins the reason where the fault was the connection's, and not the request's.
pub(crate) const NOT_ASKED: &str = translatable!("The provider could not be asked.");

fn template_todo(request: &ProviderRequest) -> Todo {
    if request.status != Some(RequestStatus::Refused) {
        return waiting("template_in_review", english!("whatsapp-has-to-approve-this-message-first"));
    } else if request.reason.starts_with(NOT_ASKED) {
        return Todo::new(
            "template_refused",
            english!("whatsapp-has-to-approve-this-message", reason = request.reason),
        );
    }
    let message = english!("whatsapp-has-not-approved-this-message-reword", reason = request.reason);
    let mut todo = Todo::new("template_refused", message);
    todo.setting = Some("text".to_owned());
    todo
}

fn blocked_by(channel: &Module<'_>) -> Option<Todo> {
    let cause = channel.sending_todo()?;
    let mut todo =
        Todo::new(&cause.code, english!("cannot-send-it-yet", module = channel.manifest.name, reason = cause.message));
    todo.waiting = cause.waiting;
    Some(todo)
}

fn waiting(code: &str, message: &str) -> Todo {
    let mut todo = Todo::new(code, message);
    todo.waiting = true;
    todo
}

/// Meta knows most languages by their two letters, and these only with a country.
fn meta_language(tag: &str) -> &str {
    match (tag, tag.split('-').next().filter(|language| language.len() == 2).unwrap_or("en")) {
        ("pt-PT", _) => "pt_PT",
        (_, "pt") => "pt_BR",
        (_, "zh") => "zh_CN",
        (_, language) => language,
    }
}

fn short_digest(parts: &[&str]) -> String {
    Sha256::digest(parts.join("\n")).iter().take(5).map(|byte| format!("{byte:02x}")).collect()
}
