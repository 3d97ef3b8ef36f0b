//! Connecting a module by signing in with its provider.

mod choice;
mod finish;
mod registration;
mod start;

use fos_catalog::{Manifest, Oauth};
use fos_core::action::Registry;
use fos_core::{App, Error, Result, say};

use crate::state;

pub use choice::ChooseOauthAccount;
pub(crate) use finish::import;
pub use finish::{CompleteOauth, OauthChoice, OauthOutcome};
pub use registration::{DescribeOauthApp, OauthAppDescription, RemoveOauthApp, SaveOauthApp};
pub use start::{BeginOauth, Consent, StartOauth};

/// Where providers send people back to.
pub const CALLBACK_PATH: &str = "/oauth/callback";

pub(crate) fn register(registry: &mut Registry) {
    registry
        .add::<DescribeOauthApp>()
        .add::<SaveOauthApp>()
        .add::<RemoveOauthApp>()
        .add::<StartOauth>()
        .add::<BeginOauth>()
        .add::<CompleteOauth>()
        .add::<ChooseOauthAccount>();
}

/// A module that can connect by signing in.
fn module<'a>(app: &'a App, slug: &str) -> Result<(&'a Manifest, &'a Oauth)> {
    let manifest = state::manifest(app, slug)?;
    let typed = || Error::conflict(say!("has-no-sign-in-enter", module = manifest.label()));
    Ok((manifest, manifest.sign_in_app().and_then(|app| app.oauth.as_ref()).ok_or_else(typed)?))
}

/// What has the fields of a module's app.
fn app_of(manifest: &Manifest) -> &Manifest {
    manifest.sign_in_app().unwrap_or(manifest)
}
