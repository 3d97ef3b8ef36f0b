//! What an account has stored about one module.

use std::collections::BTreeMap;

use fos_catalog::Connect;
use fos_catalog::{Cause, Choices, Config, Fault, Field, Manifest, Proof, Values};
use fos_core::storage::{Json, Tx};
use fos_core::{AccountId, App, Result, Time, new_id, say, sql};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use super::SignInApp;
use super::{Status, StoredTodo, webhook};

/// A shorter secret would give too much of itself away by its ending.
const SHORTEST_WITH_ENDING: usize = 16;

#[derive(Clone, Deserialize)]
pub(crate) struct Installation {
    pub account_id: AccountId,
    pub slug: String,
    pub status: Status,
    pub cause: Option<Cause>,
    pub message: Option<String>,
    pub faulty_field: Option<String>,
    pub warnings: Vec<String>,
    pub proof: Option<String>,
    fields: BTreeMap<String, SavedField>,
    /// Changes with the fields, and is empty until there are any.
    pub revision: String,
    /// Made when the row is first saved.
    pub hook_id: Option<String>,
    pub choices: Choices,
    pub defaults: Config,
    pub config: Config,
    pub checked_at: Option<Time>,
    pub proved_at: Option<Time>,
    /// When the provider says that the credential stops working.
    pub expires_at: Option<Time>,
    pub test_mode: bool,
    pub todo: StoredTodo,
    /// Stands for the number, Page or bot of a channel.
    pub line: String,
    /// Set where a module that can also be pasted was signed in. It is empty once that sign-in has ended.
    pub app_id: Option<String>,
    /// The provider's id for what was connected.
    pub signed_in_as: String,
    #[serde(skip)]
    pub app: Option<SignInApp>,
    /// These three are written by the webhook's own code, never by [`Installation::store`].
    pub received_at: Option<Time>,
    pub registration: String,
    pub registration_problem: Option<String>,
}

/// Plain fields are sealed too, since a secret may be pasted into the wrong one.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct SavedField {
    sealed: String,
    saved_at: Time,
}

impl Installation {
    pub fn empty(account: &AccountId, slug: &str) -> Self {
        Self {
            account_id: account.clone(),
            slug: slug.to_owned(),
            status: Status::NeedsSetup,
            cause: None,
            message: None,
            faulty_field: None,
            warnings: Vec::new(),
            proof: None,
            fields: BTreeMap::new(),
            revision: String::new(),
            hook_id: None,
            choices: Choices::new(),
            defaults: Config::new(),
            config: Config::new(),
            checked_at: None,
            proved_at: None,
            expires_at: None,
            test_mode: false,
            todo: StoredTodo::default(),
            line: String::new(),
            app_id: None,
            signed_in_as: String::new(),
            app: None,
            received_at: None,
            registration: String::new(),
            registration_problem: None,
        }
    }

    /// As if a module that needs no key were installed. It is never stored.
    pub(super) fn switched_on(self) -> Self {
        Self { status: Status::Connected, revision: "blueprint".to_owned(), todo: StoredTodo::default(), ..self }
    }

    pub fn has_values(&self) -> bool {
        !self.revision.is_empty()
    }

    pub fn is_signed_in(&self) -> bool {
        self.app_id.is_some()
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.fields.contains_key(name)
    }

    /// What the provider last said of the values, even if the module has been put aside since.
    pub fn verdict(&self) -> Status {
        match self.status {
            _ if !self.has_values() => Status::NeedsSetup,
            status if !status.is_put_aside() => status,
            _ if self.cause.is_some_and(|cause| !cause.is_transient()) => Status::Failing,
            _ => Status::Unverified,
        }
    }

    /// The required fields that the manifest has gained since the values were saved.
    pub fn lacking<'a>(&self, manifest: &'a Manifest) -> impl Iterator<Item = &'a Field> {
        manifest.fields.iter().filter(|field| {
            !self.fields.is_empty() && !self.is_signed_in() && field.required && !self.fields.contains_key(&field.name)
        })
    }

    pub fn fault(&self) -> Option<Fault> {
        Some(Fault { field: self.faulty_field.clone(), ..Fault::new(self.cause?, self.message.clone()?) })
    }

    /// The settings before anyone has chosen.
    pub fn default_config(&self, manifest: &Manifest) -> Config {
        let mut config = manifest.default_config(&self.choices);
        config.extend(self.defaults.clone());
        config
    }

    /// What was typed. A sign-in has none, so that nothing of it can be shown, or kept beside values that are typed.
    pub fn values(&self, app: &App) -> Result<Values> {
        if self.is_signed_in() { Ok(Values::new()) } else { self.stored_values(app) }
    }

    /// For the provider alone. A sign-in's include the secrets of its app, which are not the account's to see.
    pub fn provider_values(&self, app: &App) -> Result<Values> {
        let mut values = self.stored_values(app)?;
        let connect = app.catalog().get(&self.slug).and_then(|manifest| manifest.connect.as_ref());
        // The app's key is never lent without the account that it is to act for.
        if let Some((connect, lender)) = connect.zip(self.app.as_ref()).filter(|_| !self.signed_in_as.is_empty()) {
            values.extend(connect.lent(&lender.values(app)?));
            values.insert(Connect::SIGNED_IN_AS.to_owned(), self.signed_in_as.as_str().into());
        }
        Ok(values)
    }

    fn stored_values(&self, app: &App) -> Result<Values> {
        let open = |(name, field): (&String, &SavedField)| {
            Ok((name.clone(), app.vault().open(&self.account_id, &self.binding(name), &field.sealed)?))
        };
        self.fields.iter().map(open).collect()
    }

    /// Nothing has proved the new values yet.
    pub fn replace_values(&mut self, app: &App, values: &Values) -> Result<()> {
        let before = self.values(app)?;
        let mut fields = BTreeMap::new();
        for (name, value) in values {
            let unchanged = before.get(name).is_some_and(|old| old.expose_secret() == value.expose_secret());
            let field = match self.fields.remove(name).filter(|_| unchanged) {
                Some(kept) => kept,
                None => SavedField {
                    sealed: app.vault().seal(&self.account_id, &self.binding(name), value.expose_secret())?,
                    saved_at: app.now(),
                },
            };
            fields.insert(name.clone(), field);
        }
        (self.fields, self.revision, self.status) = (fields, new_id("rev"), Status::Unverified);
        (self.proof, self.proved_at, self.expires_at, self.warnings) = (None, None, None, Vec::new());
        (self.todo.found, self.todo.put_off) = (Vec::new(), false);
        self.line = webhook::line_of(app, &self.slug, values);
        (self.app_id, self.signed_in_as, self.app) = (None, String::new(), None);
        Ok(())
    }

    /// A secret that the provider itself has just given, which leaves its verdict as it is.
    pub fn add_value(&mut self, app: &App, name: &str, secret: &str) -> Result<()> {
        let sealed = app.vault().seal(&self.account_id, &self.binding(name), secret)?;
        self.fields.insert(name.to_owned(), SavedField { sealed, saved_at: app.now() });
        self.revision = new_id("rev");
        Ok(())
    }

    /// "Saved 25 Dec 2026, ends 1234": all that is ever said of a secret.
    pub fn saved_note(&self, name: &str, secret: &str) -> Option<String> {
        let saved = say!("saved-on", date = self.fields.get(name)?.saved_at.local_date());
        Some(match secret.chars().count() {
            length @ SHORTEST_WITH_ENDING.. => {
                say!("saved-and-ending", saved, ending = String::from_iter(secret.chars().skip(length - 4)))
            }
            _ => saved,
        })
    }

    pub fn accept(&mut self, manifest: &Manifest, proof: Proof, now: Time) {
        // A setting keeps its default for as long as the provider still offers it.
        let mut defaults = manifest.default_config(&proof.choices);
        for (name, value) in std::mem::take(&mut self.defaults) {
            let alone = Config::from_iter([(name, value)]);
            defaults.extend(manifest.clean_config(&alone, &proof.choices).unwrap_or_default());
        }
        defaults.extend(proof.defaults);
        self.todo.found = proof.todo;
        (self.status, self.cause, self.message, self.faulty_field) = (Status::Connected, None, None, None);
        (self.proof, self.warnings, self.choices) = (Some(proof.summary), proof.warnings, proof.choices);
        (self.expires_at, self.test_mode) = (proof.expires_at.map(Time::from_millis), proof.test_mode);
        (self.defaults, self.checked_at, self.proved_at) = (defaults, Some(now), Some(now));
    }

    /// An outage or a rate limit says nothing about the key, so it changes no verdict.
    pub fn refuse(&mut self, fault: &Fault, now: Time) {
        self.checked_at = Some(now);
        if !(fault.cause.is_transient() && matches!(self.status, Status::Connected | Status::Failing)) {
            (self.status, self.cause) = (status_after(fault), Some(fault.cause));
            (self.message, self.faulty_field) = (Some(fault.message.clone()), fault.field.clone());
        }
    }

    /// Only the row. `changes::save` adds what has to follow.
    pub async fn store(&self, tx: &mut Tx) -> Result<()> {
        let upsert = sql!(
            "INSERT INTO installations (account_id, slug, status, cause, message, faulty_field, warnings, proof, fields,
                                        revision, choices, defaults, config, checked_at, proved_at, hook_id, expires_at,
                                        test_mode, line, todo, app_id, signed_in_as)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20,
                     $21, $22)
             ON CONFLICT (account_id, slug) DO UPDATE SET
                 status = $3, cause = $4, message = $5, faulty_field = $6, warnings = $7, proof = $8, fields = $9,
                 revision = $10, choices = $11, defaults = $12, config = $13, checked_at = $14, proved_at = $15, expires_at = $17,
                 test_mode = $18, line = $19, todo = $20, app_id = $21, signed_in_as = $22,
                 received_at = CASE WHEN installations.line = $19 THEN installations.received_at END",
            self.account_id,
            self.slug,
            self.status,
            self.cause,
            self.message,
            self.faulty_field,
            Json(&self.warnings),
            self.proof,
            Json(&self.fields),
            self.revision,
            Json(&self.choices),
            Json(&self.defaults),
            Json(&self.config),
            self.checked_at,
            self.proved_at,
            fos_core::identity::credential::random_secret(),
            self.expires_at,
            self.test_mode,
            self.line,
Json(&self.todo),
self.app_id,
self.signed_in_as
        );
        tx.execute(upsert).await.map(drop)
    }

    /// Stores what the provider said, unless the values have changed since.
    pub async fn store_verdict(&self, tx: &mut Tx) -> Result<()> {
        let update = sql!(
            "UPDATE installations SET status = $1, cause = $2, message = $3, faulty_field = $4, warnings = $5,
                 proof = $6, checked_at = $7, proved_at = $8, todo = $12
             WHERE account_id = $9 AND slug = $10 AND revision = $11",
            self.status,
            self.cause,
            self.message,
            self.faulty_field,
            Json(&self.warnings),
            self.proof,
            self.checked_at,
            self.proved_at,
            self.account_id,
            self.slug,
            self.revision,
            Json(&self.todo)
        );
        tx.execute(update).await.map(drop)
    }

    fn binding(&self, field: &str) -> String {
        format!("{}.{field}", self.slug)
    }
}

pub(crate) fn status_after(fault: &Fault) -> Status {
    if fault.cause.is_transient() { Status::Unverified } else { Status::Failing }
}

pub(crate) fn same_values(one: &Values, other: &Values) -> bool {
    one.keys().eq(other.keys())
        && one.values().map(ExposeSecret::expose_secret).eq(other.values().map(ExposeSecret::expose_secret))
}
