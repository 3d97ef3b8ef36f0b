//! The manifest language. `docs/integrate/manifests.md` is its reference.

mod channel;
mod connect;
mod event_kind;
mod field;
mod files;
mod follow_up;
mod mistake;
mod oauth;
mod operation;
mod request;
mod validate;

use std::collections::BTreeMap;

use fos_language::{Language, say, translate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use self::{
    channel::Media,
    field::Cleaning,
    mistake::Mistake,
    oauth::ClientAuth,
    operation::{Input, InputKind},
    request::{Auth, Check, ErrorRule, Http, Step, TodoRule},
};
pub use self::{
    channel::{AddressKind, Channel, ChannelTraits, OptOut},
    connect::Connect,
    event_kind::{EventKind, Subject},
    field::{Field, FieldKind, HelpStep, Setting},
    files::{FileKind, FileRules},
    follow_up::{DelayUnit, FollowUp, TemplateText},
    mistake::ManifestError,
    oauth::Oauth,
    operation::{NewContacts, Operation},
};
use crate::{model::Wire, template::Template};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Category {
    Ai,
    Channels,
    Email,
    Payments,
    Calendar,
    Marketing,
    FollowUps,
    Other,
}

impl Category {
    pub fn label(self) -> &'static str {
        match self {
            Self::Ai => say!("ai"),
            Self::Channels => say!("channels"),
            Self::Email => say!("email"),
            Self::Payments => say!("payments"),
            Self::Calendar => say!("calendar"),
            Self::Marketing => say!("marketing"),
            Self::FollowUps => say!("follow-ups"),
            Self::Other => say!("other"),
        }
    }

    /// What its modules do.
    pub fn purpose(self) -> &'static str {
        match self {
            Self::Ai => say!("answer-with-ai"),
            Self::Channels => say!("talk-with-customers"),
            Self::Email => say!("send-email"),
            Self::Payments => say!("take-payments"),
            Self::Calendar => say!("book-appointments"),
            Self::Marketing => say!("keep-your-contacts-in-step"),
            Self::FollowUps => say!("follow-up-automatically"),
            Self::Other => say!("do-more"),
        }
    }
}

/// The modules whose work this server does itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuiltIn {
    Website,
    Booking,
    Mailbox,
}

impl BuiltIn {
    pub(crate) const ALL: [Self; 3] = [Self::Website, Self::Booking, Self::Mailbox];

    pub fn slug(self) -> &'static str {
        match self {
            Self::Website => "website",
            Self::Booking => "booking",
            Self::Mailbox => "mailbox",
        }
    }
}

/// Rust code for what plain HTTP requests cannot do.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(tag = "name", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Driver {
    /// Does the check and `sendEmail`.
    Smtp,
    /// Does the check, `listSlots`, `book`, `listBusy`, `addEvent` and `cancelBooking`.
    Caldav,
    /// Only for the built-in module of this name, as are the next two.
    Website,
    Booking,
    Mailbox,
    /// Does `complete`, with the field `apiKey`, at the manifest's base URL.
    Model {
        /// `openai` holds for the provider's own hosts; a typed one is taken to be only compatible.
        wire: Wire,
        /// Added to the base URL, where the wire's endpoints are not at its root.
        #[serde(default)]
        path: String,
        #[serde(default)]
        headers: BTreeMap<String, Template>,
    },
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub slug: String,
    pub name: String,
    pub category: Category,
    /// What it does, as in "Take payments". Left out, it is its category's, or the name of a module with no provider.
    purpose: Option<String>,
    /// One line on what the module is for.
    pub summary: String,
    /// The form of the provider's ids, which look random and are no secret.
    pub(crate) public_ids: Option<field::Shape>,
    pub fields: Vec<Field>,
    #[serde(default)]
    pub settings: Vec<Setting>,
    #[serde(default)]
    pub operations: BTreeMap<String, Operation>,
    /// Those marked `internal`, which no caller is offered.
    #[serde(skip)]
    pub(crate) internal_operations: BTreeMap<String, Operation>,
    pub webhook: Option<crate::Webhook>,
    pub oauth: Option<Oauth>,
    pub connect: Option<Connect>,
    /// Left out, it sends none.
    pub files: Option<FileRules>,
    pub follow_up: Option<FollowUp>,
    pub(crate) driver: Option<Driver>,
    pub(crate) http: Option<Http>,
    pub(crate) check: Option<Check>,
    /// Rules for any bad reply, from the check or an operation.
    #[serde(default)]
    pub(crate) errors: Vec<ErrorRule>,
}

impl Manifest {
    /// Reads and validates one manifest. `file` only labels the error.
    pub fn parse(file: &str, text: &str) -> Result<Manifest, ManifestError> {
        let mut manifest: Manifest =
            toml::from_str(text).map_err(|error| ManifestError::of_toml(file, text, &error))?;
        for (name, operation) in &mut manifest.operations {
            let locate = |mistake: Mistake| mistake.under(name).under("operations").locate(file, text);
            operation.adopt_shape(name, manifest.category).map_err(locate)?;
        }
        if let Some(follow_up) = &manifest.follow_up {
            follow_up.complete(&mut manifest.settings);
        }
        manifest.make_sign_in_app();
        validate::manifest(&manifest).map_err(|mistake| mistake.locate(file, text))?;
        (manifest.internal_operations, manifest.operations) =
            std::mem::take(&mut manifest.operations).into_iter().partition(|(_, operation)| operation.internal);
        Ok(manifest)
    }

    /// In draft 7, which TOML editors read.
    pub fn schema() -> serde_json::Value {
        schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<Self>().to_value()
    }

    /// Its name for the current reader. A provider's is the same in every language.
    pub fn label(&self) -> String {
        Language::current().translate_label(&self.name)
    }

    /// What it does, for the current reader.
    pub fn purpose(&self) -> String {
        match &self.purpose {
            Some(own) => translate(own),
            None if self.is_keyless() => self.label(),
            None => self.category.purpose().to_owned(),
        }
    }

    /// The id of its picture among the workspace's. An operator's own module gets the general one.
    pub fn icon(&self) -> &str {
        if crate::catalog::is_shipped(&self.slug) { &self.slug } else { "module" }
    }

    /// Puts the texts that nobody has reworded in `language`.
    pub fn translate_defaults(&self, settings: &mut crate::Config, language: &Language) {
        for setting in self.settings.iter().filter(|setting| setting.is_prose()) {
            if let Some(default) = setting.unchanged_in(settings, language) {
                settings.insert(setting.name.clone(), language.translate(default).into());
            }
        }
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    pub fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }

    /// Finds an internal one too.
    pub fn operation(&self, name: &str) -> Option<&Operation> {
        self.operations.get(name).or(self.internal_operations.get(name))
    }

    pub fn built_in(&self) -> Option<BuiltIn> {
        match self.driver.as_ref()? {
            Driver::Website => Some(BuiltIn::Website),
            Driver::Booking => Some(BuiltIn::Booking),
            Driver::Mailbox => Some(BuiltIn::Mailbox),
            _ => None,
        }
    }

    /// It has no provider and no credential.
    pub fn is_keyless(&self) -> bool {
        self.has_public_page() || self.follow_up.is_some()
    }

    /// Visitors use it on this server's own pages.
    pub fn has_public_page(&self) -> bool {
        matches!(self.driver, Some(Driver::Website | Driver::Booking))
    }

    /// The defaults for a module that is no channel.
    pub fn channel_traits(&self) -> ChannelTraits {
        if self.operations.contains_key("sendEmail") {
            return ChannelTraits { address: AddressKind::Email, longest_text: 20_000, ..ChannelTraits::default() };
        }
        self.webhook.as_ref().map(|webhook| webhook.channel_traits()).unwrap_or_default()
    }

    /// Set where customers' messages come in through the module's webhook.
    pub fn channel(&self) -> Option<&Channel> {
        self.webhook.as_ref()?.channel.as_ref()
    }
}

fn yes() -> bool {
    true
}
