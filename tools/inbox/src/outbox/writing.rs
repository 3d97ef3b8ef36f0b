//! The ways in which a contact can be written to first.

use fos_catalog::{AddressKind, Manifest};
use fos_core::action::{Action, Authors, Call, Exposure, Risk, Spec};
use fos_core::{Access, Result, say};
use fos_setup::providers::Usable;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::template::{self, Template};
use super::{rules, uploads};
use crate::customers::addresses;
use crate::records::Contact;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ListWaysToWrite {
    contact_id: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WaysToWrite {
    /// One for each of the contact's addresses on each connected channel, the main address first.
    pub ways: Vec<WayToWrite>,
    /// Why there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct WayToWrite {
    pub channel: String,
    pub name: String,
    pub address: String,
    pub has_subject: bool,
    pub needs_template: bool,
    /// Listed only when one is needed.
    pub templates: Vec<Template>,
    /// Why the templates could not be listed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    pub takes_files: bool,
    /// Which files it takes, or why it takes none.
    pub files_note: String,
}

impl Action for ListWaysToWrite {
    const SPEC: Spec = Spec::new(
        "listWaysToWrite",
        Access::Member,
        Risk::Read,
        "The channels and addresses on which startThread can write to a contact, with WhatsApp's templates.",
    );
    const EXPOSURE: Exposure = Exposure::runs("See how a contact can be written to", Authors::Others);
    type Output = WaysToWrite;

    async fn run(self, call: &mut Call) -> Result<WaysToWrite> {
        let (app, account, tx) = (call.app.clone(), call.scope.account_id().clone(), call.store.read().await?);
        let contact = Contact::find(tx, &account, &self.contact_id).await?;
        let writes_first = |module: &Manifest| module.channel_traits().address != AddressKind::ProviderId;
        let modules = Usable::all(tx, &app, &account, writes_first).await?;
        let mut ways = Vec::new();
        for module in &modules {
            let (manifest, mut listed) = (module.manifest(), None);
            let has_subject = manifest.channel_traits().address == AddressKind::Email;
            let own: Vec<_> = if has_subject { contact.emails().collect() } else { contact.phones().collect() };
            for address in own {
                let thread =
                    addresses::find_thread(call.store.read().await?, &account, &manifest.slug, address).await?;
                let has_window = manifest.channel_traits().window().is_some();
                let needs_template =
                    thread.map_or(has_window, |thread| rules::is_window_closed(&app, &thread, app.now()));
                if needs_template && listed.is_none() && template::is_offered(module) {
                    listed = Some(template::list(&mut call.store.io(), module).await?);
                }
                let (listed, files) = (listed.clone().filter(|_| needs_template), uploads::rules_of(&app, manifest));
                ways.push(WayToWrite {
                    channel: manifest.slug.clone(),
                    name: manifest.label(),
                    address: address.clone(),
                    has_subject,
                    needs_template,
                    problem: listed.clone().and_then(Result::err).as_deref().map(fos_core::translate),
                    templates: listed.and_then(Result::ok).unwrap_or_default(),
                    takes_files: files.is_ok() && !needs_template,
                    files_note: files.map_or_else(|why| why, |rules| rules.sentence(&manifest.name)),
                });
            }
        }
        let reason = match modules.is_empty() {
            true => say!("to-write-first-connect-email"),
            false => say!("this-contact-has-no-number"),
        };
        Ok(WaysToWrite { reason: ways.is_empty().then(|| reason.to_owned()), ways })
    }
}
