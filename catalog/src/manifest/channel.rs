//! What a module needs, besides its webhook's driver, to take customers' messages.

use std::num::NonZeroU16;
use std::time::Duration;

use schemars::JsonSchema;
use serde::Deserialize;

use super::Step;
use crate::template::Template;

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Channel {
    /// The field that names the number, Page or bot that receives.
    pub(crate) receiver: String,
    /// A field that, once it has a value, makes the secret field hold something other than the signing secret.
    pub spoiled_by: Option<String>,
    /// What to do while no signing secret is saved.
    pub without_secret: Option<String>,
    /// How a person registers the webhook, where `registerWebhook` could not.
    #[serde(default)]
    pub by_hand: Vec<String>,
    /// The provider repeats what was sent from here, with nothing that tells it from a reply in its own app.
    #[serde(default)]
    pub unmarked_echoes: bool,
    pub(crate) media: Media,
    /// Left out, they are those of the signature's provider.
    pub(crate) traits: Option<ChannelTraits>,
}

/// The rules for writing to a customer on a channel.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ChannelTraits {
    pub address: AddressKind,
    /// Free text is allowed only this long after the customer's last message.
    pub window_hours: Option<NonZeroU16>,
    /// In characters.
    pub longest_text: usize,
    pub opt_out: OptOut,
}

impl Default for ChannelTraits {
    fn default() -> Self {
        Self { address: AddressKind::ProviderId, window_hours: None, longest_text: 4096, opt_out: OptOut::Phrases }
    }
}

impl ChannelTraits {
    pub fn window(&self) -> Option<Duration> {
        self.window_hours.map(|hours| Duration::from_hours(hours.get().into()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AddressKind {
    /// A phone number, to which the business may write first.
    Phone,
    /// Known only once the customer has written.
    ProviderId,
    /// Of every module that has `sendEmail`.
    #[serde(skip)]
    Email,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OptOut {
    /// The customer asks in their own words.
    Phrases,
    /// The carriers' keywords count too, and the provider answers them itself.
    SmsKeywords,
}

impl Channel {
    /// The internal operation that gives the provider the webhook's `url` and `token`.
    pub const REGISTER: &str = "registerWebhook";
}

/// How an attachment is fetched. `item` is the provider's reference to it.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Media {
    #[serde(default)]
    pub steps: Vec<Step>,
    pub url: Template,
    /// The only hosts that are asked, also after a redirect. `*.example.com` covers subdomains.
    pub hosts: Vec<String>,
    /// The one of them that is sent the module's `auth`.
    pub credential_host: Option<String>,
}
