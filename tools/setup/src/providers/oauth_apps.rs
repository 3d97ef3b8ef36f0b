//! The apps that are registered with providers, and which of them an account signs in through.

use fos_catalog::Connect;
use fos_catalog::{Cause, Fault, Manifest, Oauth, Values};
use fos_core::account::{Account, Tier};
use fos_core::storage::{BypassReason, Sql, Tx};
use fos_core::{AccountId, Io, Result, Scope, Time, say, sql};
use secrecy::ExposeSecret;

use crate::state::sign_in_app::{binding, open, seal};
use crate::state::{SignInApp, webhook};

pub(crate) struct Registered {
    /// Set for the app of a `[connect]` table.
    pub id: Option<String>,
    pub account_id: AccountId,
    pub values: Values,
    pub saved_at: Time,
}

impl Registered {
    /// An account's own and those above it, the nearest first.
    pub async fn serving(tx: &mut Tx, account: &AccountId, slug: &str) -> Result<Vec<Self>> {
        let lineage = Account::lineage(tx, account).await?;
        let query =
            sql!("SELECT account_id, sealed, saved_at, id FROM oauth_apps WHERE slug = $1 AND account_id IN", slug);
        let query = query.then(Sql::list(lineage.iter().map(|account| &account.id)));
        let rows: Vec<(AccountId, String, Time, Option<String>)> =
            tx.bypass(BypassReason::Ancestors).all(query).await?;
        let nearest_first = lineage.iter().rev().filter_map(|account| rows.iter().find(|row| row.0 == account.id));
        nearest_first
            .map(|(account_id, sealed, saved_at, id)| {
                let values = open(tx.app(), account_id, &binding(slug), sealed)?;
                Ok(Self { id: id.clone(), account_id: account_id.clone(), values, saved_at: *saved_at })
            })
            .collect()
    }

    /// Tokens work only with the app that they were issued to, so that one is used, even if a nearer one has come since.
    pub async fn issuer(tx: &mut Tx, account: &AccountId, slug: &str, client_id: &str) -> Result<Result<Self, Fault>> {
        let found = Self::serving(tx, account, slug).await?.into_iter().find(|app| app.client_id() == client_id);
        let message = say!("the-app-that-this-sign");
        Ok(found.ok_or_else(|| Fault::new(Cause::BadCredential, message)))
    }

    pub fn client_id(&self) -> &str {
        value_of(&self.values, Oauth::CLIENT_ID)
    }

    pub async fn save(&self, tx: &mut Tx, slug: &str) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO oauth_apps (account_id, slug, sealed, saved_at, id) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (account_id, slug) DO UPDATE SET sealed = $3, saved_at = $4, id = $5",
            self.account_id,
            slug,
            seal(tx.app(), &self.account_id, &binding(slug), &self.values)?,
            self.saved_at,
            self.id
        );
        tx.execute(upsert).await.map(drop)
    }
}

/// What has to happen before anyone in the account can sign in, if anything.
pub(crate) async fn obstacle(tx: &mut Tx, scope: &Scope, manifest: &Manifest) -> Result<Option<String>> {
    let Some(oauth) = &manifest.oauth else { return Ok(None) };
    let apps = Registered::serving(tx, scope.account_id(), &manifest.slug).await?;
    Ok(apps.is_empty().then(|| no_app(scope, manifest, oauth)))
}

pub(crate) fn no_app(scope: &Scope, manifest: &Manifest, oauth: &Oauth) -> String {
    let remedy = match scope.account().tier {
        Tier::Platform => say!("register-one-on-this-modules-page-once"),
        Tier::Agency => say!("register-one-on-this-modules-page"),
        Tier::Subaccount if scope.manages(scope.account()) => {
            say!("register-one-on-this-modules")
        }
        Tier::Subaccount => say!("ask-your-agency-to-register"),
    };
    say!("needs-an-app-at-and-none", module = manifest.label(), provider = oauth.provider, remedy)
}

/// Empty if it is not there.
pub(crate) fn value_of<'a>(values: &'a Values, name: &str) -> &'a str {
    values.get(name).map_or("", ExposeSecret::expose_secret)
}

/// Whether a module that can also be pasted has an app to sign in through.
pub(crate) async fn can_connect(tx: &mut Tx, account: &AccountId, manifest: &Manifest) -> Result<bool> {
    Ok(manifest.connect.is_some() && !Registered::serving(tx, account, &manifest.slug).await?.is_empty())
}

/// Among an app's values: the address that its provider was last given.
pub(crate) const REGISTERED_AT: &str = "registeredAt";

/// Gives the provider the app's webhook, unless it has that address already.
pub(crate) async fn register_webhook(io: &mut Io<'_>, manifest: &Manifest, id: &str) -> Result<Result<(), Fault>> {
    let app = io.app();
    let Some(stored) = SignInApp::find(&mut *io.read_unscoped().await?, id).await? else { return Ok(Ok(())) };
    let (values, url, token) = (stored.values(app)?, webhook::url(app, id), webhook::token(app, id));
    if value_of(&values, REGISTERED_AT) == url {
        return Ok(Ok(()));
    }
    // Two first sign-ins at once then make one endpoint.
    let key = app.vault().digest("app webhook", &format!("{url} {}", value_of(&values, Oauth::CLIENT_SECRET)));
    let secret = match io.engine().register_app(manifest, &values, (&url, &token), &key).await {
        Ok(secret) => secret,
        Err(fault) => return Ok(Err(fault)),
    };

    let mut tx = io.write_as(BypassReason::Ancestors, &stored.account_id).await?;
    tx.lock(&stored.account_id).await?;
    let now = Registered::serving(&mut tx, &stored.account_id, &manifest.slug).await?;
    if let Some(mut registered) = now.into_iter().find(|registered| registered.id.as_deref() == Some(id)) {
        registered.values.insert(REGISTERED_AT.to_owned(), url.into());
        registered.values.extend(secret.map(|secret| (Connect::WEBHOOK_SECRET.to_owned(), secret)));
        registered.save(&mut tx, &manifest.slug).await?;
    }
    tx.commit().await.map(Ok)
}
