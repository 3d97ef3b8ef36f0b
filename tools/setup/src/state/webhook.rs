//! A connection's webhook: its address, its line, and whether its provider has yet to be told of it.

use fos_catalog::{Engine, Manifest, Values};
use fos_core::{App, english};

use super::{Installation, Status};

pub(crate) fn url(app: &App, id: &str) -> String {
    app.url(&format!("/hooks/{id}"))
}

/// What a provider is given to prove itself by, where it has no signature for the purpose.
pub(crate) fn token(app: &App, id: &str) -> String {
    app.vault().digest("webhook token", id)
}

/// How a line is stored: the field that names it is sealed, so it cannot be searched. Empty for no line.
pub(crate) fn line_of(app: &App, slug: &str, values: &Values) -> String {
    let webhook = app.catalog().get(slug).and_then(|manifest| manifest.webhook.as_ref());
    webhook.and_then(|webhook| webhook.receiver(values)).map(|name| line(app, &name)).unwrap_or_default()
}

pub(crate) fn line(app: &App, receiver: &str) -> String {
    app.vault().digest("line", receiver)
}

/// Changes with whatever the provider was told.
pub(crate) fn stamp(app: &App, own: &Installation) -> String {
    app.vault().digest("webhook registration", &format!("{} {}", own.revision, app.options().public_url))
}

/// Why there is no use in asking the provider.
pub(crate) fn obstacle(app: &App, manifest: &Manifest, own: &Installation) -> Option<String> {
    // It would take the place of an address that may work. What stands behind a gateway may reach a private one.
    missing_secret(manifest, own).or_else(|| unreachable_url(app, manifest).filter(|_| !app.has_gateway()))
}

pub(super) fn missing_secret(manifest: &Manifest, own: &Installation) -> Option<String> {
    let (webhook, channel) = (manifest.webhook.as_ref()?, manifest.channel().filter(|_| !own.is_signed_in())?);
    (!own.has_field(&webhook.secret) || channel.spoiled_by.as_ref().is_some_and(|name| own.has_field(name)))
        .then(|| channel.without_secret.clone().unwrap_or_else(|| english!("save-the-signing-secret-first").to_owned()))
}

pub(crate) fn unreachable_url(app: &App, manifest: &Manifest) -> Option<String> {
    let public_url = &app.options().public_url;
    (!Engine::is_public(public_url))
        .then(|| english!("cannot-reach-this-server-at-whoever", module = manifest.name, public_url))
}

pub(crate) fn is_ready(app: &App, manifest: &Manifest, own: &Installation) -> bool {
    manifest.channel().is_some() && own.status == Status::Connected && obstacle(app, manifest, own).is_none()
}

pub(crate) fn is_due(app: &App, own: &Installation) -> bool {
    app.catalog().get(&own.slug).is_some_and(|manifest| is_ready(app, manifest, own))
        && own.registration != stamp(app, own)
}
